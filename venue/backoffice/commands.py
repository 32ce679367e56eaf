"""The work of the commands that list, query and operate, which `warm.run` calls by name."""

import getpass
import sys
from collections.abc import Mapping
from itertools import chain
from pathlib import Path

from venue.backoffice import bulk, export, sql, terminal
from venue.backoffice.queries.catalog import LISTINGS
from venue.backoffice.queries.listing import Search
from venue.backoffice.queries.series import SERIES
from venue.backoffice.queries.viewer import LOCAL_OPERATOR
from venue.backoffice.reader import explained
from venue.backoffice.source import TIMEOUT_S, open_source
from venue.config import load_settings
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
    newest_first: bool,
) -> None:
    listing = LISTINGS[name]
    with open_source(directory) as source:
        filters = terminal.read_filters(source, given, listing.filter_names)
        market = load_settings(source.directory).market if listing is SERIES else None
        search = Search(listing, LOCAL_OPERATOR, filters, newest_first, market)
        if form == "table":
            batches = export.batches(source.database, search, limit=limit, timeout_s=TIMEOUT_S)
            rows = next(batches)
            is_empty, chunks = not rows, terminal.as_table(search, chain([rows], batches))
        else:
            write = bulk.as_csv if form == "csv" else bulk.as_json
            rest = write(source.database, search, limit=limit, timeout_s=TIMEOUT_S)
            first = next(rest)
            # A heading is one line, and so is an empty array.
            is_empty, chunks = first.index("\n") == len(first) - 1, chain([first], rest)
        if is_empty and "member" in filters:
            source.check_member(filters["member"])
        sys.stdout.writelines(chunks)
        sys.stdout.flush()
        if is_empty:
            print(source.where, file=sys.stderr)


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
