"""A broker-dealer that executes every lawful sale at or inside the stock's NBBO."""

from collections.abc import Sequence

from venue.model.codes import Code
from venue.model.market import Member
from venue.model.orders import Marking
from venue.model.prices import format_e4
from venue.model.state import StockState, TradingDay
from venue.nos import rule_201
from venue.nos.port import Refusal, Sale


class SimulatedNos:
    def missing_agreement(self, member: Member) -> str | None:
        needed = "AGU" if member.finra_member else "QSR"
        return None if member.nos_agreement == needed else needed

    def after_trade(self, stock: StockState, price_e4: int, day: TradingDay) -> StockState:
        return rule_201.after_trade(stock, price_e4, day)

    def on_new_day(self, stock: StockState, day: TradingDay) -> StockState:
        return rule_201.on_new_day(stock, day)

    def lowest_price_e4(self, stock: StockState, marking: Marking) -> int | None:
        bid_e4 = stock.nbbo_e4.bid
        return bid_e4 + 1 if bid_e4 is not None and rule_201.applies(stock, marking) else None

    def is_executing(self, stock: StockState) -> bool:
        return not stock.nos_refusing

    def execute(self, stock: StockState, sales: Sequence[Sale]) -> Refusal | None:
        if not self.is_executing(stock):
            outage = f"NOS is not executing {stock.symbol} at present; send the order again later"
            return Refusal(0, Code.NOS_REFUSED, outage)
        for position, sale in enumerate(sales):
            if text := rule_201.objection(stock, sale.marking, sale.price_e4):
                return Refusal(position, Code.RULE_201, text)
            if text := _obstacle(stock, sale.price_e4):
                return Refusal(position, Code.NOS_REFUSED, text)
        return None


def _obstacle(stock: StockState, price_e4: int) -> str | None:
    bid_e4, offer_e4 = stock.nbbo_e4
    below_bid = bid_e4 is not None and price_e4 < bid_e4
    above_offer = offer_e4 is not None and price_e4 > offer_e4
    # Only in a crossed market is a price both, and it then lies between the two.
    if below_bid == above_offer:
        return None
    return (
        f"{stock.symbol} has moved: this net price needs it at {format_e4(price_e4)}, "
        "outside its NBBO"
    )
