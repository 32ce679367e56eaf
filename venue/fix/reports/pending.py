"""Pending New, Pending Cancel and Pending Replace.

A cancel or replace really is pending while some of its order is on an away market. Every other
request is answered at once, and a session with PendingReports=Y gets a pending report first.
"""

from collections.abc import Sequence
from dataclasses import replace

from venue.engine import Engine
from venue.fix.encode import executions
from venue.fix.encode.executions import PENDING_CANCEL, PENDING_NEW, PENDING_REPLACE
from venue.fix.party import Party
from venue.model import events as e
from venue.model.commands import Cancel, Command, Replace
from venue.model.orders import Order
from venue.model.state import Finished

Answer = e.Replaced | e.Cancelled | e.ChangeRejected


def clordid_of(request: Cancel | Replace) -> str:
    return request.clordid if isinstance(request, Cancel) else request.terms.clordid


def kind_of(request: Cancel | Replace) -> str:
    return PENDING_CANCEL if isinstance(request, Cancel) else PENDING_REPLACE


def status(order: Order | Finished | None, engine: Engine) -> str | None:
    """The OrdStatus of an order that has a change waiting, which outranks any other."""
    if isinstance(order, Order) and order.routed and (it := engine.waiting_change(order)):
        return kind_of(it)
    return None


def answers(event: object, command: Command) -> bool:
    """Whether an event answers this very command, and not a change that has been waiting."""
    if isinstance(event, e.Replaced):
        return isinstance(command, Replace) and event.terms.clordid == command.terms.clordid
    if isinstance(event, e.Cancelled):
        return isinstance(command, Cancel) and event.clordid == command.clordid
    return isinstance(event, e.ChangeRejected) and event.request is command


def before_answer(party: Party, event: e.Execution, command: Command, time: str) -> str | None:
    """Shows the order as the request found it. Its ExecID is the answer's, after a P."""
    order, exec_id = event.order, f"P{event.exec_id}"
    if isinstance(event, e.Accepted):
        clordid = event.terms.clordid
        return executions.pending(party.dialect, event, exec_id, PENDING_NEW, clordid, None, time)
    if not isinstance(command, Cancel | Replace) or not answers(event, command):
        return None
    terms = (isinstance(event, e.Replaced) and event.before) or event.terms
    found = replace(event, order=replace(order, terms=terms), leaves=terms.quantity - event.filled)
    request = kind_of(command), clordid_of(command), command.orig_clordid
    return executions.pending(party.dialect, found, exec_id, *request, time)


def late_answers(command: Command, events: Sequence[e.Event]) -> dict[int | None, Answer]:
    """By order, the answer to a change that waited until this command brought contracts back."""
    late: dict[int | None, Answer] = {}
    for event in events:
        if isinstance(event, Answer) and not answers(event, command):
            if isinstance(event, e.ChangeRejected):
                late[event.order_id] = event
            elif isinstance(event, e.Replaced) or event.clordid:
                late[event.order.order_id] = event
    return late


def status_before(answer: Answer | None) -> str | None:
    """The pending status of an order whose away fill comes just before `answer`."""
    if isinstance(answer, e.Replaced):
        return PENDING_REPLACE
    if isinstance(answer, e.ChangeRejected):
        return kind_of(answer.request)
    return PENDING_CANCEL if answer else None
