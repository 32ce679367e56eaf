"""Gives a log's series aliases, which stand for series that are alive whenever the script is run.

The log's first expiry in a class becomes the nearest one listed, its second the next, and so on.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import chain, count
from string import ascii_uppercase

from venue.cert.language.setup import Setup
from venue.cert.recording.conversation import Turn, answers, code_of
from venue.files.fix_log import Pair
from venue.fix.notation.matching import series_of
from venue.fix.notation.message import Message
from venue.fix.notation.vocabulary import strike_text
from venue.fix.notation.words import Mistake
from venue.model.codes import Code
from venue.model.instruments import Series, by_ticker, parse_osi, tickers_by_root

#: For each tag of a leg, the tag that says the same of a lone series.
_LEG_TAGS = {600: 55, 608: 461, 611: 541, 612: 202, 1358: 201, 623: 623, 624: 624}
_SERIES_TAGS = {tag: tag for tag in (55, 200, 201, 202, 205, 461, 541)}
_SYMBOL_TAGS = (48, 55, 600)
_DATE_FACTS = {200: ".month", 205: ".day", 541: ".expiry", 611: ".expiry"}


class Aliases:
    def __init__(self, turns: list[Turn], setup: Setup, today: date) -> None:
        self._setup, self._today = setup, today
        self._tickers = tickers_by_root(setup.classes)
        found = (self._named(fields) for m in _accepted(turns) for fields, _ in _instruments(m))
        series = sorted(set(filter(None, found)))
        tickers = {*setup.classes, *(each.underlying for each in series)}
        names = chain(ascii_uppercase, (f"A{number}" for number in count(2)))
        self._names = dict(zip(series, (n for n in names if n not in tickers), strict=False))

    def of(self, message: Message) -> str | None:
        """The alias of the one series that a message or a leg names."""
        series = self._named(message)
        return self._names.get(series) if series else None

    def variables(self, message: Message) -> dict[int, str]:
        """What stands for each field that holds an expiry, by its place in the message."""
        found: dict[int, str] = {}
        for fields, places in _instruments(message):
            if alias := self.of(fields):
                tags = ((place, message.pairs[place][0]) for place in places)
                found |= {p: f"${alias}{_DATE_FACTS[tag]}" for p, tag in tags if tag in _DATE_FACTS}
        for place, (tag, value) in enumerate(message.pairs):
            if tag in _SYMBOL_TAGS and (alias := self.of(Message(((55, value),)))):
                found[place] = f"${alias}"
        return found

    def underlyings(self) -> list[str]:
        return sorted({series.underlying for series in self._names})

    def declarations(self) -> Iterator[str]:
        for root in self.underlyings():
            ours = [series for series in self._names if series.underlying == root]
            expiries = sorted({series.expiry for series in ours})
            ranks = {series: expiries.index(series.expiry) + 1 for series in ours}
            if not self._is_listed(root, ranks):
                strikes = " ".join(map(strike_text, sorted({each.strike_e3 for each in ours})))
                # Of a class that is new, nothing says which prices it allows.
                pennies = "" if root in self._setup.classes else " increments=penny-all"
                yield f'class {root} strikes="{strikes}"{pennies}'
            for series, rank in ranks.items():
                kind = "call" if series.is_call else "put"
                later = f" expiry {rank}" if rank > 1 else ""
                terms = f"{root} {kind} {strike_text(series.strike_e3)}{later}"
                yield f"series {self._names[series]} = {terms}  # {series.expiry} in the log"

    def _named(self, message: Message) -> Series | None:
        series = series_of(message)
        return series and parse_osi(by_ticker(series.symbol, self._tickers))

    def _is_listed(self, root: str, ranks: dict[Series, int]) -> bool:
        if root not in self._setup.classes:
            return False
        try:
            for series, rank in ranks.items():
                self._setup.find(root, series.is_call, series.strike_e3, rank, self._today)
        except Mistake:
            return False
        return True


def legs(message: Message) -> list[Message]:
    """Each leg, under the tags of a lone series, with its ratio in 623 and its side in 624."""
    return [fields for fields, _ in _entries(message, _LEG_TAGS)]


def _instruments(message: Message) -> list[tuple[Message, list[int]]]:
    return [*_entries(message, _SERIES_TAGS), *_entries(message, _LEG_TAGS)]


def _entries(message: Message, tags: dict[int, int]) -> Iterator[tuple[Message, list[int]]]:
    """The instruments written in these tags, with their places. A repeated tag begins the next."""
    entry: dict[int, Pair] = {}
    for place, (tag, value) in enumerate(message.pairs):
        if tag not in tags:
            continue
        if tags[tag] in dict(entry.values()):
            yield Message(tuple(entry.values())), list(entry)
            entry = {}
        entry[place] = (tags[tag], value)
    if entry:
        yield Message(tuple(entry.values())), list(entry)


def _accepted(turns: Iterable[Turn]) -> list[Message]:
    """The requests, but for those in a series that was not listed, and so must not be now."""
    requests: list[Message] = []
    for turn in turns:
        reply = turn.message
        if turn.to_venue:
            requests.append(reply)
        elif requests and _is_unknown_symbol(reply) and answers(reply, requests[-1]):
            requests.pop()
    return requests


def _is_unknown_symbol(reply: Message) -> bool:
    said = reply.get(103) == "1" or code_of(reply) == Code.UNKNOWN_SYMBOL
    # A mass quote is taken in part, and names its bad entries in 299.
    return said and not reply.get(299)
