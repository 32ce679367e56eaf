"""Sends the rejects of orders, cancels, replaces and messages that could not be read.

A reject that names a ClOrdID in use carries that order's terms and state. With 39=8 it would tell
the member that a working order is dead. FIX's order state tables F.1.a and F.1.b.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from venue.engine import Engine
from venue.fix.encode import executions, rejects
from venue.fix.encode.executions import rejected, rejected_in_use
from venue.fix.encode.reasons import NO_OFFER
from venue.fix.faults import Refusal
from venue.fix.party import Outlet, Party
from venue.fix.reports import pending
from venue.fix.reports.known_orders import Answer, KnownOrders
from venue.fix.reports.written_orders import CHANGES
from venue.model.codes import Code
from venue.model.commands import Cancel
from venue.model.dates import utc_stamp
from venue.model.events import ChangeRejected, Rejected
from venue.model.orders import Order, Side

#: These answer a message that is stale by the time of any resend.
_NEVER_RESENT = frozenset({"AI", "b", "Y"})


class Rejecter:
    def __init__(
        self,
        parties: Mapping[str, Party],
        drop_copies: Mapping[str, Sequence[Party]],
        outlet: Outlet,
        known: KnownOrders,
    ) -> None:
        self._parties = parties
        self._drop_copies = drop_copies
        self._outlet = outlet
        self._known = known
        self._pendings = count(1)

    def order(self, event: Rejected, time: str, engine: Engine) -> None:
        terms = event.terms
        owner = self._parties.get(terms.session)
        is_buy = event.code == Code.MARKET_TOO_WIDE and terms.side is Side.BUY and not terms.legs
        reason = NO_OFFER if is_buy and engine.nbbo(terms.symbol).offer is None else None

        def send(in_use: Mapping[str, Order]) -> None:
            for party in filter(None, (owner, *self._drop_copies.get(terms.member, ()))):
                if order := in_use.get(terms.clordid):
                    why = event.exec_id, event.code, event.text, time, pending.status(order, engine)
                    body = rejected_in_use(party.dialect, order, terms.clordid, *why)
                else:
                    if party.takes_pending_reports:
                        body = executions.pending_before_reject(party.dialect, event, time)
                        self._outlet.send(party.session, "8", body)
                    body = rejected(party.dialect, event, time, reason)
                self._outlet.send(party.session, "8", body)

        if owner is None:
            send({})
        else:
            self._known.find(owner, "AB" if terms.legs else "D", [terms.clordid], engine, send)

    def pend(self, event: ChangeRejected, now_ns: int, engine: Engine) -> None:
        """For PendingReports=Y, if the request named a live order that has nothing pending."""
        request = event.request
        sender = request if isinstance(request, Cancel) else request.terms
        party, order = (
            self._parties.get(sender.session),
            engine.order(sender.session, request.orig_clordid),
        )
        if not (party and party.takes_pending_reports and isinstance(order, Order)):
            return
        if event.code == Code.DUPLICATE_CLORDID or pending.status(order, engine):
            return
        # The reject has no ExecID to borrow.
        exec_id = f"P{order.order_id}.{now_ns}.{next(self._pendings)}"
        asked = pending.kind_of(request), sender.clordid, request.orig_clordid
        state = executions.at_present(order)
        body = executions.pending(party.dialect, state, exec_id, *asked, utc_stamp(now_ns))
        self._outlet.send(party.session, "8", body)

    def change(self, event: ChangeRejected, time: str, engine: Engine) -> None:
        request = event.request
        sender = request if isinstance(request, Cancel) else request.terms
        party = self._parties.get(sender.session)
        if party is None:
            return

        def send(found: Mapping[str, Order]) -> None:
            order = found.get(request.orig_clordid)
            told = replace(event, order_id=order.order_id, status=order.status) if order else event
            waiting = pending.status(engine.order(party.session, request.orig_clordid), engine)
            body = rejects.change_rejected(party.dialect, told, time, waiting)
            self._outlet.send(party.session, "9", body)

        msg_type = "F" if isinstance(request, Cancel) else "G"
        self._find_replaced(party, msg_type, sender.clordid, request.orig_clordid, engine, send)

    def message(self, refusal: Refusal, exec_id: int, time: str, engine: Engine) -> None:
        party, msg_type = self._parties[refusal.origin.session], refusal.origin.msg_type
        original = refusal.first("41") or ""

        def send(found: Mapping[str, Order]) -> None:
            target = found.get(original) or engine.order(party.session, original)
            context = rejects.Context(
                party.dialect, exec_id, time, target, found, pending.status(target, engine)
            )
            replies = rejects.refuse(refusal, context)
            self._send(party, replies)
            if replies[0][0] == "8":
                for copy in self._drop_copies.get(party.member, ()):
                    theirs = context._replace(dialect=copy.dialect)
                    self._send(copy, rejects.refuse(refusal, theirs))

        if msg_type in CHANGES:
            self._find_replaced(party, msg_type, refusal.first("11") or "", original, engine, send)
        else:
            clordids = [order.fields.get("11", "") for order in refusal.orders]
            self._known.find(party, msg_type, clordids, engine, send)

    def _find_replaced(
        self, party: Party, msg_type: str, clordid: str, original: str, engine: Engine, send: Answer
    ) -> None:
        """A replace sent twice names its order by the ClOrdID that it took away the first time."""
        session = party.session
        if engine.has_used(session, clordid) and engine.order(session, original) is None:
            self._known.find(party, msg_type, [original], engine, send)
        else:
            send({})

    def _send(self, party: Party, replies: Iterable[rejects.Reply]) -> None:
        for msg_type, body in replies:
            send = self._outlet.send_now if msg_type in _NEVER_RESENT else self._outlet.send
            send(party.session, msg_type, body)
