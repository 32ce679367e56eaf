"""The three ways to certify: on a throw-away venue, on a running one, and of a broker's engine."""

import os
import re
import ssl
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from venue.cert.checklists.examiner import CHECKLIST, Examiner, chosen_steps
from venue.cert.checklists.relay import Relay
from venue.cert.language.parser import ScriptError, load
from venue.cert.language.script import BROKER, BrokenScript, Script
from venue.cert.language.script_files import read_each
from venue.cert.language.setup import Setup
from venue.cert.recording.writer import script_from_log
from venue.cert.reporting.terminal import Terminal
from venue.cert.runner.link import Address
from venue.cert.runner.results import Run
from venue.cert.runner.venues import Runner, RunningVenueRunner, TemporaryVenueRunner, outcome_of
from venue.config import SessionSettings, Settings, load_settings, resolve_directory
from venue.errors import VenueError
from venue.fix.notation.words import unknown
from venue.fix.spec import FIELDS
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


def record_script(log: Path, directory: Path | None) -> str:
    return script_from_log(log, Setup.of(load_settings(resolve_directory(directory))))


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


def certify_broker(
    checklist: Script,
    settings: Settings,
    sections: Sequence[str],
    port: int | None,
    wait_s: float,
    terminal: Terminal,
) -> Run:
    steps = chosen_steps(checklist, sections)
    session = checklist.setup.sessions[checklist.sessions[BROKER]]
    session = session if port is None else session.model_copy(update={"port": port})
    run = Run(
        f"Certification of {session.name}",
        _facts(session, checklist, sections),
        broker=session.name,
    )
    with _timed(run), ExitStack() as stack:
        target = stack.enter_context(temporary_runner()).prepare(checklist.setup, session.name)

        def listen(examiner: Examiner) -> Relay:
            return Relay(session, target.address, examiner.record, _tls(settings))

        examiner = Examiner(checklist, target, listen, terminal, wait_s)
        stack.callback(examiner.close)
        terminal.tell(_directions(session, examiner.relay.address))
        # One at a time, so that Ctrl-C keeps the steps that were done.
        for outcome in examiner.examine(steps):
            run.outcomes.append(outcome)
    return run


def report_name(run: Run) -> Path:
    words = re.findall(r"\w+", f"{run.heading} {run.started:%Y%m%d %H%M%S}".lower())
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


def _facts(session: SessionSettings, checklist: Script, sections: Sequence[str]) -> dict[str, str]:
    return {
        "Member": session.member or "",
        "Session": f"{session.session_id}, {session.dialect} dialect",
        "Checklist": checklist.title or checklist.name,
        "Sections": f"only {', '.join(sections)}" if sections else "all",
    }


def _directions(session: SessionSettings, address: Address) -> str:
    password = ", and the session's password in 554" if session.password_hash else ""
    ids = "".join(f"  {FIELDS[tag].name}={value}\n" for tag, value in session.client_ids.items())
    return (
        f"Connect the broker's engine to {address}{' with TLS' if address.tls else ''}, with\n"
        f"  BeginString={session.begin_string}\n"
        f"  SenderCompID={session.target_comp_id}\n"
        f"  TargetCompID={session.sender_comp_id}\n"
        f"{ids}and sequence numbers that begin at 1{password}. Nothing that it trades here is real."
    )


def _tls(settings: Settings) -> ssl.SSLContext | None:
    if settings.tls is None:
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(settings.tls.certificate, settings.tls.key)
    return context
