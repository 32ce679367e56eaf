"""Reads what a script sets up: its series, strategies, sessions and settings."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from decimal import Decimal

from venue.cert.language.names import Names
from venue.cert.language.script import Script
from venue.config.values import ticker
from venue.fix.notation.fields import implied
from venue.fix.notation.patterns import Group, Instrument, Part
from venue.fix.notation.vocabulary import strike_text
from venue.fix.notation.words import Mistake, Words, unknown
from venue.model.dates import new_york_date
from venue.model.instruments import Series

#: An OSI symbol has eight digits for it.
_STRIKE_E3_LIMIT = 10**8
_LEG_SIDES = {"buy": "1", "sell": "2", "short": "5", "short-exempt": "6"}


def _series(words: Words, script: Script, names: Names) -> None:
    name = words.naming("series")
    root = script.setup.underlying(words.plain("a class, as in: series A = XYZ call 50"))
    strike = words.number("a strike") if words.peek()[:1].isdigit() else None
    is_call = words.choice("call or put", ("call", "put")) == "call"
    strike_e3 = Decimal(strike or words.number("a strike")).scaleb(3)
    if strike_e3 != int(strike_e3) or not 0 < strike_e3 < _STRIKE_E3_LIMIT:
        raise Mistake("a strike is above 0 and below 100000, with three decimals at most")
    today = new_york_date(time.time_ns())
    expiry = _expiry(words) if words.accept("expiry") else 1
    if isinstance(expiry, date):
        script.setup.require(series := Series(root, expiry, is_call, int(strike_e3)), today)
    else:
        series = script.setup.find(root, is_call, int(strike_e3), expiry, today)
    names.define(name, Instrument(series))
    script.underlyings.add(root)


def _expiry(words: Words) -> date | int:
    """A date, or a count from the nearest expiry."""
    text = words.plain("an expiry, such as 2 or 2031-01-17,")
    if re.fullmatch("[0-9]{1,3}", text):
        return int(text)
    if re.fullmatch("20[0-9]{2}-?[0-9]{2}-?[0-9]{2}", text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    raise Mistake(
        f"{text!r} is not an expiry; write 2 for the second nearest, or a date as 2031-01-17"
    )


def _strategy(words: Words, script: Script, names: Names) -> None:
    name = words.naming("strategy")
    legs = [_leg(words, names)]
    while words:
        legs.append(_leg(words, names))
    names.define(name, Group(555, tuple(legs)))


def _leg(words: Words, names: Names) -> tuple[Part, ...]:
    side = _LEG_SIDES[words.choice("a leg's side", _LEG_SIDES)]
    ratio = words.count("a leg's ratio, or its shares,")
    name = words.plain("a series or a stock")
    if name.upper() in names.setup.classes:
        what = [(600, name.upper()), (608, "ES")]
    else:
        root, expiry, is_call, strike_e3 = names.series(name)
        kind = "OC" if is_call else "OP"
        what = [(600, root), (608, kind), (611, f"{expiry:%Y%m%d}"), (612, strike_text(strike_e3))]
    return tuple(implied(*what, (623, str(ratio)), (624, side)))


def _session(words: Words, script: Script, names: Names) -> None:
    word = words.take("a session's name")
    if word.text.upper() in script.sessions:
        raise Mistake(f"{word.text} is already in use; declare a session before its first line")
    if not word.operator:
        known = {name.upper(): name for name in script.setup.sessions}
        script.setup.set_session(known.get(word.text.upper(), word.text), _settings(words))
    elif word.value not in script.setup.sessions:
        raise unknown("a session", word.value, script.setup.sessions)
    else:
        script.sessions[word.text.upper()] = word.value


def _class(words: Words, script: Script, names: Names) -> None:
    try:
        root = ticker(words.plain("a class"))
    except ValueError as error:
        raise Mistake(f"a class {error}") from None
    script.setup.set_class(root, _settings(words))


def _member(words: Words, script: Script, names: Names) -> None:
    script.setup.set_member(names.member(words.plain("a member")), _settings(words))


def _fees(words: Words, script: Script, names: Names) -> None:
    script.setup.set_fees(words.plain("a capacity, or default"), _settings(words))


def _auctions(words: Words, script: Script, names: Names) -> None:
    script.setup.set_auctions(_settings(words))


def _venue(words: Words, script: Script, names: Names) -> None:
    script.setup.set_venue(_settings(words))


def _timeout(words: Words, script: Script, names: Names) -> None:
    script.timeout_s = words.seconds()


def _settings(words: Words) -> dict[str, str]:
    settings = {}
    while words:
        word = words.take("a setting")
        if word.operator != "=":
            raise Mistake(f'{str(word)!r} should be key=value; put a list in "quotes"')
        settings[word.text] = word.value
    return settings


DECLARATIONS: dict[str, Callable[[Words, Script, Names], None]] = {
    "series": _series,
    "strategy": _strategy,
    "session": _session,
    "class": _class,
    "member": _member,
    "fees": _fees,
    "auctions": _auctions,
    "venue": _venue,
    "timeout": _timeout,
}
