"""Runs the `venue` command in a fork of a process that has done its imports already.

Imports are most of a start, and the tests start hundreds of venues.
"""

import multiprocessing
import os
import signal
import subprocess
import sys
from contextlib import suppress

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        "venue.cli",
        "venue.runtime.server",
        "venue.backoffice.reports.thresholds",
        "sqlalchemy.dialects.postgresql.psycopg",
    ]
)


def _run(arguments, environment, log):
    from venue.cli import main

    os.environ.clear()
    os.environ.update(environment)
    output = os.open(log, os.O_WRONLY | os.O_APPEND)
    for number in (1, 2):
        os.dup2(output, number)
    sys.argv[1:] = arguments
    main()


class Forked:
    """As much of a `subprocess.Popen` as the tests use."""

    def __init__(self, arguments, environment, log):
        given = ([str(each) for each in arguments], environment, log)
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
