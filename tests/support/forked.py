"""Runs the `venue` command in a fork of a process that has done its imports already.

Imports are most of a start, and the tests start hundreds of venues.
"""

import multiprocessing
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        "alembic.command",
        "venue.cli",
        "venue.runtime.server",
        "venue.backoffice.commands",
        "venue.backoffice.reports.thresholds",
        "sqlalchemy.dialects.postgresql.psycopg",
    ]
)


def _run(arguments, environment, cwd, typed, prelude, *logs):
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(cwd)
    os.dup2(os.open(typed, os.O_RDONLY), 0)
    sys.stdin = open(0)  # noqa: SIM115
    for number, log in enumerate(logs, 1):
        os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND | os.O_CREAT), number)
    sys.argv[1:] = arguments
    if prelude:
        # It must run before the modules that it changes are used by others. The libraries stay.
        for name in [name for name in sys.modules if name.partition(".")[0] == "venue"]:
            del sys.modules[name]
        exec(prelude, {})
    from venue.cli import main

    main()


def run_venue(*arguments, input="", cwd=".", env=os.environ, fresh=False):
    """As `subprocess.run`. What Python reads as it starts, such as the locale, needs `fresh`."""
    if fresh:
        command = [sys.executable, "-m", "venue", *map(str, arguments)]
        options = {"capture_output": True, "text": True}
        return subprocess.run(command, input=input, cwd=cwd, env=env, **options)
    with TemporaryDirectory() as folder:
        typed, output, errors = (Path(folder, name) for name in ("typed", "output", "errors"))
        typed.write_text(input)
        status = Forked(arguments, env, output, errors, typed, cwd).wait()
        return subprocess.CompletedProcess(
            arguments, status, output.read_text(), errors.read_text()
        )


class Forked:
    """As much of a `subprocess.Popen` as the tests use."""

    def __init__(
        self, arguments, environment, log, errors=None, typed=os.devnull, cwd=".", prelude=""
    ):
        words = [str(each) for each in arguments]
        given = words, dict(environment), os.path.abspath(cwd), typed, prelude, log, errors or log
        self._process = _CONTEXT.Process(target=_run, args=given, daemon=True)
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("venue", timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)
