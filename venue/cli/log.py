"""`venue log`"""

import time
from collections.abc import Iterator
from typing import Annotated, Any

import typer

from venue.backoffice import warm
from venue.cli.options import Directory

_POLL_S = 0.25
_FOLLOWING_MAX = 10_000


@warm.command
def command(
    session: Annotated[str, typer.Argument(metavar="SESSION", help="A session's name.")],
    directory: Directory = None,
    follow: Annotated[
        bool, typer.Option("--follow", "-f", help="Go on printing what comes, until Ctrl-C.")
    ] = False,
    limit: Annotated[
        int, typer.Option("--limit", "-n", min=1, help="How many of the last messages.")
    ] = 100,
    brief: Annotated[
        bool, typer.Option("--brief", help="Leave out heartbeats and test requests.")
    ] = False,
    decode: Annotated[
        bool, typer.Option("--decode", help="Print a field a line, with its name and meaning.")
    ] = False,
    partition: Annotated[
        str | None, typer.Option(help="By default, the one where the session is logged on.")
    ] = None,
) -> None:
    """Print a session's latest FIX messages, both ways, and its refused logons."""
    from venue.backoffice.queries.filters import stored
    from venue.backoffice.queries.session_log import messages, session_record
    from venue.backoffice.queries.viewer import LOCAL_OPERATOR
    from venue.backoffice.reader import reading
    from venue.backoffice.source import open_source

    with open_source(directory) as source:
        with reading(source.database) as connection:
            record = session_record(connection, LOCAL_OPERATOR, stored(session), partition)
        after = None
        while True:
            with reading(source.database) as connection:
                found = messages(
                    connection, LOCAL_OPERATOR, record, limit, after=after, brief=brief
                )
            for entry in found:
                print("\n".join(_lines(entry, decode)), flush=True)
            if not follow:
                break
            after, limit = int(found[-1]["id"]) if found else after or 0, _FOLLOWING_MAX
            time.sleep(_POLL_S)
    if not found:
        typer.echo(f"{session} has no messages yet. {source.where}", err=True)


def _lines(entry: dict[str, Any], decode: bool) -> Iterator[str]:
    """`venue decode` and `venue certify --record` read these lines as a log."""
    from venue.backoffice.wording import day_and_clock
    from venue.cert.reporting.decoder import described, messages_in
    from venue.model.text import printable

    head = f"{day_and_clock(entry['time'])} {entry['direction']:<5}"
    if message := entry["message"]:
        if decode:
            yield head.rstrip()
            for each in messages_in([message]):
                yield from described(each)
        else:
            text = printable(message.replace("\x01", "|"))
            yield f"{head} {entry['name'] or 'Unknown':<21} {text}"
        head = " " * len(head)
    if entry["note"]:
        yield f"{head} {printable(entry['note'])}"
    if decode:
        yield ""
