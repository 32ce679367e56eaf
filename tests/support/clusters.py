"""PostgreSQL servers of a test's own, to crash, cut off and fail over."""

import os
import select
import socket
import socketserver
import tempfile
import threading
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import psutil

from tests.support.database import query
from tests.support.wire import until
from venue.store.database import parameters
from venue.store.postgres.embedded import EmbeddedServer


@contextmanager
def cluster(replica_of=None):
    with tempfile.TemporaryDirectory(prefix="venue-") as folder:
        server = EmbeddedServer(Path(folder))
        if replica_of:
            server.make_private(server.folder)
            source = f"--dbname={replica_of.url}&application_name=replica"
            copy = ("--write-recovery-conf", "--checkpoint=fast", "-D", str(server.cluster))
            server.run("pg_basebackup", source, *copy).check_returncode()
        with server:
            if replica_of:
                query(replica_of.url, "ALTER SYSTEM SET synchronous_standby_names = 'replica'")
                query(replica_of.url, "SELECT pg_reload_conf()")
                in_step = "SELECT FROM pg_stat_replication WHERE sync_state = 'sync'"
                until(lambda: query(replica_of.url, in_step), "the replica to be synchronous")
            yield server


def url_of(*servers):
    return (
        f"postgresql://postgres@/postgres?host={quote(','.join(str(it.folder) for it in servers))}"
    )


def crash(server):
    """SIGKILL for every process of a server that this test started."""
    pid_file = server.cluster / "postmaster.pid"
    postmaster = psutil.Process(int(pid_file.read_text().split()[0]))
    postmaster.suspend()
    processes = [postmaster, *postmaster.children()]
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    until(lambda: not any(map(_is_alive, processes)), "PostgreSQL to die")
    # PostgreSQL would take a dead process that nobody has reaped yet for a running server.
    pid_file.unlink()
    (server.folder / ".s.PGSQL.5432.lock").unlink()


def _is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class AnswerDropper(socketserver.ThreadingTCPServer):
    """A relay to PostgreSQL. Once a marker passes, it swallows the answer."""

    daemon_threads = True

    def __init__(self, url, marker):
        super().__init__(("127.0.0.1", 0), None)
        settings = parameters(url)
        self._path, self._marker = os.path.join(settings["host"], ".s.PGSQL.5432"), marker
        self.url = f"postgresql://postgres@127.0.0.1:{self.server_address[1]}/{settings['dbname']}"
        self.dropped = 0
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def finish_request(self, client, _):
        armed = False
        with socket.socket(socket.AF_UNIX) as server, suppress(OSError):
            server.connect(self._path)
            while True:
                source = select.select([client, server], [], [])[0][0]
                data = source.recv(1 << 20)
                armed |= source is client and self._marker in data and not self.dropped
                if not data:
                    return
                if armed and source is server:
                    self.dropped += 1
                    return
                (server if source is client else client).sendall(data)
