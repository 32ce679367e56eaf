"""`venue sql`"""

import sys
from typing import Annotated

import typer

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
    from venue.backoffice import export, sql, terminal
    from venue.backoffice.source import open_source

    with open_source(directory) as source:
        if query is None and form is Form.TABLE:
            raise typer.Exit(sql.shell(source))
        kinds, rows = sql.answer(source, sys.stdin.read() if query in (None, "-") else str(query))
    chunks = {
        Form.TABLE: terminal.table(kinds, [rows]),
        Form.CSV: export.as_csv(kinds, [rows]),
        Form.JSON: export.as_json([rows]),
    }
    sys.stdout.writelines(chunks[form])
    if not rows:
        print(f"No rows. {source.where}", file=sys.stderr)
