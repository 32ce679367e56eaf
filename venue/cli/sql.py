"""`venue sql`"""

import sys
from typing import Annotated

import typer

from venue.backoffice import warm
from venue.cli.options import Directory
from venue.cli.trades import Form, Format


def command(
    query: Annotated[
        str | None,
        typer.Argument(metavar="[QUERY]", help="A SELECT, or - to read one from standard input."),
    ] = None,
    directory: Directory = None,
    form: Format = Form.TABLE,
) -> None:
    """Query the SQL views. With no query, open PostgreSQL's shell, psql, on them."""
    if query is None and form is Form.TABLE:
        from venue.backoffice import sql
        from venue.backoffice.source import open_source

        with open_source(directory) as source:
            raise typer.Exit(sql.shell(source))
    text = sys.stdin.read() if query in (None, "-") else query
    warm.run("print_query", directory, text, str(form))
