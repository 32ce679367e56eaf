"""What can be wrong with a message before the market's rules see it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from venue.fix.spec import label
from venue.model.codes import Code
from venue.model.commands import Refuse
from venue.model.orders import NewOrder

_SHOWN_MAX = 40


class Fault(ValueError):
    """A code, a sentence that says what to change, and the tag to blame if there is one."""

    def __init__(self, code: str, text: str, tag: int | None = None, reason: str = "5") -> None:
        super().__init__(text)
        self.code = code
        self.text = text
        self.tag = tag
        #: The SessionRejectReason, should a session-level Reject be the answer.
        self.reason = reason


class Violation(Fault):
    """Of the dictionary, on a strict session. A session-level Reject is always the answer."""


def missing(tag: int, when: str = "") -> Fault:
    return Fault(Code.MISSING_FIELD, f"{label(tag)} is required {when}".rstrip(), tag, "1")


def invalid(tag: int, advice: str, code: str = Code.INVALID_FIELD) -> Fault:
    return Fault(code, f"{label(tag)} {advice}", tag)


def shown(value: str) -> str:
    """A sender's text, made short and plain enough to quote back."""
    return ascii(value[:_SHOWN_MAX]) + ("..." if len(value) > _SHOWN_MAX else "")


class Origin(NamedTuple):
    """Which message a reject refers to."""

    session: str
    msg_type: str
    seq_num: str


class RefusedOrder(NamedTuple):
    #: Its own fields and those that it shares, unchecked.
    fields: dict[str, str]
    #: Its series or underlying, if that much can be read.
    symbol: str | None


@dataclass(slots=True)
class Refusal(Refuse):
    """A refused message, with what its reply needs."""

    origin: Origin
    tag: int | None
    reason: str
    #: Every value of each tag, in order, unchecked.
    fields: dict[str, list[str]]
    orders: Sequence[RefusedOrder] = ()
    breaks_dictionary: bool = False
    #: Its orders, if it is refused though they could be read.
    terms: Sequence[NewOrder] = ()
    #: What a reaction wants in the reply in place of the venue's own. None takes a tag out.
    dictated: Sequence[tuple[int, str | None]] = ()

    def first(self, tag: str) -> str | None:
        return next(filter(None, self.fields.get(tag, ())), None)
