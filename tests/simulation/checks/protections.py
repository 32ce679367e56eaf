"""A protected class refuses a price far from the market, and no other price.

The trade range holds an order near the NBBO that it found, and a spread trades only at what it can
be worth.
"""

from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.stories import bought, pays, sign
from tests.simulation.violation import require
from venue.model import commands

CODES = "LIMIT_TOO_FAR", "MARKET_TOO_WIDE", "STRATEGY_PRICE"


class PriceProtections(Family):
    def fault(self, terms):
        """The code that an order arriving now has earned, if any."""
        shadow, settings = self.shadow, self.shadow.option_class(terms.symbol).protections
        if not settings:
            return None
        if terms.legs:
            low, high = self.shadow.worth(bought(terms))
            return None if low <= pays(terms) <= high or pays(terms) == inf else "STRATEGY_PRICE"
        if not shadow.is_trading(terms.symbol):
            return None
        bid, offer = shadow.leg_market(terms.symbol, national=True)
        far = offer if terms.side == "buy" else bid
        if terms.price_cents is None:
            is_wide = abs(far) == inf or offer - max(bid, 0) > settings.market_width_cents
            return "MARKET_TOO_WIDE" if is_wide else None
        if terms.iso or abs(far) == inf:
            return None
        is_cheap = far <= settings.cheap_cents
        percent = settings.cheap_limit_percent if is_cheap else settings.limit_percent
        through = sign(terms.side) * (terms.price_cents - far)
        return "LIMIT_TOO_FAR" if 100 * through > far * percent else None

    def on_Accepted(self, event):
        terms = event.order.terms
        if event.order.kind == "order" and terms.trigger_cents is None:
            require(not self.fault(terms), "protection", "{}: {}", self.fault(terms), terms)

    def on_Replaced(self, event):
        story = self.shadow.live.get(event.order.order_id)
        if story and story.terms.price_cents != event.order.terms.price_cents:
            self.on_Accepted(event)

    def on_command(self, command, events):
        self.failing = {}
        self.is_pair = isinstance(command, commands.NewPixl)

    def on_Elected(self, event):
        if self.fault(event.order.terms):
            self.failing[event.order.order_id] = event.order.terms

    def on_Cancelled(self, event):
        if event.code in CODES[:2]:
            has_failed = self.failing.pop(event.order.order_id, None)
            require(has_failed, "protection", "cancelled without cause: {}", event)
        elif event.code == "TRADE_RANGE":
            story = self.shadow.live[event.order.order_id]
            end = min(story.first_range_end, self.shadow.range_end(story))
            is_due = story.was_ended or story.limit > end
            require(is_due, "trade_range", "was within it: {}", story)

    def on_Rejected(self, event):
        if event.code in CODES and not self.is_pair:
            self.check_refusal(event.code, event.terms)

    def on_ChangeRejected(self, event):
        if event.code in CODES[:2] and isinstance(event.request, commands.Replace):
            self.check_refusal(event.code, event.request.terms)

    def check_refusal(self, code, terms):
        require(self.fault(terms) == code, "protection", "{} without cause: {}", code, terms)

    def on_match(self, match):
        for story, fill, cost, _ in match.parties:
            if story.terms.legs and not match.at_stop:
                low, high = self.shadow.worth(story.legs)
                # The legs' own orders may offer a bargain, and keep their own prices.
                low = -inf if match.kind == "legging" else low
                require(low <= cost <= high, "worth", "beyond {} to {}: {}", low, high, match)
            elif match.kind == "book" and fill.liquidity == "removed":
                is_retried = story.terms.all_or_none and story not in self.shadow.range_ends
                end = inf if is_retried else self.shadow.range_end(story)
                if story in self.shadow.returning and story.first_range_end < inf:
                    end = max(end, story.first_range_end)
                require(cost <= end, "trade_range", "it ends at {}: {}", end, match)

    def on_rest(self, engine):
        require(not self.failing, "protection", "elected and let through: {}", self.failing)
