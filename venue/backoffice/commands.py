"""The work of the commands that list, query and operate, which `warm.run` calls by name."""

import getpass
import sys
from collections.abc import Mapping
from pathlib import Path

from venue.backoffice import export, sql, terminal
from venue.backoffice.queries.catalog import LISTINGS
from venue.backoffice.reader import explained
from venue.backoffice.source import open_source
from venue.folders import resolve_directory
from venue.operations.asking import insist
from venue.operations.catalog import find
from venue.store.database import open_database


def print_list(
    directory: Path | None,
    name: str,
    given: Mapping[str, str | None],
    form: str,
    limit: int | None,
    newest: bool,
) -> None:
    terminal.print_list(
        LISTINGS[name], directory, given, form=form, limit=limit, newest_first=newest
    )


def print_query(directory: Path | None, query: str, form: str) -> None:
    with open_source(directory) as source:
        kinds, rows = sql.answer(source, query)
    chunks = {
        "table": terminal.table(kinds, [rows]),
        "csv": export.as_csv(kinds, [rows]),
        "json": export.as_json([rows]),
    }
    sys.stdout.writelines(chunks[form])
    if not rows:
        print(f"No rows. {source.where}", file=sys.stderr)


def operate(
    directory: Path | None,
    name: str,
    in_order: list[str],
    by_name: Mapping[str, object],
    key: str | None = None,
) -> None:
    """Asks under the user's own name, and prints the answer."""
    operation = find(name.lower().replace("-", "_"))
    given = operation.named(in_order, by_name)
    with open_database(resolve_directory(directory)) as database, explained():
        print(f"done: {insist(database, _user(), operation.name, given, key)}")


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "local"
