"""When a FIX session runs, from QuickFIX's keys for its schedule.

Each run of a session begins again at sequence number 1. The venue keeps the schedule itself:
QuickFIX has no TimeZone or Weekdays, and cannot tell that a run ended while the process was down.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from venue.config.problems import suggestion
from venue.files.cells import shown

_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_SATURDAY, _SUNDAY = 5, 6
_EVERY_DAY = frozenset(range(7))
RUN_KEYS = ("StartTime", "EndTime", "StartDay", "EndDay", "Weekdays")
_LOGON_KEYS = ("LogonTime", "LogoutTime", "LogonDay", "LogoutDay")
_TIME_KEYS = ("StartTime", "EndTime", "LogonTime", "LogoutTime")
KEYS = (*RUN_KEYS, *_LOGON_KEYS, "TimeZone", "UseLocalTime", "NonStopSession")
#: A schedule needs both of each pair or neither.
PAIRS = (("StartTime", "EndTime"), ("StartDay", "EndDay"))
_NEEDS = (
    *PAIRS,
    *(pair[::-1] for pair in PAIRS),
    ("StartDay", "StartTime"),
    ("Weekdays", "StartTime"),
)
#: QuickFIX/J lets a time name its own zone.
_TIME = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9]):([0-5][0-9])(?:\s+(.+))?")
#: QuickFIX/n's files name zones as Windows does.
_WINDOWS_ZONES = {
    "eastern standard time": "America/New_York",
    "central standard time": "America/Chicago",
    "mountain standard time": "America/Denver",
    "pacific standard time": "America/Los_Angeles",
    "gmt standard time": "Europe/London",
}


class HoursError(ValueError):
    def __init__(self, key: str, text: str) -> None:
        super().__init__(f"{key} {text}")
        self.key = key


class Span(NamedTuple):
    start: datetime
    end: datetime


@dataclass(frozen=True, slots=True)
class Window:
    """A span that begins at `start` on each of `weekdays`, and ends at `end` some days later."""

    start: time
    end: time
    weekdays: frozenset[int]
    length_days: int
    #: None is the machine's own.
    zone: ZoneInfo | None

    def spans(self, at: datetime) -> list[Span]:
        """Those that begin within a week of a moment, in order."""
        today, length = at.astimezone(self.zone).date(), timedelta(self.length_days)
        days = (today + timedelta(offset) for offset in range(-7, 8))
        return [
            Span(
                datetime.combine(day, self.start, self.zone).astimezone(UTC),
                datetime.combine(day + length, self.end, self.zone).astimezone(UTC),
            )
            for day in days
            if day.weekday() in self.weekdays
        ]

    def around(self, at: datetime) -> Span | None:
        return next((span for span in self.spans(at) if span.start <= at < span.end), None)


@dataclass(frozen=True, slots=True)
class SessionHours:
    #: None for a session that never ends.
    runs: Window | None = None
    #: LogonTime to LogoutTime, which limit when a client may be on, and reset nothing.
    logons: Window | None = None

    def is_open(self, at: datetime) -> bool:
        return all(window.around(at) for window in self._windows)

    def next_end(self, at: datetime) -> datetime | None:
        """When a client that is on at this moment may next have to leave."""
        ends = (span.end if (span := window.around(at)) else at for window in self._windows)
        return min(ends, default=None)

    def next_open(self, at: datetime) -> datetime | None:
        starts = sorted(span.start for window in self._windows for span in window.spans(at))
        return next((start for start in starts if start > at and self.is_open(start)), None)

    def is_same_run(self, earlier: datetime, at: datetime) -> bool:
        if self.runs is None:
            return True
        run = self.runs.around(at)
        return run is not None and run.start <= earlier

    @property
    def _windows(self) -> list[Window]:
        return [window for window in (self.runs, self.logons) if window]


def read_hours(given: Mapping[str, str]) -> SessionHours:
    """The hours that a session's keys give. Raises HoursError, which names the key at fault."""
    keys = {key: given[key] for key in KEYS if key in given}
    if keys.get("NonStopSession") == "Y":
        keys = {key: value for key, value in keys.items() if key not in RUN_KEYS}
    zone = _zone(keys)
    times = {key: _time(key, keys[key])[0] for key in _TIME_KEYS if key in keys}
    days = {key: _day(key, value) for key, value in keys.items() if key.endswith("Day")}
    for key, partner in _NEEDS:
        if key in keys and partner not in keys:
            raise HoursError(key, f"needs {partner} too")
    if "Weekdays" in keys and "StartDay" in keys:
        raise HoursError("Weekdays", "is for a daily session, and StartDay for a weekly one")
    start, end = times.get("StartTime", time()), times.get("EndTime", time())
    runs = None
    if "StartDay" in keys:
        runs = _weekly(days["StartDay"], start, days["EndDay"], end, zone)
    elif "StartTime" in keys:
        listed = re.split(r"\s*,\s*|\s+", keys["Weekdays"]) if "Weekdays" in keys else ()
        weekdays = frozenset(_day("Weekdays", day) for day in listed) or _EVERY_DAY
        runs = Window(start, end, weekdays, int(end <= start), zone)
    logon_key = next((key for key in _LOGON_KEYS if key in keys), None)
    if logon_key is None:
        return SessionHours(runs)
    start, end = times.get("LogonTime", start), times.get("LogoutTime", end)
    if days:
        first = days.get("LogonDay", days.get("StartDay", _SUNDAY))
        last = days.get("LogoutDay", days.get("EndDay", _SATURDAY))
        logons = _weekly(first, start, last, end, zone)
    else:
        logons = Window(start, end, _EVERY_DAY, int(end <= start), zone)
    hours = SessionHours(runs, logons)
    if hours.next_open(datetime.now(UTC)) is None:
        raise HoursError(logon_key, "leaves no time to log on between StartTime and EndTime")
    return hours


def _weekly(first: int, start: time, last: int, end: time, zone: ZoneInfo | None) -> Window:
    """As in QuickFIX, a session that starts and ends on the same day of the week lasts a week."""
    if first == last:
        return Window(start, min(start, end), frozenset({first}), 7, zone)
    return Window(start, end, frozenset({first}), (last - first) % 7, zone)


def _time(key: str, value: str) -> tuple[time, str | None]:
    match = _TIME.fullmatch(value)
    if match is None:
        raise HoursError(key, f"must be a time such as 08:00:00, not {shown(value)}")
    return time(int(match[1]), int(match[2]), int(match[3])), match[4]


def _day(key: str, value: str) -> int:
    for number, name in enumerate(_DAYS):
        if re.fullmatch(f"{name[:2]}[a-z]*", value, re.IGNORECASE):
            return number
    raise HoursError(key, f"must be a day such as Monday, not {shown(value)}")


def _zone(keys: Mapping[str, str]) -> ZoneInfo | None:
    names = {key: _time(key, keys[key])[1] for key in _TIME_KEYS if key in keys}
    names["TimeZone"] = keys.get("TimeZone")
    zones = {key: _named_zone(key, name) for key, name in names.items() if name is not None}
    is_local = keys.get("UseLocalTime") == "Y"
    if not zones:
        return None if is_local else ZoneInfo("UTC")
    first_key, first = next(iter(zones.items()))
    if is_local:
        raise HoursError(first_key, "names a time zone, and UseLocalTime=Y means the machine's")
    for key in names:
        # A time that names no zone is in TimeZone's, or else in UTC.
        zone = zones.get(key) or zones.get("TimeZone") or ZoneInfo("UTC")
        if zone.key != first.key and (key != "TimeZone" or key in zones):
            raise HoursError(key, f"is in {zone}, but {first_key} is in {first}; use one TimeZone")
    return first


def _named_zone(key: str, name: str) -> ZoneInfo:
    found = _WINDOWS_ZONES.get(name.lower()) or _zone_names().get(name.lower())
    if found is None:
        hint = suggestion(name, _zone_names().values())
        raise HoursError(key, f"must name a zone such as America/New_York, not {shown(name)}{hint}")
    return ZoneInfo(found)


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}
