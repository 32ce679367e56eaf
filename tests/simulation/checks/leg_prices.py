"""A complex fill's legs are in ratio, add up to its price, and are within their markets here."""

from collections import Counter
from fractions import Fraction

from tests.simulation.checks.family import Family
from tests.simulation.stories import is_stock, sign
from tests.simulation.violation import require


class LegPrices(Family):
    def on_match(self, match):
        for party in match.complex_parties:
            self.check_sums(party)
        if match.complex_parties and match.kind != "legging":
            self.check_markets(match)

    def check_sums(self, party):
        sizes, net = Counter(), 0
        for leg in party.leg_fills:
            sizes[leg.symbol] += sign(leg.side) * leg.quantity
            per_cent = 10_000 if is_stock(leg.symbol) else 100
            net += Fraction(sign(leg.side) * leg.quantity * leg.price_e4, per_cent)
            in_pennies = is_stock(leg.symbol) or leg.price_e4 % 100 == 0
            require(leg.price_e4 > 0 and in_pennies, "leg_prices", "no such price: {}", leg)
        fill = party.fill
        in_ratio = {symbol: ratio * fill.quantity for symbol, ratio in party.story.legs}
        require(sizes == in_ratio, "leg_prices", "legs out of ratio: {}", fill)
        require(net == party.cost * fill.quantity, "leg_prices", "legs add up to {}: {}", net, fill)

    def check_markets(self, match):
        """Only a Complex PIXL that the markets have left behind prints an option outside them."""
        party = match.complex_parties[0]
        low, high = self.shadow.net_market(party.story.legs, lowest_cents=1)
        left_behind = match.kind == "pixl" and not low <= party.cost <= high
        for trade in match.trades:
            bid, offer = self.shadow.leg_market(trade.symbol)
            inside = bid <= Fraction(trade.price_e4, 100) <= offer
            excused = left_behind and not is_stock(trade.symbol)
            require(inside or excused, "leg_prices", "outside {} to {}: {}", bid, offer, trade)
