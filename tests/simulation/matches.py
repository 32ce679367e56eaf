"""The events of one trade, gathered so that a check sees it whole, before it moves the market."""

from typing import NamedTuple

from tests.simulation.stories import Story, key_of, lowest_terms, reverse, sign
from tests.simulation.violation import require
from venue.model import events as ev


class Party(NamedTuple):
    story: Story
    fill: ev.Filled
    #: What it paid for a unit of what it buys.
    cost: int
    leg_fills: list[ev.LegFilled]


class Match:
    """Two orders that trade with each other, or a complex order and all that it legs against."""

    def __init__(self, shadow, events):
        """`events` begins with the match's first fill, and may run on past its end."""
        self.parties, self.trades, self.length = [], [], 0
        for event in events:
            self.length += 1
            if isinstance(event, ev.Filled):
                story = shadow.live.get(key_of(event.order))
                require(story, "story", "a fill for an order that is not live: {}", event)
                cost = sign(story.terms.side) * event.price_cents
                self.parties.append(Party(story, event, cost, []))
            elif isinstance(event, ev.LegFilled):
                owner = next(party for party in self.parties if party.fill.order is event.order)
                owner.leg_fills.append(event)
            elif isinstance(event, ev.Trade):
                self.trades.append(event)
                if event.package_id is None:
                    break
            elif isinstance(event, ev.StrategyTrade):
                break
        require(self.trades, "balance", "fills without a trade: {}", self.parties)
        self.kind = self.trades[0].kind
        self.complex_parties = [party for party in self.parties if party.story.terms.legs]
        self.auction = shadow.auctions.get(self.trades[0].auction_id)
        #: The auction's own order, if it is a party.
        self.auctioned = next(
            (p for p in self.parties if self.auction and p.story is self.auction.story), None
        )
        #: Whether a PIXL order trades at its stop, which is guaranteed whatever has moved since.
        self.at_stop = bool(self.auctioned) and self.auctioned.cost == self.auction.stop

    def contra(self, party):
        """The order on the other side, or None if the legs are."""
        wanted = reverse(lowest_terms(party.story.legs)[0])
        return next(
            (p.story for p in self.parties if lowest_terms(p.story.legs)[0] == wanted), None
        )

    def left_of(self, story):
        return story.here - sum(p.fill.quantity for p in self.parties if p.story is story)

    def __repr__(self):
        fills = ", ".join(f"{p.story} got {p.fill.quantity} at {p.cost}" for p in self.parties)
        return f"{self.kind} trade: {fills}"
