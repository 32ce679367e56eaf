"""Answers to H and AF. A status report changes nothing, so its ExecID is 0."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from venue.engine import Engine
from venue.fix.encode.compose import compose
from venue.fix.encode.executions import status_report
from venue.fix.encode.instruments import side_value
from venue.fix.encode.rejects import no_such_order, unanswered
from venue.fix.party import Outlet, Party
from venue.fix.reports import pending
from venue.fix.services.requests import MassStatus, OrderStatus, RefusableLookup
from venue.model.orders import Order, OrderKind
from venue.model.state import Finished
from venue.store.reading.recovery import load_orders
from venue.store.tables import orders

if TYPE_CHECKING:
    from sqlalchemy import Connection


def one_order(
    outlet: Outlet, party: Party, request: OrderStatus, time: str, engine: Engine
) -> RefusableLookup | None:
    known = engine.order(party.session, request.clordid)
    if not isinstance(known, Finished):
        outlet.send(
            party.session, "8", _status(party, request, known, time, pending.status(known, engine))
        )
        return None

    def look_up(connection: "Connection") -> Callable[[], None]:
        stored = load_orders(connection, orders.c.order_id == known.order_id)
        body = _status(party, request, stored[0] if stored else None, time)
        return lambda: outlet.send(party.session, "8", body)

    def refuse(code: str, text: str) -> None:
        outlet.send(party.session, *unanswered(party.dialect, "H", request.clordid, code, text))

    return RefusableLookup(look_up, refuse)


def live_orders(
    outlet: Outlet, party: Party, request: MassStatus, time: str, engine: Engine
) -> None:
    """A trading session hears of its own orders, and a drop copy of all its member's."""
    found = [
        order
        for order in engine.live_orders(party.member)
        if order.kind is not OrderKind.QUOTE
        and request.covers(order.terms)
        and (party.role == "dropcopy" or order.terms.session == party.session)
    ]
    dialect = party.dialect
    asked = {584: request.request_id, 911: len(found), 912: "Y"}
    if not found:
        body = no_such_order(dialect, asked, "no live order matches this request", time)
        outlet.send(party.session, "8", body)
    last, others = compose(dialect, "8", asked), compose(dialect, "8", asked | {912: "N"})
    for order in found:
        report = status_report(
            dialect, order, order.terms.clordid, time, pending.status(order, engine)
        )
        outlet.send(party.session, "8", (last if order is found[-1] else others) + report)


def _status(
    party: Party, request: OrderStatus, order: Order | None, time: str, waiting: str | None = None
) -> str:
    dialect = party.dialect
    if order is None:
        side = request.side and side_value(request.side)
        asked = {11: request.clordid, 790: request.request_id, 55: request.symbol, 54: side}
        text = "this session has no such order today; give the order's latest ClOrdID (11)"
        return no_such_order(dialect, asked, text, time)
    reference = compose(dialect, "8", {790: request.request_id})
    return reference + status_report(dialect, order, request.clordid, time, waiting)
