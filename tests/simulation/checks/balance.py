"""Nothing is made or lost: fills add up to trades, and an order's figures to its quantity."""

from collections import Counter

from tests.simulation.checks.family import Family
from tests.simulation.violation import require
from venue.model.events import Execution
from venue.model.orders import Side


class Balance(Family):
    unprinted = ()

    def on_command(self, command, events):
        # An order carries its terms as the command left them, so its last report is the one to ask.
        last = {e.order.order_id: e for e in events if isinstance(e, Execution)}
        for report in last.values():
            adds_up = report.order.terms.quantity == report.filled + report.leaves
            require(adds_up or not report.leaves, "quantity", "is not filled + leaves: {}", report)

    def on_FillBusted(self, event):
        self.seen["BustOfLiveOrder", None] += event.leaves > 0

    def on_match(self, match):
        positions = Counter()
        for story, fill, cost, leg_fills in match.parties:
            order_id, terms = fill.order.order_id, story.terms
            if not terms.legs:
                key = fill.trade_id, terms.symbol, 100 * abs(cost), terms.side, order_id
                positions[key] += fill.quantity
            for leg in leg_fills:
                positions[leg.trade_id, leg.symbol, leg.price_e4, leg.side, order_id] += (
                    leg.quantity
                )
        for trade in match.trades:
            for side, order in ((Side.BUY, trade.buyer), (Side.SELL, trade.seller)):
                key = trade.trade_id, trade.symbol, trade.price_e4, side, order.order_id
                positions[key] -= trade.quantity
        require(not any(positions.values()), "balance", "unmatched: {}", positions)
        self.unprinted = list(match.trades)

    def on_Trade(self, trade):
        require(trade in self.unprinted, "balance", "a trade without fills: {}", trade)
        self.unprinted.remove(trade)
