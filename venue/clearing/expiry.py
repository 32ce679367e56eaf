"""Which expiry dates fall due as the trading day changes, and at what prices.

The rule itself is `venue.store.writing.settlement`: exercise by exception, as under OCC Rule 805.
"""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from venue.engine import Engine
from venue.model.events import AwayTrade, Event, StockChanged
from venue.model.instruments import parse_osi
from venue.model.market import Hours
from venue.model.state import TradingDay
from venue.store.formats.values import stock_dollars, timestamp_text
from venue.store.writing import batch
from venue.store.writing.bulk import Row, Write

_FRIDAY = 4


def pricing_day(expiry: date) -> date:
    """The first day whose last print may settle an expiry. A weekend's may be Friday's."""
    return expiry - timedelta(max(0, expiry.weekday() - _FRIDAY))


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
    engine: Engine, before: TradingDay, events: Iterable[Event], now_ns: int
) -> Iterator[tuple[Write, Row]]:
    prints_e4 = {name: engine.stock(name).last_e4 for name in engine.market.classes}
    for event in events:
        if isinstance(event, StockChanged) and event.closing_print_e4:
            prints_e4[event.stock.symbol] = event.closing_print_e4
    for expiry in dates_due(before, engine.day, engine.market.hours, now_ns):
        # An earlier day's price is never used: a position waits for the right one.
        is_priced = before.trade_date is not None and before.trade_date >= pricing_day(expiry)
        for underlying in engine.market.classes:
            price_e4 = prints_e4[underlying] if is_priced else None
            yield settlement(underlying, expiry, price_e4, engine.market.exercise, now_ns)


def late_settlements(
    engine: Engine, events: Iterable[Event], now_ns: int
) -> Iterator[tuple[Write, Row]]:
    """Contracts that were away at an expiry's close are settled when they come back filled."""
    day = engine.day
    for event in events:
        if isinstance(event, AwayTrade) and (series := parse_osi(event.terms.symbol)):
            expiry_day = day._replace(trade_date=series.expiry)
            if dates_due(expiry_day, day, engine.market.hours, now_ns):
                # The close has stored the price.
                exercise = engine.market.exercise
                yield settlement(series.underlying, series.expiry, None, exercise, now_ns)


def settlement(
    underlying: str, expiry: date, price_e4: int | None, exercise: bool, now_ns: int
) -> tuple[Write, Row]:
    return batch.SETTLE, batch.SETTLE.row(
        underlying=underlying,
        expiry=expiry,
        closing_price=stock_dollars(price_e4),
        exercise=exercise,
        time=timestamp_text(now_ns),
    )
