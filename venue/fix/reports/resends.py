"""An order, replace or cancel that is marked as possibly sent before, with tag 97 or 43.

If the venue has had it, the answer is the order's status, and the engine never sees it. If not, it
is a message like any other. FIX's order state table F.1.b, and D31 in FIX 4.2.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from venue.engine import Engine
from venue.fix.encode import rejects
from venue.fix.encode.executions import status_report
from venue.fix.faults import Refusal
from venue.fix.party import Outlet, Party
from venue.fix.reports import pending
from venue.fix.reports.known_orders import KnownOrders
from venue.fix.reports.written_orders import CHANGES, written_orders
from venue.fix.services.requests import Resend
from venue.model.codes import Code
from venue.model.orders import Order
from venue.model.wire import split

_MARK = re.compile(rb"=Y\x01(?<=\x01(?:97|43)...)").search


@dataclass(slots=True)
class LateResend(Resend):
    """Of orders of the day before, which the engine has forgotten."""

    #: None if the database could not say whether it is a resend.
    orders: Mapping[str, Order] | None


def is_marked(message: bytes) -> bool:
    """A quick first test. A data field could hold the same bytes."""
    return _MARK(message) is not None


def recognize(session: str, message: str, decoded: object, engine: Engine) -> Resend | None:
    """A rejected message used no ClOrdID, so it is not recognized, and is judged again."""
    if isinstance(decoded, Refusal) and decoded.code == Code.UNSUPPORTED_MESSAGE:
        return None
    pairs = split(message)
    first = dict(reversed(pairs))
    if "Y" not in (first.get("97"), first.get("43")):
        return None
    msg_type, original = first.get("35", ""), None
    if msg_type in CHANGES:
        clordids, original = [first.get("11", "")], first.get("41", "")
        change = session, clordids[0], original, engine
        if not (_may_be_one_order(*change) or _waiting_for(*change)):
            return None
    else:
        clordids = [order.get("11", "") for order in written_orders(pairs)]
    if clordids and all(engine.has_used(session, clordid) for clordid in clordids):
        return Resend(session, msg_type, tuple(dict.fromkeys(clordids)), original)
    return None


def answer(
    outlet: Outlet, known: KnownOrders, party: Party, resend: Resend, time: str, engine: Engine
) -> None:
    original = f"41={resend.orig_clordid}\x01" if resend.orig_clordid else ""

    def send(orders: Mapping[str, Order]) -> None:
        for clordid, order in orders.items():
            report = status_report(
                party.dialect, order, clordid, time, pending.status(order, engine)
            )
            outlet.send(party.session, "8", original + report)

    if isinstance(resend, LateResend):
        if resend.orders is None:
            why = Code.DATABASE_UNAVAILABLE, "the venue cannot tell if it had this order; try again"
            about = resend.msg_type, resend.clordids[0]
            outlet.send(party.session, *rejects.unanswered(party.dialect, *about, *why))
        else:
            send(resend.orders)
    elif order := _waiting_for(
        party.session, resend.clordids[0], resend.orig_clordid or "", engine
    ):
        send({resend.clordids[0]: order})
    else:
        known.find(party, resend.msg_type, resend.clordids, engine, send)


def _waiting_for(session: str, clordid: str, original: str, engine: Engine) -> Order | None:
    """The order on which this very cancel or replace is pending."""
    order = engine.order(session, original)
    if isinstance(order, Order) and order.routed and (change := engine.waiting_change(order)):
        return order if pending.clordid_of(change) == clordid else None
    return None


def _may_be_one_order(session: str, clordid: str, original: str, engine: Engine) -> bool:
    """A cancel or replace that was carried out has used two ClOrdIDs, and ended the first."""
    before, after = engine.order(session, original), engine.order(session, clordid)
    if isinstance(before, Order) or not engine.has_used(session, original):
        return False
    return before is None or (after is not None and after.order_id == before.order_id)
