"""Compares a firm's own record of its trades with the venue's.

`files` reads a FIX log or a CSV file into fills, `recorded` loads the venue's, `matching` pairs
the two, and `result` holds and words the breaks.
"""

from datetime import date

from sqlalchemy import Connection

from venue.backoffice.reconcile import recorded
from venue.backoffice.reconcile.fills import Days, Record
from venue.backoffice.reconcile.matching import pair_up
from venue.backoffice.reconcile.result import Result, compare


def reconcile(connection: Connection, record: Record, member: str, days: Days | None) -> Result:
    """With no `days`, those that the file covers."""
    first, last = days or _days_covered(connection, record, member)
    with_exec_ids = any(fill.exec_id and not fill.trade_id for fill in record.fills)
    ours = recorded.on_days(connection, member, (first, last), with_exec_ids)
    known = {fill.trade_id for fill in ours}
    strays = {fill.trade_id for fill in record.fills if fill.trade_id not in known} - {None}
    on_other_days = recorded.with_ids(connection, member, strays)
    theirs, notes = record.fills, list(record.notes)
    if days is None:
        ours += on_other_days
    else:
        # The venue's trade date decides, where it knows the trade. A firm's clock may differ.
        other = {fill.trade_id for fill in on_other_days}
        theirs = [
            fill
            for fill in theirs
            if fill.trade_id in known
            or (fill.trade_id not in other and first <= (fill.day or first) <= last)
        ]
        if left_out := len(record.fills) - len(theirs):
            notes.append(f"Fills of other dates, left out: {left_out:,}.")
    agreed, breaks = compare(pair_up(theirs, ours))
    return Result(member, first, last, agreed, breaks, notes)


def _days_covered(connection: Connection, record: Record, member: str) -> Days:
    stated: set[date] = {fill.day for fill in record.fills if fill.day} | record.days
    if stated:
        return min(stated), max(stated)
    trade_ids = {fill.trade_id for fill in record.fills} - {None}
    return recorded.days_of(connection, member, trade_ids)
