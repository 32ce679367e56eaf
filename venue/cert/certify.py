"""The three ways to certify: on a throw-away venue, on a running one, and of a broker's engine."""

import os
import re
import ssl
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from venue.cert.checklists.evidence import digest, read_scope, settings_digest
from venue.cert.checklists.examiner import CHECKLIST, Examiner, chosen_steps
from venue.cert.checklists.relay import Relay
from venue.cert.language.parser import ScriptError, load
from venue.cert.language.script import BROKER, BrokenScript, Script
from venue.cert.language.script_files import read_each
from venue.cert.language.setup import Setup
from venue.cert.recording.trial import obstacle
from venue.cert.recording.writer import script_from_log
from venue.cert.reporting.terminal import Terminal
from venue.cert.runner.link import Address
from venue.cert.runner.results import Run
from venue.cert.runner.venues import Runner, RunningVenueRunner, TemporaryVenueRunner, outcome_of
from venue.config import SessionSettings, Settings, load_settings, resolve_directory
from venue.errors import VenueError
from venue.fix.notation.words import unknown
from venue.runtime.processes.temporary import TemporaryVenue
from venue.store.database import open_database

_RUNNING = """\
A running venue cannot be reset, so the scripts meet its market as it is, and their trades are real.
Each session that a script uses must be free, and has its sequence numbers reset.
Scripts that ask for settings of their own are skipped."""


def read_each_script(given: Sequence[str], directory: Path | None) -> list[Script | BrokenScript]:
    """The bundled scripts are written for the sandbox, whatever folder this is run in."""
    sandbox = Setup.sandbox()
    own = Setup.of(load_settings(resolve_directory(directory))) if given else sandbox
    return read_each(given, own, sandbox)


def record_script(log: Path, directory: Path | None) -> tuple[str, str | None]:
    """The script, and why it does not pass if it does not."""
    setup = Setup.of(load_settings(resolve_directory(directory)))
    recording = script_from_log(log, setup)
    with temporary_runner() as runner:
        return recording.text, obstacle(recording, log, setup, runner)


def save_script(path: Path, text: str) -> None:
    """Never over another file, which may be a recording that has since been edited."""
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise VenueError(f"cannot write {path}: {error.strerror}") from None


def certify_venue(
    scripts: Sequence[Script | BrokenScript],
    address: Address | None,
    directory: Path | None,
    terminal: Terminal,
) -> Run:
    run = Run("Certification scripts", {"Venue": str(address or "a throw-away venue")})
    with _timed(run), ExitStack() as stack:
        if any(isinstance(script, Script) for script in scripts):
            runner = stack.enter_context(_runner(address, directory))
            if address:
                terminal.tell(_RUNNING, "yellow")
        for number, script in enumerate(scripts, 1):
            if isinstance(script, BrokenScript):
                outcome = outcome_of(script)
            else:
                outcome = runner.run(script)
                run.complete &= script.bundled or not outcome.skipped
            run.outcomes.append(outcome)
            terminal.script_ran(outcome, number, len(scripts))
    return run


def read_checklist(given: Sequence[str], settings: Settings, broker: str) -> Script:
    setup = Setup.of(settings)
    names = {name.upper(): name for name, s in setup.sessions.items() if s.role == "trading"}
    if broker.upper() not in names:
        raise ScriptError(str(unknown("a trading session", broker, names.values())))
    if len(given) > 1:
        raise ScriptError("--broker takes one checklist")
    return load(Path(given[0]) if given else CHECKLIST, setup, broker=names[broker.upper()])


@dataclass(frozen=True)
class Candidate:
    """What a broker says of its engine, and of how it is to be examined."""

    engine: str = ""
    build: str = ""
    run_by: str = ""
    scope: Path | None = None
    blotter: Path | None = None
    sections: Sequence[str] = ()
    port: int | None = None
    wait_s: float = 300


def certify_broker(
    checklist: Script, settings: Settings, candidate: Candidate, terminal: Terminal
) -> Run:
    steps = chosen_steps(checklist, candidate.sections)
    without = read_scope(candidate.scope, checklist) if candidate.scope else ()
    session = checklist.setup.sessions[checklist.sessions[BROKER]]
    if candidate.port is not None:
        session = session.model_copy(update={"port": candidate.port})
    facts = _facts(session, checklist, settings, candidate)
    run = Run(_heading(session, checklist, without), facts, broker=session.name, without=without)
    with _timed(run), ExitStack() as stack:
        target = stack.enter_context(temporary_runner()).prepare(checklist.setup, session.name)

        def listen(examiner: Examiner) -> Relay:
            return Relay(session, target.address, examiner.record, _tls(settings))

        examiner = Examiner(
            checklist, target, listen, terminal, candidate.wait_s, candidate.blotter
        )
        stack.callback(examiner.close)
        terminal.connect(session, examiner.relay.address)
        # One at a time, so that Ctrl-C keeps the steps that were done.
        for outcome in examiner.examine(steps, without):
            run.outcomes.append(outcome)
            run.complete &= not outcome.skipped or outcome.group in without
    # A failure shows what was expected, so a second attempt proves less than a first.
    if retried := sum(bool(outcome.earlier_attempts) for outcome in run.outcomes):
        run.heading += f", with {retried} step{'s' * (retried > 1)} retried"
    return run


def report_name(run: Run) -> Path:
    words = re.findall(r"\w+", f"certification of {run.broker} {run.started:%Y%m%d %H%M%S}".lower())
    return Path("-".join(words) + ".html")


@contextmanager
def temporary_runner() -> Iterator[TemporaryVenueRunner]:
    with TemporaryVenue() as venue:
        yield TemporaryVenueRunner(venue)


def parse_address(text: str, *, tls: bool) -> Address:
    host, _, port = text.strip().rpartition(":")
    if not (port.isascii() and port.isdigit() and 0 < int(port[:6]) < 65_536):
        raise VenueError(f"--connect takes HOST:PORT, such as 127.0.0.1:9878, not {text!r}")
    return Address(host.strip("[]") or "127.0.0.1", int(port), tls)


@contextmanager
def _runner(address: Address | None, directory: Path | None) -> Iterator[Runner]:
    if address is None:
        with temporary_runner() as runner:
            yield runner
    elif directory or os.environ.get("VENUE_DATABASE_URL"):
        with open_database(resolve_directory(directory)) as database:
            yield RunningVenueRunner(address, database)
    else:
        yield RunningVenueRunner(address, None)


@contextmanager
def _timed(run: Run) -> Iterator[None]:
    """Ctrl-C ends a run, which is then reported as far as it went."""
    began = time.monotonic()
    try:
        yield
    except KeyboardInterrupt:
        run.complete = False
    run.seconds = time.monotonic() - began


def _heading(session: SessionSettings, checklist: Script, without: Sequence[str]) -> str:
    """Whatever makes it less than the usual certificate is in its title."""
    own = "" if checklist.path == CHECKLIST else f" on its own checklist, {checklist.path.name}"
    scope = f", without {', '.join(without)}" if without else ""
    return f"Certification of {session.name}{own}{scope}"


def _facts(
    session: SessionSettings, checklist: Script, settings: Settings, candidate: Candidate
) -> dict[str, str]:
    return {
        "Engine": candidate.engine,
        "Build": candidate.build,
        "Run by": candidate.run_by,
        "Member": session.member or "",
        "Session": f"{session.session_id}, {session.dialect} dialect",
        "Checklist": checklist.title or checklist.name,
        "Sections": f"only {', '.join(candidate.sections)}"
        if candidate.sections
        else "all in scope",
        "Checklist digest": digest([checklist.path]),
        "Settings digest": settings_digest(settings, session),
    }


def _tls(settings: Settings) -> ssl.SSLContext | None:
    if settings.tls is None:
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(settings.tls.certificate, settings.tls.key)
    return context
