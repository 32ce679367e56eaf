"""Writes a `send` for each of the broker's messages, and an `expect` for each of the venue's."""

import re
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, date, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from venue.cert.language.names import NOW, TODAY
from venue.cert.language.setup import Setup
from venue.cert.recording.aliases import Aliases
from venue.cert.recording.conversation import Session, Turn, code_of, conversation
from venue.cert.recording.other_side import OtherSide, is_fill, trade_tag
from venue.cert.recording.sessions import Sessions
from venue.cert.runner.inbox import BROADCASTS, is_leg
from venue.errors import VenueError
from venue.files.fix_log import read_log
from venue.fix.notation import vocabulary
from venue.fix.notation.message import HEADER_TAGS, SECRET_TAGS, Message
from venue.fix.notation.words import decimal_of
from venue.fix.spec import FIELDS, MESSAGES
from venue.model.dates import NEW_YORK, new_york_date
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
_REJECTED = (11, 41, 150, 39, 103)
#: How long a good-till order that is to expire lives, and more for each logged line until then.
_LIFE_MS, _TURN_MS = 1000, 30
_LIFE_MS_MAX = 999_999
_PLAIN = re.compile(r"[\w.:-]+", re.ASCII)
#: What would end a line or a quoted value, or be read as a space.
_UNWRITABLE = re.compile("[\x00-\x1f\x7f-\xa0\u2028\u2029]")


class Recording(NamedTuple):
    text: str
    #: For each line of the text, the log's line that it stands for. A declaration has none.
    sources: list[int | None]


def script_from_log(log: Path, setup: Setup) -> Recording:
    """`setup` is the venue that the script will run on. What that lacks, the script declares."""
    turns, left_out = conversation(read_log(log))
    if not any(turn.to_venue and turn.message.type not in ("A", "5") for turn in turns):
        raise VenueError(f"{log} has no order or request to record, with CompIDs (49 and 56)")
    if all(turn.to_venue for turn in turns):
        raise VenueError(f"{log} has only the broker's messages; record a log of both directions")
    for turn in turns:
        if is_fill(turn.message) and None in map(decimal_of, map(turn.message.get, (31, 32))):
            raise VenueError(
                f"{log}:{turn.line_number}: this fill has no number in LastPx (31) or "
                "LastQty (32), so no script can bring it about"
            )
    heading = [f"title  Recorded from {printable(log.name)}"]
    if left_out:
        heading.append(
            f"# Left out: {len(left_out)} messages about orders from before the log begins, "
            f"the first on its line {left_out[0].line_number}."
        )
    writer = _Writer(turns, setup)
    lines: list[tuple[int | None, str]] = [(None, it) for it in (*heading, "", *writer.head())]
    lines += ((turn.line_number, line) for turn in turns for line in writer.lines(turn))
    sources = [source for source, line in lines for _ in line.split("\n")]
    return Recording("".join(f"{line}\n" for _, line in lines), sources)


class _Writer:
    def __init__(self, turns: list[Turn], setup: Setup) -> None:
        self.turns, self.setup = turns, setup
        self.aliases = Aliases(turns, setup, new_york_date(time.time_ns()))
        self.sessions = Sessions(turns, setup)
        self.others = OtherSide(turns, self.aliases, self.sessions, setup.auctions.cola_ms)
        sent = [pair for turn in turns if turn.to_venue for pair in turn.message.pairs]
        #: The venue's IDs that a later line needs, by kind and logged value.
        self.needed = {("order", value) for tag, value in sent if tag == 37}
        self.needed |= {("auction", value) for tag, value in sent if tag == 9370}
        self.needed |= {("order", turn.message.get(37) or "") for turn in self.others.operations}
        changes = (turn.message for turn in turns if _is_change(turn.message))
        self.needed |= {("trade", change.get(trade_tag(change)) or "") for change in changes}
        #: By trade, its price, and who has been told of its latest change.
        self.prices: dict[str, str | None] = {}
        self.told: dict[str, set[object]] = {}
        self.variables: dict[tuple[str, str], str] = {}
        self.numbers = count(1)
        self.fills, self.breaks = self._fills_together(), self._breaks()
        #: By ClOrdID, the log's line on which a good-till order expired.
        self.expired = {
            t.message.get(11): t.line_number for t in turns if t.message.get(150) == "C"
        }

    def head(self) -> Iterator[str]:
        if self.others.reactions and not self.setup.venue.test_controls:
            yield "venue test_controls=true"
        messages = [turn.message for turn in self.turns]
        if opens := any(it.get(340) == "4" or it.get(326) in ("1", "21") for it in messages):
            yield "venue opening=auction"
        yield from self.aliases.declarations()
        # A market order in a strategy or an opening is bounded by prices that no reaction gives.
        if any(it.get(40) in ("1", "3") and (opens or it.type == "AB") for it in messages):
            yield from (f"class {root} protections=false" for root in self.aliases.underlyings())
        yield from self.sessions.declarations(self.aliases.underlyings())
        yield from self.others.declarations()
        # Market data, lists and positions show more than the script brings back.
        replies = ((t.session, t.message.type) for t in self.turns if not t.to_venue)
        for session, kind in dict.fromkeys(replies):
            if kind in MESSAGES and kind not in {*_CHECKED, *BROADCASTS, "A", "5"}:
                yield f"{self.sessions.names[session]} ignore {_type(kind)}"

    def lines(self, turn: Turn) -> Iterator[str]:
        name, message = self.sessions.names[turn.session], turn.message
        if self.others.before[turn] or (turn.to_venue and message.type not in ("A", "5")):
            yield ""
        yield from self.others.before[turn]
        order = self.variables.get(("order", message.get(37) or ""))
        if order and (operation := self.others.operations.get(turn)):
            yield "operator " + operation.format(f"${order}")
        if not turn.to_venue:
            yield from self._expectation(name, turn)
        elif message.type not in ("A", "5", "3", "j"):
            yield _wrapped(f"{name} send {_type(message.type)}", self._sent(turn))
        yield from self.others.after[turn]
        if turn in self.breaks:
            yield f"{name} {self.breaks[turn]}"

    def _fills_together(self) -> dict[Turn, list[Message]]:
        """An order's fills that came in one burst, under the first of them.

        How an allocation is split into reports depends on who took part, so its sum is checked.
        """
        together: dict[Turn, list[Message]] = {}
        burst: dict[tuple[Session, str | None], list[Message]] = {}
        for turn in self.turns:
            fill, key = turn.message, (turn.session, turn.message.get(11))
            stands_alone = ("trade", fill.get(trade_tag(fill))) in self.needed
            is_caused = self.others.before[turn] or turn in self.others.operations
            if is_caused or stands_alone or not (is_fill(fill) or is_leg(fill)):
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

    def _sent(self, turn: Turn) -> Iterator[str]:
        message = turn.message
        expiries, times = self.aliases.variables(message), _TIMES | self._good_till(turn)
        for place, (tag, value) in enumerate(message.pairs):
            if tag not in _UNSENT:
                captured = self.variables.get(({37: "order", 9370: "auction"}.get(tag, ""), value))
                variable = f"${captured}" if captured else expiries.get(place) or times.get(tag)
                yield f"{_tag(tag)}={variable}" if variable else _field(tag, value)

    def _good_till(self, turn: Turn) -> dict[int, str]:
        """A date is as far off as it was. A time is soon if the log shows it come, else far."""
        request, times = turn.message, {}
        sent = _time(request.get(52) or request.get(60))
        if (expires := _time(request.get(126))) and not (sent and expires < sent):
            ended = self.expired.get(request.get(11))
            life_ms = _LIFE_MS + _TURN_MS * (ended - turn.line_number) if ended else _LIFE_MS_MAX
            times[126] = f"${NOW}+{min(life_ms, _LIFE_MS_MAX)}ms"
        with suppress(ValueError):
            day = sent.astimezone(NEW_YORK).date() if sent else date.max
            if 0 <= (days := (date.fromisoformat(request.get(432) or "") - day).days) < 10_000:
                times[432] = f"${TODAY}+{days}d"
        return times

    def _expectation(self, name: str, turn: Turn) -> Iterator[str]:
        message = turn.message
        if _is_change(message):
            yield from self._change(turn)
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
            tags = _REJECTED if message.get(150) == "8" else _CHECKED[message.type]
            fields = [*_checked(message, tags), *self._captures(message)]
            code = None if turn in self.others.imitated else code_of(message)
            line = _wrapped(f"{name} expect {_type(message.type)}", fields)
            yield f"{line} {code}" if code else line
        elif message.type == "R" and (captures := list(self._captures(message))):
            yield _wrapped(f"{name} expect notice", [*_checked(message, (54, 38, 44)), *captures])

    def _change(self, turn: Turn) -> Iterator[str]:
        """One bust or correction is reported to both sides, and to their drop copies."""
        report = turn.message
        if not (trade := self.variables.get(("trade", report.get(trade_tag(report)) or ""))):
            return
        hearer, price = (turn.session, report.get(37)), report.get(31)
        if hearer in self.told.setdefault(trade, {hearer}):
            self.told[trade].clear()
            if report.get(150) == "H" or report.get(20) == "1":
                yield f"operator bust ${trade}"
            elif decimal_of(price) != decimal_of(self.prices[trade]):
                yield f"operator adjust_price ${trade} {decimal_of(price)}"
            else:
                # Whose booking changed, and how, is in no field that the script checks.
                yield f"operator correct_trade ${trade} buy account=LINE{turn.line_number}"
        self.told[trade].add(hearer)
        self.prices[trade] = price

    def _captures(self, message: Message) -> Iterator[str]:
        kinds = {37: "order", 131: "auction", 198: "auction"}
        if is_fill(message):
            kinds[trade_tag(message)] = "trade"
        for tag, kind in kinds.items():
            value = message.get(tag) or ""
            if (kind, value) in self.needed and value not in ("", "NONE"):
                self.needed.remove((kind, value))
                name = f"{kind}{next(self.numbers)}"
                self.variables[kind, value], self.prices[name] = name, message.get(31)
                yield f"{_tag(tag)}=?{name}"


def _is_change(report: Message) -> bool:
    return report.type == "8" and (report.get(150) in ("H", "G") or report.get(20) in ("1", "2"))


def _time(text: str | None) -> datetime | None:
    with suppress(ValueError):
        return datetime.strptime((text or "")[:17], "%Y%m%d-%H:%M:%S").replace(tzinfo=UTC)
    return None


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
