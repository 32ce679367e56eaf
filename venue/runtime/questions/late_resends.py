"""An order that is sent again with PossResend (97) after the date has rolled.

A new day frees the ClOrdIDs of finished orders, so the engine would take it as new and it would
trade twice. But a client may also use a ClOrdID again, so only the same order counts as a resend.
PossDupFlag (43) needs no such care, since a sequence number is run only once.
"""

from collections.abc import Sequence
from datetime import date
from functools import partial

from sqlalchemy import Connection, select
from sqlalchemy.exc import DBAPIError

from venue.engine import Engine
from venue.fix.reports.resends import LateResend
from venue.model.commands import NewPixl
from venue.model.orders import NewOrder, Order, OrderKind
from venue.model.text import from_wire
from venue.model.wire import split
from venue.runtime.commits.committer import Committer
from venue.runtime.questions.reader import Reader
from venue.store.reading.recovery import load_orders
from venue.store.tables import in_partition, orders


class LateResends:
    def __init__(self, committer: Committer, reader: Reader, partition: int) -> None:
        self._committer = committer
        self._reader = reader
        self._partition = partition
        self._committed_through: date | None = None

    def recognize(
        self, command: NewOrder | NewPixl, message: bytes, engine: Engine
    ) -> LateResend | None:
        """It reads while nothing else runs, so that a new order keeps its turn."""
        since = engine.day.previous_date
        if since is None or b"\x0197=Y\x01" not in message:
            return None
        first = dict(reversed(split(from_wire(message))))
        sent = [command.agency, command.initiating] if isinstance(command, NewPixl) else [command]
        if first.get("97") != "Y" or any(engine.has_used(it.session, it.clordid) for it in sent):
            return None
        if self._committed_through != since:
            self._committer.commit_now()
            self._committed_through = since
        clordids = tuple(terms.clordid for terms in sent)
        resend = partial(LateResend, sent[0].session, first["35"], clordids, None)
        try:
            found = self._reader.read_now(partial(self._earlier, sent=sent, since=since))
        except DBAPIError:
            return resend(None)
        return resend(found) if len(found) == len(sent) else None

    def _earlier(
        self, connection: Connection, sent: Sequence[NewOrder], since: date
    ) -> dict[str, Order]:
        o, found = orders.c, {}
        for terms in sent:
            namesakes = select(o.order_id).where(
                o.first_clordid == terms.clordid,
                o.session == terms.session,
                o.trade_date >= since,
                o.kind != OrderKind.QUOTE.value,
                in_partition(o.order_id, self._partition),
            )
            for order_id in connection.scalars(namesakes).all():
                (order,) = load_orders(connection, o.order_id == order_id)
                if _is_same(order, terms):
                    found[terms.clordid] = order
        return found


def _is_same(order: Order, sent: NewOrder) -> bool:
    """A replace may have changed the size and the price."""

    def instrument(terms: NewOrder) -> object:
        return terms.symbol, terms.side, [leg[:3] for leg in terms.legs]

    had = order.terms
    is_alike = (had.quantity, had.price_cents) == (sent.quantity, sent.price_cents)
    return instrument(had) == instrument(sent) and (is_alike or had.clordid != sent.clordid)
