"""`venue reconcile`"""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from venue.backoffice import warm
from venue.cli.options import Directory
from venue.cli.trades import Form, Format
from venue.errors import VenueError

if TYPE_CHECKING:
    from venue.backoffice.reconcile.result import Result

_BREAKS, _NOT_COMPARED = 1, 2


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A FIX log or a CSV file.", readable=False)
    ],
    member: Annotated[str, typer.Option(help="Whose record it is.")],
    day: Annotated[
        str | None,
        typer.Option("--date", metavar="DATE", help="A day or a month. By default, the file's."),
    ] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column",
            metavar="NAME=HEADING",
            help="A heading of your own, such as side='Transaction Type'. Repeatable.",
        ),
    ] = None,
    directory: Directory = None,
    form: Format = Form.TABLE,
) -> None:
    """Compare a firm's record of its trades with the venue's, and list each break.

    Exits with 0 if there are none, 1 if there are some, and 2 if nothing could be compared.
    """
    given = {"file": file.expanduser(), "member": member, "day": day, "columns": columns or []}
    try:
        status = _print_breaks(directory=directory, form=form, **given)
    except VenueError as error:
        print(f"error: {error}", file=sys.stderr)
        status = _NOT_COMPARED
    raise typer.Exit(status)


@warm.command
def _print_breaks(directory: Path | None, form: Form, **given: Any) -> int:
    from venue.backoffice import export, terminal
    from venue.backoffice.reconcile.result import KINDS

    result, where = _compare(directory=directory, **given)
    if form is Form.JSON:
        print(json.dumps(result.as_dict()))
    else:
        rows = [each.row for each in result.breaks]
        if form is Form.CSV:
            sys.stdout.writelines(export.as_csv(KINDS, [rows]))
        elif rows:
            sys.stdout.writelines(terminal.table(KINDS, [rows]))
        print(
            *result.notes,
            result.scope,
            result.summary,
            sep="\n",
            file=sys.stderr if form is Form.CSV else None,
        )
    if not result.agreed and not any(each.ours for each in result.breaks):
        print(f"The venue has no such trades. {where}", file=sys.stderr)
    return _BREAKS if result.breaks else 0


def _compare(
    file: Path, member: str, day: str | None, columns: list[str], directory: Path | None
) -> tuple["Result", str]:
    import shutil
    import tempfile
    from functools import partial

    from venue.backoffice.reader import reading
    from venue.backoffice.reconcile import recorded
    from venue.backoffice.reconcile.columns import named_headings
    from venue.backoffice.reconcile.comparison import reconcile
    from venue.backoffice.reconcile.files import read_record
    from venue.backoffice.source import TIMEOUT_S, open_source
    from venue.backoffice.terminal import read_filters

    with open_source(directory) as source, tempfile.NamedTemporaryFile(prefix="venue-") as copy:
        filters = read_filters(source, {"date": day, "member": member}, ["date", "member"])
        days = (filters["from"], filters["to"]) if "from" in filters else None
        member = filters.get("member", "")
        source.check_member(member)
        if file.is_fifo():
            # It is read more than once, which a pipe cannot be.
            with file.open("rb") as pipe:
                shutil.copyfileobj(pipe, copy)
            copy.flush()
            file = Path(copy.name)
        with reading(source.database, TIMEOUT_S) as connection:
            firm = recorded.firm(connection, member, days)
        record = read_record(file, firm, named_headings(columns))
        transaction = partial(reading, source.database, TIMEOUT_S)
        return reconcile(transaction, record, member, days), source.where
