"""The messages that have come and that no line has accounted for.

Reports on different orders may be expected in any order, as the rules fix none. Those on one
order must be expected as they came, but for the legs of one fill.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from venue.cert.runner.results import Failure
from venue.fix.notation import vocabulary
from venue.fix.notation.matching import Comparison, compare, side_by_side
from venue.fix.notation.message import DISCONNECT, FAULT, Message
from venue.fix.notation.patterns import Field, Pattern, Test
from venue.fix.notation.words import Line

Found = TypeVar("Found")

#: Sent to everyone, so a script may expect them but need not: notices, halts, the open and close.
BROADCASTS = frozenset({"R", "f", "h"})
#: ExecType of the reports that come before the answer itself.
PENDING = frozenset("A6E")
_REFUSALS = frozenset({"3", "j", "5", DISCONNECT, FAULT})


@dataclass(eq=False)
class Arrival:
    message: Message
    #: It fails nothing if it is never expected.
    optional: bool
    #: It is optional, and something has been sent since it came.
    stale: bool = False
    #: The line that was being played when it came, which most often caused it.
    line: Line | None = None


class Inbox:
    def __init__(self, whose: str) -> None:
        #: Begins a sentence about one of its messages: "BROKER1 received".
        self.whose = whose
        #: Every message must be expected in the order it came.
        self.strict = False
        #: Something that was looked for had not come yet.
        self.waited = False
        #: The line that is being played.
        self.line: Line | None = None
        self.changed = threading.Condition()
        self._arrivals: list[Arrival] = []
        self._ignored: list[Pattern | None] = []

    def put(self, message: Message, *, optional: bool = False) -> None:
        with self.changed:
            optional = optional or self._ignores(message)
            self._arrivals.append(Arrival(message, optional, line=self.line))
            self.changed.notify_all()

    def wait(self, look: Callable[[], Found], seconds: float) -> Found:
        with self.changed:
            if (found := look()) or not seconds:
                return found
            self.waited = True
            return self.changed.wait_for(look, seconds)

    def ignore(self, pattern: Pattern | None) -> None:
        with self.changed:
            self._ignored.append(pattern)
            for arrival in self._arrivals:
                arrival.optional |= self._ignores(arrival.message)

    def age(self, *, everything: bool = False) -> None:
        with self.changed:
            for arrival in self._arrivals:
                arrival.optional |= everything
                arrival.stale = arrival.optional

    def clear(self) -> None:
        with self.changed:
            self._arrivals.clear()
            self._ignored.clear()

    def take(self, patterns: Sequence[Pattern], seconds: float) -> Comparison:
        """Removes the message that one of the patterns describes, or says why there is none."""
        with self.changed:
            self.wait(lambda: self._match(patterns) or self._is_hopeless(patterns), seconds)
            if not (match := self._match(patterns)):
                raise self._mismatch(patterns, seconds)
            arrival, pattern, comparison = match
            if earlier := self._passed_over(arrival):
                reason = f"{self.whose} {_named(earlier)} before the one expected"
                raise Failure(reason, side_by_side(pattern, earlier))
            self._arrivals.remove(arrival)
            return comparison

    def next_for(self, clordid: str, seconds: float) -> Message | None:
        """The order's next execution report, which stays in the inbox."""

        def look() -> Message | None:
            waiting = (arrival.message for arrival in self._arrivals if not _is_passed(arrival))
            return next((m for m in waiting if m.type == "8" and m.get(11) == clordid), None)

        self.wait(lambda: look() or self._has_ended(), seconds)
        return self.wait(look, 0)

    def remove(self, message: Message) -> None:
        with self.changed:
            self._arrivals = [each for each in self._arrivals if each.message is not message]

    def unexpected(self) -> list[Message]:
        with self.changed:
            return [arrival.message for arrival in self._arrivals if not arrival.optional]

    def require_none(self, pattern: Pattern | None, seconds: float) -> None:
        def look() -> Message | None:
            for arrival in self._arrivals:
                message = arrival.message
                if pattern is not None:
                    if not arrival.stale and compare(pattern, message).agrees:
                        return message
                elif not arrival.optional or (message.type in BROADCASTS and not arrival.stale):
                    return message
            return None

        if found := self.wait(look, seconds):
            raise self.surprise(found)

    def surprise(self, message: Message) -> Failure:
        if message.type in (DISCONNECT, FAULT):
            return Failure(str(message))
        text = f" ({message.get(58)})" if message.get(58) else ""
        reason = f"{self.whose} {_named(message)} that was not expected{text}"
        return Failure(reason, side_by_side(None, message))

    def left_over(self, message: Message) -> Failure:
        """For a message that no line expected: the failure is at the line that brought it."""
        failure = self.surprise(message)
        if message.type not in (DISCONNECT, FAULT):
            reason = f"{failure.reason}: it came at this line, and no later line expects it"
            failure = Failure(reason, failure.rows)
        with self.changed:
            failure.line = next(each.line for each in self._arrivals if each.message is message)
        return failure

    def _ignores(self, message: Message) -> bool:
        return message.type not in (DISCONNECT, FAULT) and any(
            pattern is None or compare(pattern, message).agrees for pattern in self._ignored
        )

    def _match(self, patterns: Sequence[Pattern]) -> tuple[Arrival, Pattern, Comparison] | None:
        fresh = [arrival for arrival in self._arrivals if not arrival.stale]
        for arrival in fresh + [each for each in reversed(self._arrivals) if each.stale]:
            for pattern in (each for each in patterns if each.type == arrival.message.type):
                if (comparison := compare(pattern, arrival.message)).agrees:
                    return arrival, pattern, comparison
        return None

    def _passed_over(self, match: Arrival) -> Message | None:
        for arrival in self._arrivals[: self._arrivals.index(match)]:
            if not arrival.optional and (self.strict or _follows(match.message, arrival.message)):
                return arrival.message
        return None

    def _has_ended(self) -> bool:
        return any(message.type in (DISCONNECT, FAULT) for message in self.unexpected())

    def _is_hopeless(self, patterns: Sequence[Pattern]) -> bool:
        """Whether what has come would have to be expected first, so that waiting is of no use."""
        waiting = self.unexpected()
        if self._has_ended() or (self.strict and waiting):
            return True
        ids = {_clordid(pattern) for pattern in patterns}
        return len(ids) == 1 and any(
            m.type == "8" and m.get(11) in ids - {None} and not is_leg(m) for m in waiting
        )

    def _mismatch(self, patterns: Sequence[Pattern], seconds: float) -> Failure:
        wanted = " or ".join(dict.fromkeys(vocabulary.type_label(each.type) for each in patterns))
        pairs = [
            (pattern, arrival.message)
            for arrival in self._arrivals
            for pattern in patterns
            if not arrival.optional or (arrival.message.type == pattern.type and not arrival.stale)
        ]
        if not pairs:
            within = f" within {seconds:g} s" if seconds else ""
            return Failure(f"{self.whose} no {wanted}{within}", side_by_side(patterns[0], None))
        if self.strict and (waiting := self.unexpected()):
            pairs = [(pattern, waiting[0]) for pattern in patterns]
        pattern, message = max(pairs, key=lambda pair: _likeness(*pair))
        if message.type in (DISCONNECT, FAULT):
            return Failure(f"{wanted} was expected, but {message}")
        if message.type == pattern.type:
            reason = f"{self.whose} {_named(message)} whose {compare(pattern, message).differences}"
        else:
            reason = f"{self.whose} {_named(message)}, not {wanted}"
        if message.get(58) and not any(getattr(part, "tag", 0) == 58 for part in pattern.parts):
            reason += f" ({message.get(58)})"
        return Failure(reason, side_by_side(pattern, message))


def is_leg(report: Message) -> bool:
    return report.get(442) == "2"


def _is_passed(arrival: Arrival) -> bool:
    return arrival.stale or (arrival.optional and arrival.message.get(150) in PENDING)


def _follows(later: Message, earlier: Message) -> bool:
    same_order = later.type == earlier.type == "8" and later.get(37) == earlier.get(37)
    return same_order and later.get(150) != "8" and not (is_leg(later) and is_leg(earlier))


def _clordid(pattern: Pattern) -> str | None:
    fields = (part for part in pattern.parts if isinstance(part, Field))
    return next((f.value for f in fields if f.tag == 11 and f.test is Test.EQUALS), None)


def _likeness(pattern: Pattern, message: Message) -> tuple[bool, bool, bool, int]:
    clordid = _clordid(pattern)
    same_order = clordid is not None and clordid in (message.get(11), message.get(379))
    # An order's earliest report is the one that the script has to account for next.
    if same_order and not is_leg(message):
        return True, True, True, 0
    agreed = sum(bool(row.agrees) for row in compare(pattern, message).rows)
    return (
        same_order,
        message.type in _REFUSALS - {DISCONNECT},
        message.type == pattern.type,
        agreed,
    )


def _named(message: Message) -> str:
    label = vocabulary.type_label(message.type)
    return f"{'an' if label[0] in 'AEIOU' else 'a'} {label}"
