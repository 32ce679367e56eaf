"""The end of a PIXL auction. Rule 1080(n)(ii)(B) to (J), SR-Phlx-2010-108 and 2013-46.

It ends at its timer, or when the venue's bid (for a strategy, the cPBBO's or the CBOOK's) rises
above the stop. Responses and all opposite interest at or better than the stop take part. If an
order rests on the PIXL order's side at B, interest at or below B moves to B + 0.01, or to the stop
if that is lower. A strategy whose stop was crossed trades only at the stop. On a halt, the whole
order trades at the stop against the initiating order. House: a market order takes part at the best
price that any other interest has.
"""

from collections.abc import Iterator

from venue.engine.complex_orders import ace, multiples, spread_priority
from venue.engine.complex_orders.legging import LegWalk
from venue.engine.complex_orders.package_prices import (
    Pricer,
    tradable_near_away,
    tradable_past_customers,
)
from venue.engine.complex_orders.packages import Match, PackageTrader, RefusedTrade
from venue.engine.core import notices
from venue.engine.core.auction import CUT_SHORT, SINGLE_STOP, Auction, Award, Offer
from venue.engine.core.costs import NO_LIMIT, SIGN, limit_of, reach_of
from venue.engine.core.exchange import EMPTY, Cbook, Exchange
from venue.engine.pixl import unrelated
from venue.engine.pixl.allocation import Guarantee, allocate, nothing
from venue.engine.pixl.stop_price import protected_market
from venue.model.codes import Code
from venue.model.events import EndReason, TradeKind
from venue.model.instruments import is_stock
from venue.model.orders import Order, OrderKind


def end_if_crossed(exchange: Exchange, auction: Auction) -> None:
    book, direction = auction.book, auction.direction
    own = book.side(direction)
    if own.best > auction.stop:
        sides = [own]
    elif isinstance(book, Cbook) and multiples.market(book, direction).low > auction.stop:
        sides = [other.side(direction) for other in book.multiples]
    elif isinstance(book, Cbook) and exchange.pbbo(book, direction).low > auction.stop:
        options = (leg for leg in book.legs if not is_stock(leg.symbol))
        sides = [exchange.book(leg.symbol).side(direction * SIGN[leg.side]) for leg in options]
    else:
        return
    best = (order for side in sides if side.limits for order in side.levels[side.best])
    new = (order for order in best if order.priority > exchange.priority_before)
    ended_by = max(new, key=lambda order: order.priority, default=None)
    end(exchange, auction, EndReason.STOP_CROSSED, ended_by)


def end(
    exchange: Exchange, auction: Auction, reason: EndReason, ended_by: Order | None = None
) -> None:
    order, initiating = auction.order, auction.initiating
    assert initiating is not None
    exchange.remove_auction(auction)
    # Nothing trades after an outage's guarantee, so only the other endings need the band kept.
    if isinstance(auction.book, Cbook) and reason not in CUT_SHORT:
        ace.hold(exchange, auction.book)
    left_out: list[Award] = []
    cancel_code = None
    while True:
        awards = _allocate(exchange, auction, initiating, reason)
        refused = _execute(exchange, auction, awards, reason)
        if refused is None:
            break
        if refused.order in (order, initiating):
            cancel_code = refused.code
            for each in (order, initiating):
                exchange.cancel(each, refused.code, refused.text)
            awards = [_refused(award, "the auction's own orders") for award in awards]
            break
        left_out += (_refused(a, "this order") for a in awards if a.offer.order is refused.order)
        exchange.cancel(*refused)
    notices.finish(exchange, auction, reason, awards + left_out, ended_by, cancel_code)
    unrelated.release(exchange, auction, reason)


def void(exchange: Exchange, auction: Auction) -> None:
    """Its stock was halted before it began, so it has no guarantee (2010-108, note 19)."""
    order, initiating = auction.order, auction.initiating
    assert initiating is not None
    exchange.remove_auction(auction)
    words = f"{auction.book.underlying} was halted before this auction began"
    award = nothing(Offer(auction.stop, initiating, order.leaves), "late_halt", words)
    for each in (order, initiating):
        exchange.cancel(each, Code.HALTED, words)
    notices.finish(exchange, auction, EndReason.HALT, [award], None, Code.HALTED)
    unrelated.release(exchange, auction, EndReason.HALT)


def _refused(award: Award, whose: str) -> Award:
    return award.voided("nos_refused", f"NOS refused the stock leg of {whose}")


def _allocate(
    exchange: Exchange, auction: Auction, initiating: Order, reason: EndReason
) -> list[Award]:
    book, stop, quantity = auction.book, auction.stop, auction.order.leaves
    answers = (each for each in auction.waiting() if each.kind is OrderKind.RESPONSE)
    responses = [Offer(-limit_of(each.terms), each, each.leaves) for each in answers]
    if cause := CUT_SHORT.get(reason):
        words = f"after {cause} the whole order trades at the stop with the initiator"
        whole = Offer(stop, initiating, quantity)
        return [
            Award(whole, "initiator", quantity, "stop_guarantee", f"{words}: {quantity}"),
            *(nothing(offer, "stop_guarantee", words) for offer in responses),
        ]
    is_complex = isinstance(book, Cbook)
    step = stop if is_complex and reason is EndReason.STOP_CROSSED else _step(exchange, auction)
    lowest = step
    if isinstance(book, Cbook):
        # The band holds back complex sellers. The legs' own orders may offer a bargain beyond it.
        lowest = min(max(step, ace.band(exchange, book, auction.direction).low), stop)
    offers = [offer._replace(cost=max(offer.cost, lowest)) for offer in responses]
    offers += _book_offers(exchange, auction, step, lowest)
    offers += _waiting_offers(exchange, auction, lowest)
    offers = [o._replace(cost=max(o.cost, -reach_of(o.order))) if o.order else o for o in offers]
    best = min((offer.cost for offer in offers if not _is_at_market(offer)), default=stop)
    offers = [
        o._replace(cost=max(o.cost, min(best, stop))) if _is_at_market(o) else o for o in offers
    ]
    unpriced: list[Award] = []
    if isinstance(book, Cbook) and book.has_stock:
        pricer = Pricer(exchange, book, TradeKind.PIXL, auction.leg_markets_e4)
        fits = {o.cost: pricer.in_stock_market(auction.direction * o.cost) for o in offers}
        words = "the stock has moved too far for legs to add up to this price"
        unpriced = [nothing(o, "no_leg_prices", words) for o in offers if not fits[o.cost]]
        offers = [offer for offer in offers if fits[offer.cost]]
    half_against_one = is_complex or auction.nwt == SINGLE_STOP
    guarantee = Guarantee(initiating, quantity, stop, max(auction.nwt, lowest), half_against_one)
    return [_note_step(auction, award) for award in allocate(guarantee, offers)] + unpriced


def _is_at_market(offer: Offer) -> bool:
    """A market order that is being routed rests at the away price, and takes part at that."""
    order = offer.order
    return (
        order is not None
        and order.terms.price_cents is None
        and (bool(order.terms.legs) or order.auction_id is not None or not order.shown)
    )


def _step(exchange: Exchange, auction: Auction) -> int:
    """The price step, or for a strategy whatever else keeps a seller from going lower."""
    book, direction, stop = auction.book, auction.direction, auction.stop
    # Any bid above the stop is the one that ended the auction, which does not set the step.
    lowest = book.side(direction).best_booked(stop) + 1
    if isinstance(book, Cbook):
        lowest = max(lowest, multiples.market_to_beat(book, direction).low + 1)
        before = auction.order.priority
        if (
            spread_priority.inside_customers(exchange, book, before).facing(direction).low
            > -NO_LIMIT
        ):
            fair = tradable_past_customers(exchange, book, direction, before)
            lowest = max(lowest, fair.low) if fair.low <= fair.high else lowest
    return min(lowest, stop)


def _strategy_bid(exchange: Exchange, auction: Auction, book: Cbook) -> int:
    markets = exchange.leg_markets_e4(book)
    if book.has_stock and markets[0] == EMPTY:
        markets[0] = auction.leg_markets_e4[0]
    return tradable_near_away(exchange, book, markets, auction.direction).low


def _waiting_offers(exchange: Exchange, auction: Auction, lowest: int) -> Iterator[Offer]:
    """The unrelated orders that could not rest. None sells below a bid that it could have.

    A market order that took all the bids sells for no less than it has so far, or one small
    response could set its price.
    """
    book = auction.book
    for order in auction.waiting():
        if order.kind is OrderKind.ORDER:
            if isinstance(book, Cbook):
                bid = _strategy_bid(exchange, auction, book)
            else:
                bid = exchange.nbbo(book, auction.direction).low
            asked = max(-limit_of(order.terms), bid)
            if asked == -NO_LIMIT and order.filled:
                asked = min(auction.stop, _sold_at(order))
            cost, shown = max(asked, lowest), order.terms.display_quantity or order.leaves
            yield Offer(cost, order, min(shown, order.leaves))
            if order.leaves > shown:
                yield Offer(cost, order, order.leaves - shown, is_reserve=True)


def _sold_at(order: Order) -> int:
    """What an order's fills so far have cost their other sides, on average."""
    return -SIGN[order.terms.side] * order.notional_cents // order.filled


def _book_offers(exchange: Exchange, auction: Auction, step: int, lowest: int) -> Iterator[Offer]:
    book, direction, stop = auction.book, auction.direction, auction.stop
    needed = auction.order.leaves
    if isinstance(book, Cbook):
        bid = _strategy_bid(exchange, auction, book)
        legs = list(LegWalk(exchange, book, direction).offers(stop, needed))
        # The legs' prices cannot be moved, so legs below the price step stay out.
        if legs and legs[0].cost >= step:
            yield from legs
    else:
        bid = protected_market(exchange, book, auction.order.terms, direction)[0].low
    last = -NO_LIMIT
    for level in book.side(-direction).ranked(-stop):
        cost = max(-level.limit, lowest)
        if level.ladder.trades_whole or isinstance(book, Cbook):
            # Such an order may rest below the bid, and unlike a response was never held to it.
            cost = min(max(cost, bid), stop)
        if needed <= 0 and -level.limit > last:
            return
        yield from (Offer(cost, order, order.shown) for order in level)
        yield from (Offer(cost, order, size, is_reserve=True) for order, size in level.in_reserve())
        last = max(last, cost)
        needed -= 0 if level.ladder.trades_whole else level.full_size


def _note_step(auction: Auction, award: Award) -> Award:
    order = award.offer.order
    if _is_at_market(award.offer) and order is not auction.initiating:
        words = "a market order takes part at the best price there is"
        return award._replace(explanation=f"{words}; {award.explanation}")
    if order is None or order is auction.initiating or -limit_of(order.terms) == award.offer.cost:
        return award
    moved = "moved to this price by a better-priced market on the auction's own side"
    return award._replace(explanation=f"{moved}; {award.explanation}")


def _execute(
    exchange: Exchange, auction: Auction, awards: list[Award], reason: EndReason
) -> RefusedTrade | None:
    # Adding up by price and order gives the initiator one fill for its share and its remainder.
    quantities: dict[tuple[int, Order | None], int] = {}
    for award in awards:
        key = award.offer.cost, award.offer.order
        quantities[key] = quantities.get(key, 0) + award.quantity
    matches = [Match(*key, quantity) for key, quantity in quantities.items() if quantity]
    book, order, auction_id = auction.book, auction.order, auction.auction_id
    assert sum(match.quantity for match in matches) == order.leaves
    if isinstance(book, Cbook):
        trader = PackageTrader(
            exchange, book, order, TradeKind.PIXL, auction_id, auction.leg_markets_e4
        )
        trader.before, trader.unquoted = order.priority, reason is EndReason.INTERRUPT
        return trader.execute(matches)
    for cost, contra, quantity in matches:
        assert contra is not None
        exchange.trade(
            order, contra, auction.price_cents(cost), quantity, TradeKind.PIXL, auction_id
        )
    return None
