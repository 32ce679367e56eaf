"""Stock trades only through NOS, never while it is halted, and within Rule 201."""

from datetime import date
from fractions import Fraction

from tests.simulation.checks.family import Family
from tests.simulation.stories import is_stock
from tests.simulation.violation import require
from venue.model import commands
from venue.model.events import StockExecution
from venue.model.orders import Marking, Side


class StockLegs(Family):
    def __init__(self, shadow, seen):
        super().__init__(shadow, seen)
        self.closes_e4 = {name: c.previous_close_e4 for name, c in shadow.market.classes.items()}
        self.lasts_e4 = {}
        self.triggered_on = {}

    def on_command(self, command, events):
        self.by_nos = {e.trade_id for e in events if isinstance(e, StockExecution)}
        # The stock is halted from the moment that the venue hears of it, whatever it reports first.
        is_halt = isinstance(command, commands.SetHalt) and command.halted
        self.halting = command.symbol if is_halt else None
        day = self.shadow.day
        # A stock trades on through a pre-open that the calendar did not begin.
        is_in_hours = day and (day.is_open or (day.is_pre_open and day.open_ns is None))
        if isinstance(command, commands.StockUpdate) and is_in_hours:
            for price_e4 in command.trades_e4:
                self.lasts_e4[command.symbol] = price_e4
                if Fraction(price_e4, self.closes_e4[command.symbol]) <= Fraction(9, 10):
                    self.triggered_on[command.symbol] = self.shadow.day.trade_date

    def on_DayChanged(self, event):
        if self.shadow.day and event.day.trade_date != self.shadow.day.trade_date:
            self.closes_e4 |= self.lasts_e4
            self.lasts_e4 = {}

    def on_Trade(self, trade):
        if not is_stock(trade.symbol):
            return
        halted = trade.symbol == self.halting or trade.symbol in self.shadow.halted
        require(not halted, "halted_stock", "printed: {}", trade)
        require(trade.trade_id in self.by_nos, "short_sale", "traded without NOS: {}", trade)
        terms, day = trade.seller.terms, self.shadow.day
        leg = next(leg for leg in terms.legs if is_stock(leg.symbol))
        marking = leg.marking if leg.side is Side.SELL else terms.reversal_marking
        restricted = self.triggered_on.get(trade.symbol, date.min) >= (
            day.previous_date or date.max
        )
        if restricted and marking is Marking.SHORT:
            self.seen["LawfulShortSale", None] += 1
            bid_e4 = self.shadow.stock_nbbo_e4[trade.symbol].bid
            require(bid_e4 and trade.price_e4 > bid_e4, "short_sale", "bid {}: {}", bid_e4, trade)
