"""Where a PIXL order may be stopped. Rule 1080(n)(i), SR-Phlx-2010-108, 2013-46 and 2013-87.

The stop is within the order's limit and at or inside the NBBO, or for an ISO the PBBO. By capacity
and size it must also beat the prices in `_MUST_BEAT` by a penny. A strategy's stop is strictly
inside both the cPBBO and the CBOOK, whatever the capacity and size, and within the ACE band.
"""

from collections.abc import Iterator
from typing import NamedTuple

from venue.engine.complex_orders import ace, multiples
from venue.engine.complex_orders.package_prices import tradable_near_away, tradable_past_customers
from venue.engine.core.auction import MATCH_ALL, SINGLE_STOP
from venue.engine.core.book import Book
from venue.engine.core.checks import check_price
from venue.engine.core.costs import NO_LIMIT, SIGN, WORDING, Span, limit_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.reject import Reject
from venue.engine.core.strategy import instrument_of
from venue.model.codes import Code
from venue.model.orders import Capacity, NewOrder

SMALL_ORDER_BELOW = 50


class _Entry(NamedTuple):
    who: str
    #: Whether quotes on its own side must be beaten, or only booked orders.
    own_quotes: bool
    far_side: bool


#: By whether the order is a customer's, and whether it is small.
_MUST_BEAT = {
    (True, False): _Entry("a customer order of 50 contracts or more", False, False),
    (True, True): _Entry("a customer order under 50 contracts", False, True),
    (False, False): _Entry("a non-customer order of 50 contracts or more", True, False),
    (False, True): _Entry("a non-customer order under 50 contracts", True, True),
}


class _Rule(NamedTuple):
    """A market that the stop must be at or inside, or with `strictly`, inside."""

    market: Span
    strictly: bool
    who: str
    #: What to call a side of that market, with {} for "bid" or "offer".
    name: str

    @property
    def allowed(self) -> Span:
        return self.market.inside() if self.strictly else self.market


def protected_market(
    exchange: Exchange, book: Book, agency: NewOrder, direction: int
) -> tuple[Span, str]:
    """The market that binds a PIXL's stop and responses, and what a side of it is called."""
    if isinstance(book, Cbook):
        return exchange.pbbo(book, direction), "the cPBBO {}"
    if agency.iso:
        return exchange.pbbo(book, direction), "this venue's {}"
    return exchange.nbbo(book, direction), "the national best {}"


def automatic_stop(exchange: Exchange, book: Book, agency: NewOrder, nwt: int) -> int:
    """With an NWT, the stop defaults to the worst one that the far side's rules allow."""
    if agency.legs:
        raise Reject(Code.STOP_REQUIRED, "give a stop price; a Complex PIXL always needs one")
    if nwt == SINGLE_STOP:
        raise Reject(Code.STOP_REQUIRED, "give a stop price, or an NWT to have one set")
    direction = SIGN[agency.side]
    stop = min(protected_market(exchange, book, agency, direction)[0].high, limit_of(agency))
    if agency.quantity < SMALL_ORDER_BELOW:
        stop = min(stop, exchange.pbbo(book, direction).inside().high)
    if stop == NO_LIMIT:
        far_side = WORDING[agency.side].far_side
        raise Reject(Code.STOP_REQUIRED, f"give a stop price; there is no {far_side} to set it by")
    check_price(direction * stop)
    return stop


def read_nwt(agency: NewOrder, nwt_cents: int | None, at_market: bool) -> int:
    if at_market:
        return MATCH_ALL
    if nwt_cents is None:
        return SINGLE_STOP
    check_price(nwt_cents, is_net=bool(agency.legs))
    return SIGN[agency.side] * nwt_cents


def check_nwt(agency: NewOrder, stop: int, nwt: int) -> None:
    if stop < nwt < SINGLE_STOP:
        words = WORDING[agency.side]
        raise Reject(
            Code.NWT_WORSE_THAN_STOP,
            f"the NWT price of {words.price(nwt)} is worse than the stop; "
            f"make it {words.price(stop)} or {words.cheaper}",
        )


def check_limit(agency: NewOrder, stop: int) -> None:
    if stop > (limit := limit_of(agency)):
        words = WORDING[agency.side]
        raise Reject(
            Code.STOP_BEYOND_LIMIT,
            f"the stop of {words.price(stop)} is beyond the order's own limit; "
            f"stop it at {words.price(limit)} or better",
        )


def check_stop(
    exchange: Exchange, book: Book, agency: NewOrder, stop: int, is_improved: bool = False
) -> None:
    """A stop that is being improved answers only to the markets that it moves towards."""
    check_limit(agency, stop)
    check_no_market_order(book, Code.STOP_NOT_IMPROVED)
    words = WORDING[agency.side]
    rules = list(_rules(exchange, book, agency))
    # Naming the tightest rule lets the sender put it right in one go.
    far = min(rules, key=lambda rule: rule.allowed.high)
    own = max(rules, key=lambda rule: rule.allowed.low)
    if stop > far.allowed.high and not is_improved:
        rule, side, cost = far, words.far_side, far.market.high
        bound = f"{words.price(far.allowed.high)} or better"
    elif stop < own.allowed.low:
        rule, side, cost = own, words.own_side, own.market.low
        bound = words.bound(own.allowed, stop)
    else:
        check_strategy_price(exchange, book, agency, stop, Code.STOP_OUTSIDE_MARKET, is_improved)
        return
    text = f"{rule.who} must be stopped at {bound}; {rule.name.format(side)} is {words.price(cost)}"
    if own.allowed.low > far.allowed.high:
        text += ", and the market is too narrow for any stop just now"
    raise Reject(Code.STOP_NOT_IMPROVED if rule.strictly else Code.STOP_OUTSIDE_MARKET, text)


def _rules(exchange: Exchange, book: Book, agency: NewOrder) -> Iterator[_Rule]:
    direction = instrument_of(agency)[1]
    market, name = protected_market(exchange, book, agency, direction)
    if isinstance(book, Cbook):
        yield _Rule(market, True, "a Complex PIXL", name)
        yield _Rule(
            multiples.market_to_beat(book, direction), True, "a Complex PIXL", "the CBOOK {}"
        )
        return
    entry = _MUST_BEAT[agency.capacity is Capacity.CUSTOMER, agency.quantity < SMALL_ORDER_BELOW]
    bid, offer = book.displayed(direction)
    if entry.own_quotes:
        yield _Rule(Span(low=bid), True, entry.who, "the {}")
    else:
        yield _Rule(Span(low=book.side(direction).best_booked()), True, entry.who, "a booked {}")
    if entry.far_side:
        yield _Rule(Span(high=offer), True, entry.who, "the {}")
    yield _Rule(market, False, "a PIXL ISO" if agency.iso else "a PIXL order", name)


def check_legs_add_up(
    exchange: Exchange, book: Book, terms: NewOrder, cost: int, code: Code
) -> None:
    """An empty side leaves the cPBBO open, but no leg can trade below its smallest price."""
    if not isinstance(book, Cbook):
        return
    possible = tradable_near_away(
        exchange, book, exchange.leg_markets_e4(book), instrument_of(terms)[1]
    )
    if not possible.holds(cost):
        words = WORDING[terms.side]
        text = f"no leg prices within the legs' markets add up to {words.price(cost)}"
        if possible.low <= possible.high:
            text += f"; send {words.bound(possible, cost)}"
        raise Reject(code, text)


def check_no_market_order(book: Book, code: Code) -> None:
    books = (book, *book.multiples) if isinstance(book, Cbook) else ()
    if any(NO_LIMIT in (each.bids.best, each.offers.best) for each in books):
        text = "a market order that ACE stopped rests on the CBOOK, and no price goes ahead of it"
        raise Reject(code, f"{text}; send this again once it has traded")


def check_strategy_price(
    exchange: Exchange,
    book: Book,
    agency: NewOrder,
    cost: int,
    code: Code,
    is_improved: bool = False,
) -> None:
    """What a stop and a cross must both satisfy: prices for the legs, spread priority and ACE."""
    if not isinstance(book, Cbook):
        return
    words, direction = WORDING[agency.side], instrument_of(agency)[1]
    fair, band = (
        tradable_past_customers(exchange, book, direction),
        ace.band(exchange, book, direction),
    )
    if is_improved:
        fair, band = Span(low=fair.low), Span(low=band.low)
    if not band.holds(cost):
        text = f"{words.price(cost)} is beyond the ACE band around the cNBBO"
        raise Reject(Code.OUTSIDE_ACE_BAND, f"{text}; send {words.bound(band, cost)}")
    if not fair.holds(cost):
        check_legs_add_up(exchange, book, agency, cost, code)
        text = f"at {words.price(cost)} no option leg would be better than a customer's order in it"
        raise Reject(
            code, f"{text}; send {words.bound(fair, cost)}" if fair.low <= fair.high else text
        )
