"""A file's fills against the venue's.

Most have a trade ID and agree. Those are ticked off as the file is read, and only the rest of each
record is held in memory to be paired.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from datetime import date
from itertools import islice

from sqlalchemy import Connection

from venue.backoffice.errors import Refusal
from venue.backoffice.reconcile import recorded
from venue.backoffice.reconcile.fills import BATCH, Days, Fill, Record
from venue.backoffice.reconcile.matching import (
    cancel,
    differences,
    is_misdated,
    pair_up,
    with_shares,
)
from venue.backoffice.reconcile.result import Result, compare
from venue.store.reading.trades import SIDES

#: Gives a transaction. None is held while the file is read, which may take minutes.
Reading = Callable[[], AbstractContextManager[Connection]]


def reconcile(reading: Reading, record: Record, member: str, days: Days | None) -> Result:
    """With no `days`, those that the file covers."""
    ticked = _Ticked(reading, member)
    theirs: list[Fill] = []
    cancels: list[Fill] = []
    stated: set[date | None] = set()
    while batch := list(islice(record.fills, BATCH)):
        stated.update([fill.day for fill in batch])
        cancels += [fill for fill in batch if fill.busted]
        theirs += ticked.tick([fill for fill in batch if not fill.busted])
    theirs, cancels = cancel(theirs, cancels)
    ticked.untick(cancels)
    theirs += record.corrected
    stated.update(fill.day for fill in record.corrected)
    # A date in the file may be the calendar's, so a fill that the venue knows has the venue's date.
    covered = {*ticked.by_day, *(record.days - stated)}
    with reading() as connection:
        ours, searched = ticked.rest(connection, theirs, {*covered, *(days or ())} or stated)
    pairs = list(pair_up(_with_known_ids(theirs, ours, ticked, record), ours))

    def shares_in(fills: list[Fill]) -> dict[Fill, list[Fill]]:
        with reading() as connection:
            return recorded.shares(connection, fills)

    pairs = with_shares(pairs, shares_in)
    covered |= {_day_of(*pair) for pair in pairs if pair[0]}
    first, last = days or _span(covered) or searched

    def is_within(*fills: Fill | None) -> bool:
        return first <= (_day_of(*fills) or first) <= last

    kept = [pair for pair in pairs if is_within(*pair) or (pair[1] and is_within(None, pair[1]))]
    agreed, breaks = compare(kept)
    agreed += sum(count for day, count in ticked.by_day.items() if day and first <= day <= last)
    in_file = ticked.by_day.total() + len(theirs)
    if left_out := in_file - agreed - len({id(each.theirs) for each in breaks if each.theirs}):
        record.left_out["Fills of other dates"] = left_out
    notes = [*record.notes, *(f"{it}, left out: {n:,}." for it, n in record.left_out.items())]
    if left_out and not (agreed or breaks):
        raise Refusal(f"nothing was compared for {member} from {first} to {last}. {notes[-1]}")
    return Result(member, first, last, agreed, breaks, notes, record.columns, record.ignored)


class _Ticked:
    """The venue's fills that the file has just as they are."""

    def __init__(self, reading: Reading, member: str) -> None:
        self._reading, self.member = reading, member
        self._trade_ids: dict[str, set[int | None]] = {side: set() for side in SIDES}
        self.by_day: Counter[date | None] = Counter()
        #: Whether any trade ID in the file is that of one of the member's trades.
        self.knows_an_id = False

    def tick(self, theirs: list[Fill]) -> list[Fill]:
        """Gives those that are left."""
        for side, ours in self._named_by(theirs):
            taken, left, days = self._trade_ids[side], [], []
            for fill in theirs:
                same = ours.get(fill.trade_id)
                if same and fill.trade_id not in taken and not differences(fill, same):
                    taken.add(fill.trade_id)
                    days.append(same.day)
                else:
                    left.append(fill)
            self.by_day.update(days)
            theirs = left
        return theirs

    def untick(self, cancels: list[Fill]) -> None:
        for side, ours in self._named_by(cancels):
            for fill in cancels:
                same = ours.get(fill.trade_id)
                if same and fill.trade_id in self._trade_ids[side] and not differences(fill, same):
                    self._trade_ids[side].remove(fill.trade_id)
                    self.by_day[same.day] -= 1

    def rest(
        self, connection: Connection, theirs: list[Fill], days: set[date | None]
    ) -> tuple[list[Fill], Days]:
        """The venue's other fills on these days and on any that `theirs` may be of."""
        member, named = self.member, {fill.trade_id for fill in theirs} - {None}
        if stated := _span(fill.day for fill in theirs):
            days = {*days, *stated, *recorded.made_on(connection, member, stated)}
        if undated := {fill.trade_id for fill in theirs if not fill.day} - {None}:
            days = {*days, *recorded.days_of(connection, member, undated)}
        span = _span(days) or recorded.last_day(connection, member)
        by_exec_id = any(it.exec_id and not (it.trade_id and self.knows_an_id) for it in theirs)
        ours: list[Fill] = []
        for side, taken in self._trade_ids.items():
            on_days = recorded.trade_ids(connection, member, side, span, by_exec_id)
            wanted = {*(it for it in on_days if it not in taken), *(named - taken)}
            ours += recorded.fills(connection, member, side, wanted, by_exec_id)
        return ours, span

    def _named_by(self, theirs: list[Fill]) -> list[tuple[str, dict[int | None, Fill]]]:
        found = []
        with self._reading() as connection:
            for side in SIDES:
                named = [it.trade_id for it in theirs if it.trade_id and it.side in (side, None)]
                if ours := recorded.fills(connection, self.member, side, named):
                    found.append((side, {fill.trade_id: fill for fill in ours}))
        self.knows_an_id |= bool(found)
        return found


def _with_known_ids(
    theirs: list[Fill], ours: list[Fill], ticked: _Ticked, record: Record
) -> list[Fill]:
    """Without a kind of ID of which none is the venue's: those are the firm's own numbers."""
    for name, words in (("trade_id", "trade ID"), ("exec_id", "ExecID")):
        stated = {getattr(fill, name) for fill in theirs} - {None}
        if ticked.knows_an_id or any(getattr(fill, name) in stated for fill in ours):
            break
        if stated:
            record.notes.append(
                f"No {words} in the file is one of {ticked.member}'s at the venue, "
                "so fills were paired without it, by their terms."
            )
            record.ignored += filter(None, [record.columns.pop(name, None)])
            theirs = [fill._replace(**{name: None}) for fill in theirs]  # type: ignore[arg-type]
    return theirs


def _day_of(theirs: Fill | None, ours: Fill | None) -> date | None:
    """The venue's, unless the file disputes it."""
    if theirs and (ours is None or is_misdated(theirs, ours)):
        return theirs.day
    return ours.day if ours else None


def _span(days: Iterable[date | None]) -> Days | None:
    known = set(filter(None, days))
    return (min(known), max(known)) if known else None
