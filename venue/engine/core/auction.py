"""A running auction, PIXL or COLA."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT, SIGN, limit_of
from venue.model.events import EndReason, Step
from venue.model.orders import Order
from venue.model.prices import Bbo
from venue.model.state import AuctionKind

#: An NWT at the market matches at every cost, and a single stop at none.
MATCH_ALL = -NO_LIMIT
SINGLE_STOP = NO_LIMIT
#: The endings in which the venue takes the market down, so that only a PIXL's guarantee trades.
CUT_SHORT = {
    EndReason.HALT: "a halt",
    EndReason.CLOSE: "the end of the trading day",
    EndReason.INTERRUPT: "an interruption",
}


@dataclass(slots=True, eq=False)
class Auction:
    auction_id: int
    kind: AuctionKind
    book: Book
    order: Order
    direction: int
    ends_ns: int
    #: None in a COLA.
    initiating: Order | None = None
    #: The lowest cost, to the PIXL order, at which the initiator matches others.
    nwt: int = SINGLE_STOP
    #: Each leg's market at the start, in the strategy's own order.
    leg_markets_e4: tuple[Bbo, ...] = ()
    #: Responses, sweeps and joining orders, by order ID. Some may since have been cancelled.
    entered: dict[int, Order] = field(default_factory=dict)
    #: The size of each member's live responses at each limit.
    responded: Counter[tuple[str, int]] = field(default_factory=Counter)
    #: 0 in one that a restart has found, which ends at once.
    began_ns: int = 0

    @property
    def stop(self) -> int:
        """What the stop price costs the PIXL order."""
        assert self.initiating is not None
        return -limit_of(self.initiating.terms)

    def price_cents(self, cost: int) -> int:
        """A cost to the auction's order, as a price of the instrument as that order wrote it."""
        return SIGN[self.order.terms.side] * cost

    def nwt_terms(self) -> tuple[int | None, bool]:
        """The NWT price, and whether it is at the market."""
        is_price = self.nwt not in (MATCH_ALL, SINGLE_STOP)
        return self.price_cents(self.nwt) if is_price else None, self.nwt == MATCH_ALL

    def admit(self, order: Order) -> None:
        """Holds an ordinary order, off the book, until the end."""
        order.auction_id = self.auction_id
        self.entered[order.order_id] = order

    def waiting(self) -> list[Order]:
        """The live orders that have entered it, in time order."""
        live = (order for order in self.entered.values() if order.leaves)
        return sorted(live, key=lambda order: order.priority)


def cut_short(auction: Auction, reason: EndReason) -> str:
    """Why an order that was waiting for an auction, and cannot rest, is cancelled."""
    cause = CUT_SHORT.get(reason, CUT_SHORT[EndReason.CLOSE])
    return f"{cause} cut auction {auction.auction_id} short, and this order cannot rest"


class Offer(NamedTuple):
    """Interest opposite an auction's order, at its cost to that order."""

    cost: int
    #: None for the leg markets.
    order: Order | None
    size: int
    #: The hidden part of a reserve order.
    is_reserve: bool = False


class Award(NamedTuple):
    """What an offer gets, and why."""

    offer: Offer
    tier: str
    quantity: int
    rule: str
    explanation: str

    def voided(self, rule: str, reason: str) -> "Award":
        return self._replace(quantity=0, rule=rule, explanation=f"{reason}: 0")

    def step(self, auction: Auction) -> Step:
        cost, order, size, _ = self.offer
        order_id, member = (None, None) if order is None else (order.order_id, order.terms.member)
        given = size, self.quantity, self.rule, self.explanation
        return Step(auction.price_cents(cost), self.tier, order_id, member, *given)
