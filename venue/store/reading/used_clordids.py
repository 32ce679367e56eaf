"""The ClOrdIDs that each session has used today, of which a restart may load millions."""

from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, Select, case, func, select
from sqlalchemy.dialects.postgresql import distinct_on

from venue.model.orders import OrderKind, Status
from venue.model.state import BRIEF_BASE, NO_ORDER, STATUS_NUMBERS
from venue.store.tables import executions, in_partition, orders, partitions

_Use = Select[str, str, int]
_ENDS = {it.value: STATUS_NUMBERS[it] for it in (Status.FILLED, Status.CANCELLED, Status.EXPIRED)}


def load_clordids(connection: Connection, partition: int) -> dict[str, dict[str, int]]:
    """As `EngineState.brief_clordids`."""
    head = connection.execute(select(partitions).where(partitions.c.partition == partition)).one()
    used: dict[str, dict[str, int]] = {}
    for query in _uses(connection, head) if head.day_began_at else ():
        # A row for each would take several times as long to read.
        use = query.subquery().c
        gathered = select(use.session, func.array_agg(use.clordid), func.array_agg(use.brief))
        for session, clordids, briefs in connection.execute(gathered.group_by(use.session)):
            used.setdefault(session, {}).update(zip(clordids, briefs, strict=True))
    return used


def _uses(connection: Connection, head: Row[Any]) -> list[_Use]:
    """Today's orders used their first ClOrdID, today's replaces and cancels one each, and earlier
    days' orders the one that they brought into today. A later use overrules an earlier one."""
    o, e, began = orders.c, executions.c, head.day_began_at
    ours = in_partition(o.order_id, head.partition) & (o.kind != OrderKind.QUOTE.value)
    joined = executions.join(orders, o.order_id == e.order_id)

    def used_by_order(clordid: ColumnElement[str], stands: ColumnElement[bool]) -> _Use:
        """One that a replace has superseded stands for no order."""
        ended = o.order_id * BRIEF_BASE + case(_ENDS, value=o.status)
        brief = func.coalesce(case((stands, ended)), NO_ORDER)
        return select(o.session, clordid.label("clordid"), brief.label("brief")).where(ours)

    entered = used_by_order(o.first_clordid, o.first_clordid == o.clordid).where(o.time >= began)
    executed = used_by_order(e.clordid, (e.clordid == o.clordid) | (e.kind == "cancelled"))
    executed = executed.select_from(joined)
    changed = executed.where(
        e.time >= began, e.kind.in_(["replaced", "cancelled"]), e.code.is_(None)
    )
    first_today = (
        connection.scalar(
            select(o.order_id).where(ours, o.time >= began).order_by(o.time, o.order_id).limit(1)
        )
        or head.order_id + 1
    )
    # What expired as the day began belongs to the day before.
    touched = select(e.order_id).where(
        e.order_id < first_today,
        in_partition(e.order_id, head.partition),
        e.time >= began,
        (e.time > began) | (e.kind != "cancelled"),
    )
    carried = (
        executed.where(o.order_id.in_(touched.correlate(None)), e.time < began)
        .ext(distinct_on(e.order_id))
        .order_by(e.order_id, e.exec_id.desc())
    )
    return [carried, entered, changed]
