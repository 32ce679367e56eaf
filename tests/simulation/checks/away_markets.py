"""No price is beyond an away market without a rule that allows it.

An ISO and the end of a PIXL may trade through one, and so may legging, but not as far as a stray
order. When two complex orders trade, a leg stays near its away market, or as near as this venue's
own lets it. A recorded day's quote trades whatever the away market shows, and then is that market.
"""

from fractions import Fraction
from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.stories import is_stock
from tests.simulation.violation import require
from venue.model.commands import MarketQuote
from venue.model.events import AwayChanged, QuoteAccepted


class AwayMarkets(Family):
    def on_command(self, command, events):
        self.row = None
        if isinstance(command, MarketQuote) and QuoteAccepted(command) in events:
            self.row, symbol = command, command.symbol
            since = events[events.index(QuoteAccepted(command)) :]
            moves = (e.bbo_cents for e in since if type(e) is AwayChanged and e.symbol == symbol)
            away = next(moves, self.shadow.away.get(symbol, (None, None)))
            require(away == (command.bid_cents, command.offer_cents), "row", "away is {}", away)

    def on_AwayChanged(self, event):
        if self.row and event.symbol == self.row.symbol:
            self.row = None

    def is_row(self, story):
        row, terms = self.row, story.terms
        return row and (terms.session, terms.clordid) == (row.session, row.quote_id)

    def on_match(self, match):
        if match.kind == "legging":
            for leg in match.complex_parties[0].leg_fills:
                lowest, highest = self.shadow.legging_range(leg.symbol)
                price = leg.price_e4 // 100
                near = price <= highest if leg.side == "buy" else price >= lowest
                require(near, "leg_away", "beyond {} to {}: {}", lowest, highest, match)
        elif match.complex_parties:
            self.check_legs(match)
        elif any(self.is_row(party.story) for party in match.parties):
            self.seen["RowTraded", None] += 1
        elif match.kind != "pixl" and not any(party.story.terms.iso for party in match.parties):
            (trade,) = match.trades
            bid, offer = self.shadow.away_market(trade.symbol)
            inside = bid <= Fraction(trade.price_e4, 100) <= offer
            require(inside, "trade_through", "away {} to {}: {}", bid, offer, match)

    def check_legs(self, match):
        shadow, party = self.shadow, match.complex_parties[0]
        # A PIXL's price stands though the markets have left it behind, and some leg must bear that.
        low, high = shadow.net_market(party.story.legs, national=True, lowest_cents=1)
        forced = max(0, low - party.cost, party.cost - high) if match.kind == "pixl" else 0
        for trade in (trade for trade in match.trades if not is_stock(trade.symbol)):
            symbol = trade.symbol
            lowest, highest = shadow.near_away(symbol)
            bid, offer = shadow.away_market(symbol)
            if bid > offer:
                lowest, highest = min(lowest, offer), max(highest, bid)
            if highest < shadow.leg_market(symbol)[1] == inf:
                self.seen["LegInEmptyBook", None] += 1
            near = lowest - forced <= trade.price_e4 // 100 <= highest + forced
            require(near, "leg_away", "{} beyond {} to {}: {}", symbol, lowest, highest, match)
