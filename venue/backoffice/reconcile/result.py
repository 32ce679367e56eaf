"""The breaks between two records, as rows and in words."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from venue.backoffice import wording
from venue.backoffice.queries.values import Kind, Row
from venue.backoffice.reconcile.fills import Fill
from venue.backoffice.reconcile.matching import Pair

MISSING_AT_VENUE, BUSTED_AT_VENUE = "missing_at_venue", "busted_at_venue"
MISSING_IN_FILE = "missing_in_file"
_COMPARED = ("quantity", "price", "side", "account", "symbol")
#: The columns of a break's row.
KINDS: dict[str, Kind] = {
    "break": "text",
    "line": "count",
    "trade_id": "id",
    "trade_date": "date",
    "clordid": "text",
    "in_file": "text",
    "at_venue": "text",
    "symbol": "text",
}


class Break(NamedTuple):
    #: One of the three names above, or that of the term that differs.
    kind: str
    theirs: Fill | None
    ours: Fill | None

    @property
    def row(self) -> Row:
        fill = self.ours or self.theirs
        assert fill is not None
        return {
            "break": self.kind,
            "line": self.theirs and self.theirs.line,
            "trade_id": fill.trade_id and str(fill.trade_id),
            "trade_date": fill.day and fill.day.isoformat(),
            "clordid": fill.clordid,
            "in_file": self.theirs and self._says(self.theirs),
            "at_venue": self.ours and self._says(self.ours),
            "symbol": fill.symbol,
        }

    def _says(self, fill: Fill) -> str:
        if self.kind in _COMPARED:
            return _text(getattr(fill, self.kind)) or "none"
        if fill.busted:
            return "busted"
        terms = f"{fill.side or ''} {_text(fill.quantity)} at {_text(fill.price)}".strip()
        return f"{terms} for {fill.account}" if fill.account else terms


class Result(NamedTuple):
    member: str
    first: date
    last: date
    #: How many fills are the same in both records.
    agreed: int
    breaks: list[Break]
    notes: list[str]

    @property
    def summary(self) -> str:
        days = (
            f"on {self.first}" if self.first == self.last else f"from {self.first} to {self.last}"
        )
        count = len(self.breaks)
        breaks = (
            "1 break" if count == 1 else f"{wording.thousands(count) if count else 'no'} breaks"
        )
        agree = "1 fill agrees" if self.agreed == 1 else f"{self.agreed:,} fills agree"
        return f"{self.member} {days}: {agree}, {breaks}."

    def as_dict(self) -> Row:
        days = {"from": self.first.isoformat(), "to": self.last.isoformat()}
        rows = [each.row for each in self.breaks]
        return {
            "member": self.member,
            **days,
            "agreed": self.agreed,
            "breaks": rows,
            "notes": self.notes,
        }


def compare(pairs: Iterable[Pair]) -> tuple[int, list[Break]]:
    """How many pairs agree, and the breaks: in the file's order, and then what it lacks."""
    agreed, breaks = 0, []
    for theirs, ours in pairs:
        found = [Break(kind, theirs, ours) for kind in _differences(theirs, ours)]
        agreed += not found
        breaks += found
    return agreed, sorted(breaks, key=_place)


def _place(each: Break) -> tuple[bool, int]:
    if each.theirs:
        return False, each.theirs.line
    return True, (each.ours and each.ours.trade_id) or 0


def _differences(theirs: Fill | None, ours: Fill | None) -> Iterator[str]:
    if theirs is None:
        yield MISSING_IN_FILE
    elif ours is None:
        yield MISSING_AT_VENUE
    elif ours.busted:
        yield BUSTED_AT_VENUE
    else:
        for name in _COMPARED:
            stated, recorded = getattr(theirs, name), getattr(ours, name)
            if (
                stated is not None
                and stated != recorded
                and not _is_respelt(name, stated, recorded)
            ):
                yield name


def _is_respelt(name: str, stated: str, recorded: str) -> bool:
    """A spreadsheet drops an account's leading zeros, and an export guards one with a quote."""
    if name != "account":
        return False
    return stated == f"'{recorded}" or (stated.isdigit() and stated == recorded.lstrip("0"))


def _text(value: object) -> str:
    if isinstance(value, Decimal):
        dollars, _, fraction = f"{value:f}".partition(".")
        return f"{dollars}.{fraction.rstrip('0'):0<2}"
    return "" if value is None else str(value)
