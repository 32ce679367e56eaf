"""`venue certify`: runs scripts, or leads a broker's engine through a checklist."""

import signal
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer.models import OptionInfo

from venue.cli.options import Directory
from venue.cli.output import escape_missing_letters

_BROKER = "Certifying a broker"
_RECORD = "A log as a test"
#: The exit code for a mistake in a script or an option. 1 is for a test that failed.
_MISTAKE = 2


class Form(StrEnum):
    TEXT = "text"
    JSON = "json"


def _of_broker(metavar: str, help: str) -> OptionInfo:
    option: OptionInfo = typer.Option(metavar=metavar, help=help, rich_help_panel=_BROKER)
    return option


def command(
    scripts: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="SCRIPT",
            help="Files, folders, or bundled scripts by name or group. By default, all of those. "
            "With --broker, a checklist of your own.",
            show_default=False,
        ),
    ] = None,
    connect: Annotated[
        str | None,
        typer.Option(metavar="HOST:PORT", help="Use this running venue, not a throw-away one."),
    ] = None,
    tls: Annotated[bool, typer.Option("--tls", help="With --connect, use TLS.")] = False,
    directory: Directory = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a report with every message.")
    ] = None,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="Show every message.")] = False,
    form: Annotated[
        Form, typer.Option("--format", help="With json, each instruction and verdict is a line.")
    ] = Form.TEXT,
    only_list: Annotated[
        bool, typer.Option("--list", help="Check and list the scripts or steps, and run nothing.")
    ] = False,
    broker: Annotated[
        str | None,
        typer.Option(
            metavar="SESSION", help="Certify the engine of this session.", rich_help_panel=_BROKER
        ),
    ] = None,
    section: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Only this section. Repeatable.", rich_help_panel=_BROKER
        ),
    ] = None,
    blotter: Annotated[
        Path | None, _of_broker("FILE", "Where the engine will write its fills, as CSV.")
    ] = None,
    scope: Annotated[Path | None, _of_broker("FILE", "What the engine does not do.")] = None,
    engine: Annotated[str, _of_broker("NAME", "The engine's name, for the certificate.")] = "",
    build: Annotated[str, _of_broker("TEXT", "Its version or commit.")] = "",
    run_by: Annotated[str, _of_broker("NAME", "Who ran the certification.")] = "",
    port: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=65_535,
            metavar="PORT",
            help="Listen here, not on the session's own port. 0 takes a free one.",
            rich_help_panel=_BROKER,
        ),
    ] = None,
    wait: Annotated[
        int,
        typer.Option(
            min=1,
            max=86_400,
            metavar="SECONDS",
            help="How long the broker has for each message.",
            rich_help_panel=_BROKER,
        ),
    ] = 300,
    retries: Annotated[
        int | None,
        typer.Option(
            min=0,
            metavar="N",
            help="Retry a failed step this often. By default a terminal is asked.",
            rich_help_panel=_BROKER,
        ),
    ] = None,
    record: Annotated[
        Path | None,
        typer.Option(
            metavar="LOG", help="Turn this FIX log into a script.", rich_help_panel=_RECORD
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Save the script in this new file. By default it is printed.",
            rich_help_panel=_RECORD,
        ),
    ] = None,
) -> None:
    """Run certification scripts over FIX, or certify a broker's engine.

    Exits with 0 if all passed, 1 if any failed or was not run, and 2 for a mistake in a script.
    """
    if broker and connect:
        raise typer.BadParameter("--broker runs a venue of its own, so it takes no --connect")
    if not broker and (section or port is not None or retries is not None):
        raise typer.BadParameter("--section, --port and --retries go with --broker")
    if not broker and (blotter or scope or engine or build or run_by):
        raise typer.BadParameter("--blotter, --scope, --engine, --build and --run-by need --broker")
    if tls and not connect:
        raise typer.BadParameter("--tls goes with --connect")
    if record and (scripts or broker):
        raise typer.BadParameter("--record takes no script and no --broker; save with --output")
    if output and not record:
        raise typer.BadParameter("--output goes with --record")
    if record and not output and (connect or junit or html or verbose or only_list):
        raise typer.BadParameter("to run a recorded script, save it with --output")

    from venue.cert import certify
    from venue.cert.language.parser import ScriptError
    from venue.cert.language.script import Script
    from venue.cert.language.script_files import all_sound
    from venue.cert.reporting import formats
    from venue.cert.reporting.json_lines import JsonLines
    from venue.cert.reporting.terminal import Terminal
    from venue.config import load_settings, resolve_directory
    from venue.errors import VenueError

    escape_missing_letters()
    # CI ends a job so, and is owed the reports as much as a person who presses Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    terminal = (JsonLines if form is Form.JSON else Terminal)(verbose=verbose, retries=retries)
    address = certify.parse_address(connect, tls=tls) if connect else None
    if record:
        text, obstacle = certify.record_script(record, directory)
        if output is None:
            # A script is UTF-8, whatever the terminal is.
            sys.stdout.buffer.write(text.encode())
        else:
            certify.save_script(output, text)
            terminal.tell(f"Wrote {output}")
        if obstacle:
            raise VenueError(obstacle)
        if not (connect or junit or html or verbose or only_list):
            return None
        scripts = [str(output)]
    if not only_list:
        formats.check_writable(junit, html)
    try:
        if broker:
            settings = load_settings(resolve_directory(directory))
            checklist = certify.read_checklist(scripts or [], settings, broker)
            if only_list:
                return terminal.list((step.section, step.title) for step in checklist.steps)
            candidate = certify.Candidate(
                engine, build, run_by, scope, blotter, section or (), port, wait
            )
            run = certify.certify_broker(checklist, settings, candidate, terminal)
            html = html or certify.report_name(run)
        else:
            read = certify.read_each_script(scripts or [], directory)
            if only_list:
                terminal.list((each.name, each.title) for each in read if isinstance(each, Script))
                all_sound(read)
                return None
            run = certify.certify_venue(read, address, directory, terminal)
    except ScriptError as error:
        print(error, file=sys.stderr)
        raise typer.Exit(_MISTAKE) from None
    terminal.finished(run)
    for path, render in ((junit, formats.as_junit), (html, formats.as_html)):
        if path:
            formats.write_report(path, render(run))
            terminal.tell(f"Wrote {path}")
    if any(outcome.is_broken for outcome in run.outcomes):
        raise typer.Exit(_MISTAKE)
    raise typer.Exit(0 if run.verdict == "passed" else 1)
