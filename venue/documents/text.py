"""Tables for a terminal. Those of rich cost 0.7 ms a row, and print nothing until the last."""

from collections.abc import Iterable, Iterator, Sequence

from venue.documents.model import Document, Unit, shown


def aligned(batches: Iterable[Sequence[Sequence[str]]], right: Sequence[bool]) -> Iterator[str]:
    """A column is as wide as its widest cell so far, as the later batches are not yet read."""
    widths = [0] * len(right)
    for rows in filter(None, batches):
        columns = zip(widths, zip(*rows, strict=True), strict=True)
        widths = [max(width, *map(len, cells)) for width, cells in columns]
        form = "  ".join(
            f"%{'' if it else '-'}{width}s" for it, width in zip(right, widths, strict=True)
        )
        yield from ((form % tuple(row)).rstrip() for row in rows)


def as_text(document: Document) -> Iterator[str]:
    yield f"{shown(document.title)}\n{document.note}\n"
    for table in document.tables:
        yield f"\n{shown(table.title)}\n"
        rows = (*table.rows, *([table.total] if table.total else []))
        cells = [[it.name for it in table.columns], *table.cells(rows)]
        lines = aligned([cells], [it.unit is not Unit.TEXT for it in table.columns])
        yield "".join([f"  {line}\n" for line in (lines if table.rows else ["None."])])
