"""Alerts for a terminal, a spreadsheet or a program."""

import json
import textwrap
from collections.abc import Callable, Sequence

from venue.backoffice.reports.surveillance import Alert
from venue.documents.spreadsheet import csv_chunks
from venue.model.text import printable

_WIDTH = 100
_INDENT = " " * 12


def as_text(alerts: Sequence[Alert]) -> str:
    return "\n".join(map(_paragraph, alerts)) or "No alerts.\n"


def as_csv(alerts: Sequence[Alert]) -> str:
    names = ("trade_date", "member", "pattern", "title", "summary", "evidence")
    rows = ((a.trade_date, a.member, a.pattern, a.title, a.summary, _evidence(a)) for a in alerts)
    return "".join(csv_chunks(names, [rows]))


def as_json(alerts: Sequence[Alert]) -> str:
    """IDs are strings, as in the API: they can outgrow a JavaScript number."""
    rows = [
        {
            "trade_date": alert.trade_date.isoformat(),
            "member": alert.member,
            "pattern": alert.pattern,
            "title": alert.title,
            "summary": alert.summary,
            "evidence": [{"kind": kind, "id": str(number)} for kind, number in alert.evidence],
        }
        for alert in alerts
    ]
    return json.dumps(rows, indent=2) + "\n"


FORMATS: dict[str, Callable[[Sequence[Alert]], str]] = {"csv": as_csv, "json": as_json}


def _paragraph(alert: Alert) -> str:
    details = (
        textwrap.fill(text, _WIDTH, initial_indent=_INDENT, subsequent_indent=_INDENT)
        for text in (printable(alert.summary), f"Evidence: {_evidence(alert)}")
    )
    return "\n".join((f"{alert.trade_date}  {alert.member}: {alert.title}", *details, ""))


def _evidence(alert: Alert) -> str:
    return ", ".join(f"{kind} {number}" for kind, number in alert.evidence)
