"""A document as a page that needs no other file."""

from collections.abc import Iterable, Iterator, Sequence

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from venue.documents.model import Document, Table, Value, shown


def templates(*packages: str) -> Environment:
    """Those of the packages, which may import `grid` from table.html."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(name) for name in (*packages, "venue.documents")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(shown=shown, table_rows=_table_rows)
    return environment


def _table_rows(table: Table, rows: Iterable[Sequence[Value]]) -> Markup:
    """A template's loop is too slow for a statement's million cells."""
    form = "<tr>" + "".join(f'<td class="{it.unit}">%s</td>' for it in table.columns) + "</tr>\n"
    return Markup("".join(map(form.__mod__, table.cells(rows, escape))))


def as_html(document: Document) -> Iterator[str]:
    return templates().get_template("document.html").generate(document=document)
