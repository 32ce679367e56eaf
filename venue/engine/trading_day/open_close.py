"""The pre-open, the open and the close. House rules.

At the close, auctions end as on a halt, and then day orders, quotes, outside prices and the orders
in series that expire that day go. A market that never closes does the same as its date rolls.
A ClOrdID is free again on the next trading day, unless its order lives.
"""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from itertools import chain
from typing import Any

from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.core.reject import Reject
from venue.engine.opening import rotation
from venue.engine.order_types import dated
from venue.engine.order_types.stop_orders import is_unelected
from venue.engine.orders.entry import LASTING, cancel_all
from venue.engine.orders.placing import stand_down
from venue.engine.orders.timers import end_auction
from venue.engine.protections import member_limits
from venue.engine.routing.away_markets import store_away_market
from venue.engine.simple_book.quotes import remove_quotes
from venue.engine.stock_legs import news
from venue.engine.trading_day import stale_prices
from venue.model.chains import Chains
from venue.model.codes import Code
from venue.model.commands import OpenMarket, PreOpen
from venue.model.dates import new_york_date
from venue.model.events import DayChanged, EndReason, HaltChanged
from venue.model.instruments import Series, monthly_series
from venue.model.market import Market
from venue.model.orders import NewOrder, Order, TimeInForce
from venue.model.state import TradingDay


def open_market(exchange: Exchange, command: OpenMarket) -> None:
    old = exchange.day
    day = _day_of(exchange, command)
    if day == old:
        return
    waiting = [exchange.books[name] for name in exchange.unopened if name in exchange.books]
    _begin(exchange, day)
    if old.is_open and day.trade_date == old.trade_date:
        return
    # A series that was waiting for its away market as the date rolled still needs its opening.
    rotation.begin(exchange, waiting, every_one=True)
    books = chain(exchange.books.values(), exchange.cbooks.values())
    rotation.begin(exchange, books, every_one=old.is_pre_open)
    stand_down(exchange, exchange.books)
    if old.is_pre_open:
        exchange.is_interrupted = False
    rotation.go_on(exchange)


def pre_open(exchange: Exchange, command: PreOpen) -> None:
    if exchange.market.opening != "auction":
        text = 'this venue has no pre-open; set opening = "auction" under [venue]'
        raise Reject(Code.PRE_OPEN, text)
    day = _day_of(exchange, command)._replace(is_open=False, is_pre_open=True)
    day = day._replace(open_ns=command.open_ns)
    if day != exchange.day:
        if day.trade_date == exchange.day.trade_date:
            _stop_trading(exchange, EndReason.HALT)
        _begin(exchange, day)
        stand_down(exchange, exchange.books)
        exchange.changed.update(exchange.books)


def _day_of(exchange: Exchange, command: OpenMarket | PreOpen) -> TradingDay:
    """The open day that a command leads to."""
    old = exchange.day
    if command.trade_date is not None:
        previous = command.previous_date or old.trade_date
        if command.trade_date == old.trade_date:
            # Only the close changes: Rule 201 has been counted from the day as it began.
            previous = old.previous_date or command.previous_date
        return TradingDay(command.trade_date, previous, True, command.close_ns)
    if old.is_pre_open:
        return _reopened(exchange)
    return old if old.is_open else _unscheduled_day(exchange)


def _begin(exchange: Exchange, day: TradingDay) -> None:
    is_new_day = day.trade_date != exchange.day.trade_date
    was_closed = not (exchange.day.is_open or exchange.day.is_pre_open)
    if is_new_day and not was_closed:
        _end_day(exchange)
    elif is_new_day and exchange.day.trade_date and exchange.market.hours != "always":
        # A calendar's night is long, and a feed may have run on after the close.
        stale_prices.forget_all(exchange)
    exchange.set_day(day)
    exchange.events.append(DayChanged(day))
    relist(exchange)
    remove_unlisted(exchange, Code.EXPIRED, "the series has expired")
    if is_new_day and day.trade_date is not None:
        _expire_dated(exchange, partial(dated.ends_before, day=day.trade_date))
        for blotter in exchange.blotters.values():
            blotter.spent = {}
        news.begin_day(exchange)
        member_limits.begin_day(exchange)
        exchange.alarms = sorted(each for each in exchange.alarms if each[-1].leaves)


def _expire_dated(exchange: Exchange, has_ended: Callable[[NewOrder], bool]) -> None:
    for order in exchange.live_orders():
        if order.terms.time_in_force is TimeInForce.GTD and has_ended(order.terms):
            cancel_all(exchange, [order], Code.EXPIRED, dated.why_expired(order.terms))


def _unscheduled_day(exchange: Exchange) -> TradingDay:
    """The day that a feed or an operator opens. Under a calendar, today's session reopens."""
    old, today = exchange.day, new_york_date(exchange.now_ns)
    if old.trade_date is None or today > old.trade_date:
        return TradingDay(today, old.trade_date, True)
    if exchange.market.hours == "always":
        return TradingDay(old.trade_date + timedelta(1), old.trade_date, True)
    return _reopened(exchange)


def _reopened(exchange: Exchange) -> TradingDay:
    old = exchange.day
    is_ahead = old.close_ns is not None and exchange.now_ns < old.close_ns
    return TradingDay(old.trade_date, old.previous_date, True, old.close_ns if is_ahead else None)


def close_market(exchange: Exchange, _: object) -> None:
    if not (exchange.day.is_open or exchange.day.is_pre_open):
        return
    _end_day(exchange)
    stand_down(exchange, exchange.books)
    relist(exchange)
    remove_unlisted(exchange, Code.EXPIRED, "the series has expired")
    exchange.events.append(DayChanged(exchange.day))


def _end_day(exchange: Exchange) -> None:
    today = exchange.day.trade_date
    if exchange.day.is_pre_open:
        exchange.changed.update(exchange.books)
    _stop_trading(exchange)
    text = "the trading day is over"
    remove_quotes(exchange, Code.EXPIRED, text)
    cancel_all(exchange, list(filter(_ends_today, exchange.live_orders())), Code.EXPIRED, text)
    _expire_dated(exchange, lambda terms: terms.expire_date == today)
    exchange.unpriced.clear()
    stale_prices.forget_all(exchange)


def _ends_today(order: Order) -> bool:
    is_at_market = order.terms.price_cents is None and not is_unelected(order)
    return order.terms.time_in_force not in LASTING or is_at_market


def _stop_trading(exchange: Exchange, reason: EndReason = EndReason.CLOSE) -> None:
    exchange.set_day(exchange.day._replace(is_open=False, is_pre_open=False, open_ns=None))
    rotation.abandon(exchange)
    for auction in list(exchange.auctions.values()):
        end_auction(exchange, auction, reason)


def relist(exchange: Exchange) -> None:
    """What is listed follows from the settings and the day alone, so a restart cannot change it."""
    exchange.listed = listing(exchange.market, exchange.configured, exchange.day)
    exchange.chains = Chains(exchange.listed, exchange.market.classes)


def listing(market: Market, configured: dict[str, Series], day: TradingDay) -> dict[str, Series]:
    today, listed = day.trade_date, dict(configured)
    if today is None:
        return listed
    for name, option_class in market.classes.items():
        monthly = monthly_series(name, option_class.strikes_e3, today)
        listed.update((series.symbol, series) for series in monthly)
    first = today if day.is_open or day.is_pre_open else today + timedelta(1)
    return {symbol: series for symbol, series in listed.items() if series.expiry >= first}


def remove_unlisted(exchange: Exchange, code: Code, text: str) -> None:
    """Cancels what is in series that are no longer listed, and forgets those series."""

    def is_gone(symbol: str) -> bool:
        return symbol not in exchange.listed and symbol not in exchange.market.classes

    def trades_unlisted(terms: NewOrder) -> bool:
        if terms.legs and any(is_gone(leg.symbol) for leg in terms.legs):
            return True
        return is_gone(terms.symbol)

    remove_quotes(exchange, code, text, trades_unlisted)
    cancel_all(
        exchange, [o for o in exchange.live_orders() if trades_unlisted(o.terms)], code, text
    )
    for symbol in sorted(filter(is_gone, exchange.away)):
        store_away_market(exchange, symbol, EMPTY)
    for symbol in sorted(filter(is_gone, exchange.halted)):
        exchange.halted.remove(symbol)
        exchange.events.append(HaltChanged(symbol, False))
    waiting = exchange.unopened & exchange.books.keys()
    exchange.set_unopened(sorted(filter(is_gone, waiting)), False)
    for symbol in list(filter(is_gone, exchange.books)):
        exchange.changed.add(symbol)
        del exchange.books[symbol]
    exchange.spare_cbooks.clear()
    by_series: list[dict[str, Any]] = [exchange.stops, exchange.unpriced, exchange.stood_down]
    for each in (*by_series, *exchange.quotes.values()):
        for symbol in list(filter(is_gone, each)):
            del each[symbol]
