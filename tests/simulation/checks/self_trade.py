"""No order on the simple book trades with its own member's, where its mode forbids that."""

from tests.simulation.checks.family import Family
from tests.simulation.stories import key_of, reverse
from tests.simulation.violation import require


class SelfTrades(Family):
    def on_command(self, command, events):
        #: What has been cancelled for this, since an order's reason may go before it does.
        self.gone = []

    def on_match(self, match):
        if match.kind == "book":
            taker, maker = sorted(match.parties, key=lambda p: p.fill.liquidity != "removed")
            avoids = self.shadow.avoids(taker.story, maker.story)
            require(not avoids, "self_trade", "with itself: {}", match)
            self.seen["AllowedSelfTrade", None] += (
                taker.story.terms.member == maker.story.terms.member
            )

    def on_Cancelled(self, event):
        shadow = self.shadow
        story = shadow.live.get(key_of(event.order))
        if not story or event.code != "SELF_TRADE" or story.was_ended:
            return
        for other in (*shadow.interest(story.instrument), *self.gone):
            if other.legs == reverse(story.legs) and other.pays + story.pays >= 0:
                yields = shadow.avoids(story, other) and shadow.mode(story) != "cancel-resting"
                is_hit = shadow.avoids(other, story) and shadow.mode(other) != "cancel-incoming"
                # A resting all-or-none order that is tried again heeds both orders' settings.
                is_retried = (story.whole_only or other.whole_only) and (
                    shadow.avoids(story, other) or shadow.avoids(other, story)
                )
                if yields or is_hit or is_retried:
                    self.gone.append(story)
                    return
        require(False, "self_trade", "cancelled without cause: {}", story)

    on_QuoteRemoved = on_Cancelled
