"""The breaks between two records, as rows and in words."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from venue.backoffice import wording
from venue.backoffice.queries.values import Kind, Row
from venue.backoffice.reconcile.fills import TERMS, Fill
from venue.backoffice.reconcile.matching import Pair, differences
from venue.files.cells import CELL_LENGTH_MAX, shown

_HEADINGS_SHOWN_MAX = 30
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
    #: What is missing or busted, or the name of the term that differs.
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
            "clordid": fill.clordid and _text(fill.clordid),
            "in_file": self.theirs and self._says(self.theirs),
            "at_venue": self.ours and self._says(self.ours),
            "symbol": fill.symbol and _text(fill.symbol),
        }

    def _says(self, fill: Fill) -> str:
        if self.kind in TERMS:
            return _text(getattr(fill, "day" if self.kind == "date" else self.kind)) or "none"
        if fill.busted:
            return "busted"
        terms = f"{fill.side or ''} {_text(fill.quantity)} at {_text(fill.price)}".strip()
        return f"{terms} for {_text(fill.account)}" if fill.account else terms


class Result(NamedTuple):
    member: str
    first: date
    last: date
    #: How many fills are the same in both records.
    agreed: int
    breaks: list[Break]
    notes: list[str]
    #: The file's heading or tag for each column that was used, and its other headings.
    columns: dict[str, str]
    ignored: list[str]

    @property
    def compared(self) -> dict[str, str]:
        in_parts = {"symbol": self.columns.get("root", "")} if "strike" in self.columns else {}
        return {name: it for name in TERMS if (it := (in_parts | self.columns).get(name))}

    @property
    def not_compared(self) -> list[str]:
        return [name for name in TERMS if name not in self.compared]

    @property
    def scope(self) -> str:
        """So that "no breaks" is never taken for more than it is."""
        compared = ", ".join(
            name if name == heading.lower() else f"{name} ({shown(heading)})"
            for name, heading in self.compared.items()
        )
        text = f"Compared: {compared}. Not compared: {', '.join(self.not_compared) or 'nothing'}."
        if ignored := ", ".join(map(shown, self.ignored[:_HEADINGS_SHOWN_MAX])):
            more = ", ..." if len(self.ignored) > _HEADINGS_SHOWN_MAX else ""
            return f"{text} Columns not used: {ignored}{more}."
        return text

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

    def as_dict(self, breaks_max: int | None = None) -> Row:
        days = {"from": self.first.isoformat(), "to": self.last.isoformat()}
        rows = [each.row for each in self.breaks[:breaks_max]]
        return {
            "member": self.member,
            **days,
            "agreed": self.agreed,
            "break_count": len(self.breaks),
            "breaks": rows,
            "compared": self.compared,
            "not_compared": self.not_compared,
            "columns_not_used": self.ignored,
            "notes": self.notes,
        }


def compare(pairs: Iterable[Pair]) -> tuple[int, list[Break]]:
    """How many pairs agree, and the breaks: in the file's order, and then what it lacks."""
    agreed, breaks = 0, []
    for theirs, ours in pairs:
        found = [Break(kind, theirs, ours) for kind in differences(theirs, ours)]
        agreed += not found
        breaks += found
    return agreed, sorted(breaks, key=_place)


def _place(each: Break) -> tuple[bool, int]:
    if each.theirs:
        return False, each.theirs.line
    return True, (each.ours and each.ours.trade_id) or 0


def _text(value: object) -> str:
    if isinstance(value, Decimal):
        dollars, _, fraction = f"{value:f}".partition(".")
        return f"{dollars}.{fraction.rstrip('0'):0<2}"
    return "" if value is None else str(value)[:CELL_LENGTH_MAX]
