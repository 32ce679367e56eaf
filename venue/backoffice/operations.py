"""Operators' actions, checked here and carried out by the sequencer."""

from collections.abc import Callable
from typing import NamedTuple

from sqlalchemy import Engine

from venue.backoffice.errors import BadFilter
from venue.backoffice.queries.filters import parse_value, stored
from venue.backoffice.queries.typed import parse_id, parse_symbol, parse_ticker
from venue.backoffice.reader import explained
from venue.store.requests import Action, Outcome, submit


class _Target(NamedTuple):
    what: str
    parse: Callable[[str], object]


_SYMBOL = _Target("a series or a stock", parse_symbol)
_STOCK = _Target("a stock", parse_ticker)
_TARGETS = {
    Action.HALT: _SYMBOL,
    Action.RESUME: _SYMBOL,
    Action.CANCEL_MEMBER: _Target("a member", stored),
    Action.NOS_REFUSE: _STOCK,
    Action.NOS_ACCEPT: _STOCK,
    Action.BUST: _Target("a trade's ID", parse_id),
}
#: With several partitions, the request as a whole has the first of these that any gave.
_WORST_FIRST = ("expired", "refused", "done")


def perform(primary: Engine, operator: str, action: Action, target: str, reason: str) -> Outcome:
    target, reason = _checked_target(action, target), parse_value("reason", reason, _one_line)
    if action is Action.BUST and not reason:
        raise BadFilter("reason", "a bust needs one, and both sides are sent it")
    with explained():
        answers = submit(primary, operator, action, target, reason)
    worst = min((answer.outcome for answer in answers), key=_WORST_FIRST.index)
    details = dict.fromkeys(answer.detail for answer in answers if answer.detail)
    return Outcome(worst, "; ".join(details))


def _checked_target(action: Action, text: str) -> str:
    target = _TARGETS.get(action)
    if target is None:
        # Ignoring it would close the whole market for someone who meant one class.
        if text.strip():
            raise BadFilter("target", f"{action} is for the whole market and takes none")
        return ""
    if not text.strip():
        raise BadFilter("target", f"{action} needs {target.what}")
    return str(parse_value("target", text, target.parse))


def _one_line(text: str) -> str:
    """A reason may go out in a FIX field, where SOH would end it."""
    words = " ".join(text.split())
    if not words.isprintable():
        raise ValueError("it has a control character")
    return words
