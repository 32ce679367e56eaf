"""The fills that stand at the end of a FIX log.

A fill may come many times: resent, on a drop copy, or as a TradeCaptureReport. A correction
replaces it and a bust removes it, even if a resend of the original comes later in the log.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal
from enum import IntEnum
from functools import lru_cache
from sys import intern

from venue.backoffice.reconcile.fills import Fill, Record, Unreadable, industry_symbol, venue_id
from venue.config.problems import shown
from venue.files.fix_log import logged_messages
from venue.model.dates import NEW_YORK
from venue.model.instruments import Series
from venue.model.text import readable
from venue.model.wire import SOH

Fields = dict[str, str]

_TAGS = (
    "1 10 11 17 19 20 31 32 35 37 48 52 54 55 56 60 75 150 167 200 201 202 205 376 442 487 527 "
    "541 1003"
)
_WANTED = re.compile(rf"{SOH}({_TAGS.replace(' ', '|')})=([^{SOH}]*)")
_NUMBER = re.compile(r"-?([0-9]{1,15}\.?[0-9]{0,15}|\.[0-9]{1,15})")
#: A short sale is a sale.
_SIDES = {"1": "buy", "2": "sell", "5": "sell", "6": "sell"}
_SERIES_TAGS = ("55", "48", "541", "200", "205", "201", "202")


class _News(IntEnum):
    """In the order in which one overrides another."""

    TRADE = 1
    CORRECTION = 2
    BUST = 3


#: By ExecType. Before FIX 4.3 a trade is 1 or 2, and ExecTransType says what became of it.
_EXEC_TYPES = {**dict.fromkeys("F12", _News.TRADE), "G": _News.CORRECTION, "H": _News.BUST}
_TRANS_TYPES = {"1": _News.BUST, "2": _News.CORRECTION, "3": None}


def read_reports(lines: Iterable[str], others_sessions: frozenset[str]) -> Record | None:
    """None if there is no message in the lines."""
    ledger, record = _Ledger(), Record()
    cut_off: list[int] = []
    whole = others = 0
    hours: set[str] = set()
    for number, fields in _messages(lines):
        if "10" not in fields and "8" in fields:
            cut_off.append(number)
            continue
        whole += "35" in fields or "150" in fields
        if fields.get("56") in others_sessions:
            others += _news(fields) is not None
            continue
        hours.add(fields.get("52", "")[:11])
        if news := _news(fields):
            try:
                ledger.take(news, _fill(number, fields, news), fields)
            except ValueError as error:
                raise Unreadable(f"line {number}: {error}") from None
    record.fills = ledger.standing()
    record.days = set(filter(None, map(_new_york_day, hours)))
    if cut_off:
        record.notes.append(
            f"Messages with no CheckSum (10), left out as cut off: {len(cut_off):,}. "
            f"The first is on line {cut_off[0]}."
        )
    if others:
        record.notes.append(f"Reports to other members' sessions, left out: {others:,}.")
    return record if whole else None


class _Ledger:
    def __init__(self) -> None:
        self._fills: dict[object, tuple[_News, Fill]] = {}
        #: The key of the fill that each ExecID reported, or was said to have reported.
        self._keys: dict[str, object] = {}
        self._corrections: set[str] = set()

    def take(self, news: _News, fill: Fill, fields: Fields) -> None:
        # A TradeCaptureReport has no ExecID of this venue's, and is known by its trade alone.
        exec_id, original = fields.get("17", ""), fields.get("19", "")
        key = self._keys.get(original) or self._keys.get(exec_id)
        if key is None:
            key = (fill.trade_id, fill.side) if fill.trade_id else original or exec_id or fill.line
        for each in filter(None, (exec_id, original)):
            self._keys[each] = key
        held_news, held = self._fills.get(key, (0, fill))
        is_new_correction = news is _News.CORRECTION and exec_id not in self._corrections
        if is_new_correction and exec_id:
            self._corrections.add(exec_id)
        if news > held_news or (news == held_news and is_new_correction):
            self._fills[key] = news, fill if held is fill else fill._replace(day=held.day)

    def standing(self) -> list[Fill]:
        return [fill for news, fill in self._fills.values() if news is not _News.BUST]


def _messages(lines: Iterable[str]) -> Iterator[tuple[int, Fields]]:
    """The usual line, one whole message, is read for the wanted tags alone: that is far quicker."""
    for number, line in enumerate(lines, 1):
        plain = line
        if SOH not in line and line.count("|") == line.count("="):
            plain = line.replace("|", SOH)
        if plain.count("8=FIX") == 1 and f"{SOH}10=" in plain and f" {SOH}" not in plain:
            fields = dict(_WANTED.findall(plain))
            if "35" in fields:
                yield number, fields
                continue
        for message in logged_messages([line]):
            yield number, {str(tag): value for tag, value in message.pairs}


def _news(fields: Fields) -> _News | None:
    kind = fields.get("35", "8")
    # A complex order's fill as a whole is no trade. Each of its legs has a report of its own.
    if kind not in ("8", "AE") or fields.get("442") == "3" or fields.get("167") == "MLEG":
        return None
    change = fields.get("20" if kind == "8" else "487", "")
    if change in _TRANS_TYPES:
        return _TRANS_TYPES[change]
    return _EXEC_TYPES.get(fields.get("150", "F" if kind == "AE" else ""))


def _fill(line: int, fields: Fields, news: _News) -> Fill:
    get = fields.get
    quantity = _number("LastQty (32)", get("32"))
    if news is _News.TRADE and quantity is None:
        raise ValueError("the fill has no LastQty (32)")
    if quantity is not None and quantity != int(quantity):
        raise ValueError(f"LastQty (32) must be a whole number, not {quantity}")
    if (side := get("54")) and side not in _SIDES:
        raise ValueError(f"Side (54) must be 1, 2, 5 or 6, not {shown(side)}")
    day = _trade_date(fields["75"]) if "75" in fields else None
    # A correction's own time is not its trade's.
    if day is None and news is _News.TRADE:
        day = _new_york_day((get("60") or get("52", ""))[:11])
    return Fill(
        line,
        venue_id(get("1003") or get("527") or get("376")),
        venue_id(get("17" if news is _News.TRADE else "19")),
        venue_id(get("37")),
        readable(get("11", "")) or None,
        day,
        _symbol(*map(get, _SERIES_TAGS)),
        _SIDES.get(side or ""),
        None if quantity is None else int(quantity),
        _number("LastPx (31)", get("31")),
        intern(readable(get("1", ""))),
    )


@lru_cache(maxsize=65_536)
def _number(name: str, text: str | None) -> Decimal | None:
    if text is not None and not _NUMBER.fullmatch(text):
        raise ValueError(f"{name} must be a number, not {shown(text)}")
    return None if text is None else Decimal(text)


@lru_cache(maxsize=4096)
def _trade_date(text: str) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(text)
    return None


@lru_cache(maxsize=4096)
def _new_york_day(utc_hour: str) -> date | None:
    with suppress(ValueError, OverflowError):
        moment = datetime.strptime(utc_hour, "%Y%m%d-%H").replace(tzinfo=UTC)
        return moment.astimezone(NEW_YORK).date()
    return None


@lru_cache(maxsize=131_072)
def _symbol(
    root: str | None,
    osi: str | None,
    expiry: str | None,
    month: str | None,
    day: str | None,
    put_or_call: str | None,
    strike: str | None,
) -> str | None:
    expires = _trade_date(expiry or f"{month}{day or '':0>2}")
    if root and expires and put_or_call and (dollars := _number("StrikePrice (202)", strike)):
        return Series(root, expires, put_or_call == "1", int(dollars * 1000)).osi
    name = osi or root
    return name and industry_symbol(readable(name))
