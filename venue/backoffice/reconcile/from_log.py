"""The fills that stand at the end of a FIX log.

A fill may come many times: resent, on a drop copy, or as a TradeCaptureReport. A correction
replaces it and a bust removes it, even if a resend of the original comes later in the log.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal
from enum import IntEnum
from functools import lru_cache, partial
from pathlib import Path
from sys import intern

from venue.backoffice.reconcile import cells
from venue.backoffice.reconcile.fills import Fill, Firm, Record, industry_symbol, venue_id
from venue.files.cells import number, shown
from venue.files.fix_log import NEWLINE, logged_values
from venue.files.text import Unreadable, file_lines
from venue.model.dates import NEW_YORK
from venue.model.text import readable

Fields = dict[str, str]

#: The tags of each column, of which a log uses the first that its first fills have.
_COLUMNS = {
    "trade_id": ("1003", "527", "376"),
    "exec_id": ("17",),
    "quantity": ("32",),
    "price": ("31",),
    "side": ("54",),
    "symbol": ("48", "55"),
    "date": ("75", "60", "52"),
}
_FILLS_SAMPLED = 1000
#: An original, a correction or two, and a bust.
_EXEC_IDS_PER_FILL = 4
#: A short sale is a sale.
_SIDES = {"1": "buy", "2": "sell", "5": "sell", "6": "sell"}
_SIDE_KEYS = ("buy", "sell", None)
_SERIES_TAGS = ("55", "48", "541", "200", "205", "201", "202")


class _News(IntEnum):
    """In the order in which one overrides another."""

    TRADE = 1
    CORRECTION = 2
    BUST = 3


#: By ExecType. Before FIX 4.3 a trade is 1 or 2, and ExecTransType says what became of it.
_EXEC_TYPES = {**dict.fromkeys("F12", _News.TRADE), "G": _News.CORRECTION, "H": _News.BUST}
_TRANS_TYPES = {"1": _News.BUST, "2": _News.CORRECTION, "3": None}


def read_reports(path: Path, firm: Firm, if_empty: str) -> Record:
    """`if_empty` is what is wrong with the file if it has no message."""

    def fills() -> Iterator[Fill]:
        ledger, tags = _Ledger(), set[str]()
        whole = cut_off = first_cut_off = 0
        for line, fields in logged_values(file_lines(path, NEWLINE, firm.size_max)):
            if "10" not in fields and "8" in fields:
                cut_off, first_cut_off = cut_off + 1, first_cut_off or line
                continue
            whole += "35" in fields or "150" in fields
            news = _news(fields)
            if fields.get("56") in firm.others_sessions:
                record.left_out.update(
                    ["Fills reported to other members' sessions"] if news else []
                )
                continue
            record.days.add(_new_york_day(fields.get("52", "")[:11]))
            if news:
                try:
                    fill = _fill(line, fields, news)
                except ValueError as error:
                    raise Unreadable(f"{path}, line {line}: {error}") from None
                if ledger.count < _FILLS_SAMPLED and len(tags) < _FILLS_SAMPLED:
                    tags |= fields.keys()
                if ledger.take(news, fill, fields):
                    yield fill
                firm.check_count(ledger.count, path)
        if not whole:
            raise Unreadable(f"{path}: {if_empty}")
        yield from ledger.close(record)
        for name, spellings in _COLUMNS.items():
            if tag := next((it for it in spellings if it in tags), None):
                record.columns[name] = f"tag {tag}"
        if cut_off:
            record.notes.append(
                f"Messages with no CheckSum (10), left out as cut off: {cut_off:,}. "
                f"The first is on line {first_cut_off}."
            )

    # A report with no Account says that its order had none.
    record = Record(fills(), {"account": "tag 1"})
    return record


class _Ledger:
    """A fill with a trade ID is passed on at once, and is taken back if it later changes."""

    def __init__(self) -> None:
        self._passed_on: set[object] = set()
        self._held: dict[object, tuple[_News, Fill]] = {}
        #: The key of the fill that each ExecID reported, or was said to have reported.
        self._keys: dict[str, object] = {}
        self._corrections: set[str] = set()
        self.count = 0

    def take(self, news: _News, fill: Fill, fields: Fields) -> bool:
        """Whether to pass it on."""
        # A TradeCaptureReport has no ExecID of this venue's, and is known by its trade alone.
        exec_id, original = fields.get("17", ""), fields.get("19", "")
        key = self._keys.get(original) or self._keys.get(exec_id)
        if key is None and fill.trade_id:
            key = fill.trade_id * len(_SIDE_KEYS) + _SIDE_KEYS.index(fill.side)
        key = key or original or exec_id or (fill.line, self.count)
        if exec_id:
            self._keys[exec_id] = key
        if original:
            self._keys[original] = key
        is_new = key not in self._passed_on and key not in self._held
        self.count = max(self.count + is_new, len(self._keys) // _EXEC_IDS_PER_FILL)
        if news is _News.TRADE:
            if is_new and isinstance(key, int):
                self._passed_on.add(key)
                return True
            if not is_new:
                return False
        held_news, held = self._held.get(key, (0, fill))
        is_new_correction = news is _News.CORRECTION and exec_id not in self._corrections
        if is_new_correction and exec_id:
            self._corrections.add(exec_id)
        if news > held_news or (news == held_news and is_new_correction):
            self._held[key] = news, fill._replace(day=held.day, clock_day=held.clock_day)
        return False

    def close(self, record: Record) -> Iterator[Fill]:
        for key, (news, fill) in self._held.items():
            if isinstance(key, int) and key in self._passed_on:
                trade_id, side = divmod(key, len(_SIDE_KEYS))
                yield Fill(
                    fill.line, trade_id, None, None, None, side=_SIDE_KEYS[side], busted=True
                )
            if news is not _News.BUST:
                record.corrected.append(fill)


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
    quantity = _quantity(get("32"))
    if quantity is None and news is _News.TRADE:
        raise ValueError("the fill has no LastQty (32)")
    if (side := get("54")) and side not in _SIDES:
        raise ValueError(f"Side (54) must be 1, 2, 5 or 6, not {shown(side)}")
    day, clock_day = _trade_date(fields["75"]) if "75" in fields else None, None
    # A correction's own time is not its trade's.
    if day is None and news is _News.TRADE:
        day = clock_day = _new_york_day((get("60") or get("52", ""))[:11])
    return Fill(
        line,
        venue_id(get("1003") or get("527") or get("376")),
        venue_id(get("17" if news is _News.TRADE else "19")),
        venue_id(get("37")),
        readable(get("11", "")) or None,
        quantity,
        _number("LastPx (31)", get("31")),
        _SIDES.get(side or ""),
        intern(readable(get("1", ""))),
        _symbol(*map(get, _SERIES_TAGS)),
        day,
        False,
        clock_day,
    )


@lru_cache(maxsize=4096)
def _quantity(text: str | None) -> int | None:
    name = "LastQty (32)"
    return None if text is None else cells.named(name, cells.whole, _number(name, text))


@lru_cache(maxsize=65_536)
def _number(name: str, text: str | None) -> Decimal | None:
    return None if text is None else cells.named(name, partial(number, mark="."), text)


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
        return cells.series(root, expires, put_or_call == "1", dollars)
    name = osi or root
    return name and industry_symbol(readable(name))
