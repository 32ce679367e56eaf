"""Customer crosses. Rule 1080(n)(vi), SR-Phlx-2010-108 and 2013-46.

Two customer orders paired trade at once, with no auction, and not at the price of a resting
customer order. In a series the price is in the quoting increment and at or inside the NBBO. In a
strategy it is in pennies, strictly inside the cPBBO, and through no order on the CBOOK.

A qualified contingent cross (Rule 1080(o)) is the same for any two parties and 1,000 contracts or
more. House: in a strategy each option leg needs that many and trades at no customer's price,
and the net price is at or inside the cNBBO.
"""

from venue.engine.complex_orders import multiples
from venue.engine.complex_orders.package_prices import tradable_in_qcc
from venue.engine.complex_orders.packages import Match, PackageTrader
from venue.engine.core.book import Book
from venue.engine.core.checks import check_increment
from venue.engine.core.costs import NO_LIMIT, SIGN, WORDING, Span, limit_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.reject import Reject
from venue.engine.core.strategy import instrument_of
from venue.engine.pixl import stop_price
from venue.model.codes import Code
from venue.model.commands import NewPixl
from venue.model.events import TradeKind
from venue.model.instruments import is_stock
from venue.model.orders import NewOrder, Order, OrderKind

QCC_CONTRACTS_MIN = 1_000


def check_qcc(pixl: NewPixl) -> None:
    terms = pixl.agency
    if pixl.nwt_cents is not None or pixl.nwt_at_market or terms.iso or pixl.initiating.iso:
        raise Reject(Code.CONFLICTING_TERMS, "a QCC cannot be an ISO or have an NWT price")
    ratio = min((leg.ratio for leg in terms.legs if not is_stock(leg.symbol)), default=1)
    if ratio * terms.quantity < QCC_CONTRACTS_MIN:
        raise Reject(
            Code.QCC_TOO_SMALL,
            f"a QCC needs {QCC_CONTRACTS_MIN:,} contracts{' in each leg' if terms.legs else ''}, "
            f"not {ratio * terms.quantity:,}",
        )


def check(
    exchange: Exchange, book: Book, agency: NewOrder, contra: NewOrder, is_qcc: bool = False
) -> int:
    """Returns what the cross costs the first order."""
    cost = limit_of(agency) if contra.price_cents is None else -limit_of(contra)
    if cost == NO_LIMIT:
        raise Reject(Code.STOP_REQUIRED, "give the price of the cross as its stop")
    stop_price.check_limit(agency, cost)
    words, direction = WORDING[agency.side], instrument_of(agency)[1]
    if not agency.legs:
        check_increment(exchange, book, direction * cost)
    market, name = stop_price.protected_market(exchange, book, agency, direction)
    if is_qcc and agency.legs:
        market, name = exchange.nbbo(book, direction), "the cNBBO {}"
    _check_inside(agency, cost, market, name, strictly=bool(agency.legs) and not is_qcc)
    books = [(book, 1, 1)]
    if isinstance(book, Cbook):
        stop_price.check_no_market_order(book, Code.CROSS_OUTSIDE_MARKET)
        resting = book.displayed(direction).within(multiples.market(book, direction))
        _check_inside(agency, cost, resting, "the CBOOK {}", strictly=False)
        books += [(other, other.multiple, book.multiple) for other in book.multiples]
    stop_price.check_strategy_price(exchange, book, agency, cost, Code.CROSS_OUTSIDE_MARKET)
    if any(
        each.side(sign * direction).has_customer_at(sign * cost * times // over)
        for each, times, over in books
        for sign in (1, -1)
        if not cost * times % over
    ):
        raise Reject(
            Code.CROSS_AT_CUSTOMER_PRICE,
            f"a customer order rests at {words.price(cost)}; cross at another price",
        )
    if is_qcc and isinstance(book, Cbook):
        _check_legs_past_customers(exchange, book, agency, cost)
    return cost


def _check_legs_past_customers(
    exchange: Exchange, cbook: Cbook, agency: NewOrder, cost: int
) -> None:
    allowed = tradable_in_qcc(exchange, cbook, instrument_of(agency)[1])
    words = WORDING[agency.side]
    if not allowed.holds(cost):
        text = f"at {words.price(cost)} a leg would trade at the price of a customer's order in it"
        if allowed.low <= allowed.high:
            text += f"; cross at {words.bound(allowed, cost)}"
        raise Reject(Code.CROSS_AT_CUSTOMER_PRICE, text)


def _check_inside(agency: NewOrder, cost: int, market: Span, name: str, strictly: bool) -> None:
    words, allowed = WORDING[agency.side], market.inside() if strictly else market
    if not allowed.holds(cost):
        side, edge = words.far_side, market.high
        if cost <= allowed.high:
            side, edge = words.own_side, market.low
        raise Reject(
            Code.CROSS_OUTSIDE_MARKET,
            f"cross at {words.bound(allowed, cost)}; {name.format(side)} is {words.price(edge)}",
        )


def execute(exchange: Exchange, book: Book, order: Order, contra: Order, cost: int) -> None:
    kind = TradeKind.QCC if order.kind is OrderKind.QCC else TradeKind.CROSS
    if not isinstance(book, Cbook):
        exchange.trade(order, contra, SIGN[order.terms.side] * cost, order.leaves, kind)
        return
    trader = PackageTrader(exchange, book, order, kind)
    if refused := trader.execute([Match(cost, contra, order.leaves)]):
        for each in (order, contra):
            exchange.cancel(each, refused.code, refused.text)
