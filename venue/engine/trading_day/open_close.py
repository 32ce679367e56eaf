"""The open and the close. House rules.

At the close, auctions end as on a halt, and then day orders, quotes and the orders in series that
expire that day go. A market that never closes rolls to the next date instead, and keeps its day
orders and quotes. A ClOrdID is free again on the next trading day, unless its order lives.
"""

from datetime import timedelta

from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.orders.entry import cancel_all
from venue.engine.orders.settle import end_auction, stand_still
from venue.engine.simple_book.quotes import remove_quotes
from venue.engine.stock_legs import news
from venue.engine.trading_day.feeds import store_away_market
from venue.model.codes import Code
from venue.model.commands import OpenMarket
from venue.model.dates import new_york_date
from venue.model.events import DayChanged, EndReason, HaltChanged
from venue.model.instruments import monthly_series
from venue.model.orders import NewOrder, TimeInForce
from venue.model.state import TradingDay


def open_market(exchange: Exchange, command: OpenMarket) -> None:
    old = exchange.day
    if command.trade_date is not None:
        previous = command.previous_date or old.trade_date
        if command.trade_date == old.trade_date:
            # Only the close changes: Rule 201 has been counted from the day as it began.
            previous = old.previous_date or command.previous_date
        day = TradingDay(command.trade_date, previous, True, command.close_ns)
    else:
        day = old if old.is_open else _unscheduled_day(exchange)
    if day == old:
        return
    is_new_day = day.trade_date != old.trade_date
    if is_new_day:
        _stop_trading(exchange)
    exchange.set_day(day)
    exchange.events.append(DayChanged(day))
    relist(exchange)
    remove_unlisted(exchange, Code.EXPIRED, "the series has expired")
    if is_new_day:
        for blotter in exchange.blotters.values():
            blotter.spent = {}
        news.begin_day(exchange)
    stand_still(exchange)


def _unscheduled_day(exchange: Exchange) -> TradingDay:
    """The day that a feed or an operator opens. Under a calendar, today's session reopens."""
    old, today = exchange.day, new_york_date(exchange.now_ns)
    if old.trade_date is None or today > old.trade_date:
        return TradingDay(today, old.trade_date, True)
    if exchange.market.hours == "always":
        return TradingDay(old.trade_date + timedelta(1), old.trade_date, True)
    is_ahead = old.close_ns is not None and exchange.now_ns < old.close_ns
    return old._replace(is_open=True, close_ns=old.close_ns if is_ahead else None)


def close_market(exchange: Exchange) -> None:
    if not exchange.day.is_open:
        return
    _stop_trading(exchange)
    text = "the trading day is over"
    remove_quotes(exchange, Code.EXPIRED, text)
    cancel_all(
        exchange, [o for o in exchange.live_orders() if _ends_today(o.terms)], Code.EXPIRED, text
    )
    relist(exchange)
    remove_unlisted(exchange, Code.EXPIRED, "the series has expired")
    exchange.events.append(DayChanged(exchange.day))
    stand_still(exchange)


def _ends_today(terms: NewOrder) -> bool:
    return terms.time_in_force is not TimeInForce.GTC or terms.price_cents is None


def _stop_trading(exchange: Exchange) -> None:
    exchange.set_day(exchange.day._replace(is_open=False))
    for auction in list(exchange.auctions.values()):
        end_auction(exchange, auction, EndReason.CLOSE)


def relist(exchange: Exchange) -> None:
    """What is listed follows from the settings and the day alone, so a restart cannot change it."""
    today = exchange.day.trade_date
    listed = dict(exchange.configured)
    if today is not None:
        for name, option_class in exchange.market.classes.items():
            monthly = monthly_series(name, option_class.strikes_e3, today)
            listed.update((series.symbol, series) for series in monthly)
        first = today if exchange.day.is_open else today + timedelta(1)
        listed = {symbol: series for symbol, series in listed.items() if series.expiry >= first}
    exchange.listed = listed


def remove_unlisted(exchange: Exchange, code: Code, text: str) -> None:
    """Cancels what is in series that are no longer listed, and forgets those series."""

    def is_gone(symbol: str) -> bool:
        return symbol not in exchange.listed and symbol not in exchange.market.classes

    def trades_unlisted(terms: NewOrder) -> bool:
        return is_gone(terms.symbol) or any(is_gone(leg.symbol) for leg in terms.legs)

    remove_quotes(exchange, code, text, trades_unlisted)
    cancel_all(
        exchange, [o for o in exchange.live_orders() if trades_unlisted(o.terms)], code, text
    )
    for symbol in sorted(filter(is_gone, exchange.away)):
        store_away_market(exchange, symbol, EMPTY)
    for symbol in sorted(filter(is_gone, exchange.halted)):
        exchange.halted.remove(symbol)
        exchange.events.append(HaltChanged(symbol, False))
    for symbol in list(filter(is_gone, exchange.books)):
        exchange.changed.add(symbol)
        del exchange.books[symbol]
    for quoted in exchange.quotes.values():
        for symbol in list(filter(is_gone, quoted)):
            del quoted[symbol]
