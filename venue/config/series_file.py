"""Reads series.csv, as typed, as a spreadsheet saved it, or as a data vendor exported it.

A row names its series in columns, or by symbols in any column. Columns that name one in full come
first, since a symbol beside them may be a remark, such as the series that it was rolled from.
"""

import re
from calendar import SATURDAY
from collections import Counter
from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import date
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

from venue.config import series_cells
from venue.config.files import is_present
from venue.config.problems import refusal
from venue.config.series_layout import Layout, find_layout
from venue.config.series_roots import class_of
from venue.config.series_rows import Parts, Row, read_rows
from venue.errors import VenueError
from venue.files import cells
from venue.files.table import Table
from venue.model.instruments import Series

#: thinkorswim's title is `Stock quote and option quote for XYZ on ...`.
_STOCK_IN_TITLE = re.compile(r"(?i:quote|chain|options) for ([A-Z][A-Z0-9./]{0,5})\b")
_ROOTS_SHOWN_MAX = 10
_ROOT_LENGTH_MAX = 6

T = TypeVar("T")


class _BadRow(Exception):
    """Its arguments are all that is wrong with the row."""


def read_series(
    path: Path, classes: Collection[str], notes: list[str] | None = None
) -> list[Series]:
    """Every row's series. Each must be in one of `classes`, if any are given."""
    notes = [] if notes is None else notes
    if not (is_present(path) and (table := Table(path, comments=True)).top):
        return []
    layout = find_layout(table)
    rows = list(read_rows(table, layout, notes))
    rows_say = layout.names_the_stock or any(row.symbols for row in rows)
    stock = None if rows_say else _only_stock(table, layout, classes, notes)
    reader = _Reader(layout, rows, classes, stock)
    series: list[Series] = []
    problems: dict[str, int] = {}
    for row in rows:
        try:
            series += reader.series(row)
        except _BadRow as bad:
            problems |= {problem: row.line for problem in bad.args if problem not in problems}
    if problems:
        raise refusal([f"{path}, line {line}: {problem}" for problem, line in problems.items()])
    notes += (f"{path.name}: {note}" for note in reader.notes())
    return series


def _only_stock(table: Table, layout: Layout, classes: Collection[str], notes: list[str]) -> str:
    """Whose chain it is, when no row says."""
    path, title = table.path, " ".join(text for n, text in table.top.items() if n < layout.line)
    named = set(_STOCK_IN_TITLE.findall(title)) or set(re.split(r"[^\w.]+", title)) & set(classes)
    if len(named or classes) != 1:
        raise VenueError(
            f"{path}, line {layout.line}: the header has no underlying column; add one, "
            f"or a first line such as `Options for XYZ`. {layout.found()}"
        )
    (stock,) = named or classes
    source = "its title names" if named else "is the only class"
    notes.append(f"{path.name} has no underlying column; its rows are {stock}'s, which {source}")
    return stock


class _Reader:
    """Each distinct cell is parsed once, which is what makes a long file quick."""

    def __init__(
        self, layout: Layout, rows: list[Row], classes: Collection[str], stock: str | None
    ) -> None:
        self._has_parts = not layout.missing and bool(stock or layout.names_the_stock)
        self._side_by_side = layout.is_side_by_side
        self._stock = stock
        dates = {parts.expiry or "" for row in rows for parts in row.parts}
        day_first, commas = cells.is_day_first(dates), layout.delimiter == ","
        self._ticker = cache(series_cells.stock)
        self._expiry = cache(partial(cells.day, day_first=day_first))
        self._kinds = cache(series_cells.calls_or_puts)
        self._strike = cache(partial(series_cells.strike_e3, comma_separated=commas))
        self._class_of = cache(partial(class_of, classes=classes))
        self._other_roots: Counter[str] = Counter()
        self._disagreeing: list[int] = []

    def series(self, row: Row) -> list[Series]:
        if not row.symbols:
            return self._by_columns(row)
        if self._has_parts and not self._side_by_side:
            with suppress(_BadRow):
                return self._by_columns(row)
        return self._by_symbols(row)

    def notes(self) -> list[str]:
        notes = []
        if roots := self._other_roots:
            named = ", ".join(sorted(roots)[:_ROOTS_SHOWN_MAX])
            more = " and others" if len(roots) > _ROOTS_SHOWN_MAX else ""
            notes.append(
                f"skipped {roots.total()} series of {named}{more}: only a stock's standard root "
                "is listed, since an adjusted contract may not deliver 100 shares"
            )
        if lines := self._disagreeing:
            notes.append(
                f"in {len(lines)} rows, from line {lines[0]}, the symbol names another series "
                "than the columns do; the columns were followed"
            )
        return notes

    def _by_columns(self, row: Row) -> list[Series]:
        if not self._has_parts:
            raise _BadRow("this row has no OSI symbol, such as XYZ270319C00050000")
        if row.misfit:
            raise _BadRow(row.misfit)
        # With two types, an empty one is a strike that has only a call or only a put.
        sides = [parts for parts in row.parts if parts.type] or row.parts[:1]
        return [series for parts in sides for series in self._in_columns(row, parts)]

    def _in_columns(self, row: Row, parts: Parts) -> list[Series]:
        problems: list[str] = []
        ticker: str | None = None
        root: str | None
        if parts.underlying is None and parts.root is not None:
            root = _read("root", self._ticker, _root(parts.root), problems)
        else:
            root = _root(parts.root or "").upper()
            root = root if root.isalnum() else None
            ticker = _read("underlying", self._ticker, parts.underlying or self._stock, problems)
        expiry = _read("expiry", self._expiry, parts.expiry, problems)
        kinds = _read("type", self._kinds, "C P" if parts.type is None else parts.type, problems)
        strike_e3 = _read("strike", self._strike, parts.strike, problems)
        if problems or not (expiry and kinds and strike_e3):
            raise _BadRow(*problems)
        if row.symbols and (symbols := series_cells.readable_symbols(row.symbols)):
            same = [
                symbol
                for symbol in symbols
                if symbol[2:] == (kinds[0], strike_e3) and _is_dated(symbol.expiry, expiry)
            ]
            if same:
                root, expiry = same[0][:2]
            else:
                self._disagreeing.append(row.line)
        home = self._home(ticker, root, len(kinds))
        return [Series(home, expiry, is_call, strike_e3) for is_call in kinds] if home else []

    def _by_symbols(self, row: Row) -> list[Series]:
        named = series_cells.readable_symbols(row.symbols)
        # A description may quote the symbol, but where there are two sides each must be sound.
        if not named or (self._side_by_side and len(named) < len(row.symbols)):
            for text in row.symbols:
                try:
                    series_cells.symbol(text)
                except ValueError as error:
                    raise _BadRow(f"symbol {error}") from None
        if "/call-put-options/" in row.symbols[0]:
            # Nasdaq's row has a call and a put, and a link that names only the call.
            named.append(named[0]._replace(is_call=not named[0].is_call))
        ticker = None
        with suppress(ValueError):
            # A column so headed may hold the stock's price, or the symbol itself.
            cell = row.parts[0].underlying if row.parts else None
            ticker = self._ticker(cell) if cell and not cell[0].isdigit() else None
        return [
            series._replace(underlying=home)
            for series in dict.fromkeys(named)
            if (home := self._home(ticker, series.underlying, 1))
        ]

    def _home(self, ticker: str | None, root: str | None, count: int) -> str | None:
        """The class of `count` series, or None if they are skipped."""
        try:
            home = self._class_of(ticker, root)
        except ValueError as error:
            raise _BadRow(f"underlying {error}") from None
        if home is None:
            self._other_roots[root or ticker or ""] += count
        return home


def _root(cell: str) -> str:
    """Some vendors put the whole symbol in this column."""
    named = series_cells.readable_symbols([cell]) if len(cell) > _ROOT_LENGTH_MAX else []
    return named[0].underlying if named else cell


def _is_dated(expiry: date, stated: date) -> bool:
    """Monthly options once expired on Saturday, and some vendors still date them so."""
    return (stated - expiry).days in ((0, 1, 2) if stated.weekday() == SATURDAY else (0,))


def _read(
    column: str, parse: Callable[[str], T], text: str | None, problems: list[str]
) -> T | None:
    try:
        return parse(text or "")
    except ValueError as error:
        problems.append(f"{column} {error}")
        return None
