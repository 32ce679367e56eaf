"""The names that a script has made so far: series, strategies, captured values and orders."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from venue.cert.language.script import BROKER, Group, Instrument, Part
from venue.cert.language.setup import Setup, strike_text
from venue.cert.language.words import Mistake, unknown
from venue.model.instruments import Series

#: Values that every script has. A run keeps them up to date.
AUCTION, NOW, TODAY = "auction", "now", "today"

_KEYWORD = re.compile(
    "against|aon|at|auction|bid|buy|customer|day|dna|firm|fok|gtc|ioc|iso|market|no|now|nwt|offer"
    "|or|professional|sell|stop"
)
_VARIABLE = re.compile(r"\$(?:\$|([A-Za-z]\w*(?:\.[a-z]+)?))")


@dataclass
class Names:
    setup: Setup
    #: In a checklist, the session that is being certified.
    broker: str | None = None
    #: Aliases, by their names in lower case.
    instruments: dict[str, Instrument | Group] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    captured: set[str] = field(default_factory=set)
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
            name = (found[1] or "").lower()
            if name in self.constants:
                return self.constants[name]
            if name and name not in (variables := {AUCTION, NOW, TODAY, *self.captured}):
                choices = [f"${each}" for each in (*sorted(variables), *self.constants)]
                raise unknown("captured or defined above", found[0], choices)
            return found[0]

        return _VARIABLE.sub(known, text)

    def _aliases(self, kind: type) -> list[str]:
        return [name.upper() for name, each in self.instruments.items() if isinstance(each, kind)]


def fill_in(text: str, values: Mapping[str, str]) -> str:
    """Raises KeyError for a value that has not been seen yet."""
    return _VARIABLE.sub(lambda found: values[found[1].lower()] if found[1] else "$", text)


def in_words(series: Series) -> str:
    kind = "call" if series.is_call else "put"
    return f"{series.underlying} {series.expiry} {strike_text(series.strike_e3)} {kind}"


def _facts(series: Series) -> dict[str, str]:
    return {
        "": series.symbol,
        ".name": in_words(series),
        ".expiry": f"{series.expiry:%Y%m%d}",
        ".month": f"{series.expiry:%Y%m}",
        ".day": f"{series.expiry:%d}",
        ".strike": strike_text(series.strike_e3),
    }
