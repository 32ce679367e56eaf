"""Prints a list on the command line, as a table, CSV or JSON, a batch at a time."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path

from venue.backoffice import export, wording
from venue.backoffice.errors import BadFilter
from venue.backoffice.queries.filters import parse_filters
from venue.backoffice.queries.listing import Listing, Search
from venue.backoffice.queries.values import Kind, Row
from venue.backoffice.queries.viewer import LOCAL_OPERATOR
from venue.backoffice.reader import replica
from venue.config import resolve_directory
from venue.errors import VenueError
from venue.store.database import open_database

#: Whoever runs the command can wait for a long query, and can stop it.
_TIMEOUT_S = 3600
_TABLE_COLUMNS = {
    "trades": "trade_id time symbol quantity price buy_member buy_clordid sell_member sell_clordid"
    " kind auction_id busted",
    "orders": "order_id time member clordid kind side quantity symbol price filled status",
}


def print_list(
    listing: Listing,
    directory: Path | None,
    given: Mapping[str, str | None],
    *,
    form: str,
    limit: int | None,
    newest_first: bool,
) -> None:
    try:
        filters = parse_filters(
            ((n, text or "") for n, text in given.items()), listing.filter_names
        )
    except BadFilter as problem:
        raise VenueError(f"--{problem.name.rpartition('_')[2]}: {problem.problem}") from None
    search = Search(listing, LOCAL_OPERATOR, filters, newest_first)
    with ExitStack() as stack:
        if database := replica():
            stack.callback(database.dispose)
        else:
            database = stack.enter_context(open_database(resolve_directory(directory)))
        source = export.batches(database, search, limit=limit, timeout_s=_TIMEOUT_S)
        chunks = {
            "table": _as_table(search, source),
            "csv": export.as_csv(search.kinds, source),
            "json": export.as_json(source),
        }
        sys.stdout.writelines(chunks[form])
        sys.stdout.flush()


def _as_table(search: Search, source: Iterable[list[Row]]) -> Iterator[str]:
    """A column is as wide as the widest value so far, as the later rows are not yet read."""
    kinds = {name: search.kinds[name] for name in _TABLE_COLUMNS[search.listing.name].split()}
    heading = ["time (New York)" if name == "time" else name for name in kinds]
    aligns = [
        str.rjust if kind in ("id", "price", "count") else str.ljust for kind in kinds.values()
    ]
    widths = list(map(len, heading))
    for number, rows in enumerate(source):
        if not rows:
            yield f"No {search.listing.name}{' match' if search.filters else ''}.\n"
            return
        lines = [[_cell(row, name, kind) for name, kind in kinds.items()] for row in rows]
        widths = [max(width, *(len(line[n]) for line in lines)) for n, width in enumerate(widths)]
        for line in lines if number else [heading, *lines]:
            cells = (align(c, w) for align, c, w in zip(aligns, line, widths, strict=True))
            yield "  ".join(cells).rstrip() + "\n"


def _cell(row: Row, name: str, kind: Kind) -> str:
    value = row.get("strategy") or row[name] if name == "symbol" else row[name]
    if kind == "time":
        return wording.day_and_clock(value)
    if kind == "flag":
        return name.upper() if value else ""
    text = "" if value is None else str(value)
    # A member's ClOrdID must not be able to move the cursor or clear the screen.
    return text if text.isprintable() else text.encode("unicode_escape").decode()
