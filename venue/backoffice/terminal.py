"""A list on the command line: its filters as options, and its rows as a table."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain

from venue.backoffice import export, wording
from venue.backoffice.errors import BadFilter
from venue.backoffice.queries.filters import Filters, parse_filters
from venue.backoffice.queries.listing import Search
from venue.backoffice.queries.values import Kind, Row
from venue.backoffice.source import Source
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
    "dont-knows": "time member trade_id order_id exec_id reason text busted",
    "series": "osi underlying expiry strike type bid offer last volume halted",
}
_NOUNS = {"dont-knows": "disputed trades", "summary": "trading days", "trade-sides": "trades"}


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


def as_table(search: Search, source: Iterator[list[Row]]) -> Iterator[str]:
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
