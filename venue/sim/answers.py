"""How the simulated market makers answer a PIXL or a COLA.

The first takes the whole order, one cent better than its stop or limit. The second takes half,
better still. So a broker is improved wherever the market leaves room, and sees two prices.
"""

from dataclasses import dataclass, field
from random import Random

from venue.model.events import AuctionStarted
from venue.model.orders import Capacity, NewOrder, Side
from venue.model.state import AuctionKind
from venue.sim.legs import marked_long
from venue.sim.members import MAKERS, SIMULATED, Ids

_DELAY_NS_MAX = 150_000_000


@dataclass(slots=True)
class Auction:
    """A running auction. Prices are multiplied by `sign`, so that every order is a buy."""

    started: AuctionStarted
    terms: NewOrder
    #: The stop, or a COLA's limit.
    price_cents: int | None
    #: None once the makers have answered this price.
    answer_ns: int | None
    #: Each maker's best answer so far. To repeat it would be an oversize response.
    answered: dict[str, int] = field(default_factory=dict)

    @property
    def sign(self) -> int:
        return 1 if self.terms.side is Side.BUY else -1

    @property
    def symbols(self) -> list[str]:
        return [leg.symbol for leg in self.terms.legs] or [self.terms.symbol]


def answer_time_ns(now_ns: int, ends_ns: int) -> int:
    """Soon enough for any timer, and late enough to show on the auction's timeline."""
    return now_ns + min(_DELAY_NS_MAX, (ends_ns - now_ns) // 5)


def answer(auction: Auction, now_ns: int, ids: Ids, random: Random) -> list[NewOrder]:
    auction.answer_ns = None
    best, worst = _room(auction)
    if worst is None:
        return []
    size = auction.terms.quantity
    offers = [(1, size), (random.randint(2, 3), (size + 1) // 2)]
    if auction.terms.session in SIMULATED and random.random() < 0.6:
        # Leaving some at the stop shows the initiator's share on the console.
        offers = [(0, size), (random.randint(0, 2), random.randint(1, size))]
    responses = []
    for maker, (improvement, quantity) in zip(MAKERS, offers, strict=True):
        price = worst - improvement if best is None else max(worst - improvement, best)
        if price <= worst and price < auction.answered.get(maker, worst + 1):
            auction.answered[maker] = price
            responses.append(_response(auction, maker, ids.next(now_ns), quantity, price))
    return responses


def _room(auction: Auction) -> tuple[int | None, int | None]:
    """The best and the worst price for the auction's order that a response may have."""
    started, terms, sign = auction.started, auction.terms, auction.sign
    bid, offer = started.pbbo_cents if terms.legs or terms.iso else started.nbbo_cents
    if not terms.legs:
        bid = bid or 1
    own_side, far_side = (bid, offer) if sign > 0 else (offer, bid)
    limits = [price * sign for price in (auction.price_cents, far_side) if price is not None]
    worst = min(limits, default=None)
    if own_side is None:
        return None, worst
    # A sweep at the order's own side of the market could not be given leg prices.
    return own_side * sign + (started.kind is AuctionKind.COLA), worst


def _response(auction: Auction, maker: str, clordid: str, quantity: int, price: int) -> NewOrder:
    terms = auction.terms
    response = NewOrder(
        session=maker,
        member=maker,
        clordid=clordid,
        symbol=terms.symbol,
        side=terms.side.opposite,
        quantity=quantity,
        price_cents=price * auction.sign,
        capacity=Capacity.MARKET_MAKER,
        auction_id=auction.started.auction_id,
        legs=terms.legs,
    )
    return marked_long(response)
