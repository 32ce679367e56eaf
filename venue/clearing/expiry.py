"""Which expiry dates fall due as the trading day changes, and at what prices.

The rule itself is `venue.store.writing.settlement`: exercise by exception, as under OCC Rule 805.
"""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta

from venue.model.events import AwayTrade, Event
from venue.model.instruments import parse_osi
from venue.model.market import Hours, Market
from venue.model.state import StockState, TradingDay
from venue.store.formats.values import stock_dollars, timestamp_text
from venue.store.writing import batch
from venue.store.writing.bulk import Row, Write


def dates_due(before: TradingDay, after: TradingDay, hours: Hours, now_ns: int) -> list[date]:
    """Those that are over, from the last trade date on: weekends and missed days too."""
    first, today = before.trade_date, after.trade_date
    if first is None or today is None:
        return []
    # A calendar's session that is closed before its time may be opened again.
    may_reopen = hours != "always" and after.close_ns is not None and now_ns < after.close_ns
    is_over = not (after.is_open or after.is_pre_open or may_reopen)
    return [first + timedelta(n) for n in range((today - first).days + is_over)]


def settlements(
    market: Market,
    before: TradingDay,
    after: TradingDay,
    stock_of: Callable[[str], StockState],
    now_ns: int,
) -> Iterator[tuple[Write, Row]]:
    for expiry in dates_due(before, after, market.hours, now_ns):
        for underlying in market.classes:
            yield _settlement(underlying, expiry, stock_of(underlying), now_ns)


def late_settlements(
    market: Market,
    day: TradingDay,
    events: Iterable[Event],
    stock_of: Callable[[str], StockState],
    now_ns: int,
) -> Iterator[tuple[Write, Row]]:
    """Contracts that were away at an expiry's close are settled when they come back filled."""
    for event in events:
        if isinstance(event, AwayTrade) and (series := parse_osi(event.terms.symbol)):
            expiry, underlying = series.expiry, series.underlying
            if dates_due(day._replace(trade_date=expiry), day, market.hours, now_ns):
                yield _settlement(underlying, expiry, stock_of(underlying), now_ns)


def _settlement(underlying: str, expiry: date, stock: StockState, now_ns: int) -> tuple[Write, Row]:
    # A new day has made the last print the previous close, so this is right on both sides.
    return batch.SETTLE, batch.SETTLE.row(
        underlying=underlying,
        expiry=expiry,
        closing_price=stock_dollars(stock.last_e4 or stock.previous_close_e4),
        time=timestamp_text(now_ns),
    )
