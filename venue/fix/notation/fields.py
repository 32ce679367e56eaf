"""Reads the fields of a message: `Name=value`, groups, and the words that stand for fields."""

import dataclasses
import re
from collections.abc import Iterable

from venue.fix.notation import vocabulary
from venue.fix.notation.message import ENVELOPE_TAGS, HEADER_TAGS, Message
from venue.fix.notation.patterns import Field, Group, Instrument, Part, Pattern, Test
from venue.fix.notation.words import Mistake, Word, Words, unknown
from venue.model.codes import Code

NESTING_MAX = 16
CAPACITIES = {
    "customer": "0",
    "firm": "1",
    "broker-dealer": "2",
    "away-market-maker": "4",
    "market-maker": "5",
    "joint-back-office": "7",
    "professional": "8",
}
SIDES = {"buy": "1", "sell": "2"}
FLAGS = {
    **{word: (204, value) for word, value in CAPACITIES.items()},
    "day": (59, "0"),
    "gtc": (59, "1"),
    "ioc": (59, "3"),
    "fok": (59, "4"),
    "iso": (18, "f"),
    "aon": (18, "G"),
    "dna": (9368, "D"),
    "opg": (59, "2"),
    "post-only": (18, "6"),
    "cancel-incoming": (2964, "1"),
    "cancel-resting": (2964, "2"),
    "cancel-both": (2964, "3"),
    "reenter": (20005, "Y"),
}
#: The words that take a number, each with its tag and what the number is.
_FIGURES = {
    "trigger": (99, "the stop order's StopPx"),
    "min": (110, "the least that may trade"),
    "show": (111, "how many to show"),
}
_ROUTINGS = ("dnr", "find", "srch")
_WORDS = (*SIDES, *FLAGS, *_FIGURES, *_ROUTINGS, "gtd", "pixl-stop", "nwt")
#: A market or limit order's OrdType once it has a trigger.
_TRIGGERED = {"1": "3", "2": "4"}
#: The words at which a list of fields ends.
_ENDS = ("->", "]", "or", "against")
_TIME = re.compile(r"\$now\b.*|[0-9]{8}-[0-9:.]+", re.I)
_DATE = re.compile(r"\$.+|[0-9]{4}-?[0-9]{2}-?[0-9]{2}")
_CODES = frozenset(code.value for code in Code)
_TESTS = {"=": Test.EQUALS, "!=": Test.DIFFERS, "~": Test.CONTAINS}
#: What is different on every run, and so is not compared with a pasted message: IDs and times.
_VOLATILE = frozenset({17, 19, 37, 45, 60, 75, 126, 131, 198, 272, 273, 278, 527, 1003, 9370})


@dataclasses.dataclass(kw_only=True)
class Scope:
    """The names that fields may use. Outside a script there are none."""

    #: Aliases, by their names in lower case.
    instruments: dict[str, Instrument | Group] = dataclasses.field(default_factory=dict)
    captured: set[str] = dataclasses.field(default_factory=set)

    def resolve(self, text: str) -> str:
        return text


class FieldReader:
    def __init__(self, words: Words, names: Scope, *, sending: bool, is_phlx: bool = False) -> None:
        self.words, self.names, self.sending = words, names, sending
        self._routing_tag = 76 if is_phlx else 847
        self._depth = 0

    def pattern(self) -> Pattern:
        kind = vocabulary.message_type(self.words.plain("a message type, such as D or 8"))
        return Pattern(kind, self.parts())

    def parts(self, *implied: Part) -> tuple[Part, ...]:
        parts = list(implied)
        while self.words and self.words.peek() not in _ENDS:
            word = self.words.take("a field")
            parts += [self._field(word)] if word.operator else self._phrase(word.text)
        return _merged(parts)

    def _field(self, word: Word) -> Part:
        tag, test, value = vocabulary.tag(word.text), _TESTS[word.operator], word.value
        if not word.quoted:
            if not value and self.words.peek() == "[":
                return self._group(tag)
            if not value:
                raise Mistake(f'{word.text} has no value; for an empty one, write {word.text}=""')
            if value == "*" and test is Test.EQUALS:
                return self._test(Field(tag, test=Test.PRESENT), word)
            if value.startswith("?") and value[1:].isidentifier():
                self.names.captured.add(value[1:].lower())
                return self._test(Field(tag, value[1:].lower(), Test.CAPTURE), word)
            if test is not Test.CONTAINS and "$" not in value:
                value = vocabulary.value(tag, value)
        return self._test(Field(tag, self.names.resolve(value), test), word)

    def _test(self, field: Field, word: Word) -> Field:
        if self.sending and field.test is not Test.EQUALS:
            raise Mistake(f"{word} tests a field, but this message is being sent")
        return field

    def _group(self, tag: int) -> Group:
        if self._depth == NESTING_MAX:
            raise Mistake(f"groups may be nested {NESTING_MAX} deep at most")
        entries = []
        while self.words.accept("["):
            self._depth += 1
            entries.append(self.parts())
            self._depth -= 1
            if not self.words.accept("]"):
                raise Mistake("a [ is not closed")
        return Group(tag, tuple(entries))

    def _phrase(self, text: str) -> list[Part]:
        word = text.lower()
        if word in self.names.instruments:
            return [self.names.instruments[word]]
        if word in SIDES:
            quantity = self.words.number(f"how many to {word}")
            return implied((54, SIDES[word]), (38, quantity))
        if word in ("@", "at"):
            return self._price()
        if terms := self._terms(word):
            return implied(*terms)
        if word == "no":
            return [Field(vocabulary.tag(self.words.plain("a field's name")), test=Test.ABSENT)]
        if text in _CODES and not self.sending:
            return [Field(58, text, Test.CODE)]
        raise self._stray(text)

    def _terms(self, word: str) -> list[tuple[int, str]]:
        if word in FLAGS:
            return [FLAGS[word]]
        if word in _FIGURES:
            tag, what = _FIGURES[word]
            return [(tag, self.words.number(what))]
        if word in _ROUTINGS:
            return [(self._routing_tag, word.upper())]
        if word == "gtd":
            return [(59, "6"), self._expiry()]
        if word in ("pixl-stop", "stop"):
            return [(20004, self.words.number("the PIXL's stop price"))]
        if word == "nwt":
            if self.words.accept("market"):
                return [(9371, "1")]
            return [(9371, "2"), (9372, self.words.number("the NWT price, or `market`"))]
        return []

    def _expiry(self) -> tuple[int, str]:
        text = self.names.resolve(self.words.plain("a date or a time"))
        if _TIME.fullmatch(text):
            return 126, text
        if not _DATE.fullmatch(text):
            raise Mistake(
                f"{text!r} is no date or time; write gtd 2031-01-17, gtd $today+1d or gtd $now+2s"
            )
        return 432, text.replace("-", "")

    def _price(self) -> list[Part]:
        if self.words.accept("market"):
            return implied((40, "1"))
        price = (44, self.words.number("a price, or `market`"))
        return implied((40, "2"), price) if self.sending else implied(price)

    def _stray(self, text: str) -> Mistake:
        if vocabulary.is_field(text) and not text.isdigit():
            return Mistake(f"{text} needs a value, as in {text}=1")
        known = [*_WORDS, *map(str.upper, self.names.instruments)]
        what = "a Name=value, an alias defined above, or a word of the language"
        if self.sending:
            return unknown(what, text, known)
        return unknown(f"a reject code, {what}", text, [*known, *_CODES])


def implied(*pairs: tuple[int, str]) -> list[Part]:
    return [Field(tag, value, implied=True) for tag, value in pairs]


def from_log(message: Message, names: Scope, *, sending: bool) -> Pattern:
    """A pasted message, less the fields that belong to the connection it was logged on."""
    dropped = HEADER_TAGS - ENVELOPE_TAGS if sending else HEADER_TAGS | _VOLATILE
    if message.type == "W" and not sending:
        # There it stands for MDEntryID.
        dropped |= {299}
    if message.get(41) and "$" not in (message.get(37) or ""):
        # The logged OrderID is another order's by now, and OrigClOrdID is enough.
        dropped |= {37}
    if not message.type:
        raise Mistake("the pasted message has no MsgType (35)")
    fields = (Field(tag, names.resolve(text)) for tag, text in message.pairs if tag not in dropped)
    return Pattern(message.type, tuple(fields))


def _merged(parts: Iterable[Part]) -> tuple[Part, ...]:
    """Lets what is spelt out override what is implied, joins ExecInsts, and makes stop orders."""
    merged: list[Part] = []
    parts = list(parts)
    spelt = {part.tag for part in parts if isinstance(part, Field) and not part.implied}
    words: dict[int, int] = {}
    for part in parts:
        if not isinstance(part, Field) or not part.implied:
            merged.append(part)
        elif part.tag in words:
            earlier = merged[words[part.tag]]
            if part.tag != 18 or not isinstance(earlier, Field):
                raise Mistake(f"{vocabulary.label(part.tag)} is given twice")
            merged[words[18]] = Field(18, f"{earlier.value} {part.value}", implied=True)
        elif part.tag not in spelt:
            words[part.tag] = len(merged)
            merged.append(part)
    if sum(isinstance(part, Instrument) for part in merged) > 1:
        raise Mistake("a message has one series; for several, define a strategy")
    if 99 in words and 40 in words and isinstance(kind := merged[words[40]], Field):
        merged[words[40]] = Field(40, _TRIGGERED.get(kind.value, kind.value), implied=True)
    return tuple(merged)
