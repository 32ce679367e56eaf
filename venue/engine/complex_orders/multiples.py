"""One strategy written at different multiples, such as 200 shares to 2 calls and 100 to 1. House.

Each multiple has a book of its own, because its penny and its unit are its own. No order in one
trades ahead of a better limit displayed in another. Where two cross, their best orders trade in
whole units of both, once no auction is running. Every order is compared with every multiple, so a
strategy has only so many at once.
"""

from collections.abc import Iterable, Iterator
from itertools import permutations
from math import gcd, lcm

from venue.engine.complex_orders import ace
from venue.engine.complex_orders.package_prices import tradable_near_away
from venue.engine.complex_orders.packages import Match, PackageTrader
from venue.engine.core.costs import ANY_COST, NO_LIMIT, Span, limit_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.reject import Reject
from venue.engine.core.strategy import instrument_of, name_at_multiple
from venue.model.codes import Code
from venue.model.events import TradeKind
from venue.model.orders import NewOrder

MULTIPLES_MAX = 16


def market(cbook: Cbook, direction: int) -> Span:
    """The other multiples' best orders at this one's, with fractions of a penny rounded inward."""
    return _market(cbook, direction, round_up=True) if cbook.multiples else ANY_COST


def passing_none(prices: Span, others: Span, bid: int, asked: int) -> Span:
    """Narrows the prices at which a bid and an offer could trade to the other multiples' market.

    A limit that is no better than theirs would be moved as theirs are, so it never stops them.
    """
    if bid < others.low or asked > others.high or prices.low > prices.high:
        return prices.within(others)
    return Span(*sorted(map(prices.nearest, others)))


def market_to_beat(cbook: Cbook, direction: int) -> Span:
    """The same with this multiple's own orders, and rounded so that a penny inside beats them."""
    return _market(cbook, direction, round_up=False).within(cbook.displayed(direction))


def _market(cbook: Cbook, direction: int, round_up: bool) -> Span:
    bid, offer = (_best(cbook.multiples, side, cbook, round_up) for side in (direction, -direction))
    return Span(bid, -offer)


def _best(books: Iterable[Cbook], side: int, target: Cbook, round_up: bool = True) -> int:
    limits = (_scaled(book.side(side).best, book, target, round_up) for book in books)
    return max(limits, default=-NO_LIMIT)


def _scaled(limit: int, source: Cbook, target: Cbook, round_up: bool = False) -> int:
    if abs(limit) == NO_LIMIT:
        return limit
    scaled, fraction = divmod(limit * target.multiple, source.multiple)
    return scaled + bool(round_up and fraction)


def check_room(cbook: Cbook) -> None:
    """Lowest terms are always taken, so nobody can be kept out of a strategy."""
    others = sum(not other.is_empty() for other in cbook.multiples if other.multiple > 1)
    if others >= MULTIPLES_MAX and cbook.multiple > 1 and cbook.is_empty():
        lowest = ":".join(str(leg.ratio // cbook.multiple) for leg in cbook.legs)
        raise Reject(
            Code.NONCONFORMING_RATIO,
            f"this strategy already rests at {MULTIPLES_MAX} other multiples; send the ratios in "
            f"lowest terms, {lowest}, and {cbook.multiple} times the quantity",
        )


def check_arrival(exchange: Exchange, cbook: Cbook, terms: NewOrder) -> None:
    """An order cannot take part in another multiple's PIXL, whose stop would trade through it."""
    auction = exchange.auction_on(cbook)
    if auction is None or auction.initiating is None or auction.book is cbook:
        return
    assert isinstance(auction.book, Cbook)
    asked = -_scaled(limit_of(terms), cbook, auction.book, round_up=True)
    if instrument_of(terms)[1] != auction.direction and asked < auction.stop:
        raise Reject(
            Code.AUCTION_IN_PROGRESS,
            f"auction {auction.auction_id} is running in this strategy, written as "
            f"{auction.book.name}; write the order so to take part, or send it when that ends",
        )


def is_crossed(cbook: Cbook) -> bool:
    """Whether its best orders reach those of another multiple."""
    bid, offer = cbook.displayed()
    low, high = _market(cbook, 1, round_up=False)
    return bool(cbook.bids.limits and bid >= high) or bool(cbook.offers.limits and offer <= low)


def uncross(exchange: Exchange, cbook: Cbook) -> None:
    """Makes one trade between multiples, if there is one. That brings the work loop back here."""
    if exchange.auction_on(cbook) is None:
        books = sorted((cbook, *cbook.multiples), key=lambda book: book.multiple)
        trades = (each for pair in permutations(books, 2) for each in _trades(exchange, *pair))
        trader, match = max(trades, key=_rank, default=(None, None))
        if trader and match:
            ace.hold(exchange, trader.cbook)
            if refused := trader.execute([match]):
                exchange.cancel(*refused)


def _rank(trade: tuple[PackageTrader, Match]) -> int:
    trader, match = trade
    assert match.contra is not None
    return -min(trader.order.priority, match.contra.priority)


def _trades(exchange: Exchange, buys: Cbook, sells: Cbook) -> Iterator[tuple[PackageTrader, Match]]:
    """The first trade that one multiple's best bids could make with another's best offers."""
    if not (buys.bids.limits and sells.offers.limits):
        return
    if _scaled(buys.bids.best, buys, sells) < -sells.offers.best:
        return
    lot = lcm(buys.multiple, sells.multiple)
    buyers, sellers = buys.bids.levels[buys.bids.best], sells.offers.levels[sells.offers.best]
    buyer = next((order for order in buyers if order.leaves * buys.multiple >= lot), None)
    seller = next((order for order in sellers if order.leaves * sells.multiple >= lot), None)
    if buyer is None or seller is None:
        return
    unit = Cbook(name_at_multiple(buys.legs, gcd(buys.multiple, sells.multiple)))
    bid, asked = _scaled(buyers.limit, buys, unit), -_scaled(sellers.limit, sells, unit)
    prices = tradable_near_away(exchange, unit, exchange.leg_markets_e4(unit), 1, improve=True)
    prices = prices.within(ace.band(exchange, unit, 1)).within(Span(asked, bid))
    others = Span(_best(buys.multiples, 1, unit), -_best(sells.multiples, -1, unit))
    prices = passing_none(prices, others, bid, asked)
    cost = prices.meeting(bid, asked, buyer.priority < seller.priority)
    if cost is not None and prices.low <= prices.high:
        lots = min(buyer.leaves * buys.multiple, seller.leaves * sells.multiple) // lot
        trader = PackageTrader(exchange, unit, buyer, TradeKind.CBOOK)
        yield trader, Match(cost, seller, lots * lot // unit.multiple)
