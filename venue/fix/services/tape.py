"""The day's last trades in each book, as they now stand. A snapshot shows the very last, and the
others are there to take its place if it is busted."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from datetime import date
from math import gcd
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from venue.engine.core.strategy import identify, multiple_of, name_at_multiple
from venue.fix.encode.compose import Values
from venue.fix.text.vocabulary import TRADE
from venue.model.commands import RecordedFill
from venue.model.dates import utc_stamp
from venue.model.prices import format_e4
from venue.store.formats.values import to_ns
from venue.store.reading.trades import IS_PRINTED
from venue.store.tables import in_partition, trades

PRINTS_KEPT = 32


class Print(NamedTuple):
    #: A series, a stock, or the engine's name for a strategy.
    book: str
    #: For a strategy, that of the package.
    trade_id: int
    price_e4: int
    quantity: int
    time_ns: int | None = None

    def entry(self, is_reversed: bool) -> Values:
        # One request may follow a strategy both ways round, and its entries' IDs must differ.
        name = f"{self.trade_id}{'R' * is_reversed}"
        return {
            269: TRADE,
            270: format_e4(-self.price_e4 if is_reversed else self.price_e4),
            271: self.quantity,
            273: _time_of_day(self.time_ns),
            278: name,
            299: name,
            1003: self.trade_id,
        }


def stock_print(price_e4: int, time_ns: int | None = None) -> Values:
    """A feed's print, of which the venue keeps only the price."""
    return {269: TRADE, 270: format_e4(price_e4), 273: _time_of_day(time_ns)}


def _time_of_day(time_ns: int | None) -> str | None:
    return utc_stamp(time_ns).partition("-")[2] if time_ns else None


class Tape:
    def __init__(self, day: date | None = None, prints: Iterable[Print] = ()) -> None:
        self._day = day
        self._books: dict[str, deque[Print]] = defaultdict(lambda: deque(maxlen=PRINTS_KEPT))
        for each in prints:
            self.add(each)

    def turn_to(self, day: date | None) -> None:
        if day != self._day:
            self._day = day
            self._books.clear()

    def add(self, trade: Print) -> None:
        self._books[trade.book].append(trade)

    def last(self, book: str) -> Print | None:
        kept = self._books.get(book)
        return kept[-1] if kept else None

    def restate(self, trade: Print, is_busted: bool) -> None:
        kept = self._books[trade.book]
        for index, each in enumerate(kept):
            if each.trade_id == trade.trade_id:
                if is_busted:
                    del kept[index]
                else:
                    kept[index] = each._replace(price_e4=trade.price_e4)
                return


def prints_of(fills: Sequence[RecordedFill]) -> list[Print]:
    """What was printed for the fills of one trade or package. An away market prints its own."""
    found = {}
    multiple = gcd(*(multiple_of(fill.order.terms.legs) for fill in fills))
    for fill in (each for each in fills if not each.market):
        book, legs = fill.leg_symbol or fill.order.terms.symbol, fill.order.terms.legs
        price_e4, quantity = fill.price_e4, fill.quantity
        if legs and not fill.leg_symbol:
            # Orders at different multiples met in a unit that divides both.
            book, units = name_at_multiple(legs, multiple), multiple_of(legs) // multiple
            sign = -1 if identify(legs)[1] else 1
            price_e4, quantity = sign * (price_e4 // units), quantity * units
        found[fill.trade_id] = Print(book, fill.trade_id, price_e4, quantity)
    return list(found.values())


def stored_prints(connection: Connection, partition: int, day: date | None) -> list[Print]:
    """Of series and stocks. The database has only the legs of a strategy's trade."""
    t = trades.c
    # In one pass. The statistics may not know of the day yet, and a query for each symbol would
    # then read all of its trades again.
    newest = t.time.desc(), t.trade_id.desc()
    age = func.row_number().over(partition_by=t.symbol, order_by=newest).label("age")
    printed = (
        select(t.symbol, t.trade_id, t.price, t.quantity, t.time, age)
        .where(t.trade_date == day, IS_PRINTED, in_partition(t.trade_id, partition))
        .subquery()
    )
    rows = connection.execute(
        select(printed).where(printed.c.age <= PRINTS_KEPT).order_by(printed.c.trade_id)
    )
    return [
        Print(row.symbol, row.trade_id, int(row.price * 10_000), row.quantity, to_ns(row.time))
        for row in rows
    ]
