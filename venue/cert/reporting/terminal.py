"""Shows a run as it goes, to a person or to a log."""

import sys
from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from venue.cert.language.script import Step
from venue.cert.reporting.formats import evidence_line, failure_lines
from venue.cert.runner.results import Outcome, Run, Verdict
from venue.model.text import printable

_STYLES = {Verdict.PASSED: "green", Verdict.FAILED: "bold red", Verdict.SKIPPED: "yellow"}
_WORDS = {Verdict.PASSED: "pass", Verdict.FAILED: "FAIL", Verdict.SKIPPED: "skip"}


class Terminal:
    def __init__(self, *, verbose: bool = False, retries: int | None = None) -> None:
        self._console = Console(highlight=False, markup=False, emoji=False, soft_wrap=True)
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

    def begin(self, step: Step, number: int, total: int) -> None:
        self.tell(f"\nStep {number} of {total}, {step.section}: {step.title}", "bold")

    def say(self, text: str) -> None:
        self.tell(f"  > {printable(text)}", "cyan")

    def judged(self, outcome: Outcome) -> None:
        self._console.print(Text.assemble("  ", _word(outcome)))
        self._details(outcome)

    def wants_retry(self, attempts: int) -> bool:
        if self._retries is not None or not (sys.stdin and sys.stdin.isatty()):
            return attempts <= (self._retries or 0)
        try:
            return not input("  Try this step again? [Y/n] ").strip().lower().startswith("n")
        except EOFError:
            return False

    def finished(self, run: Run) -> None:
        self.tell("")
        for outcome in run.outcomes:
            if outcome.failure:
                self.tell(f"FAIL {outcome.name}", "red")
        unfinished = "" if run.complete else "; not all that was asked for was run"
        style = "bold green" if run.verdict == Verdict.PASSED else "bold red"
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
