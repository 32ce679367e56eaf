"""Which trade dates the database no longer holds whole, since `venue archive` has been run."""

from datetime import date

from sqlalchemy import Connection, bindparam, func, select

from venue.errors import VenueError
from venue.store.tables import archives

_NAMED_MAX = 5
_HOLDING = (
    select(*archives.c["file", "before_date"])
    .where(archives.c.first_date <= bindparam("last"), archives.c.before_date > bindparam("first"))
    .order_by(archives.c.time)
)


def unless_archived(connection: Connection) -> str:
    """What to add when a record is not found."""
    before = connection.scalar(select(func.max(archives.c.before_date)))
    return f", unless it is among the records archived from before {before}" if before else ""


def check_not_archived(connection: Connection, first: date, last: date | None = None) -> None:
    """For work that needs the orders or the journal of these days, and not only their trades."""
    rows = connection.execute(_HOLDING, {"first": first, "last": last or first}).all()
    if rows:
        files = ", ".join(file for file, _ in rows[:_NAMED_MAX])
        more = f" and {len(rows) - _NAMED_MAX} more" if len(rows) > _NAMED_MAX else ""
        raise VenueError(
            f"the orders and messages from before {max(day for _, day in rows)} are archived; "
            f"bring back {files}{more} with `venue archive --restore FILE`"
        )
