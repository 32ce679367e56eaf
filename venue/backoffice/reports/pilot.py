"""The monthly report on the PIXL pilots: the 27 items at the end of SR-Phlx-2010-108.

SR-Phlx-2013-46 extends the pilots to Complex PIXL, so each item is given for both.
"""

import calendar
import re
from collections import Counter
from datetime import date, timedelta

from sqlalchemy import Connection

from venue.backoffice.reports.document import Item, Part, Report, Section
from venue.backoffice.reports.early_items import early_items
from venue.backoffice.reports.facts import Facts, read_facts
from venue.backoffice.reports.figures import percent, tally
from venue.backoffice.reports.improvement import over_nbbo, over_stop
from venue.backoffice.reports.size_items import SIZES, distribution, size_items
from venue.documents.model import Bar, Column, Figure, Histogram, Table, Unit
from venue.errors import VenueError
from venue.model.events import EndReason
from venue.store.copies.archived import check_not_archived

_PRODUCTS = (
    (False, "PIXL", "Orders in one series, PIXL ISOs included. Improvement is per contract."),
    (
        True,
        "Complex PIXL",
        "Complex orders, sized by their smallest option leg. Markets and prices are net, and"
        " improvement is per unit of the strategy.",
    ),
)
_ENDINGS = {
    EndReason.TIMER: "Ran its full time",
    EndReason.STOP_CROSSED: "Stop crossed",
    EndReason.HALT: "Trading halt",
    EndReason.CLOSE: "Market closed",
    EndReason.INTERRUPT: "Venue stopped",
    EndReason.CANCELLED: "Cancelled",
    None: "Still running",
}
_SUBMISSIONS = {
    "Single stop price": ("stop",),
    "Auto-match": ("nwt", "market"),
    "Of which to an NWT price": ("nwt",),
    "Of which at every price": ("market",),
}


def parse_month(month: str) -> tuple[int, int]:
    match = re.fullmatch(r"([1-9][0-9]{3})[-/](0?[1-9]|1[0-2])", month.strip())
    if match is None:
        raise VenueError(f"{month!r} is not a month: write it as YYYY-MM, such as 2027-03")
    return int(match[1]), int(match[2])


def pilot_report(connection: Connection, year: int, month: int) -> Report:
    """For the items to agree while the venue trades, the connection must be REPEATABLE READ."""
    first = date(year, month, 1)
    last = first.replace(day=calendar.monthrange(year, month)[1])
    check_not_archived(connection, first, last)
    parts = tuple(
        _part(product, scope, read_facts(connection, first, last, is_complex))
        for is_complex, product, scope in _PRODUCTS
    )
    return Report(first, last, parts)


def _part(product: str, scope: str, facts: Facts) -> Part:
    first_wednesday = facts.first + timedelta((calendar.WEDNESDAY - facts.first.weekday()) % 7)
    competition = (
        _competition("D1", "The first Wednesday", facts, first_wednesday),
        _competition("D2", "The third Wednesday", facts, first_wednesday + timedelta(weeks=2)),
    )
    sections = (
        Section("A", "Early conclusion of the auction", early_items(facts)),
        Section("B", "Orders of fewer than 50 contracts", size_items(facts)),
        Section("C", "Auto-match", (_auto_match(facts),)),
        Section("D", "Competition", competition),
    )
    return Part(product, scope, _overview(facts), sections)


def _overview(facts: Facts) -> Item:
    endings = tally((row.end_reason, row.auctions) for row in facts.auctions)
    by_day = tally((row.trade_date.day, row.auctions) for row in facts.auctions)
    figures = (
        Figure("Auctions", endings.total()),
        Figure("Contracts traded", sum(fill.contracts for fill in facts.fills)),
        Figure("Average over the NBBO", over_nbbo(facts.fills), Unit.DOLLARS),
        Figure("Busted trades left out", facts.market.busted_trades),
    )
    rows = tuple(
        (label, endings[reason], percent(endings[reason], endings.total()))
        for reason, label in _ENDINGS.items()
        if endings[reason]
    )
    days = tuple(Bar(day, str(day), by_day[day]) for day in range(1, facts.last.day + 1))
    table = Table(
        "How and when auctions ended",
        (Column("Ending", Unit.TEXT), Column("Auctions"), Column("Share", Unit.PERCENT)),
        rows,
        Histogram("Day of the month", "Auctions", days),
    )
    return Item("Overview", "The month at a glance", figures, (table,))


def _auto_match(facts: Facts) -> Item:
    all_trades = sum(fill.trades for fill in facts.fills)
    rows = []
    for label, modes in _SUBMISSIONS.items():
        fills = [fill for fill in facts.fills if fill.mode in modes]
        trades = sum(fill.trades for fill in fills)
        share = percent(trades, all_trades)
        rows.append((label, trades, share, over_nbbo(fills), over_stop(fills)))
    columns = (
        Column("Submission", Unit.TEXT),
        Column("Trades"),
        Column("Share", Unit.PERCENT),
        Column("Average over the NBBO", Unit.DOLLARS),
        Column("Average over the stop", Unit.DOLLARS),
    )
    table = Table("By kind of submission", columns, tuple(rows))
    return Item("C1", "Auto-match against a single stop price", tables=(table,))


def _competition(number: str, title: str, facts: Facts, day: date) -> Item:
    that_day = [row for row in facts.auctions if row.trade_date == day]
    sizes = tally((row.small, row.auctions) for row in that_day)
    figures = (
        Figure("Date", day, Unit.DATE),
        Figure("Auctions", sizes.total()),
        Figure("Under 50", sizes[True]),
        Figure("50 or more", sizes[False]),
    )
    tables = []
    for small, size in SIZES.items():
        seen = tally((row.participants, row.auctions) for row in that_day if row.small == small)
        # The filing asks for 0, 1, 2 and so on, so a number that no auction had is given too.
        counts: Counter[int | None] = Counter(
            {n: seen[n] for n in range(max(seen, default=-1) + 1)}
        )
        tables.append(distribution(size.capitalize(), "Participants", "Auctions", counts, str))
    return Item(number, title, figures, tuple(tables))
