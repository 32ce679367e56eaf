"""Reads `want`, which gives a checklist's instruction in fields, for a program to follow."""

from collections.abc import Iterator

from venue.cert.language.names import Names
from venue.fix.notation.patterns import Field, Group
from venue.fix.notation.vocabulary import strike_text
from venue.fix.notation.words import Mistake, Words, unknown

_ACTIONS = ("logon", "nothing", "order", "replace", "cancel", "pixl", "logout")
#: These are the line's own.
_RESERVED = ("event", "step", "text", "action")
_COUNTS = ("quantity", "working")
_LEG_SIDES = {"1": "buy", "2": "sell", "5": "short", "6": "short_exempt"}


def read_want(words: Words, names: Names) -> dict[str, object]:
    wanted: dict[str, object] = {"action": words.choice("an action", _ACTIONS)}
    while words:
        word = words.take("a term")
        key = word.text.lower()
        if word.operator != "=" or key in wanted or key in _RESERVED:
            raise Mistake(f"{str(word)!r} should be a new key=value, as in: want order side=buy")
        if key == "series":
            root, expiry, is_call, strike_e3 = names.series(word.value)
            wanted[key] = _series(root, f"{expiry:%Y%m%d}", is_call, strike_text(strike_e3))
        elif key == "legs":
            strategy = names.instruments.get(word.value.lower())
            if not isinstance(strategy, Group):
                raise unknown("a strategy that is defined above", word.value, ())
            wanted[key] = list(_legs(strategy))
        elif key in _COUNTS and word.value.isascii() and word.value.isdigit():
            wanted[key] = int(word.value[:9])
        else:
            wanted[key] = names.resolve(word.value)
    return wanted


def _series(root: str, expiry: str, is_call: bool, strike: str) -> dict[str, str]:
    return {"root": root, "expiry": expiry, "type": "call" if is_call else "put", "strike": strike}


def _legs(strategy: Group) -> Iterator[dict[str, object]]:
    for entry in strategy.entries:
        leg = {part.tag: part.value for part in entry if isinstance(part, Field)}
        what: dict[str, object] = {"stock": leg[600]}
        if 611 in leg:
            what = {"series": _series(leg[600], leg[611], leg[608] == "OC", leg[612])}
        yield {"side": _LEG_SIDES[leg[624]], "ratio": int(leg[623]), **what}
