"""A document as a page that needs no other file."""

from collections.abc import Iterator

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from venue.documents.model import Document, shown


def templates(*packages: str) -> Environment:
    """Those of the packages, which may import `grid` from table.html."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(name) for name in (*packages, "venue.documents")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(shown=shown, zip=zip)
    return environment


def as_html(document: Document) -> Iterator[str]:
    return templates().get_template("document.html").generate(document=document)
