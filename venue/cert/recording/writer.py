"""Writes a `send` for each of the broker's messages, and an `expect` for each of the venue's."""

import re
import time
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path

from venue.cert.language.names import NOW, TODAY
from venue.cert.language.setup import Setup
from venue.cert.recording.aliases import Aliases
from venue.cert.recording.conversation import Session, Turn, code_of, conversation
from venue.cert.recording.other_side import OtherSide, auction_variable, is_fill, trade_tag
from venue.cert.recording.sessions import Sessions
from venue.cert.runner.inbox import is_leg
from venue.errors import VenueError
from venue.files.fix_log import read_log
from venue.fix.notation import vocabulary
from venue.fix.notation.message import HEADER_TAGS, SECRET_TAGS, Message
from venue.fix.notation.words import decimal_of
from venue.fix.spec import FIELDS, MESSAGES
from venue.model.codes import Code
from venue.model.dates import new_york_date
from venue.model.text import printable

_LINE_WIDTH = 100
_UNSENT = HEADER_TAGS | SECRET_TAGS | {95, 369}
_TIMES = {60: f"${NOW}", 75: f"${TODAY}"}
#: By message type, the fields that say what happened. The rest are echoes, IDs or wording.
_CHECKED = {
    "8": (11, 41, 150, 39, 54, 38, 44, 14, 151, 103),
    "9": (11, 41, 39, 434, 102),
    "3": (371, 372, 373),
    "j": (372, 380),
    "r": (11, 531, 533),
    "AI": (117, 297),
    "b": (117, 297),
    "Y": (262, 281),
    "AQ": (568, 749, 750),
}
#: Market data and lists show the whole market, which the script does not bring back.
_IGNORED = ("W", "X", "y", "d", "AE", "S")
_PRICE_BOUND = frozenset(
    {
        Code.AWAY_MARKET,
        Code.CROSS_AT_CUSTOMER_PRICE,
        Code.CROSS_OUTSIDE_MARKET,
        Code.RESPONSE_OUTSIDE_MARKET,
        Code.RULE_201,
        Code.STOP_NOT_IMPROVED,
        Code.STOP_OUTSIDE_MARKET,
    }
)
_PLAIN = re.compile(r"[\w.:-]+", re.ASCII)
#: What would end a line or a quoted value, or be read as a space.
_UNWRITABLE = re.compile("[\x00-\x1f\x7f-\xa0\u2028\u2029]")


def script_from_log(log: Path, setup: Setup) -> str:
    """`setup` is the venue that the script will run on. What that lacks, the script declares."""
    turns, left_out = conversation(read_log(log))
    if not any(turn.to_venue and turn.message.type not in ("A", "5") for turn in turns):
        raise VenueError(f"{log} has no order or request to record, with CompIDs (49 and 56)")
    if all(turn.to_venue for turn in turns):
        raise VenueError(f"{log} has only the broker's messages; record a log of both directions")
    heading = [f"title  Recorded from {printable(log.name)}"]
    if left_out:
        heading.append(
            f"# Left out: {len(left_out)} messages about orders from before the log begins, "
            f"the first on its line {left_out[0].line_number}."
        )
    return "\n".join([*heading, "", *_Writer(turns, setup).lines(), ""])


class _Writer:
    def __init__(self, turns: list[Turn], setup: Setup) -> None:
        self.turns = turns
        self.aliases = Aliases(turns, setup, new_york_date(time.time_ns()))
        self.sessions = Sessions(turns, setup)
        self.others = OtherSide(turns, self.aliases, self.sessions.has_feed())
        sent = [pair for turn in turns if turn.to_venue for pair in turn.message.pairs]
        #: The venue's IDs that a later line needs, by kind and logged value.
        self.needed = {("order", value) for tag, value in sent if tag == 37}
        self.needed |= {("auction", value) for tag, value in sent if tag == 9370}
        self.needed |= {("auction", auction) for auction in self.others.auctions}
        busts = (turn.message for turn in turns if _is_bust(turn.message))
        self.needed |= {("trade", bust.get(trade_tag(bust)) or "") for bust in busts}
        self.variables: dict[tuple[str, str], str] = {}
        self.numbers = count(1)
        self.fills = self._fills_together()

    def lines(self) -> Iterator[str]:
        yield from self.aliases.declarations()
        yield from self.sessions.declarations(self.aliases.underlyings())
        yield from self.others.declarations()
        replies = {(turn.session, turn.message.type) for turn in self.turns if not turn.to_venue}
        for session, name in self.sessions.names.items():
            yield from (f"{name} ignore {_type(k)}" for k in _IGNORED if (session, k) in replies)
        breaks = self._breaks()
        for turn in self.turns:
            name, message = self.sessions.names[turn.session], turn.message
            if self.others.before[turn] or (turn.to_venue and message.type not in ("A", "5")):
                yield ""
            yield from self.others.before[turn]
            if not turn.to_venue:
                yield from self._expectation(name, turn)
            elif message.type not in ("A", "5", "3", "j"):
                yield _wrapped(f"{name} send {_type(message.type)}", self._sent(message))
            yield from self.others.after[turn]
            if turn in breaks:
                yield f"{name} {breaks[turn]}"

    def _fills_together(self) -> dict[Turn, list[Message]]:
        """An order's fills that came in one burst, under the first of them.

        How an allocation is split into reports depends on who took part, so its sum is checked.
        """
        together: dict[Turn, list[Message]] = {}
        burst: dict[tuple[Session, str | None], list[Message]] = {}
        for turn in self.turns:
            fill, key = turn.message, (turn.session, turn.message.get(11))
            stands_alone = ("trade", fill.get(trade_tag(fill))) in self.needed
            if self.others.before[turn] or stands_alone or not (is_fill(fill) or is_leg(fill)):
                burst = {}
            if is_fill(fill):
                if key not in burst:
                    together[turn] = burst[key] = []
                burst[key].append(fill)
            if stands_alone:
                burst = {}
        return together

    def _breaks(self) -> dict[Turn, str]:
        """Where a session left or came back. Leaving may have cancelled its orders and quotes."""
        breaks: dict[Turn, str] = {}
        last: dict[Session, Turn] = {}
        for turn in self.turns:
            if turn.message.type != "A":
                last[turn.session] = turn
            elif not turn.to_venue and (left := last.pop(turn.session, None)):
                breaks[left] = "logout" if left.message.type == "5" else "disconnect"
                breaks[turn] = "logon"
        if len(last) > 1:
            breaks |= {left: "logout" for left in last.values() if left.message.type == "5"}
        return breaks

    def _sent(self, message: Message) -> Iterator[str]:
        expiries = self.aliases.variables(message)
        for place, (tag, value) in enumerate(message.pairs):
            if tag not in _UNSENT:
                captured = self.variables.get(({37: "order", 9370: "auction"}.get(tag, ""), value))
                variable = f"${captured}" if captured else expiries.get(place) or _TIMES.get(tag)
                yield f"{_tag(tag)}={variable}" if variable else _field(tag, value)

    def _expectation(self, name: str, turn: Turn) -> Iterator[str]:
        message = turn.message
        if _is_bust(message):
            # One bust is reported to both sides, and for every leg.
            if trade := self.variables.pop(("trade", message.get(trade_tag(message)) or ""), None):
                yield f"operator bust ${trade}"
        elif is_leg(message):
            # `expect fills` takes these, and checks that they add up.
            return
        if is_fill(message):
            if fills := self.fills.get(turn):
                traded = ", ".join(map(_traded, fills))
                state = _checked(message, (39, 14, 151) if len(fills) == 1 else ())
                start = f"{name} expect fills {_text(message.get(11) or '')} {traded}"
                yield _wrapped(start, [*state, *self._captures(message)])
        elif message.type in _CHECKED:
            fields = [*_checked(message, _CHECKED[message.type]), *self._captures(message)]
            code = code_of(message)
            if code in _PRICE_BOUND and not self.sessions.has_feed():
                yield "# This needs prices that the log may not show. Set them above:"
                yield f"# {printable(message.get(58) or '')}"
            line = _wrapped(f"{name} expect {_type(message.type)}", fields)
            yield f"{line} {code}" if code else line
        elif message.type == "R" and (captures := list(self._captures(message))):
            yield _wrapped(f"{name} expect notice", [*_checked(message, (54, 38, 44)), *captures])

    def _captures(self, message: Message) -> Iterator[str]:
        kinds = {37: "order", 131: "auction", 198: "auction"}
        if is_fill(message):
            kinds[trade_tag(message)] = "trade"
        for tag, kind in kinds.items():
            value = message.get(tag) or ""
            if (kind, value) in self.needed and value not in ("", "NONE"):
                self.needed.remove((kind, value))
                is_joined = kind == "auction" and value in self.others.auctions
                name = auction_variable(value) if is_joined else f"{kind}{next(self.numbers)}"
                self.variables[kind, value] = name
                yield f"{_tag(tag)}=?{name}"


def _is_bust(report: Message) -> bool:
    return report.type == "8" and (report.get(150) == "H" or report.get(20) == "1")


def _traded(fill: Message) -> str:
    size = decimal_of(fill.get(32)) or 0
    return f"{int(size)} @ {_text(fill.get(31) or '')}"


def _checked(message: Message, tags: Iterable[int]) -> Iterator[str]:
    return (_field(tag, value) for tag in tags if (value := message.get(tag)) is not None)


def _type(kind: str) -> str:
    return MESSAGES[kind].name if kind in MESSAGES else _text(kind)


def _tag(tag: int) -> str:
    return FIELDS[tag].name if tag in FIELDS else str(tag)


def _field(tag: int, value: str) -> str:
    names = FIELDS[tag].values if tag in FIELDS else {}
    name = names.get(value, "")
    if name.isalpha() and vocabulary.value(tag, name) == value:
        return f"{_tag(tag)}={name}"
    # Unquoted, a word would be taken for the name of a value.
    return f"{_tag(tag)}={_text(value, quoted=bool(names) and len(value) > 2)}"


def _text(value: str, *, quoted: bool = False) -> str:
    """A logged value, written so that it is read back as text and nothing else."""
    if _PLAIN.fullmatch(value) and not quoted:
        return value
    value = _UNWRITABLE.sub(" ", value).replace("$", "$$")
    if '"' not in value:
        return f'"{value}"'
    return "\u201c" + value.replace("\u201d", '"') + "\u201d"


def _wrapped(start: str, fields: Iterable[str]) -> str:
    lines = [start]
    for field in fields:
        if len(lines[-1]) + len(field) >= _LINE_WIDTH:
            lines.append("   ")
        lines[-1] += f" {field}"
    return "\n".join(lines)
