"""A report for people: titled tables, as plain text or as a page that needs no other file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from jinja2 import Environment, PackageLoader, StrictUndefined

from venue.model.prices import format_e4
from venue.model.text import readable

#: A `Decimal` is in dollars. An ID is given as text, so that it gets no commas.
Cell = str | int | Decimal | None


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    total: Sequence[Cell] | None = None

    def filled_columns(self) -> list[tuple[int, bool]]:
        """The place of each column that has a value, and whether it holds numbers."""
        firsts = (
            (place, next((row[place] for row in self.rows if row[place] is not None), None))
            for place in range(len(self.columns))
        )
        return [(place, not isinstance(it, str)) for place, it in firsts if it is not None]


@dataclass(frozen=True)
class Document:
    title: str
    note: str
    tables: Sequence[Table]


def dollars(amount: Decimal) -> str:
    """Two decimals, or up to four where they are needed. Nothing is rounded."""
    return format_e4(int(amount.scaleb(4)))


def shown(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        whole, _, decimals = dollars(abs(cell)).partition(".")
        return f"{'-' if cell < 0 else ''}{int(whole):,}.{decimals}"
    if isinstance(cell, int):
        return f"{cell:,}"
    text = readable(cell or "")
    # A member's text must not be able to move the cursor, or to add a line.
    return text if text.isprintable() else text.encode("unicode_escape").decode()


def as_text(document: Document) -> Iterator[str]:
    yield f"{shown(document.title)}\n{document.note}\n"
    for table in document.tables:
        yield f"\n{shown(table.title)}\n"
        yield from _lines(table) if table.rows else ["  None.\n"]


def _lines(table: Table) -> Iterator[str]:
    columns = table.filled_columns()
    rows = (table.columns, *table.rows, *([table.total] if table.total else []))
    lines = [[shown(row[place]) for place, _ in columns] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligns = [str.rjust if is_number else str.ljust for _, is_number in columns]
    for line in lines:
        cells = (align(c, w) for align, c, w in zip(aligns, line, widths, strict=True))
        yield f"  {'  '.join(cells)}".rstrip() + "\n"


def as_html(document: Document) -> Iterator[str]:
    templates = Environment(
        loader=PackageLoader("venue.clearing.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("document.html").generate(document=document, shown=shown)
