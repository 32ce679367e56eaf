"""Regulation SHO Rule 201 (17 CFR 242.201), as SR-Phlx-2013-46 applies it to stock legs.

A stock is restricted once it trades 10% or more below its previous close, for the rest of that
trading day and all of the next. A short sale must then be above the national best bid, unless it
is marked short exempt.
"""

from venue.model.orders import Marking
from venue.model.prices import format_e4
from venue.model.state import StockState, TradingDay

TRIGGER_PERCENT = 10


def after_trade(stock: StockState, price_e4: int, day: TradingDay) -> StockState:
    close_e4 = stock.previous_close_e4
    if close_e4 is not None and price_e4 * 100 <= close_e4 * (100 - TRIGGER_PERCENT):
        return stock._replace(last_e4=price_e4, triggered_on=day.trade_date, restricted=True)
    return stock._replace(last_e4=price_e4)


def on_new_day(stock: StockState, day: TradingDay) -> StockState:
    """The last trade stands as the previous close until the feed gives the official one."""
    # A trigger after the calendar's previous session came on a day that an operator opened.
    carried = stock.triggered_on and day.previous_date and stock.triggered_on >= day.previous_date
    return stock._replace(
        last_e4=None,
        previous_close_e4=stock.last_e4 or stock.previous_close_e4,
        restricted=bool(carried),
    )


def applies(stock: StockState, marking: Marking) -> bool:
    return stock.restricted and marking is Marking.SHORT


def objection(stock: StockState, marking: Marking, price_e4: int) -> str | None:
    """Why a sale is unlawful, if it is."""
    if not applies(stock, marking):
        return None
    bid_e4 = stock.nbbo_e4.bid
    if bid_e4 is None:
        return f"{stock.symbol} is restricted and has no known bid, so it cannot be sold short"
    if price_e4 > bid_e4:
        return None
    return (
        f"{stock.symbol} is restricted, so a short sale must be above the national best bid of "
        f"{format_e4(bid_e4)}; this net price would sell it at {format_e4(price_e4)}"
    )
