"""The fills in a table. Each row is one fill as it now stands, or cancels an earlier row."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from itertools import islice, repeat
from operator import itemgetter
from typing import Any

from venue.backoffice.reconcile import cells
from venue.backoffice.reconcile.columns import NAMING, SIDED, find_header
from venue.backoffice.reconcile.fills import BATCH, Fill, Firm, Record, fills_of
from venue.files.cells import Ambiguous, day, decimal_mark, is_day_first, number, year_last
from venue.files.table import Table
from venue.files.text import Unreadable
from venue.model.instruments import is_stock

Row = tuple[int, list[str]]

_TOTAL = re.compile(r"\W*(grand |sub-?)?(totals?|sum|count)(?![-_./]?\w)", re.IGNORECASE)
_NEGATIVE = re.compile(r"[-(\u2212] ?[0-9]")
_IDS = ("trade_id", "exec_id", "order_id")
_SERIES = ("symbol", "root", "expiry", "type", "strike")
#: Few enough that their cells stay in the processor's cache.
_ROWS_PER_READ = 500
_cached = lru_cache(maxsize=65_536)


def read_table(table: Table, firm: Firm, headings: Mapping[str, str]) -> Record:
    return _Reader(table, firm, headings).record


class _Reader:
    """It reads a batch of rows a column at a time, and each distinct cell once."""

    def __init__(self, table: Table, firm: Firm, headings: Mapping[str, str]) -> None:
        self._table, self._firm = table, firm
        self._header = header = find_header(table, headings)
        self._has_both_sides = "buy_member" in header.columns and "side" not in header.columns
        self._at = {n: at for n, at in header.columns.items() if not n.startswith(("buy", "sell"))}
        if not self._at.keys() & {"expiry", "strike"}:
            self._at.pop("type", None)
        columns = {name: header.cells[at] for name, at in self._at.items()}
        used = set(self._at.values())
        if self._has_both_sides:
            added = ["side", *(name for name in SIDED if f"buy_{name}" in header.columns)]
            self._at |= {name: len(header.cells) + n for n, name in enumerate(added)}
            columns |= {name: "buy_member" if name == "side" else f"buy_{name}" for name in added}
            used = set(header.columns.values())
        ignored = [cell for at, cell in enumerate(header.cells) if cell and at not in used]
        self.record = Record(self._fills(), columns, ignored)
        self._readers: dict[str, Callable[..., Any]] = {
            "quantity": _cached(lambda text: cells.whole(self._number(text))),
            "price": _cached(self._number),
            "date": _cached(partial(cells.trade_day, read=self._day)),
            "side": _cached(cells.side),
            "account": _cached(cells.plain_text),
            "status": _cached(cells.is_cancelled),
            "symbol": _cached(self._symbol),
        }
        self._foreign_ids = 0

    def _fills(self) -> Iterator[Fill]:
        pick = itemgetter(*self._at.values())
        rows, count = ((line, *pick(row)) for line, row in self._own_rows()), 0
        while batch := list(islice(rows, _ROWS_PER_READ)):
            lines, *columns = zip(*batch, strict=True)
            self._firm.check_count(count := count + len(batch), self._table.path)
            yield from self._batch(lines, dict(zip(self._at, columns, strict=True)))
        if self._foreign_ids:
            what = "Rows whose ID is not one of the venue's, matched by their terms"
            self.record.notes.append(f"{what}: {self._foreign_ids:,}.")

    def _own_rows(self) -> Iterator[Row]:
        """As wide as the header, and but for totals, remarks and other members' fills."""
        header, member = self._header, self._firm.member.casefold()
        at, width = header.columns, len(header.cells)
        quantity, price, side, own = at["quantity"], at["price"], at.get("side"), at.get("member")
        for line, row in self._table.rows(header):
            if len(row) != width:
                if any(row[width:]):
                    advice = f"put a value with {header.delimiter!r} in it in quotation marks"
                    raise self._table.refusal(line, f"it has more cells than the header; {advice}")
                row = row[:width] + [""] * (width - len(row))
            if row[quantity] == header.cells[quantity]:
                continue
            if not (side is not None and row[side] and row[quantity] and row[price]) and (
                self._is_remark(row)
            ):
                self.record.left_out["Totals and remarks"] += 1
            elif self._has_both_sides and (sides := list(self._own_sides(row))):
                yield from zip(repeat(line), sides)
            elif self._has_both_sides or (
                own is not None and row[own].casefold() not in ("", member)
            ):
                self.record.left_out["Fills of other members"] += 1
            else:
                yield line, row

    def _is_remark(self, row: list[str]) -> bool:
        first, *others = (at for at, cell in enumerate(row) if cell)
        if not others:
            return not row[first].isdigit()
        if not _TOTAL.match(row[first]):
            return False
        # An account or an order may be called TOTAL, but then the row is a whole fill.
        at = self._header.columns
        is_whole = all(row[at[name]] for name in ("quantity", "price", "side") if name in at)
        is_named = any(at.get(name) in others for name in NAMING)
        return not (is_whole and is_named and first in (at.get("account"), at.get("clordid")))

    def _own_sides(self, row: list[str]) -> Iterator[list[str]]:
        at = self._header.columns
        for side in ("buy", "sell"):
            own = {n: row[at[f"{side}_{n}"]] for n in SIDED if f"{side}_{n}" in at}
            if own.get("member") == self._firm.member:
                yield [*row, side, *(own.get(name, "") for name in SIDED if f"buy_{name}" in at)]

    def _batch(self, lines: Sequence[int], columns: dict[str, Sequence[str]]) -> Iterator[Fill]:
        blank = ("",) * len(lines)

        def read(name: str, *names: str) -> Sequence[Any]:
            if not columns.keys() & (names := names or (name,)):
                return (None,) * len(lines)
            found: list[Any] = []
            try:
                found.extend(map(self._readers[name], *(columns.get(it, blank) for it in names)))
            except ValueError as error:
                problem = f"the {error}" if len(names) > 1 else f"the {name} {error}"
                raise self._table.refusal(lines[len(found)], problem) from None
            return found

        quantities, statuses = read("quantity"), read("status")
        if "side" in columns:
            sides, marked = zip(*read("side"), strict=True)
        else:
            signs = ("buy", "sell") if self._is_signed else (None, None)
            sides, marked = tuple(signs[it < 0] for it in quantities), (False,) * len(lines)
        days = zip(*read("date"), strict=True) if "date" in columns else [repeat(None)] * 2
        stated_days, clock_days = days
        trade_ids, *other_ids = (cells.identifiers(columns.get(name, blank)) for name in _IDS)
        fills = fills_of(
            lines,
            trade_ids,
            *other_ids,
            [cells.plain_text(it) or None for it in columns.get("clordid", blank)],
            map(abs, quantities),
            read("price"),
            sides,
            read("account"),
            read("symbol", *_SERIES),
            stated_days,
            repeat(False),
            clock_days,
        )
        if all(trade_ids) and not (any(statuses) or any(marked) or min(quantities) < 0):
            yield from fills
            return
        ids = zip(columns.get("trade_id", blank), columns.get("exec_id", blank), strict=True)
        for fill, quantity, status, mark, texts in zip(
            fills, quantities, statuses, marked, ids, strict=True
        ):
            has_id = fill.trade_id or fill.exec_id
            if status or mark:
                self.record.left_out["Cancelled rows"] += 1
                self.record.days.add(fill.day)
                # With no ID, a status may be that of one of two fills that are alike.
                if mark or has_id:
                    yield fill._replace(busted=True)
            elif quantity < 0 and fill.side == "buy":
                raise self._table.refusal(fill.line, f"a buy cannot have the quantity {quantity}")
            else:
                self._foreign_ids += not has_id and any(texts)
                yield fill

    def _symbol(self, symbol: str, root: str, expiry: str, kind: str, strike: str) -> str | None:
        name = cells.named("symbol", cells.symbol, symbol or root) if symbol or root else None
        if name and is_stock(name) and (expiry or strike):
            terms = (
                cells.named("expiry", self._day, expiry),
                cells.named("type", cells.is_call, kind),
            )
            return cells.series(name, *terms, cells.named("strike", self._number, strike))
        # An underlying alone, with no columns for a series, does not say what was traded.
        return name if symbol or "strike" in self._at else None

    def _number(self, text: str) -> Decimal:
        try:
            return number(text)
        except Ambiguous:
            return number(text, self._mark)

    def _day(self, text: str) -> date:
        try:
            return day(text)
        except Ambiguous:
            return day(text, self._is_day_first)

    def _survey(self, *names: str) -> Iterator[str]:
        """Reads the file again, which is done only if a cell cannot be understood by itself."""
        places = [self._at[name] for name in names if name in self._at]
        rows = self._table.rows(self._header)
        texts = (row[at][:50] for _, row in rows for at in places if at < len(row))
        while batch := set(islice(texts, 10 * BATCH)):
            yield from batch

    @cached_property
    def _is_signed(self) -> bool:
        if is_signed := any(map(_NEGATIVE.match, self._survey("quantity"))):
            self.record.columns["side"] = self.record.columns["quantity"]
        return is_signed

    @cached_property
    def _mark(self) -> str | None:
        shown = decimal_mark(self._survey("price", "strike", "quantity"))
        return shown or ("." if self._header.delimiter == "," else None)

    @cached_property
    def _is_day_first(self) -> bool:
        dates = set(filter(None, map(year_last, self._survey("date", "expiry"))))
        if (shown := is_day_first(dates)) is not None:
            return shown
        by_day, by_month = (len(_dates(dates, it) & self._firm.trade_dates) for it in (True, False))
        if by_day == by_month:
            raise Unreadable(
                f"{self._table.path}: a date such as {min(dates, default='3/4/2027')} may have its "
                "day or its month first; give the trade date, or write YYYY-MM-DD"
            )
        return by_day > by_month


def _dates(texts: Iterable[str], day_first: bool) -> set[date]:
    dates = set()
    for text in texts:
        with suppress(ValueError):
            dates.add(day(text, day_first))
    return dates
