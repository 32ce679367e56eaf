"""No price is beyond an away market without a rule that allows it.

An ISO and the end of a PIXL may trade through one. So may a complex order's legs, as far as ACE
lets its net price go, but an empty book here is no reason to.
"""

from fractions import Fraction
from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.shadow import is_stock
from tests.simulation.violation import require


class AwayMarkets(Family):
    def on_match(self, match):
        if match.complex_parties:
            if match.kind != "legging":
                self.check_legs(match)
        elif match.kind != "pixl" and not any(party.story.terms.iso for party in match.parties):
            (trade,) = match.trades
            bid, offer = self.shadow.away_market(trade.symbol)
            inside = bid <= Fraction(trade.price_e4, 100) <= offer
            require(inside, "trade_through", "away {} to {}: {}", bid, offer, match)

    def check_legs(self, match):
        party = match.complex_parties[0]
        low, high = self.shadow.net_market(party.story.legs, national=True, lowest_cents=1)
        forced = max(0, low - party.cost, party.cost - high)
        for trade in (trade for trade in match.trades if not is_stock(trade.symbol)):
            price = trade.price_e4 // 100
            here = self.shadow.leg_market(trade.symbol)
            away = self.shadow.away_market(trade.symbol)
            for turn, ours, theirs in zip((-1, 1), here, away, strict=True):
                if abs(ours) == inf and abs(theirs) < inf:
                    self.seen["LegInEmptyBook", None] += 1
                    allowed = self.shadow.ace_width(trade.symbol, theirs)
                    if match.kind == "pixl":
                        allowed += forced
                    inside = turn * (price - theirs) <= allowed
                    require(
                        inside,
                        "leg_away",
                        "{} at {}, away {}: {}",
                        trade.symbol,
                        price,
                        away,
                        match,
                    )
