"""Shows a run to a program, as a line of JSON for each event. The rest goes to standard error."""

import json
from collections.abc import Iterable, Mapping

from venue.cert.language.script import Step
from venue.cert.reporting.formats import venue_version
from venue.cert.reporting.terminal import Terminal
from venue.cert.runner.link import Address
from venue.cert.runner.results import Outcome, Run
from venue.config import SessionSettings
from venue.fix.spec import FIELDS


class JsonLines(Terminal):
    _is_on_stderr = True
    _step = ""

    def write(self, line: str) -> None:
        print(line, flush=True)

    def list(self, items: Iterable[tuple[str, str]]) -> None:
        for name, title in items:
            self._emit("listed", name=name, title=title)

    def connect(self, session: SessionSettings, address: Address) -> None:
        ids = {
            "BeginString": session.begin_string,
            "SenderCompID": session.target_comp_id,
            "TargetCompID": session.sender_comp_id,
        } | {FIELDS[tag].name: value for tag, value in session.client_ids.items()}
        self._emit("connect", **vars(address), session=ids, dialect=session.dialect)

    def begin(self, step: Step, number: int, total: int) -> None:
        self._step = f"{step.section}: {step.title}"
        self._emit("step", step=self._step, number=number, total=total)

    def say(self, text: str, wanted: Mapping[str, object]) -> None:
        self._emit("instruction", step=self._step, text=text, **{"action": None, **wanted})

    def script_ran(self, outcome: Outcome, number: int, total: int) -> None:
        self.judged(outcome)

    def skipped(self, outcome: Outcome) -> None:
        self.judged(outcome)

    def judged(self, outcome: Outcome) -> None:
        failure = outcome.failure
        self._emit(
            "verdict",
            step=outcome.name,
            verdict=outcome.verdict,
            reason=failure.reason if failure else outcome.skipped or outcome.note or None,
            differences=[
                {"field": row.name.strip(), "expected": row.expected, "received": row.received}
                for row in (failure.rows if failure else ())
                if row.agrees is False
            ],
        )

    def finished(self, run: Run) -> None:
        self._emit(
            "result",
            title=run.heading,
            verdict=run.verdict,
            **{verdict: run.count(verdict) for verdict in ("passed", "failed", "skipped")},
            without=run.without,
            **{name.lower().replace(" ", "_"): fact or None for name, fact in run.facts.items()},
            venue_version=venue_version(),
            started=run.started.isoformat(timespec="seconds"),
            finished=run.finished.isoformat(timespec="seconds"),
        )

    def _ask(self, question: str) -> None:
        return None

    def _emit(self, event: str, /, **fields: object) -> None:
        self.write(json.dumps({"event": event, **fields}))
