"""Raises an alert where a member's incidents of one pattern reach its threshold.

An alert belongs to a day with an incident, and counts the window that ends on that day. So a
day's alerts are the same whatever range of dates is asked for.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Literal, NamedTuple

from sqlalchemy import Connection, text

from venue.backoffice.queries.members import known_members, unknown_member
from venue.backoffice.reports.patterns import PATTERNS, Pattern
from venue.backoffice.reports.thresholds import Thresholds
from venue.model.market import Market
from venue.model.text import readable
from venue.store.copies.archived import check_not_archived

__all__ = ["PATTERNS", "Alert", "Evidence", "alerts", "not_a_member"]

#: An alert counts all its incidents, and gives the evidence for the latest this many.
INCIDENTS_SHOWN_MAX = 100

EvidenceKind = Literal["auction", "order", "trade", "reject"]


class Evidence(NamedTuple):
    kind: EvidenceKind
    id: int


@dataclass(frozen=True)
class Alert:
    pattern: str
    title: str
    member: str
    trade_date: date
    summary: str
    #: In order of time.
    evidence: tuple[Evidence, ...]


class _Day(NamedTuple):
    member: str
    subject: list[str]
    trade_date: date
    suspect: int
    occasions: int
    #: Each incident's evidence, latest first. An ID is None if there is no row to show.
    incidents: list[list[tuple[EvidenceKind, int | None]]] | None


_BY_DAY = f"""
SELECT member, subject, trade_date, count(*) FILTER (WHERE suspect), count(*),
    (array_agg(evidence ORDER BY time DESC, evidence DESC) FILTER (WHERE suspect))
        [1 : {INCIDENTS_SHOWN_MAX}]
FROM ({{incidents}}) incidents GROUP BY 1, 2, 3 ORDER BY 1, 2, 3
"""


def alerts(
    connection: Connection,
    first: date,
    last: date,
    thresholds: Thresholds,
    member: str | None = None,
) -> list[Alert]:
    """The alerts of these trade dates: latest day first, then by pattern and member.

    A member is named in either case, so that a slip cannot pass for a clean record.
    """
    if first > date.min:
        check_not_archived(connection, first, last)
    since = date.fromordinal(max(1, first.toordinal() - thresholds.window_days + 1))
    parameters = {"since": since, "last": last, **thresholds.model_dump()}
    found: list[Alert] = []
    for pattern in PATTERNS:
        rows = connection.execute(text(_BY_DAY.format(incidents=pattern.incidents)), parameters)
        for _, days in groupby(map(_Day._make, rows), lambda day: (day.member, day.subject)):
            windows = _windows(list(days), first, thresholds.window_days)
            found += (
                _alert(pattern, window, thresholds)
                for window in windows
                if _reaches(pattern, window, thresholds)
            )
    wanted = (it for it in found if member is None or it.member.casefold() == member.casefold())
    return sorted(wanted, key=lambda alert: alert.trade_date, reverse=True)


def not_a_member(connection: Connection, name: str | None, market: Market | None) -> str | None:
    """What to say, in place of there being no alerts, if this name is nobody's."""
    known = {*known_members(connection), *(market.members if market else ())}
    if name is None or name.casefold() in map(str.casefold, known):
        return None
    return unknown_member(name, known)


def _windows(days: Sequence[_Day], first: date, window_days: int) -> Iterator[list[_Day]]:
    for end in days:
        if end.suspect and end.trade_date >= first:
            yield [day for day in days if 0 <= (end.trade_date - day.trade_date).days < window_days]


def _reaches(pattern: Pattern, window: Sequence[_Day], thresholds: Thresholds) -> bool:
    count = sum(day.suspect for day in window)
    occasions = sum(day.occasions for day in window)
    count_min: int = getattr(thresholds, pattern.threshold)
    percent_min: int = getattr(thresholds, pattern.percent) if pattern.percent else 0
    return count >= count_min and 100 * count >= percent_min * occasions


def _alert(pattern: Pattern, window: Sequence[_Day], thresholds: Thresholds) -> Alert:
    start, end = window[0], window[-1]
    count = sum(day.suspect for day in window)
    conduct = pattern.summary.format(
        count=count,
        s="" if count == 1 else "s",
        occasions=sum(day.occasions for day in window),
        accounts=" with ".join(map(_account, end.subject)),
        **thresholds.model_dump(),
    )
    when = (
        f"on {end.trade_date}" if start is end else f"from {start.trade_date} to {end.trade_date}"
    )
    summary = f"{end.member} {conduct} {when}."
    if count > INCIDENTS_SHOWN_MAX:
        summary += f" The evidence is of the latest {INCIDENTS_SHOWN_MAX}."
    return Alert(
        pattern.name, pattern.title, end.member, end.trade_date, summary, _evidence(window)
    )


def _account(account: str) -> str:
    return f"account {readable(account)}" if account else "an unnamed account"


def _evidence(window: Sequence[_Day]) -> tuple[Evidence, ...]:
    incidents = [incident for day in window for incident in reversed(day.incidents or ())]
    records = (
        Evidence(kind, number)
        for incident in incidents[-INCIDENTS_SHOWN_MAX:]
        for kind, number in incident
        if number is not None
    )
    return tuple(dict.fromkeys(records))
