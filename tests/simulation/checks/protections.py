"""A protected class refuses a price far from the market, and no other price.

The trade range holds an order near the NBBO that it found, and a spread trades only at what it can
be worth.
"""

from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.stories import bought, instrument_of, options_of, pays, sign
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
            if pays(terms) < inf:
                return None if low <= pays(terms) <= high else "STRATEGY_PRICE"
            bid, offer = shadow.net_market(bought(terms), national=True, lowest_cents=0)
            contracts = sum(abs(ratio) for _, ratio in options_of(bought(terms)))
            is_wide = min(high, offer) - max(low, bid) > settings.market_width_cents * contracts
            is_open = shadow.is_trading(instrument_of(terms))
            return "MARKET_TOO_WIDE" if is_wide and is_open else None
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
        terms = event.terms
        if event.order.kind == "order" and terms.trigger_cents is None:
            require(not self.fault(terms), "protection", "{}: {}", self.fault(terms), terms)

    def on_Replaced(self, event):
        story = self.shadow.live.get(event.order.order_id)
        if story and story.terms.price_cents != event.terms.price_cents:
            self.on_Accepted(event)

    def on_command(self, command, events):
        self.failing = {}
        self.is_pair = isinstance(command, commands.NewPixl)

    def on_Elected(self, event):
        if self.fault(event.terms):
            self.failing[event.order.order_id] = event.terms

    def on_Cancelled(self, event):
        if event.code in CODES[:2]:
            has_failed = self.failing.pop(event.order.order_id, None) or self.is_unbounded(event)
            require(has_failed, "protection", "cancelled without cause: {}", event)
        elif event.code == "TRADE_RANGE":
            story = self.shadow.live[event.order.order_id]
            require(story.was_ended or story.bound < inf, "trade_range", "has no bound: {}", story)

    def is_unbounded(self, event):
        """A market order from before an opening, which has found nothing to bound its price."""
        terms = event.terms
        if terms.legs:
            return self.fault(terms) == "MARKET_TOO_WIDE"
        ends = self.shadow.opening_ranges.get(terms.symbol)
        return ends and pays(terms) == abs(ends[terms.side == "buy"]) == inf

    def on_Rejected(self, event):
        if event.code in CODES and not self.is_pair:
            self.check_refusal(event.code, event.terms)

    def on_ChangeRejected(self, event):
        if event.code in CODES[:2] and isinstance(event.request, commands.Replace):
            self.check_refusal(event.code, event.request.terms)

    def check_refusal(self, code, terms):
        require(self.fault(terms) == code, "protection", "{} without cause: {}", code, terms)

    def on_match(self, match):
        for story, _, cost, _ in match.parties:
            require(cost <= story.bound, "trade_range", "beyond the bound of {}: {}", story, match)
            if story.terms.legs and not match.at_stop and not self.has_older_stop(match):
                low, high = self.shadow.worth(story.legs)
                # The legs' own orders may offer a bargain, and keep their own prices.
                low = -inf if match.kind == "legging" else low
                require(low <= cost <= high, "worth", "beyond {} to {}: {}", low, high, match)

    def has_older_stop(self, match):
        """A stop from before a reload turned protections on stands, and may be improved on."""
        if match.kind != "pixl":
            return False
        low, high = self.shadow.worth(match.auctioned.story.legs)
        return not low <= match.auction.stop <= high

    def on_rest(self, engine):
        require(not self.failing, "protection", "elected and let through: {}", self.failing)
