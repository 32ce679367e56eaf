"""Prints a list on the command line, as a table, CSV or JSON, a batch at a time."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path

from venue.backoffice import bulk_csv, export, wording
from venue.backoffice.errors import BadFilter
from venue.backoffice.queries.filters import Filters, parse_filters
from venue.backoffice.queries.listing import Listing, Search
from venue.backoffice.queries.series import SERIES
from venue.backoffice.queries.values import Kind, Row
from venue.backoffice.queries.viewer import LOCAL_OPERATOR
from venue.backoffice.source import TIMEOUT_S, Source, open_source
from venue.config import load_settings
from venue.documents.text import aligned
from venue.errors import VenueError
from venue.model.text import printable

#: For the lists that are too wide for a terminal. CSV and JSON have every column.
_TABLE_COLUMNS = {
    "trades": "trade_id time symbol quantity price buy_member buy_clordid sell_member sell_clordid"
    " kind market auction_id busted",
    "trade-sides": "trade_id time member account clordid side quantity underlying expiry strike"
    " type price cash fee contra_member market",
    "orders": "order_id time member clordid kind side quantity symbol price filled status",
    "auctions": "auction_id time kind member side quantity symbol price filled average_price"
    " end_reason busted",
    "stock-executions": "time symbol shares price buy_member sell_member marking trade_id code"
    " busted",
    "rejects": "reject_id time session kind clordid code text",
    "dont-knows": "time member trade_id order_id exec_id reason text",
    "series": "osi underlying expiry strike type bid offer last volume halted",
}
_NOUNS = {"dont-knows": "disputed trades", "summary": "trading days", "trade-sides": "trades"}


def print_list(
    listing: Listing,
    directory: Path | None,
    given: Mapping[str, str | None],
    *,
    form: str,
    limit: int | None,
    newest_first: bool,
) -> None:
    with open_source(directory) as source:
        filters = read_filters(source, given, listing.filter_names)
        market = load_settings(source.directory).market if listing is SERIES else None
        search = Search(listing, LOCAL_OPERATOR, filters, newest_first, market)
        if form == "csv":
            chunks = bulk_csv.chunks(source.database, search, limit=limit, timeout_s=TIMEOUT_S)
            first = next(chunks)
            is_empty, chunks = first.count("\n") == 1, chain([first], chunks)
        else:
            batches = export.batches(source.database, search, limit=limit, timeout_s=TIMEOUT_S)
            rows = next(batches)
            is_empty, batches = not rows, chain([rows], batches)
            chunks = export.as_json(batches) if form == "json" else _as_table(search, batches)
        if is_empty and "member" in filters:
            source.check_member(filters["member"])
        sys.stdout.writelines(chunks)
        sys.stdout.flush()
        if is_empty:
            print(source.where, file=sys.stderr)


def read_filters(source: Source, given: Mapping[str, str | None], allowed: list[str]) -> Filters:
    """As `parse_filters`, but an error names the command's option."""
    try:
        return parse_filters(
            ((name, text or "") for name, text in given.items()), allowed, source.dates
        )
    except BadFilter as problem:
        raise VenueError(f"--{problem.name.rpartition('_')[2]}: {problem.problem}") from None


def table(kinds: Mapping[str, Kind], source: Iterable[list[Row]]) -> Iterator[str]:
    heading = [f"{name} (New York)" if kind == "time" else name for name, kind in kinds.items()]
    cells = ([[_cell(row, *column) for column in kinds.items()] for row in rows] for rows in source)
    batches = chain([[heading, *next(cells)]], cells)
    right = [kind in ("id", "price", "count") for kind in kinds.values()]
    return (f"{line}\n" for line in aligned(batches, right))


def _as_table(search: Search, source: Iterator[list[Row]]) -> Iterator[str]:
    name, kinds = search.listing.name, search.kinds
    if rows := next(source):
        columns = _TABLE_COLUMNS.get(name, "").split() or kinds
        yield from table({column: kinds[column] for column in columns}, chain([rows], source))
    else:
        noun = _NOUNS.get(name, name.replace("-", " "))
        yield f"No {noun}{' match' if search.filters else ''}.\n"


def _cell(row: Row, name: str, kind: Kind) -> str:
    value = row.get("strategy") or row[name] if name == "symbol" else row[name]
    if value is None:
        return ""
    if kind == "time":
        return wording.day_and_clock(value)
    if kind == "flag":
        return name.upper() if value else ""
    return printable(export.levels_text(value) if kind == "levels" else str(value))
