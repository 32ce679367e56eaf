"""A table as a spreadsheet or a vendor saves it, read a row at a time and as often as need be."""

import csv
import re
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from venue.files.cells import shown
from venue.files.text import LINE_LENGTH_MAX, Unreadable, plain_lines

#: By each column's name, its headings in plain letters. Of several, the earliest here is taken.
Headings = Mapping[str, str]

DELIMITERS = ",;\t|"
_TITLE_ROWS_MAX = 50
_COLUMNS_SHOWN_MAX = 30
_HEADING_LENGTH_MAX = 100
_HEADER_LENGTH_MAX = 65_536


class Header(NamedTuple):
    #: Counted from 1. The rows follow it. 0 if there is none.
    line: int
    delimiter: str
    cells: list[str]
    #: The cells in plain lower-case letters.
    names: list[str]
    #: The position of each known column.
    columns: dict[str, int]

    def found(self) -> str:
        """For the end of an error."""
        cells = [shown(cell) for cell in self.cells if cell]
        more = ", ..." if len(cells) > _COLUMNS_SHOWN_MAX else ""
        return f"The columns found are {', '.join(cells[:_COLUMNS_SHOWN_MAX])}{more}"


class Table:
    def __init__(self, path: Path, *, comments: bool = False, size_max: int | None = None) -> None:
        """With `comments`, a line that begins with # is blank. `size_max` is once unpacked."""
        self.path, self._comments, self._size_max = path, comments, size_max
        filled = (it for it in enumerate(self._lines(), 1) if it[1].strip(' \t\n",;|'))
        #: The first lines that are not blank, by number: any title, the header and some rows.
        self.top = {n: line[:_HEADER_LENGTH_MAX] for n, line in islice(filled, _TITLE_ROWS_MAX)}

    def headers(self, headings: Headings) -> list[Header]:
        """Each line at the top, with each delimiter, as if it were the header."""
        found = []
        for number, line in self.top.items():
            for delimiter in DELIMITERS:
                cells = cells_of(line, delimiter)
                names = list(map(plain_heading, cells))
                columns = {
                    column: names.index(spelt[0])
                    for column, spellings in headings.items()
                    if (spelt := [name for name in spellings.split() if name in names])
                }
                found.append(Header(number, delimiter, cells, names, columns))
        return found

    def rows(self, header: Header) -> Iterator[tuple[int, list[str]]]:
        """The trimmed cells of each row, with its line, less blank rows and repeated headers."""
        length = 0

        def lines() -> Iterator[str]:
            nonlocal length
            for line in islice(self._lines(), header.line, None):
                if (length := length + len(line)) > LINE_LENGTH_MAX:
                    raise csv.Error(f"the row has over {LINE_LENGTH_MAX:,} characters")
                yield line

        reader = csv.reader(lines(), delimiter=header.delimiter, skipinitialspace=True)
        heading = list(map(str.lower, header.cells))
        first = heading[0] if heading else None
        try:
            for row in reader:
                cells, length = list(map(str.strip, row)), 0
                if any(cells) and (
                    cells[0].lower() != first or [*map(str.lower, cells)] != heading
                ):
                    yield header.line + reader.line_num, cells
        except csv.Error as error:
            problem = f"{error}; is a quotation mark left open?"
            raise self.refusal(header.line + reader.line_num, problem) from None

    def refusal(self, line: int, problem: object) -> Unreadable:
        return Unreadable(f"{self.path}, line {line}: {problem}")

    def _lines(self) -> Iterator[str]:
        lines = plain_lines(self.path, self._size_max)
        if not self._comments:
            return lines
        # A spreadsheet may have put a comment in quotes.
        return ("\n" if line.lstrip(' \t\n",;|')[:1] in ("", "#") else line for line in lines)


def cells_of(line: str, delimiter: str) -> list[str]:
    return [c.strip() for c in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def plain_heading(cell: str) -> str:
    return re.sub(r"\(.*\)|\[.*\]|[^a-z]", "", cell[:_HEADING_LENGTH_MAX].lower())
