"""A run as text, as JUnit XML for a build server, and as one HTML page that can be filed."""

from collections.abc import Iterator
from importlib.metadata import distributions
from itertools import groupby
from pathlib import Path
from xml.etree import ElementTree

from venue.cert.runner.results import Entry, Outcome, Run, Verdict
from venue.documents.page import templates
from venue.errors import VenueError
from venue.fix.notation import vocabulary
from venue.fix.notation.matching import Row
from venue.model.text import printable

_HEADINGS = Row("Field", "Expected", "Received", None)
_EXPECTED_WIDTH_MAX = 44


def failure_lines(outcome: Outcome) -> Iterator[str]:
    """The place, the statement, the reason, and the fields side by side."""
    if (failure := outcome.failure) is None:
        return
    if outcome.is_broken:
        yield from map(printable, failure.reason.split("\n"))
        return
    if failure.line:
        yield f"{outcome.path}:{failure.line.number}"
        yield from (f"    {printable(text.strip())}" for text in failure.line.text.split("\n"))
    else:
        yield f"{outcome.path}, at the end"
    yield printable(failure.reason)
    if failure.rows:
        rows = [_HEADINGS, *failure.rows]
        name_width = max(len(row.name) for row in rows)
        width = min(max(len(row.expected) for row in rows), _EXPECTED_WIDTH_MAX)
        yield ""
        for name, expected, received, agrees in rows:
            mark = "!" if agrees is False else " "
            yield f"  {mark} {name:<{name_width}}  {expected:<{width}}  {received}".rstrip()


def evidence_line(entry: Entry) -> str:
    note = f"  ({entry.note})" if entry.note else ""
    arrow = "->" if entry.to_venue else "<-"
    return f"{entry.time:%H:%M:%S.%f}"[:-3] + f" {entry.session} {arrow} {entry.message}{note}"


def as_junit(run: Run) -> str:
    errors = sum(outcome.is_broken for outcome in run.outcomes)
    totals = {
        "name": run.heading,
        "tests": str(len(run.outcomes)),
        "failures": str(run.count(Verdict.FAILED) - errors),
        "errors": str(errors),
        "skipped": str(run.count(Verdict.SKIPPED)),
        "time": f"{run.seconds:.3f}",
    }
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(
        root, "testsuite", totals, timestamp=f"{run.started:%Y-%m-%dT%H:%M:%S}"
    )
    properties = ElementTree.SubElement(suite, "properties")
    for name, value in {"Verdict": run.verdict, **run.facts, "Software": venue_version()}.items():
        ElementTree.SubElement(properties, "property", name=name, value=printable(value))
    for outcome in run.outcomes:
        names = {"classname": outcome.group, "name": outcome.name, "file": outcome.path}
        attributes = {key: printable(value) for key, value in names.items()}
        case = ElementTree.SubElement(suite, "testcase", attributes, time=f"{outcome.seconds:.3f}")
        if outcome.skipped:
            ElementTree.SubElement(case, "skipped", message=outcome.skipped)
        elif outcome.is_broken:
            lines = list(failure_lines(outcome))
            ElementTree.SubElement(case, "error", message=lines[0]).text = "\n".join(lines)
        elif outcome.failure:
            reason = printable(outcome.failure.reason)
            text = "\n".join(map(printable, failure_lines(outcome)))
            ElementTree.SubElement(case, "failure", message=reason).text = text
            evidence = "\n".join(map(evidence_line, outcome.evidence))
            ElementTree.SubElement(case, "system-out").text = evidence
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def as_html(run: Run) -> str:
    pages = templates("venue.cert.reporting")
    pages.filters |= {"printable": printable, "type_label": vocabulary.type_label}
    pages.filters["failure_lines"] = failure_lines
    groups = [(name, list(each)) for name, each in groupby(run.outcomes, lambda o: o.group)]
    page = pages.get_template("report.html")
    return page.render(run=run, groups=groups, version=venue_version())


def venue_version() -> str:
    return next((each.version for each in distributions(name="venue")), "from a checkout")


def write_report(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8", errors="replace")
    except OSError as error:
        raise VenueError(f"cannot write {path}: {error.strerror}") from None


def check_writable(*paths: Path | None) -> None:
    """Finds out before a long run, and leaves no earlier run's verdict to be read as this one's."""
    for path in filter(None, paths):
        write_report(path, "")
