"""The names that a script has made so far: series, strategies, captured values and orders."""

import re
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta

from venue.cert.language.script import BROKER
from venue.cert.language.setup import Setup
from venue.fix.notation.fields import Scope
from venue.fix.notation.message import timestamp
from venue.fix.notation.patterns import Field, Group, Instrument, Part
from venue.fix.notation.vocabulary import in_words, strike_text
from venue.fix.notation.words import Mistake, unknown
from venue.model.dates import new_york_date
from venue.model.instruments import Series

#: Values that every script has. A run keeps them up to date.
AUCTION, NOW, TODAY = "auction", "now", "today"

_KEYWORD = re.compile(
    "against|aon|at|auction|bid|buy|customer|day|dna|firm|fok|gtc|ioc|iso|market|no|now|nwt|offer"
    "|or|professional|sell|stop"
)
_VARIABLE = re.compile(
    r"\$(?:\$|((?i:now\+[0-9]{1,6}m?s|today\+[0-9]{1,4}d)\b|[A-Za-z]\w*(?:\.[a-z]+)?))"
)
_LATER = re.compile(r"(now|today)\+([0-9]+)(ms|s|d)")
_UNITS = {"ms": timedelta(milliseconds=1), "s": timedelta(seconds=1), "d": timedelta(days=1)}


@dataclass
class Names(Scope):
    setup: Setup
    #: In a checklist, the session that is being certified.
    broker: str | None = None
    constants: dict[str, str] = field(default_factory=dict)
    #: What a cancel must repeat of each order, by session and ClOrdID.
    orders: dict[tuple[str, str], tuple[Part, ...]] = field(default_factory=dict)

    def define(self, name: str, instrument: Instrument | Group) -> None:
        key = name.lower()
        if key in self.instruments:
            raise Mistake(f"{name} is already defined")
        taken = name.upper() in self.setup.classes or _KEYWORD.fullmatch(key)
        if taken or not re.fullmatch(r"[A-Za-z]\w*", name):
            raise Mistake(f"{name!r} cannot be an alias: choose a word, but no ticker or keyword")
        self.instruments[key] = instrument
        if isinstance(instrument, Instrument):
            facts = _facts(instrument.series)
            self.constants |= {key + suffix: value for suffix, value in facts.items()}

    def series(self, name: str) -> Series:
        instrument = self.instruments.get(name.lower())
        if not isinstance(instrument, Instrument):
            raise unknown("a series that is defined above", name, self._aliases(Instrument))
        return instrument.series

    def member(self, name: str) -> str:
        sessions = self.setup.sessions
        members = {each.member.upper(): each.member for each in sessions.values() if each.member}
        if self.broker and (member := sessions[self.broker].member):
            members[BROKER] = member
        if name.upper() not in members:
            raise unknown("the member of a session", name, members.values())
        return members[name.upper()]

    def resolve(self, text: str) -> str:
        """Fills in what is known now, and checks that the rest will be known in time."""

        def known(found: re.Match[str]) -> str:
            name = (found[1] or "").lower().partition("+")[0]
            if name in self.constants:
                return self.constants[name]
            if name and name not in (variables := {AUCTION, NOW, TODAY, *self.captured}):
                choices = [f"${each}" for each in (*sorted(variables), *self.constants)]
                raise unknown("captured or defined above", found[0], choices)
            return found[0]

        return _VARIABLE.sub(known, text)

    def _aliases(self, kind: type) -> list[str]:
        return [name.upper() for name, each in self.instruments.items() if isinstance(each, kind)]


def bound(part: Part, values: Mapping[str, str]) -> Part:
    """A part with its `$names` filled in."""
    if isinstance(part, Group):
        entries = (tuple(bound(each, values) for each in entry) for entry in part.entries)
        return Group(part.tag, tuple(entries))
    if isinstance(part, Field) and "$" in part.value:
        return replace(part, value=fill_in(part.value, values))
    return part


def fill_in(text: str, values: Mapping[str, str]) -> str:
    """Raises KeyError for a value that has not been seen yet."""
    return _VARIABLE.sub(lambda found: _value(found[1].lower(), values) if found[1] else "$", text)


def _value(name: str, values: Mapping[str, str]) -> str:
    if not (later := _LATER.fullmatch(name)):
        return values[name]
    span = int(later[2]) * _UNITS[later[3]]
    if later[1] == NOW:
        return timestamp(span)
    return f"{new_york_date(time.time_ns()) + span:%Y%m%d}"


def _facts(series: Series) -> dict[str, str]:
    return {
        "": series.symbol,
        ".name": in_words(series),
        ".expiry": f"{series.expiry:%Y%m%d}",
        ".month": f"{series.expiry:%Y%m}",
        ".day": f"{series.expiry:%d}",
        ".strike": strike_text(series.strike_e3),
    }
