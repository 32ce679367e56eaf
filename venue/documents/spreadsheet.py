"""The CSV writer. It keeps members' text from running as a formula in a spreadsheet."""

import csv
import io
from collections.abc import Collection, Iterable, Iterator, Sequence

LINE_END = csv.excel.lineterminator
# Some spreadsheets also act on the full-width forms, and most skip leading white space.
_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")
_BREAKS = frozenset("\t\r\n")


def cell(text: str) -> str:
    """The text, behind an apostrophe if it could start a formula.

    For text only: a negative price must stay a number.
    """
    risky = text[:1] in _BREAKS or text.lstrip()[:1] in _FORMULA_STARTS
    return f"'{text}" if risky else text


def field(text: str) -> str:
    """One text as `csv_chunks` writes it."""
    return text and next(csv_chunks([text], [()])).removesuffix(LINE_END)


def csv_chunks(
    names: Sequence[str],
    batches: Iterable[Iterable[Iterable[object]]],
    figures: Collection[str] = (),
) -> Iterator[str]:
    """A chunk for each batch, the first with the heading. Any text is guarded, except in the
    columns of `figures`, where a minus sign is only that."""
    is_text = [name not in figures for name in names]
    for number, rows in enumerate(batches):
        writer = csv.writer(chunk := io.StringIO())
        if number == 0:
            writer.writerow(map(cell, names))
        for row in rows:
            cells = zip(row, is_text, strict=True)
            writer.writerow(
                [cell(it) if text and isinstance(it, str) else it for it, text in cells]
            )
        yield chunk.getvalue()
