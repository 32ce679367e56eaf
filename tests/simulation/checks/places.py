"""Keeps the shadow's record of which series wait to open, and where held-back orders rest.

No event says either, so both are worked out from the rules. `at_rest.py` then compares the books.
"""

from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.checks.transitions import is_transition
from tests.simulation.stories import name_of, underlying_of
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import NewOrder

#: Why a resting order is cancelled as another reaches it.
MADE_WAY = "AWAY_MARKET", "SELF_TRADE"


def named_by(command):
    """Where an order, a PIXL, a replace or a quote arrives."""
    if isinstance(command, commands.MassQuote):
        return [quote.symbol for quote in command.quotes]
    terms = getattr(command, "agency", None) or getattr(command, "terms", command)
    if isinstance(terms, NewOrder | commands.Quote):
        return [terms.symbol, *(leg.symbol for leg in getattr(terms, "legs", ()))]
    return []


class Places(Family):
    def on_command(self, command, events):
        self.command = command
        for symbol in named_by(command):
            if symbol in self.shadow.blocked and self.shadow.is_trading(symbol):
                self.follow(symbol)

    def on_next(self, event):
        """A strategy that is tried again frees the held orders in all of its legs.

        One may begin by cancelling what blocked it, and its trade range is from before that.
        """
        is_cancel = self.shadow.blocked and isinstance(event, ev.Cancelled | ev.QuoteRemoved)
        if is_cancel and event.code in MADE_WAY:
            shadow, symbol = self.shadow, event.order.terms.symbol
            if (
                symbol in self.shadow.blocked
                and shadow.is_trading(symbol)
                and not shadow.is_interrupted
            ):
                self.follow(symbol)

    def followers(self, symbol):
        stories = (story for story in self.shadow.interest(symbol) if story.follows_away)
        return sorted(stories, key=lambda story: story.arrived)

    def series(self):
        return [each for each in self.shadow.by_instrument if isinstance(each, str)]

    def place(self, story):
        shadow, symbol = self.shadow, story.instrument
        is_held = story.follows_away and not shadow.is_waiting(symbol)
        story.cap = shadow.away_offer(story) if is_held else inf
        if shadow.is_waiting(symbol) and story.bound < inf and not story.terms.legs:
            story.cap = shadow.increment_below(symbol, story.bound + 1)
        shadow.touch(symbol)

    def place_quietly(self, symbol, stories):
        """When nothing may trade, an order stays an increment short of the other side."""
        shadow = self.shadow
        others = [s for s in shadow.resting(symbol) if not (s in stories or s.terms.all_or_none)]
        for story in stories:
            self.place(story)
            offer = min((-each.pays for each in others if each.legs != story.legs), default=inf)
            if (
                story.here
                and story.pays >= offer > -inf
                and offer < inf
                and not shadow.is_waiting(symbol)
            ):
                story.cap = shadow.increment_below(symbol, offer)
                self.shadow.blocked[symbol] = None
            others += [story] * bool(story.here and story.auction_id not in shadow.auctions)

    def follow(self, symbol):
        self.shadow.blocked.pop(symbol, None)
        for story in self.followers(symbol):
            cap = story.cap
            self.place(story)
            if story.cap > cap:
                self.shadow.returning.add(story)

    def on_Accepted(self, event):
        story = self.shadow.live[event.order.order_id]
        if story.terms.routing or story.cap < inf:
            self.place(story)

    on_Elected = on_Accepted

    def on_Cancelled(self, event):
        """What kept an order from its place may be gone, and its new bid can elect a stop."""
        symbol = event.terms.symbol
        is_freed = symbol in self.shadow.blocked and isinstance(self.command, commands.Cancel)
        if is_freed and self.shadow.is_trading(symbol):
            self.follow(symbol)

    def on_Replaced(self, event):
        if self.shadow.live[event.order.order_id] in self.shadow.arrived or not event.terms.routing:
            self.on_Accepted(event)

    def on_RouteReturned(self, event):
        shadow = self.shadow
        if story := shadow.live.get(event.order.order_id):
            if shadow.is_trading(story.instrument) and not shadow.is_interrupted:
                self.place(story)
            else:
                self.place_quietly(story.instrument, [story])

    def on_AwayChanged(self, event):
        shadow = self.shadow
        if shadow.is_trading(event.symbol) and not shadow.is_interrupted:
            self.follow(event.symbol)
        elif not shadow.is_waiting(event.symbol):
            for story in self.followers(event.symbol):
                story.cap = min(story.cap, shadow.away_offer(story))
            shadow.touch(event.symbol)

    def on_OrderExposed(self, event):
        self.follow(event.terms.symbol)

    def on_series_open(self, symbol):
        shadow = self.shadow
        shadow.unopened.remove(symbol)
        shadow.has_opened = True
        shadow.touch(symbol)
        low, high = shadow.opening_range(symbol)
        for story in shadow.resting(symbol):
            self.place(story)
            if story.kind == "order" and story.bound == inf:
                story.bind(high if story.terms.side == "buy" else -low)
            if story.limit >= min(story.bound + 1, shadow.away_offer(story)):
                shadow.returning.add(story)

    def on_PhaseChanged(self, event):
        """Strategies open together, and their market orders find the market as it then stands."""
        shadow = self.shadow
        if "/" in event.names[0] and not event.is_unopened:
            for story in shadow.live.values():
                if (
                    story.terms.legs
                    and name_of(story.instrument) in event.names
                    and story.bound == inf
                ):
                    story.bind(
                        shadow.range_end(story) if shadow.is_trading(story.instrument) else inf
                    )

    def on_rest(self, engine):
        shadow = self.shadow
        if is_transition(self.command):
            symbol = getattr(self.command, "symbol", None)
            for each in self.series():
                if symbol in (None, each, underlying_of(each)):
                    self.place_quietly(each, self.followers(each))
            return
        for symbol in () if shadow.is_interrupted else list(self.shadow.blocked):
            if shadow.is_trading(symbol) and engine.depth(symbol, 999) != shadow.shown_ladders(
                symbol
            ):
                self.follow(symbol)
