"""Pending New, Pending Cancel and Pending Replace.

A cancel or replace really is pending while some of its order is on an away market. Every other
request is answered at once, and a session with PendingReports=Y gets a pending report first.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from venue.engine import Engine
from venue.fix.encode import executions
from venue.fix.encode.executions import PENDING_CANCEL, PENDING_NEW, PENDING_REPLACE
from venue.fix.party import Party
from venue.model import events as e
from venue.model.commands import Cancel, Command, Replace
from venue.model.orders import Order
from venue.model.state import Finished


def clordid_of(request: Cancel | Replace) -> str:
    return request.clordid if isinstance(request, Cancel) else request.terms.clordid


def kind_of(request: Cancel | Replace) -> str:
    return PENDING_CANCEL if isinstance(request, Cancel) else PENDING_REPLACE


def status(order: Order | Finished | None, engine: Engine) -> str | None:
    """The OrdStatus of an order that has a change waiting, which outranks any other."""
    if isinstance(order, Order) and order.routed and (it := engine.waiting_change(order.order_id)):
        return kind_of(it)
    return None


def answers(event: object, command: Command) -> bool:
    """Whether an event answers this very command, and not a change that has been waiting."""
    if isinstance(event, e.Replaced):
        return isinstance(command, Replace) and event.order.terms.clordid == command.terms.clordid
    if isinstance(event, e.Cancelled):
        return isinstance(command, Cancel) and event.clordid == command.clordid
    return isinstance(event, e.ChangeRejected) and event.request is command


def before_answer(party: Party, event: e.Execution, command: Command, time: str) -> str | None:
    """Shows the order as the request found it. Its ExecID is the answer's, after a P."""
    order, exec_id = event.order, f"P{event.exec_id}"
    if isinstance(event, e.Accepted):
        clordid = order.terms.clordid
        return executions.pending(party.dialect, event, exec_id, PENDING_NEW, clordid, None, time)
    if not isinstance(command, Cancel | Replace) or not answers(event, command):
        return None
    terms = (isinstance(event, e.Replaced) and event.before) or order.terms
    found = replace(event, order=replace(order, terms=terms), leaves=terms.quantity - event.filled)
    request = kind_of(command), clordid_of(command), command.orig_clordid
    return executions.pending(party.dialect, found, exec_id, *request, time)


class Returns:
    """The changes that one command settled, because their orders' contracts came back.

    By the time a fill is reported, such an order has already changed.
    """

    def __init__(self, command: Command, events: Sequence[e.Event]) -> None:
        self._command = command
        self._events = events

    def as_filled(self, fill: e.Filled, engine: Engine) -> tuple[e.Filled, str | None]:
        """A fill with the terms that its order had then, and the status of a change that waited."""
        answer, last_exec_id = self._settled.get(fill.order.order_id, (None, 0))
        if answer is None or fill.exec_id > last_exec_id:
            return fill, status(fill.order, engine)
        if isinstance(answer, e.Replaced):
            terms = answer.before or fill.order.terms
            return replace(fill, order=replace(fill.order, terms=terms)), PENDING_REPLACE
        return fill, PENDING_CANCEL if isinstance(answer, e.Cancelled) else kind_of(answer.request)

    @cached_property
    def _settled(self) -> dict[int, tuple[e.Replaced | e.Cancelled | e.ChangeRejected, int]]:
        """By order, the answer, and the ExecID of the last fill before it."""
        settled: dict[int, tuple[e.Replaced | e.Cancelled | e.ChangeRejected, int]] = {}
        last_exec_id = 0
        for event in self._events:
            if isinstance(event, e.Filled):
                last_exec_id = event.exec_id
            elif answers(event, self._command):
                continue
            elif isinstance(event, e.ChangeRejected):
                settled[event.order_id or 0] = event, last_exec_id
            elif isinstance(event, e.Replaced) or (
                isinstance(event, e.Cancelled) and event.clordid
            ):
                settled[event.order.order_id] = event, last_exec_id
        return settled
