"""No order trades beyond its own terms: its size, its limit, or all-or-none."""

from tests.simulation.checks.family import Family
from tests.simulation.violation import require
from venue.model.orders import OrderKind


class Limits(Family):
    def on_command(self, command, events):
        self.unfinished = {}

    def on_match(self, match):
        for story, fill, cost, _ in match.parties:
            left = match.left_of(story)
            require(fill.quantity > 0 and left >= 0, "limit", "overfilled in {}", match)
            # An initiator goes beyond its stop as far as its NWT.
            matches_others = story.kind is OrderKind.INITIATING and match.auction
            limit = max(story.limit, -match.auction.nwt) if matches_others else story.limit
            require(cost <= limit, "limit", "beyond its limit in {}", match)
            if story.whole_only:
                self.unfinished[story] = left

    def on_rest(self, engine):
        for story, left in self.unfinished.items():
            require(not left, "whole", "filled only in part: {}", story)
