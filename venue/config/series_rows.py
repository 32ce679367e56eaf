"""The rows of series.csv's table, without the titles, section headings and footers around them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from venue.config.series_cells import SYMBOL_MARK
from venue.config.series_layout import PARTS, Layout
from venue.files.cells import shown
from venue.files.table import Table, cells_of

_DATE_IN_WORDS = r"[0-9]{1,2} [A-Za-z]{3} [0-9]{2}|[A-Za-z]{3,9}\.? [0-9]{1,2},? (?P<year>[0-9]{4})"
#: Nasdaq heads each expiry `March 19, 2027`. thinkorswim adds the days left and what a contract
#: delivers: `19 MAR 27 (85) 100 (Weeklys)`.
_SECTION = re.compile(rf"(?i:calls|puts)|(?:{_DATE_IN_WORDS})(?: +\([0-9]+\) +(?P<delivers>.+))?")
_STANDARD_DELIVERY = re.compile(r"100(?: +\(?[A-Za-z ]+\)?)*")
#: No symbol is as short as a date, so most cells need no search.
_DATE_LENGTH = len("2027-03-19")
_DATE_WITH_NO_YEAR = re.compile(r"[A-Za-z]{3,9} [0-9]{1,2}")
#: Part of a symbol, or a cell that is a type or a date in figures, whatever the delimiter.
_ROW_MARK = re.compile(
    r"(?i)[0-9]{5}[A-Z][0-9]"
    r"|(^|[,;\t|])[ \"]*(C|P|CALL|PUT|[0-9]+[-/.][0-9]+[-/.][0-9]+)[ \"]*($|[,;\t|])"
)


class Parts(NamedTuple):
    """The cells that name a series. None stands for a column that the file does not have."""

    underlying: str | None
    expiry: str | None
    type: str | None
    strike: str | None
    root: str | None


class Row(NamedTuple):
    line: int
    #: The cells that look like options' symbols.
    symbols: list[str]
    #: One, or two where a call and a put each have their own cells.
    parts: list[Parts]
    #: Why the cells do not line up with the header, in which case there are no parts.
    misfit: str | None = None


def read_rows(table: Table, layout: Layout, notes: list[str]) -> Iterator[Row]:
    name, rows, footer = table.path.name, list(table.rows(layout)), None
    while rows and _is_footer(rows[-1][1], layout):
        footer = rows.pop()
    if footer:
        text = shown(layout.delimiter.join(filter(None, footer[1])))
        notes.append(f"{name}: skipped the footer from line {footer[0]}, {text}")
    above = [cells_of(text, layout.delimiter) for n, text in table.top.items() if n <= layout.line]
    section = next(filter(None, map(_section, reversed(above))), None)
    sides, width, is_occ, adjusted = layout.sides(), layout.width, layout.is_occ, 0
    needed = max(
        (at + 1 for side in sides for part, at in side.items() if part in PARTS), default=0
    )
    places = [[side.get(part) for part in Parts._fields] for side in sides]
    for line, cells in rows:
        if heading := _section(cells):
            section = heading
            continue
        delivers = section and section["delivers"]
        if delivers and not _STANDARD_DELIVERY.fullmatch(delivers) and _has_terms(cells, layout):
            adjusted += 1
            continue
        symbols = [cell for cell in cells if len(cell) > _DATE_LENGTH and SYMBOL_MARK.search(cell)]
        if is_occ:
            yield _occ_row(line, cells)
        elif len(cells) < needed or (sides[0] and any(cells[width:])):
            yield Row(line, symbols, [], _misfit(width, len(cells)))
        else:
            year = section and section["year"]
            yield Row(line, symbols, [_parts(cells, side, year) for side in places])
    if adjusted:
        notes.append(f"{name}: skipped {adjusted} rows that do not deliver 100 shares")


def _is_footer(cells: list[str], layout: Layout) -> bool:
    """Words and totals. A last row that is only damaged must be refused, not skipped."""
    if _ROW_MARK.search(layout.delimiter.join(cells)):
        return False
    is_total = any(cell.lower().rstrip("s:") == "total" for cell in cells)
    return is_total or not (_has_terms(cells, layout) or _section(cells))


def _has_terms(cells: list[str], layout: Layout) -> bool:
    """Whether it has something where the expiry and the strike go."""
    if layout.is_occ:
        return len(cells) > 4 and any(cells[2:])
    terms = [layout.columns[part] for part in ("expiry", "strike") if part in layout.columns]
    return bool(terms) and all(at < len(cells) and cells[at] for at in terms)


def _section(cells: list[str]) -> re.Match[str] | None:
    # Unquoted, the comma in a heading's date splits it.
    filled = list(filter(None, cells))
    if not 1 <= len(filled) <= 2:
        return None
    return _SECTION.fullmatch(filled[0]) or _SECTION.fullmatch(", ".join(filled))


def _parts(cells: list[str], places: list[int | None], year: str | None) -> Parts:
    parts = Parts._make([None if at is None or at >= len(cells) else cells[at] for at in places])
    if year and _DATE_WITH_NO_YEAR.fullmatch(parts.expiry or ""):
        return parts._replace(expiry=f"{parts.expiry} {year}")
    return parts


def _occ_row(line: int, cells: list[str]) -> Row:
    """OCC's rows have an empty cell that its header lacks, and the strike's thousandths apart."""
    filled = list(filter(None, cells))
    if len(filled) < 7:
        return Row(line, [], [], _misfit(7, len(filled)))
    root, year, month, day, dollars, thousandths, kinds = filled[:7]
    strike = f"{dollars}.{thousandths:0>3}0"
    return Row(line, [], [Parts(None, f"{year}-{month}-{day}", kinds, strike, root)])


def _misfit(width: int, cells: int) -> str:
    return (
        f"the header has {width} cells and this row has {cells}; look for a missing cell, "
        "a stray quote or a decimal comma"
    )
