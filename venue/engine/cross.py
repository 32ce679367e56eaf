"""Customer crosses. Rule 1080(n)(vi), SR-Phlx-2010-108 and 2013-46.

Two customer orders paired trade at once, with no auction, and not at the price of a resting
customer order. In a series the price is in the quoting increment and at or inside the NBBO. In a
strategy it is in pennies and strictly inside the cPBBO.
"""

from venue.engine import stops
from venue.engine.book import Book
from venue.engine.checks import check_increment
from venue.engine.costs import NO_LIMIT, SIGN, WORDING, limit_of
from venue.engine.floor import Cbook, Floor
from venue.engine.packages import Dealer, Match
from venue.engine.reject import Reject
from venue.engine.strategy import instrument_of
from venue.model.codes import Code
from venue.model.events import TradeKind
from venue.model.orders import NewOrder, Order


def check(floor: Floor, book: Book, agency: NewOrder, contra: NewOrder) -> int:
    """Returns what the cross costs the first order."""
    cost = limit_of(agency) if contra.price_cents is None else -limit_of(contra)
    if cost == NO_LIMIT:
        raise Reject(Code.STOP_REQUIRED, "give the price of the customer cross as its stop")
    stops.check_limit(agency, cost)
    words, direction = WORDING[agency.side], instrument_of(agency)[1]
    if not agency.legs:
        check_increment(floor, book, direction * cost)
    market, name = stops.protected_market(floor, book, agency, direction)
    allowed = market.inside() if agency.legs else market
    if not allowed.holds(cost):
        side, edge = words.far_side, market.high
        if cost <= allowed.high:
            side, edge = words.own_side, market.low
        raise Reject(
            Code.CROSS_OUTSIDE_MARKET,
            f"cross at {words.bound(allowed, cost)}; {name.format(side)} is {words.price(edge)}",
        )
    stops.check_legs_add_up(floor, book, agency, cost, Code.CROSS_OUTSIDE_MARKET)
    if book.side(direction).has_customer_at(cost) or book.side(-direction).has_customer_at(-cost):
        raise Reject(
            Code.CROSS_AT_CUSTOMER_PRICE,
            f"a customer order rests at {words.price(cost)}; cross at another price",
        )
    return cost


def execute(floor: Floor, book: Book, order: Order, contra: Order, cost: int) -> None:
    if not isinstance(book, Cbook):
        floor.trade(order, contra, SIGN[order.terms.side] * cost, order.leaves, TradeKind.CROSS)
        return
    dealer = Dealer(floor, book, order, TradeKind.CROSS)
    if refused := dealer.execute([Match(cost, contra, order.leaves)]):
        for each in (order, contra):
            floor.cancel(each, refused.code, refused.text)
