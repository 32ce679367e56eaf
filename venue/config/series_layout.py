"""Finds the table in series.csv: its delimiter, its header, and what each column holds."""

import re
from pathlib import Path

from venue.config.problems import suggestion
from venue.config.series_cells import SYMBOL_MARK, readable_symbols
from venue.errors import VenueError
from venue.files.cells import shown
from venue.files.table import DELIMITERS, Header, Table, cells_of

HEADINGS = {
    "underlying": "underlying underlyingsymbol underlyingticker ticker root class symbol stock "
    "stocksymbol actsymbol",
    "expiry": "expiry expirydate expiration expirationdate maturity maturitydate expdate exp "
    "expires expiredate exdate lasttradedateorcontractmonth",
    "type": "type optiontype putcall callput putorcall right contracttype optionright callorput "
    "cp pc cpflag",
    "strike": "strike strikeprice exerciseprice",
    "root": "root rootsymbol optionroot osiroot tradingclass productsymbol",
}
PARTS = ("underlying", "expiry", "type", "strike")
#: OCC's series search splits the date and the strike over five columns.
_OCC_HEADER = ["productsymbol", "year", "month", "day", "integer", "dec", "cp"]
_CALL_HEADING = "call|^c_"


class Layout(Header):
    @property
    def width(self) -> int:
        return max((index + 1 for index, name in enumerate(self.names) if name), default=0)

    @property
    def names_the_stock(self) -> bool:
        return "underlying" in self.columns or "root" in self.columns

    @property
    def is_occ(self) -> bool:
        return list(filter(None, self.names))[: len(_OCC_HEADER)] == _OCC_HEADER

    @property
    def is_side_by_side(self) -> bool:
        """Whether a row has a call and a put, one on each side of the strike or each so headed."""
        if "strike" not in self.columns:
            return False
        if "type" in self.columns:
            return self.names.count(self.names[self.columns["type"]]) == 2
        strike = self.columns["strike"]
        mirrored = set(filter(None, self.names[:strike])) & set(self.names[strike + 1 :])
        calls = [cell.lower() for cell in self.cells if re.search(_CALL_HEADING, cell.lower())]
        puts = {re.sub("^c(?=_)", "p", heading.replace("call", "put")) for heading in calls}
        return bool(mirrored or puts & {cell.lower() for cell in self.cells})

    @property
    def missing(self) -> list[str]:
        """The columns that it lacks to name a series with no symbol. A title may give the stock."""
        needed = ["expiry", "strike"] if self.is_side_by_side else PARTS[1:]
        return [] if self.is_occ else [part for part in needed if part not in self.columns]

    def sides(self) -> list[dict[str, int]]:
        """The columns of each series in a row. There are two where there are two types."""
        if not (self.is_side_by_side and "type" in self.columns):
            return [self.columns]
        last = {name: index for index, name in enumerate(self.names)}
        return [self.columns, {part: last[self.names[at]] for part, at in self.columns.items()}]


def find_layout(table: Table) -> Layout:
    """The header is below any title. A file of option symbols needs none."""
    path, headers = table.path, [Layout(*header) for header in table.headers(HEADINGS)]
    symbols_line = next((n for n, line in table.top.items() if SYMBOL_MARK.search(line)), None)
    whole = [header for header in headers if not header.missing]
    if whole:
        layout = next((header for header in whole if "underlying" in header.columns), whole[0])
        if symbols_line is None:
            _refuse_repeats(path, layout)
        return layout
    if symbols_line is not None:
        delimiter = max(DELIMITERS, key=lambda it: _symbols_and_cells(table.top[symbols_line], it))
        above = [h for h in headers if h.line < symbols_line and h.delimiter == delimiter]
        bare = Layout(0, delimiter, [], [], {})
        return max(above, key=lambda it: (len(it.columns), it.line), default=bare)
    raise _no_header(path, max(headers, key=lambda it: (len(it.columns), len(it.cells))))


def _symbols_and_cells(line: str, delimiter: str) -> tuple[int, int]:
    cells = cells_of(line, delimiter)
    return len(readable_symbols(cells)), len(cells)


def _refuse_repeats(path: Path, layout: Layout) -> None:
    for part, index in layout.columns.items():
        if part in PARTS and layout.names.count(layout.names[index]) > len(layout.sides()):
            raise VenueError(f"{path}, line {layout.line}: there are two {part} columns")


def _no_header(path: Path, best: Layout) -> VenueError:
    needs = f"{','.join(PARTS)}, or a column of OSI symbols"
    if not best.columns:
        return VenueError(f"{path}: there is no header; it needs {needs}. {best.found()}")
    hints = (
        f"for {shown(cell)},{hint[1:]}"
        for cell in best.cells
        if (hint := suggestion(cell, best.missing))
    )
    return VenueError(
        f"{path}, line {best.line}: the header has no {best.missing[0]} column; "
        f"{next(hints, f'it needs {needs}.')} {best.found()}"
    )
