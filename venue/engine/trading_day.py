"""The open and the close. House rules.

At the close, auctions end as on a halt, and then day orders, quotes and the orders in series that
expire that day go. A market that never closes rolls to the next date instead, and keeps its day
orders and quotes. A ClOrdID is free again on the next trading day, unless its order lives.
"""

from datetime import timedelta

from venue.engine.feeds import store_away_market, store_stock
from venue.engine.floor import EMPTY, Floor
from venue.engine.orders import cancel_all
from venue.engine.quotes import remove_quotes
from venue.engine.settle import end_auction
from venue.model.codes import Code
from venue.model.commands import OpenMarket
from venue.model.dates import new_york_date
from venue.model.events import DayChanged, EndReason, HaltChanged
from venue.model.instruments import monthly_series
from venue.model.orders import NewOrder, TimeInForce
from venue.model.state import TradingDay


def open_market(floor: Floor, command: OpenMarket) -> None:
    old = floor.day
    if command.trade_date is not None:
        previous = command.previous_date or old.trade_date
        if command.trade_date == old.trade_date:
            # Only the close changes: Rule 201 has been counted from the day as it began.
            previous = old.previous_date or command.previous_date
        day = TradingDay(command.trade_date, previous, True, command.close_ns)
    else:
        day = old if old.is_open else _unscheduled_day(floor)
    if day == old:
        return
    is_new_day = day.trade_date != old.trade_date
    if is_new_day:
        _stop_trading(floor)
    floor.set_day(day)
    floor.events.append(DayChanged(day))
    relist(floor)
    remove_unlisted(floor, Code.EXPIRED, "the series has expired")
    if is_new_day:
        for blotter in floor.blotters.values():
            blotter.spent = {}
        for symbol in sorted(floor.stocks):
            store_stock(floor, floor.nos.on_new_day(floor.stocks[symbol], day))
    retry_everything(floor)


def _unscheduled_day(floor: Floor) -> TradingDay:
    """The day that a feed or an operator opens. Under a calendar, today's session reopens."""
    old, today = floor.day, new_york_date(floor.now_ns)
    if old.trade_date is None or today > old.trade_date:
        return TradingDay(today, old.trade_date, True)
    if floor.market.hours == "always":
        return TradingDay(old.trade_date + timedelta(1), old.trade_date, True)
    is_ahead = old.close_ns is not None and floor.now_ns < old.close_ns
    return old._replace(is_open=True, close_ns=old.close_ns if is_ahead else None)


def close_market(floor: Floor) -> None:
    if not floor.day.is_open:
        return
    _stop_trading(floor)
    text = "the trading day is over"
    remove_quotes(floor, Code.EXPIRED, text)
    orders = [o for o in floor.live_orders() if o.terms.time_in_force is not TimeInForce.GTC]
    cancel_all(floor, orders, Code.EXPIRED, text)
    relist(floor)
    remove_unlisted(floor, Code.EXPIRED, "the series has expired")
    floor.events.append(DayChanged(floor.day))


def _stop_trading(floor: Floor) -> None:
    floor.set_day(floor.day._replace(is_open=False))
    for auction in list(floor.auctions.values()):
        end_auction(floor, auction, EndReason.CLOSE)


def relist(floor: Floor) -> None:
    """What is listed follows from the settings and the day alone, so a restart cannot change it."""
    today = floor.day.trade_date
    listed = dict(floor.configured)
    if today is not None:
        for name, option_class in floor.market.classes.items():
            monthly = monthly_series(name, option_class.strikes_e3, today)
            listed.update((series.symbol, series) for series in monthly)
        first = today if floor.day.is_open else today + timedelta(1)
        listed = {symbol: series for symbol, series in listed.items() if series.expiry >= first}
    floor.listed = listed


def remove_unlisted(floor: Floor, code: Code, text: str) -> None:
    """Cancels what is in series that are no longer listed, and forgets those series."""

    def is_gone(symbol: str) -> bool:
        return symbol not in floor.listed and symbol not in floor.market.classes

    def trades_unlisted(terms: NewOrder) -> bool:
        return is_gone(terms.symbol) or any(is_gone(leg.symbol) for leg in terms.legs)

    remove_quotes(floor, code, text, trades_unlisted)
    cancel_all(floor, [o for o in floor.live_orders() if trades_unlisted(o.terms)], code, text)
    for symbol in sorted(filter(is_gone, floor.away)):
        store_away_market(floor, symbol, EMPTY)
    for symbol in sorted(filter(is_gone, floor.halted)):
        floor.halted.remove(symbol)
        floor.events.append(HaltChanged(symbol, False))
    for symbol in list(filter(is_gone, floor.books)):
        floor.changed.add(symbol)
        del floor.books[symbol]
    for quoted in floor.quotes.values():
        for symbol in list(filter(is_gone, quoted)):
            del quoted[symbol]


def retry_everything(floor: Floor) -> None:
    """In an order that does not depend on what came before, so that a restored engine agrees."""
    waiting = (name for name, book in floor.books.items() if not book.is_empty())
    floor.moved = dict.fromkeys(sorted({*floor.moved, *waiting, *floor.holding}))
