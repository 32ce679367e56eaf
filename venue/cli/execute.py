"""`venue exec`"""

import os
import signal
import subprocess
from pathlib import Path
from typing import Annotated

import typer

from venue.cli.options import Directory
from venue.cli.serve import FirstDate, Play, Seed, Simulate, Speed, first_date

#: The command's own options are not ours, even with no `--` before it.
SETTINGS = {"allow_interspersed_args": False}
#: As a shell has them.
_NOT_RUNNABLE, _NOT_FOUND, _SIGNALLED = 126, 127, 128


def command(
    words: Annotated[list[str], typer.Argument(metavar="-- COMMAND...", show_default=False)],
    directory: Directory = None,
    simulate: Simulate = False,
    seed: Seed = 1,
    date: FirstDate = None,
    play: Play = None,
    speed: Speed = None,
) -> None:
    """Run a command, such as a test suite, with a temporary venue, and exit as it does.

    The command finds the venue in VENUE_FIX_PORT, VENUE_HTTP_URL and VENUE_DATABASE_URL.
    """
    from venue.runtime.processes.temporary import TemporaryVenue, without_other_venues

    with TemporaryVenue(
        directory or (Path.cwd() if Path("sessions.cfg").exists() else None),
        simulate=simulate,
        seed=seed,
        first_date=first_date(date),
        play=play,
        speed=speed,
        backoffice=True,
        shows_log=True,
    ) as venue:
        environment = without_other_venues(os.environ) | {
            "VENUE_FIX_PORT": str(venue.port),
            "VENUE_HTTP_URL": venue.http_url,
            "VENUE_DATABASE_URL": venue.database_url,
        }
        status = _run(words, environment)
    raise typer.Exit(status)


def _run(words: list[str], environment: dict[str, str]) -> int:
    try:
        process = subprocess.Popen(words, env=environment)
    except OSError as error:
        typer.echo(f"error: cannot run {words[0]}: {error.strerror}", err=True)
        return _NOT_FOUND if isinstance(error, FileNotFoundError) else _NOT_RUNNABLE
    # The venue outlasts the command, so that a suite which is told to stop can still log out.
    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
        signal.signal(number, lambda number, _: process.send_signal(number))
    if os.isatty(0):
        # Ctrl-C has reached the command already.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    status = process.wait()
    return status if status >= 0 else _SIGNALLED - status
