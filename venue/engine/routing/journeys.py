"""An order's way to the away markets and back. House rules.

After its exposure it goes as one ISO for each away quote within its limit, best first, for no more
than that quote's size. It leaves at home what the venue can fill at as good a price.
"""

from collections.abc import Iterable

from venue.engine.core.agenda import Step
from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT, SIGN, reach_of
from venue.engine.core.exchange import Exchange
from venue.engine.core.priority import rank
from venue.engine.order_types.stop_orders import is_unelected
from venue.engine.protections import self_trade
from venue.engine.routing import away_markets
from venue.engine.simple_book import away_prices
from venue.model.events import AwayTrade, Liquidity, OrderRouted, RouteReturned
from venue.model.house import HOUSE
from venue.model.orders import Order, Routing
from venue.model.state import Journey


def follow(exchange: Exchange, subject: tuple[Book, int, bool]) -> None:
    """One side's held orders go after the away market, up to their limits."""
    book, sign, may_search = subject
    cost = exchange.away_cost(book, sign)
    for order in sorted(book.side(sign).held, key=lambda order: rank(order, cost)):
        searches = may_search and order.terms.routing is Routing.SRCH
        if exchange.resting[order].limit != cost:
            exchange.send_back(book, order, searches)
        elif searches and order not in exchange.journeys:
            away_prices.expose(exchange, order, cost)


def catch_up(exchange: Exchange, book: Book) -> None:
    """The held orders that an outage placed follow, now that their series trades again."""
    del exchange.stood_down[book.name]
    for sign in (1, -1):
        exchange.agenda.add(Step.FOLLOW, (book, sign, True))


def let_go_first(exchange: Exchange, symbols: Iterable[str]) -> bool:
    """An outage can leave a held order short of its place, where another order would pass it.

    Says whether any of these series has one, which is now on the agenda.
    """
    short = (
        exchange.book(each) for each in dict.fromkeys(symbols) if exchange.stood_down.get(each)
    )
    books = [book for book in short if exchange.is_trading(book) and not exchange.is_still]
    for book in books:
        catch_up(exchange, book)
    return bool(books)


def is_placed_by_away(order: Order) -> bool:
    """Whether an order's place on the book depends on the away market. A replace can end that."""
    terms = order.terms
    is_shown = not (terms.all_or_none or is_unelected(order))
    return terms.routing is not None and is_shown and not terms.legs


def end_exposure(exchange: Exchange, order: Order) -> None:
    terms, book = order.terms, exchange.book(order.terms.symbol)
    exchange.take_off(order)
    sign, side = SIGN[terms.side], terms.side.opposite
    reach = reach_of(order) if exchange.is_trading(book) else -NO_LIMIT
    routes, left = [], []
    before = away_markets.quotes_on(exchange, book.name, side)
    for quote in before:
        cost = sign * quote.price_cents
        # A recorded row's size is all on the book, and would trade twice.
        if cost <= reach and quote.market != HOUSE:
            wanted = order.leaves - order.routed - _at_home(exchange, book, order, cost)
            quantity = wanted if quote.size is None else min(wanted, quote.size)
            if quantity > 0:
                conditions = exchange.away_conditions
                route = exchange.away_exchange.sweep(quote, quantity, conditions, exchange.now_ns)
                routes.append(route)
                order.routed += quantity
                exchange.events.append(OrderRouted(order, route))
                if quote.size is not None:
                    quote = quote._replace(size=quote.size - route.filled)
        if quote.size != 0:
            left.append(quote)
    if routes:
        exchange.set_journey(order, Journey(order.order_id, routes=tuple(routes)))
        exchange.set_alarm(order, max(route.returns_ns for route in routes))
    else:
        exchange.end_journey(order)
    if left != before:
        away_markets.replace_side(exchange, book.name, side, left)
    exchange.send_back(book, order)


def _at_home(exchange: Exchange, book: Book, order: Order, cost: int) -> int:
    """How many contracts an order may trade here at that cost or less."""
    terms, far = order.terms, book.side(-SIGN[order.terms.side])
    if self_trade.mode_of(exchange, terms) is None:
        return far.size_from(-cost)
    resting = (other for level in far.best_first(-cost) for other in level)
    others = (each for each in resting if not self_trade.forbids(exchange, terms, each.terms))
    return sum(each.leaves - each.routed for each in others)


def take_returns(exchange: Exchange, order: Order) -> Journey:
    """Reports what the away markets did, and leaves the order off its book."""
    journey = exchange.journeys[order]
    exchange.take_off(order)
    exchange.end_journey(order)
    for route in journey.routes:
        order.routed -= route.quantity
        if route.filled:
            trade_id, price_cents = exchange.next_trade_id(), route.price_cents
            fill = price_cents, route.filled, route.market
            exchange.events.append(AwayTrade(trade_id, order, *fill))
            exchange.fill(
                order, trade_id, route.filled, price_cents, Liquidity.ROUTED, None, route.market
            )
        exchange.events.append(RouteReturned(order, route))
    return journey


def due_ns(journey: Journey) -> int:
    if journey.exposed_until_ns is not None:
        return journey.exposed_until_ns
    return max(route.returns_ns for route in journey.routes)
