"""A session's latest messages, and the logons that were refused."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from sqlalchemy import Connection, select

from venue.backoffice.errors import BadFilter, NotFound
from venue.backoffice.queries.listing import Query, Search
from venue.backoffice.queries.market import SESSIONS, sessions_ever
from venue.backoffice.queries.values import Row, fetch
from venue.backoffice.queries.viewer import Viewer
from venue.fix.text.explain import explain
from venue.model.text import from_wire, readable
from venue.store.formats.session_messages import Logged, unpack
from venue.store.formats.values import timestamp
from venue.store.tables import partitions, refused_logons, session_messages

_REFUSALS_SHOWN_MAX = 100
_ROWS_PER_READ = 50
_PARTITIONS_MAX = 1000


def session_record(connection: Connection, viewer: Viewer, name: str, partition: str | None) -> Row:
    """Its row of the list of sessions: by default the first partition's where it is logged on.
    A removed session has left that list, and its messages can still be read."""
    listing = replace(SESSIONS, query=sessions_ever)
    rows = Search(listing, viewer, {"session": name}).page(connection, _PARTITIONS_MAX).items
    if not rows:
        raise NotFound(f"there is no session {name[:40]!r}")
    names = [row["partition"] for row in rows]
    chosen = [row for row in rows if partition in (None, row["partition"])]
    if not chosen:
        raise BadFilter("partition", f"use {' or '.join(names)}")
    return max(chosen, key=lambda row: row["logged_on"]) | {"partitions": names}


def messages(
    connection: Connection,
    viewer: Viewer,
    session: Row,
    limit: int,
    *,
    after: int | None = None,
    before: int | None = None,
    brief: bool = False,
) -> list[Row]:
    """Oldest first: those that follow `after`, or else the last ones before `before`.

    `brief` leaves out the heartbeats and test requests to which nothing happened."""
    entries = _entries(connection, viewer, session, after, before)
    wanted = (entry for entry in entries if not (brief and _is_routine(entry[1])))
    return [_shown(*entry) for entry in sorted(islice(wanted, limit))]


def _entries(
    connection: Connection, viewer: Viewer, session: Row, after: int | None, before: int | None
) -> Iterator[tuple[int, Logged]]:
    """Forwards from `after`, or else backwards."""
    m = session_messages.c
    # The member is that of the time: a session may since have been given to another.
    rows = (
        select(m.number, m.messages)
        .join(partitions, partitions.c.partition == m.partition)
        .where(partitions.c.name == session["partition"], m.session == session["session"])
        .where(viewer.owns(m.member))
    )
    is_forwards, query = after is not None, rows
    if after is not None:
        query = rows.where(m.number > after)
    elif before is not None:
        holder = rows.with_only_columns(m.number).where(m.number >= before).order_by(m.number)
        query = rows.where(m.number <= (connection.scalar(holder.limit(1)) or before))
    while found := connection.execute(
        query.order_by(m.number if is_forwards else m.number.desc()).limit(_ROWS_PER_READ)
    ).all():
        for row in found:
            for number, entry in unpack(row.messages)[:: 1 if is_forwards else -1]:
                if number > (after or 0) and (before is None or number < before):
                    yield number, entry
        last = found[-1].number
        query = rows.where(m.number > last if is_forwards else m.number < last)


def _is_routine(entry: Logged) -> bool:
    return not entry.note and any(b"\x0135=%d\x01" % kind in entry.message for kind in (0, 1))


def _shown(number: int, entry: Logged) -> Row:
    text = from_wire(entry.message)
    fields = explain(text)
    first = {field.tag: field for field in reversed(fields)}
    return {
        "id": str(number),
        "time": timestamp(entry.time_ns).isoformat(timespec="microseconds"),
        "direction": entry.direction,
        "msg_type": first[35].value if 35 in first else None,
        "name": first[35].meaning if 35 in first else None,
        "seq_num": first[34].value if 34 in first else None,
        "note": readable(entry.note) or None,
        "message": readable(text) or None,
        "fields": [field._asdict() for field in fields],
    }


def refusals(connection: Connection, viewer: Viewer, session: str | None = None) -> list[Row]:
    """The newest first. One that fits no session is for operators only."""
    r = refused_logons.c
    query: Query = (
        select(
            *r["time", "times", "session", "sender_comp_id", "address", "port"],
            partitions.c.name.label("partition"),
            *r["cause", "text", "logon"],
        )
        .join(partitions, partitions.c.partition == r.partition)
        .where(viewer.owns(r.member))
    )
    if session is not None:
        query = query.where(r.session == session)
    return fetch(connection, query.order_by(r.time.desc()).limit(_REFUSALS_SHOWN_MAX))
