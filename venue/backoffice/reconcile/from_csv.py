"""The fills in a table, as a spreadsheet saves it. Each row is one fill, as it now stands."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date
from functools import lru_cache, partial
from operator import itemgetter
from sys import intern
from typing import Any

from venue.backoffice.reconcile import cells
from venue.backoffice.reconcile.fills import Fill, Firm, Record, Unreadable
from venue.backoffice.reconcile.table_layout import Layout, find_layout
from venue.config import series_cells
from venue.model.instruments import is_stock

Cells = dict[str, str]

_TOTAL = re.compile(r"\W*(grand |sub-?)?(totals?|sum|count)\b", re.IGNORECASE)
_YEAR_LAST = re.compile(r"[0-9]{1,2}[-/. ]+[0-9]{1,2}[-/. ]+[0-9]{2,4}")
_FIGURES = ("price", "strike")
_DATES = ("day", "expiry")
_IDS = ("trade_id", "exec_id", "order_id")


def read_table(text: str, firm: Firm) -> Record:
    layout = find_layout(text)
    reader = _Reader(layout, text, firm.trade_dates)
    record = Record()
    for line, row in reader.rows(text):
        if not (sides := _own_sides(row, firm.member)):
            reader.counts["Rows of other members, left out"] += 1
        try:
            for side in sides:
                fill = reader.fill(line, side)
                if not fill.busted:
                    record.fills.append(fill)
                elif fill.day:
                    record.days.add(fill.day)
        except ValueError as error:
            raise Unreadable(f"line {line}: {error}") from None
    record.notes += [f"{what}: {count:,}." for what, count in reader.counts.items()]
    return record


def _own_sides(row: Cells, member: str) -> list[Cells]:
    if "buy_member" in row and "side" not in row:
        return [
            row
            | {"side": side}
            | {name.removeprefix(f"{side}_"): row[name] for name in row if name.startswith(side)}
            for side in ("buy", "sell")
            if row.get(f"{side}_member") == member
        ]
    return [row] if (row.get("member") or member).casefold() == member.casefold() else []


class _Reader:
    def __init__(self, layout: Layout, text: str, trade_dates: frozenset[date]) -> None:
        self._layout = layout
        self.counts: Counter[str] = Counter()
        figures, dates = self._survey(text)
        mark = cells.decimal_mark(figures) or ("." if layout.delimiter == "," else None)
        day_first = self._is_day_first(dates, trade_dates)
        readers: dict[str, Callable[[str], Any]] = {
            "day": partial(cells.day, day_first=day_first),
            "expiry": partial(series_cells.expiry, day_first=day_first),
            "quantity": partial(cells.whole_number, mark=mark),
            **dict.fromkeys(_FIGURES, partial(cells.number, mark=mark)),
            **dict.fromkeys(("symbol", "root"), cells.symbol),
            "type": cells.is_call,
            "side": cells.side,
        }
        self._readers = {name: lru_cache(65_536)(read) for name, read in readers.items()}

    def rows(self, text: str) -> Iterator[tuple[int, Cells]]:
        """But for blank rows, repeated headers, totals and remarks."""
        header, columns = self._layout.header, self._layout.columns
        pick, width = itemgetter(*columns.values()), len(header)
        for line, row in self._layout.rows(text):
            if len(row) > width and any(map(str.strip, row[width:])):
                raise Unreadable(
                    f"line {line} has more cells than the header; "
                    f"put a value with {self._layout.delimiter!r} in it in quotation marks"
                )
            padded = row + [""] * (width - len(row))
            named = dict(zip(columns, map(str.strip, pick(padded)), strict=True))
            if named["quantity"] == header[columns["quantity"]].strip():
                continue
            if not (named["quantity"] and named["price"] and named.get("side")):
                filled = [cell for cell in row if cell.strip()]
                is_remark = len(filled) == 1 and not filled[0].strip().isdigit()
                if not filled or is_remark or _TOTAL.match(filled[0]):
                    self.counts.update(["Totals and remarks, left out"] if filled else [])
                    continue
            yield line, named

    def fill(self, line: int, row: Cells) -> Fill:
        quantity = self._read(row, "quantity")
        side = self._read(row, "side") if "side" in row else None
        if quantity < 0 and side == "buy":
            raise ValueError(f"a buy cannot have the quantity {quantity}")
        if side is None and self._is_signed:
            side = "sell" if quantity < 0 else "buy"
        trade_id, exec_id, order_id = [cells.identifier(row.get(name, "")) for name in _IDS]
        if not (trade_id or exec_id) and (row.get("trade_id") or row.get("exec_id")):
            self.counts["Rows whose ID is not one of the venue's, matched by their terms"] += 1
        return Fill(
            line,
            trade_id,
            exec_id,
            order_id,
            cells.plain_text(row.get("clordid", "")) or None,
            self._read(row, "day") if row.get("day") else None,
            self._symbol(row),
            side,
            abs(quantity),
            self._read(row, "price"),
            intern(cells.plain_text(row["account"])) if "account" in row else None,
            cells.is_busted(row.get("busted", "")),
        )

    def _read(self, row: Cells, name: str) -> Any:
        try:
            return self._readers[name](row.get(name, ""))
        except ValueError as error:
            raise ValueError(f"the {'date' if name == 'day' else name} {error}") from None

    def _symbol(self, row: Cells) -> str | None:
        name = "symbol" if row.get("symbol") else "root"
        symbol: str | None = self._read(row, name) if row.get(name) else None
        if symbol and is_stock(symbol) and (row.get("expiry") or row.get("strike")):
            return cells.series(symbol, *(self._read(row, n) for n in ("expiry", "type", "strike")))
        # An underlying alone, with no columns for a series, does not say what was traded.
        return symbol if name == "symbol" or "strike" in row else None

    def _survey(self, text: str) -> tuple[set[str], set[str]]:
        """The figures, and the dates with the year last, which show how the file writes both."""
        columns = self._layout.columns
        found: dict[int, set[str]] = {
            columns[name]: set() for name in (*_FIGURES, *_DATES, "quantity") if name in columns
        }
        dated = {columns[name] for name in _DATES if name in columns}
        for _, row in self._layout.rows(text):
            for index, texts in found.items():
                if index < len(row):
                    texts.add(row[index][:12] if index in dated else row[index])
        self._is_signed = any(
            re.match(r"\s*[-(\u2212] ?[0-9]", it) for it in found[columns["quantity"]]
        )
        figures = {it for index in found.keys() - dated for it in found[index]}
        dates = (_YEAR_LAST.match(it.strip()) for index in dated for it in found[index])
        return figures, {match[0] for match in dates if match}

    def _is_day_first(self, dates: set[str], trade_dates: frozenset[date]) -> bool:
        if (shown := series_cells.is_day_first(dates)) is not None or not dates:
            return bool(shown)
        by_day, by_month = _dates(dates, day_first=True), _dates(dates, day_first=False)
        if by_day == by_month:
            return False
        if len(by_day & trade_dates) != len(by_month & trade_dates):
            return len(by_day & trade_dates) > len(by_month & trade_dates)
        raise Unreadable(
            f"a date such as {min(dates)} may have its day or its month first; "
            "give the trade date, or write YYYY-MM-DD"
        )


def _dates(texts: set[str], day_first: bool) -> set[date]:
    dates = set()
    for text in texts:
        with suppress(ValueError):
            dates.add(series_cells.expiry(text, day_first))
    return dates
