"""A script's text as statements, and a statement as words."""

import difflib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

_QUOTED = r""""[^"]*"|\u201c[^\u201d]*\u201d"""
_GAP = r"[\s,|\x01]|\^A"
_BARE = rf"""(?:(?!{_GAP})[^\[\]"\u201c])"""
_WORD = re.compile(
    rf"""(?:{_GAP})+
    | (?P<comment>\#[^\n]*)
    | (?P<name>\w+)(?:(?P<tight>!=|=|~)|[ \t]+(?P<loose>!=|=|~)[ \t]*)(?P<value>{_QUOTED}|{_BARE}*)
    | (?P<text>->|[@\[\]]|{_QUOTED}|(?:(?!@){_BARE})+)
    | (?P<unclosed>.)""",
    re.VERBOSE,
)
_CONTINUES = re.compile(r"\s*(?:\[|->|(?!8=FIX|35=)\w+ *(?:!=|=|~))")
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,18}\.?[0-9]{0,18}|\.[0-9]{1,18})")
_SECONDS = {"ms": 0.001, "s": 1.0, "second": 1.0, "seconds": 1.0, "minute": 60.0, "minutes": 60.0}
_WAIT_S_MAX = 86_400


class Mistake(Exception):
    """Something wrong in the statement that is being read."""

    def __init__(self, reason: str = "", missing: str = "") -> None:
        super().__init__(reason)
        #: The name that was not found, if that is the mistake.
        self.missing = missing


class Line(NamedTuple):
    number: int
    text: str


@dataclass(frozen=True)
class Word:
    """A word, or with an operator a field: its name is then in `text`."""

    text: str
    operator: str = ""
    value: str = ""
    quoted: bool = False

    def __str__(self) -> str:
        return self.text + self.operator + self.value


def statements(text: str) -> Iterator[Line]:
    """A line goes on if it ends in a backslash, or the next begins with a field, `[` or `->`."""
    held: Line | None = None
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        line = line.replace("\u00a0", " ").rstrip()
        if not line or line.lstrip().startswith("#"):
            continue
        if held and (held.text.endswith("\\") or _CONTINUES.match(line)):
            held = Line(held.number, held.text.removesuffix("\\").rstrip() + "\n" + line)
            continue
        if held:
            yield held
        held = Line(number, line.strip())
    if held:
        yield held


def decimal_of(text: str | None) -> Decimal | None:
    return Decimal(text) if text and _NUMBER.fullmatch(text) else None


def unknown(what: str, given: str, known: Iterable[str]) -> Mistake:
    names = {name.lower(): name for name in known}
    if close := difflib.get_close_matches(given.lower(), names, n=1):
        return Mistake(f"{given!r} is not {what}; did you mean {names[close[0]]}?", given)
    choices = f"; choose from {', '.join(names.values())}" if 0 < len(names) <= 20 else ""
    return Mistake(f"{given!r} is not {what}{choices}", given)


class Words:
    """The words of one statement that have not been read yet."""

    def __init__(self, text: str) -> None:
        self._words = list(_words(text))

    def __bool__(self) -> bool:
        return bool(self._words)

    def peek(self) -> str:
        """The next word in lower case, or nothing if it is a field or the statement is over."""
        return self._words[0].text.lower() if self and not self._words[0].operator else ""

    def take(self, wanted: str) -> Word:
        if not self:
            raise Mistake(f"the line ends where {wanted} should be")
        return self._words.pop(0)

    def plain(self, wanted: str) -> str:
        word = self.take(wanted)
        if word.operator or word.text in ("@", "[", "]", "->"):
            raise Mistake(f"{str(word)!r} stands where {wanted} should be")
        return word.text

    def naming(self, what: str) -> str:
        """The name in `NAME = ...`. The equals sign may be left out."""
        word = self.take(f"a name for the {what}")
        if word.operator and word.value:
            self._words.insert(0, Word(word.value))
        return word.text

    def accept(self, *keywords: str) -> bool:
        found = self.peek() in keywords
        if found:
            self._words.pop(0)
        return found

    def choice(self, what: str, choices: Iterable[str]) -> str:
        word = self.plain(what)
        if word.lower() not in choices:
            raise unknown(what, word, choices)
        return word.lower()

    def number(self, wanted: str) -> str:
        text = self.plain(wanted)
        if decimal_of(text) is None:
            raise Mistake(f"{text!r} stands where {wanted} should be")
        return text

    def count(self, wanted: str) -> int:
        text = self.number(wanted)
        if not text.isdigit():
            raise Mistake(f"{wanted} is a whole number, not {text}")
        return int(text)

    def at(self) -> None:
        if not self.accept("@", "at"):
            raise Mistake("a price is missing: write it as in 10 @ 1.05")

    def seconds(self) -> float:
        text = self.plain("a time, such as 2 s")
        amount = text.rstrip("abcdefghijklmnopqrstuvwxyz")
        unit = text[len(amount) :] or self.choice("a unit of time", _SECONDS)
        if decimal_of(amount) is None or unit not in _SECONDS:
            raise Mistake(f"{text!r} is not a time; write 2 s or 500 ms")
        if not 0 < (seconds := float(amount) * _SECONDS[unit]) <= _WAIT_S_MAX:
            raise Mistake("a time is more than nothing, and a day at most")
        return seconds

    def end(self) -> None:
        if self:
            raise Mistake(f"{str(self._words[0])!r} is one word too many")


def _words(text: str) -> Iterator[Word]:
    for found in _WORD.finditer(text):
        if found["unclosed"]:
            raise Mistake("a quotation mark is not closed")
        content = found["value"] if found["name"] else found["text"]
        if content is None:
            continue
        quoted = content.startswith(('"', "\u201c"))
        content = content[1:-1] if quoted else content
        if found["name"]:
            yield Word(found["name"], found["tight"] or found["loose"], content, quoted)
        else:
            yield Word(content, quoted=quoted)
