"""`venue serve` as a user runs it, in a process that a test can stop, pause or kill."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.database import query
from tests.support.forked import Forked, run_venue
from tests.support.wire import Wire, until
from venue.bundled_files import bundled
from venue.config import FILE_NAMES
from venue.operations.asking import insist
from venue.runtime.processes.temporary import free_port
from venue.store.database import open_database


class Site:
    """A folder of settings, its database, and every venue and client started on them."""

    #: The tests turn this on. A benchmark times a real start.
    forks = False

    def __init__(self, url=None):
        self.directory = Path(tempfile.mkdtemp(prefix="venue-"))
        self.url = url
        self.port = free_port()
        self._started = []
        for name in FILE_NAMES:
            shutil.copyfile(bundled(name), self.directory / name)
        self.edit("sessions.cfg", "SocketAcceptPort=9878", f"SocketAcceptPort={self.port}")
        self.edit("venue.toml", "http_port = 8780", "http_port = 0")

    def edit(self, name, old, new):
        text = (self.directory / name).read_text()
        assert old in text
        (self.directory / name).write_text(text.replace(old, new, 1))

    def append(self, name, text):
        with (self.directory / name).open("a") as file:
            file.write(f"\n{text}\n")

    def set_session(self, name, keys):
        self.edit("sessions.cfg", f"TargetCompID={name}\n", f"TargetCompID={name}\n{keys}\n")

    def environment(self, **more):
        return os.environ | ({"VENUE_DATABASE_URL": self.url} if self.url else {}) | more

    def launch(self, *arguments, prelude="", **environment):
        """`prelude` is Python that runs first, to plant a bug."""
        arguments = ["serve", "--dir", self.directory, *arguments]
        self._started.append(
            Served(arguments, self.environment(**environment), prelude, self.forks)
        )
        return self._started[-1]

    def serve(self, *arguments, **options):
        return self.launch(*arguments, **options).wait_for("ready")

    def run(self, *arguments):
        arguments += "--dir", self.directory
        return run_venue(*arguments, env=self.environment(), fresh=not self.forks)

    def operate(self, name, **arguments):
        with open_database(self.directory, url=self.url) as database:
            return insist(database, "tester", name, arguments)

    def wire(self, name, port=None, **options):
        self._started.append(Wire(port or self.port, name, **options))
        return self._started[-1]

    def query(self, statement, *values):
        return query(self.url, statement, *values)

    def close(self):
        # Clients go first, since a stopping venue waits two seconds for their Logouts.
        self._started.sort(key=lambda started: isinstance(started, Wire))
        for started in reversed(self._started):
            started.close()
        shutil.rmtree(self.directory)


class Served:
    def __init__(self, arguments, environment, prelude, forks):
        self._log = tempfile.NamedTemporaryFile()  # noqa: SIM115
        if forks:
            self.process = Forked(arguments, environment, self._log.name, prelude=prelude)
            return
        program = f"{prelude}\nfrom venue.cli import main; main()"
        command = [sys.executable, "-c", program, *arguments]
        self.process = subprocess.Popen(
            command, stdout=self._log, stderr=subprocess.STDOUT, env=environment
        )

    @property
    def output(self):
        return os.pread(self._log.fileno(), 1 << 24, 0).decode()

    def wait_for(self, text, times=1):
        def seen():
            ended = self.process.poll() is not None
            found = len(re.findall(rf"\b{re.escape(text)}\b", self.output)) >= times
            assert found or not ended, self.output
            return found

        until(seen, f"the venue to say {text!r}", wait_s=90)
        return self

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(30)

    def kill(self):
        self.stop(signal.SIGKILL)

    def close(self):
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGCONT)
            try:
                self.stop()
            finally:
                self.process.kill()
        self._log.close()
