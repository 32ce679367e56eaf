"""Reads series.csv, as typed or as a spreadsheet saved it."""

import csv
import re
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from venue.config import series_cells
from venue.config.files import read_text
from venue.config.problems import refusal, shown, suggestion
from venue.config.values import ticker
from venue.errors import VenueError
from venue.model.instruments import Series

_HEADINGS = {
    "underlying": ("underlying", "underlyingsymbol", "ticker", "root", "class", "symbol"),
    "expiry": ("expiry", "expirydate", "expiration", "expirationdate", "maturity", "maturitydate"),
    "type": ("type", "optiontype", "putcall", "callput", "putorcall", "right"),
    "strike": ("strike", "strikeprice"),
}
_DELIMITERS = ",;\t|"
_TITLE_ROWS_MAX = 50

T = TypeVar("T")


class _Layout(NamedTuple):
    header_line: int
    delimiter: str
    #: The positions of the underlying, expiry, type and strike.
    columns: list[int]
    width: int


def read_series(path: Path, classes: Collection[str]) -> list[Series]:
    """Every row's series. Each must be in one of `classes`, if any are given."""
    lines = ["" if _is_blank(line) else line for line in read_text(path).split("\n")]
    if not any(lines):
        return []
    try:
        layout = _layout(path, lines)
        rows = _rows(path, lines, layout)
    except csv.Error as error:
        raise VenueError(f"{path}: cannot be read as CSV: {error}") from None
    problems: list[tuple[int, str]] = []

    def column(index: int, parse: Callable[[str], T]) -> dict[str, T]:
        """Each distinct cell is parsed once, which is what makes a long file quick."""
        values = {}
        for text, line in {row[index]: line for line, row in reversed(rows.items())}.items():
            try:
                values[text] = parse(text)
            except ValueError as error:
                problems.append((line, f"{list(_HEADINGS)[index]} {error}"))
        return values

    day_first = series_cells.is_day_first({row[1] for row in rows.values()})
    roots = column(0, partial(_underlying, classes=classes))
    expiries = column(1, partial(series_cells.expiry, day_first=day_first))
    calls = column(2, series_cells.is_call)
    strikes = column(3, partial(series_cells.strike_e3, comma_separated=layout.delimiter == ","))
    if problems:
        raise refusal([f"{path}, line {line}: {problem}" for line, problem in sorted(problems)])
    return [Series(roots[u], expiries[e], calls[c], strikes[s]) for u, e, c, s in rows.values()]


def _is_blank(line: str) -> bool:
    """Empty cells only, or a comment, which a spreadsheet may have put in quotes."""
    return line.lstrip(' \t",;|')[:1] in ("", "#")


def _underlying(text: str, classes: Collection[str]) -> str:
    symbol = ticker(text)
    if classes and symbol not in classes:
        raise ValueError(
            f"{symbol} has no [classes.{symbol}] in venue.toml{suggestion(symbol, classes)}"
        )
    return symbol


def _layout(path: Path, lines: list[str]) -> _Layout:
    """Finds the header, below any title, and with it the delimiter."""
    best: tuple[dict[str, int], list[str], int] = ({}, [], 0)
    for number, line in [(n, line) for n, line in enumerate(lines, 1) if line][:_TITLE_ROWS_MAX]:
        for delimiter in _DELIMITERS:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            names = [re.sub(r"\(.*\)|[^a-z]", "", cell.lower()) for cell in cells]
            found = {
                column: names.index(spelt[0])
                for column, spellings in _HEADINGS.items()
                if (spelt := [name for name in spellings if name in names])
            }
            if twice := [c for c, index in found.items() if names.count(names[index]) > 1]:
                raise VenueError(f"{path}, line {number}: there are two {twice[0]} columns")
            if len(found) == len(_HEADINGS):
                width = max(index for index, name in enumerate(names) if name) + 1
                return _Layout(number, delimiter, list(found.values()), width)
            if len(found) > len(best[0]):
                best = (found, cells, number)
    raise _no_header(path, *best)


def _no_header(path: Path, found: dict[str, int], cells: list[str], line: int) -> VenueError:
    if not found:
        return VenueError(f"{path}: there is no header; begin with {','.join(_HEADINGS)}")
    missing = [column for column in _HEADINGS if column not in found]
    hints = [f" for {shown(c)}{hint}" for c in cells if (hint := suggestion(c.strip(), missing))]
    hint = hints[0].replace(";", ",", 1) if hints else f" it needs {','.join(_HEADINGS)}"
    return VenueError(f"{path}, line {line}: the header has no {missing[0]} column;{hint}")


def _rows(path: Path, lines: list[str], layout: _Layout) -> dict[int, list[str]]:
    """The four cells of each row below the header, by line."""
    header = lines[layout.header_line - 1]
    body = ("" if line == header else line for line in lines[layout.header_line :])
    reader = csv.reader(body, delimiter=layout.delimiter, skipinitialspace=True)
    rows = {}
    for cells in reader:
        line = layout.header_line + reader.line_num
        if not cells:
            continue
        if len(cells) <= max(layout.columns) or "".join(cells[layout.width :]).strip():
            raise VenueError(
                f"{path}, line {line}: the header has {layout.width} cells and this row has "
                f"{len(cells)}; look for a missing cell, a stray quote or a decimal comma"
            )
        rows[line] = [cells[index].strip() for index in layout.columns]
    return rows
