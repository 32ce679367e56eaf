"""A list that can be filtered and paged by key.

A row has parties: a trade has a buyer and a seller, and an order has its sender. All the filters
on a party (member, account, ClOrdID, capacity) must hold for one and the same party, and for a
member that party must be its own. So no filter can be used to probe the other side of a trade.

Each party is searched on its own, in the order of the key, and the results are merged. An OR
would make PostgreSQL find and sort every match to fill one page.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import (
    CTE,
    ColumnElement,
    Connection,
    DateTime,
    FromClause,
    Select,
    Time,
    and_,
    cast,
    func,
    select,
    tuple_,
    union_all,
)
from sqlalchemy.dialects.postgresql import distinct_on

from venue.backoffice.errors import Forbidden, NotFound
from venue.backoffice.queries import cursor
from venue.backoffice.queries.filters import FILTERS, Filters, refuse_times
from venue.backoffice.queries.values import Kind, Row, kinds_of, shown
from venue.backoffice.queries.viewer import Viewer
from venue.model.dates import NEW_YORK
from venue.model.market import Market
from venue.store.copies.archived import unless_archived
from venue.store.symbols import stored_symbol

Query = Select[*tuple[Any, ...]]
Condition = ColumnElement[bool]
#: For each filter's name, the condition that its value makes.
Conditions = Mapping[str, Callable[[Any], Condition]]


class Page(NamedTuple):
    items: list[Row]
    next: str | None


@dataclass(frozen=True)
class Listing:
    name: str
    description: str
    query: Callable[[Viewer], Query]
    key: tuple[ColumnElement[Any], ...]
    conditions: Conditions = field(default_factory=dict)
    #: Empty for a list that is the same for all members.
    parties: tuple[Conditions, ...] = ()
    #: Carries a party's condition over to the row, where parties are in another table.
    through: Callable[[Condition], Condition] = lambda condition: condition
    #: Conditions that change no result but lead PostgreSQL to the right part of an index.
    hints: Callable[[Connection, Filters], list[Condition]] = lambda connection, filters: []
    operators_only: bool = False
    #: How many rows an export reads at a time.
    batch: int = 2_000
    #: The values of its query's named parameters.
    parameters: Callable[[Connection, "Search"], dict[str, Any]] = lambda connection, search: {}
    #: For a list whose query depends on its filters: the listing that answers a search with these.
    answered_by: Callable[[Filters], "Listing"] | None = None
    #: Fills in what is quicker to find for a whole page than row by row. It keeps the columns.
    completed: Callable[[CTE], Query] | None = None

    @property
    def is_a_log(self) -> bool:
        """Whether its rows are in order of time, and not of name."""
        return self.key[0].type.python_type is not str

    @property
    def filter_names(self) -> list[str]:
        names = {*self.conditions, *(name for party in self.parties for name in party)}
        if "from" in names:
            names.add("date")
        return [name for name in FILTERS if name in names]


@dataclass(frozen=True)
class Search:
    listing: Listing
    viewer: Viewer
    filters: Filters
    newest_first: bool = False
    #: From the settings, for what the database does not hold.
    market: Market | None = None

    def __post_init__(self) -> None:
        own = self.viewer.member
        if own is not None and self.listing.operators_only:
            raise Forbidden(f"only an operator's token may see {self.listing.name}")
        if own is not None and self.filters.get("member", own) != own:
            raise Forbidden(f"member: this token sees only the business of {own}")
        if "since" not in self.listing.conditions:
            refuse_times(self.filters)

    @property
    def kinds(self) -> dict[str, Kind]:
        return kinds_of(self.listing.query(self.viewer))

    def page(self, connection: Connection, limit: int, after: str | None = None) -> Page:
        statement = self.statement(connection, limit + 1, after)
        records = connection.execute(statement, self.listing.parameters(connection, self)).all()
        key_length = len(self.listing.key)
        more = cursor.encode(records[limit - 1][-key_length:]) if len(records) > limit else None
        return Page(shown(self.kinds, records[:limit]), more)

    def statement(self, connection: Connection, count: int, after: str | None) -> Query:
        """The next rows in order, each with its key in further columns."""
        if answered_by := self.listing.answered_by:
            listing = answered_by(self.filters)
            return replace(self, listing=listing).statement(connection, count, after)
        key = self.listing.key
        filters = as_stored(connection, self.filters)
        columns = self.listing.query(self.viewer)
        query = columns.add_columns(*(part.label(f"key_{n}") for n, part in enumerate(key))).where(
            *applied(self.listing.conditions, filters),
            *self.listing.hints(connection, filters),
            *(self._beyond(cursor.decode(after, key)) if after else ()),
        )
        rows = self._by_party(query, filters, count)
        if self.listing.completed is None:
            return rows
        page = rows.cte("page")
        return self.listing.completed(page).order_by(*self._order(*list(page.c)[-len(key) :]))

    def one(self, connection: Connection, what: str) -> Row:
        items = self.page(connection, 1).items
        if not items:
            raise NotFound(f"there is no {what}{unless_archived(connection)}")
        return items[0]

    def _beyond(self, last: tuple[Any, ...]) -> tuple[Condition, Condition]:
        """The second condition follows from the first. It is for indexes that end at the time."""
        key = self.listing.key
        if self.newest_first:
            return tuple_(*key) < last, key[0] <= last[0]
        return tuple_(*key) > last, key[0] >= last[0]

    def _by_party(self, query: Query, filters: Filters, count: int) -> Query:
        first = query.order_by(*self._order(*self.listing.key)).limit(count)
        wanted = filters | ({} if self.viewer.is_operator else {"member": self.viewer.member})
        branches = [
            first.where(self.listing.through(and_(*conditions)))
            for party in self.listing.parties
            if (conditions := applied(party, wanted))
        ]
        if len(branches) < 2:
            return branches[0] if branches else first
        # A plain UNION would read every branch to its limit. This merges them as they come.
        merged = union_all(*branches).subquery("merged")
        key = list(merged.c)[-len(self.listing.key) :]
        return select(merged).ext(distinct_on(*key)).order_by(*self._order(*key)).limit(count)

    def _order(self, *key: ColumnElement[Any]) -> list[ColumnElement[Any]]:
        return [part.desc() if self.newest_first else part for part in key]


def as_stored(connection: Connection, filters: Filters) -> Filters:
    """With each OSI root, such as BRKB, turned into its stock's ticker."""
    stored = dict(filters)
    for name in filters.keys() & {"symbol", "underlying"}:
        stored[name] = stored_symbol(connection, filters[name])
    if "strategy" in filters:
        legs = filters["strategy"]
        stored["strategy"] = [
            leg._replace(symbol=stored_symbol(connection, leg.symbol)) for leg in legs
        ]
    return stored


def applied(conditions: Conditions, filters: Filters) -> list[Condition]:
    return [conditions[name](value) for name, value in filters.items() if name in conditions]


def equal(**columns: ColumnElement[Any]) -> dict[str, Callable[[Any], Condition]]:
    """Filters whose value a column must have."""
    return {name: column.__eq__ for name, column in columns.items()}


def dated(trade_date: ColumnElement[Any]) -> dict[str, Callable[[Any], Condition]]:
    return {"from": lambda day: trade_date >= day, "to": lambda day: trade_date <= day}


def timed(rows: FromClause) -> dict[str, Callable[[Any], Condition]]:
    """For `from` and `to` with a time of day, in rows with a `trade_date` and a `time`."""
    clock = cast(func.timezone(NEW_YORK.key, rows.c.time), Time)
    on_trade_date = rows.c.trade_date.op("+", return_type=DateTime)(clock)

    def when(moment: datetime) -> ColumnElement[Any]:
        return rows.c.time if moment.tzinfo else on_trade_date

    return {"since": lambda at: when(at) >= at, "until": lambda at: when(at) < at}
