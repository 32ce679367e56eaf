"""Shows a run as it goes, to a person or to a log."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from rich.console import Console
from rich.text import Text

from venue.cert.language.script import Step
from venue.cert.reporting.formats import evidence_line, failure_lines
from venue.cert.runner.link import Address
from venue.cert.runner.results import Outcome, Run, Verdict
from venue.config import SessionSettings
from venue.fix.spec import FIELDS
from venue.model.text import printable

_STYLES = {Verdict.PASSED: "green", Verdict.FAILED: "bold red", Verdict.SKIPPED: "yellow"}
_WORDS = {Verdict.PASSED: "pass", Verdict.FAILED: "FAIL", Verdict.SKIPPED: "skip"}


class Terminal:
    _is_on_stderr = False

    def __init__(self, *, verbose: bool = False, retries: int | None = None) -> None:
        self._console = Console(
            stderr=self._is_on_stderr, highlight=False, markup=False, emoji=False, soft_wrap=True
        )
        self._verbose, self._retries = verbose, retries

    def tell(self, text: str, style: str = "") -> None:
        self._console.print(Text(text, style))

    def list(self, items: Iterable[tuple[str, str]]) -> None:
        rows = tuple(items)
        width = max(len(name) for name, _ in rows) if rows else 0
        for name, title in rows:
            self.tell(printable(f"{name:<{width}}  {title}".rstrip()))

    def script_ran(self, outcome: Outcome, number: int, total: int) -> None:
        count = f"{number:>{len(str(total))}}/{total} "
        more = f"  {outcome.skipped or outcome.title}".rstrip()
        self._console.print(
            Text.assemble(count, _word(outcome), f" {outcome.name}", (printable(more), "dim"))
        )
        self._details(outcome)

    def connect(self, session: SessionSettings, address: Address) -> None:
        password = ", and the session's password in 554" if session.password_hash else ""
        ids = "".join(f"  {FIELDS[tag].name}={it}\n" for tag, it in session.client_ids.items())
        self.tell(
            f"Connect the broker's engine to {address}{' with TLS' if address.tls else ''}, with\n"
            f"  BeginString={session.begin_string}\n"
            f"  SenderCompID={session.target_comp_id}\n"
            f"  TargetCompID={session.sender_comp_id}\n"
            f"{ids}and sequence numbers that begin at 1{password}.\n"
            "It must begin with no orders or positions. Nothing that it trades here is real."
        )

    def begin(self, step: Step, number: int, total: int) -> None:
        self.tell(f"\nStep {number} of {total}, {step.section}: {step.title}", "bold")

    def say(self, text: str, wanted: Mapping[str, object]) -> None:
        self.tell(f"  > {printable(text)}", "cyan")

    def judged(self, outcome: Outcome) -> None:
        more = printable(f"  {outcome.skipped or outcome.note}".rstrip())
        self._console.print(Text.assemble("  ", _word(outcome), (more, "dim")))
        self._details(outcome)

    def skipped(self, outcome: Outcome) -> None:
        """The summary counts these, and the report has the reasons."""

    def wants_retry(self, attempts: int) -> bool:
        if self._retries is not None:
            return attempts <= self._retries
        answer = self._ask("  Try this step again? [Y/n] ")
        return answer is not None and not answer.lower().startswith("n")

    def ask_for_blotter(self) -> Path | None:
        answer = self._ask("  > Save the fills that your engine has booked as CSV. Its path: ")
        return Path(answer.strip("\"'")) if answer else None

    def _ask(self, question: str) -> str | None:
        """None if there is nobody to ask."""
        try:
            return input(question).strip() if sys.stdin and sys.stdin.isatty() else None
        except EOFError:
            return None

    def finished(self, run: Run) -> None:
        self.tell("")
        for outcome in run.outcomes:
            if outcome.failure:
                self.tell(f"FAIL {outcome.name}", "red")
        unfinished = "" if run.complete else "; not all was run"
        style = "bold green" if run.verdict == Verdict.PASSED else "bold red"
        if run.broker:
            self.tell(printable(f"{run.heading}: {run.verdict}"), style)
        self.tell(f"{run.summary} in {run.seconds:.1f} s{unfinished}", style)

    def _details(self, outcome: Outcome) -> None:
        if self._verbose:
            for entry in outcome.evidence:
                self.tell(f"    {evidence_line(entry)}", "dim")
        if outcome.is_broken:
            print(*failure_lines(outcome), sep="\n", file=sys.stderr)
        elif outcome.failure:
            self.tell("")
            for line in failure_lines(outcome):
                self.tell(f"    {line}".rstrip(), "red" if line.startswith("  ! ") else "")
            self.tell("")


def _word(outcome: Outcome) -> Text:
    return Text(_WORDS[outcome.verdict], _STYLES[outcome.verdict])
