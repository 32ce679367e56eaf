"""A stop order waits until this venue trades or bids at its price, and no longer."""

from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.checks.transitions import TRANSITIONS
from tests.simulation.stories import sign
from tests.simulation.violation import require
from venue.model import commands


def is_reached(terms, price_cents):
    return sign(terms.side) * (price_cents - terms.trigger_cents) >= 0


class Stops(Family):
    def __init__(self, shadow, seen):
        super().__init__(shadow, seen)
        #: For each stop that a trade has reached, how many elections had gone before.
        self.traded_through = {}
        self.elections = 0
        #: An outage elects nothing, though it may put a held order's bid at a stop's price.
        self.left_by_outage = set()

    def own_side_reaches(self, terms):
        bid, offer = self.shadow.shown_market(terms.symbol)
        price_cents = bid if terms.side == "buy" else offer
        return abs(price_cents) < inf and is_reached(terms, price_cents)

    def on_command(self, command, events):
        self.is_transition = isinstance(command, TRANSITIONS)
        self.quoted_through = set()

    def on_Accepted(self, event):
        terms = event.terms
        if terms.trigger_cents is not None and self.shadow.is_trading(terms.symbol):
            require(not self.own_side_reaches(terms), "stop_entry", "already reached: {}", terms)

    def on_Rejected(self, event):
        self.check_refusal(event.code, event.terms)

    def on_ChangeRejected(self, event):
        if isinstance(event.request, commands.Replace):
            self.check_refusal(event.code, event.request.terms)

    def check_refusal(self, code, terms):
        if code == "STOP_ELECTABLE":
            require(self.own_side_reaches(terms), "stop_entry", "not yet reached: {}", terms)

    def on_match(self, match):
        for party in match.parties:
            require(not party.story.is_dormant, "stop_early", "traded unelected: {}", match)
        is_guarantee = self.is_transition and match.at_stop
        if len(match.complex_parties) > 1 or is_guarantee:
            return
        for trade in match.trades:
            for story in self.shadow.dormant(trade.symbol):
                is_due = story in self.quoted_through
                if not is_due and is_reached(story.terms, trade.price_e4 // 100):
                    self.traded_through.setdefault(story, self.elections)

    def on_Elected(self, event):
        shadow = self.shadow
        story = shadow.live.get(event.order.order_id)
        require(story and story.is_dormant, "stop_early", "not a waiting stop: {}", event)
        require(shadow.is_trading(story.instrument), "stop_early", "not trading: {}", story)
        # Those elected together stay so, though the first of them may take the bid away.
        stops = [each for each in shadow.live.values() if each.is_dormant]
        self.quoted_through.update(each for each in stops if self.own_side_reaches(each.terms))
        has_cause = story in self.traded_through or story in self.quoted_through
        require(has_cause, "stop_early", "elected without cause: {}", story)
        if (wave := self.traded_through.pop(story, None)) is not None:
            for other in shadow.dormant(story.instrument):
                is_ahead = other.arrived < story.arrived
                passed = is_ahead and self.traded_through.get(other, inf) <= wave
                require(not passed, "stop_order", "{} ran before {}", story, other)
        self.seen["StopElectedByStop", None] += bool(wave)
        self.elections += 1

    def on_rest(self, engine):
        shadow = self.shadow
        is_still = self.is_transition and not shadow.has_opened
        for symbol in shadow.touched:
            if isinstance(symbol, str) and shadow.is_trading(symbol):
                for story in shadow.dormant(symbol):
                    is_quoted = self.own_side_reaches(story.terms)
                    if is_quoted and (shadow.is_interrupted or is_still):
                        self.left_by_outage.add(story)
                    is_quoted = is_quoted and story not in self.left_by_outage
                    is_due = is_quoted or story in self.traded_through
                    require(not is_due, "stop_late", "left unelected: {}", story)
        self.traded_through, self.elections = {}, 0
