"""Finds the orders that a session's ClOrdIDs have stood for today.

The engine holds an order only while it lives, and only under its latest ClOrdID. Any other is read
from the database, so its answer comes a little later.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from sqlalchemy import Connection, Text, literal_column, select, union_all

from venue.engine import Engine
from venue.fix.encode import rejects
from venue.fix.party import Outlet, Party
from venue.fix.services.requests import RefusableLookup
from venue.model.orders import Order, OrderKind
from venue.model.state import Finished
from venue.store.reading.recovery import load_orders
from venue.store.tables import executions, orders

#: Starts a look-up for the session named.
LookUp = Callable[[str, RefusableLookup], None]
#: Sends an answer, given the orders by ClOrdID.
Answer = Callable[[Mapping[str, Order]], None]

_READS_MAX = 3
# Written into the SQL, to match the partial index.
_RENAMING = [literal_column(f"'{kind}'", Text) for kind in ("replaced", "cancelled")]


@dataclass(frozen=True, slots=True)
class _Question:
    party: Party
    msg_type: str
    clordids: list[str]
    engine: Engine
    answer: Answer


class KnownOrders:
    """With no `look_up`, it finds only what the engine holds."""

    def __init__(self, outlet: Outlet, look_up: LookUp | None) -> None:
        self._outlet = outlet
        self._look_up = look_up

    def find(
        self, party: Party, msg_type: str, clordids: Collection[str], engine: Engine, answer: Answer
    ) -> None:
        """Calls `answer`, at once if it can. A ClOrdID that is not in use is left out."""
        used = [clordid for clordid in clordids if engine.has_used(party.session, clordid)]
        self._ask(_Question(party, msg_type, used, engine, answer), _READS_MAX)

    def _ask(self, question: _Question, reads_left: int) -> None:
        party, engine = question.party, question.engine
        held = {clordid: engine.order(party.session, clordid) for clordid in question.clordids}
        live = {clordid: order for clordid, order in held.items() if isinstance(order, Order)}
        if len(live) == len(held) or self._look_up is None:
            question.answer(live)
            return

        def read(connection: Connection) -> Callable[[], None]:
            stored = {
                clordid: order
                for clordid, known in held.items()
                for order in _stored(connection, party.session, clordid, known)
            }
            return lambda: self._answer(question, stored, reads_left - 1)

        def refuse(code: str, text: str) -> None:
            about = question.msg_type, question.clordids[0]
            self._outlet.send(party.session, *rejects.unanswered(party.dialect, *about, code, text))

        self._look_up(party.session, RefusableLookup(read, refuse))

    def _answer(self, question: _Question, stored: dict[str, Order], reads_left: int) -> None:
        """Trading went on during the read, and an answer must not be older than the last report."""
        for clordid, order in stored.items():
            if order.leaves:
                present = question.engine.order(question.party.session, order.terms.clordid)
                if isinstance(present, Order):
                    stored[clordid] = present
                elif reads_left:
                    self._ask(question, reads_left)
                    return
        question.answer(stored)


def _stored(
    connection: Connection, session: str, clordid: str, known: Order | Finished | None
) -> list[Order]:
    order_id = known.order_id if known else _last_called(connection, session, clordid)
    return load_orders(connection, orders.c.order_id == order_id)


def _last_called(connection: Connection, session: str, clordid: str) -> int | None:
    """Earlier days may have had the same ClOrdID, for other orders."""
    o, e = orders.c, executions.c
    ours = (o.session == session) & (o.kind != OrderKind.QUOTE.value)
    entered = select(o.order_id, o.time).where(ours, o.first_clordid == clordid)
    renamed = (
        select(e.order_id, e.time)
        .join_from(executions, orders, o.order_id == e.order_id)
        .where(ours, e.kind.in_(_RENAMING), e.clordid == clordid, e.code.is_(None))
    )
    uses = union_all(entered, renamed).subquery()
    newest = select(uses.c.order_id).order_by(uses.c.time.desc(), uses.c.order_id.desc())
    order_id: int | None = connection.scalar(newest.limit(1))
    return order_id
