"""A real venue, with its own PostgreSQL and commits on, for a benchmark to drive."""

import compileall
import itertools
import statistics
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.driver import Driver
from tests.support.database import query
from tests.support.served import Site
from venue.config import load_settings
from venue.runtime.processes.temporary import free_port
from venue.store.postgres.embedded import EmbeddedServer

#: Six expiries of calls and puts.
SERIES_PER_STRIKE = 12


def take(workload, count):
    return itertools.islice(workload, count)


def percentile(values, percent):
    return statistics.quantiles(values, n=100, method="inclusive")[percent - 1]


def spread(values_ms):
    return (
        f"p50 {statistics.median(values_ms):.1f} ms, p99 {percentile(values_ms, 99):.1f} ms, "
        f"worst {max(values_ms):.1f} ms"
    )


class Cost(NamedTuple):
    """What the venue and its database have used so far."""

    venue_s: float
    database_s: float
    log_bytes: int


def processor_s(process):
    return sum(psutil.Process(process.pid).cpu_times()[:2])


def cost(process, url):
    """Of a venue's process, and of its database on this machine."""
    asked = "SELECT current_setting('data_directory'), (pg_current_wal_lsn() - '0/0')::bigint"
    ((cluster, log_bytes),) = query(url, asked)
    server = psutil.Process(int(Path(cluster, "postmaster.pid").read_text().split()[0]))
    database_s = 0
    for each in (server, *server.children()):
        with suppress(psutil.NoSuchProcess):
            # Its own time, and that of its children that have ended.
            database_s += sum(each.cpu_times()[:4])
    return Cost(processor_s(process), database_s, log_bytes)


class Rig:
    def __init__(self, files):
        self.site = files
        self.settings = load_settings(files.directory)
        self.symbols = [it.symbol for it in self.settings.market.series]
        # As it is once installed, even where Python is told to keep no bytecode.
        compileall.compile_dir(Path(__file__).parent.parent / "venue", quiet=1)
        # The venue starts this server itself.
        self._database = EmbeddedServer(files.directory / "data")
        self.first_start_s = self.start()

    def start(self):
        """Starts the venue, and gives the seconds until it was ready."""
        started = time.perf_counter()
        self.venue = self.site.serve()
        return time.perf_counter() - started

    def restart(self):
        self.venue.kill()
        return self.start()

    @property
    def url(self):
        return self._database.url

    def query(self, statement, *values):
        return query(self.url, statement, *values)

    def cost(self):
        return cost(self.venue.process, self.url)

    def driver(self, name="BROKER1"):
        return closing(Driver(self.site.port, name))

    def memory_mb(self):
        return psutil.Process(self.venue.process.pid).memory_info().rss / 1e6

    def auction_lateness_ms(self, since="-infinity"):
        late = "extract(epoch FROM ended_at - due_at) * 1000"
        timed = "end_reason = 'timer' AND time > %s"
        rows = self.query(f"SELECT {late} FROM auctions WHERE {timed}", since)
        return [float(ms) for (ms,) in rows]


@contextmanager
def site(series, settings=""):
    """`settings` are more lines for `[venue]`."""
    with closing(Site()) as files:
        strikes = [str(strike) for strike in range(1, -(-series // SERIES_PER_STRIKE) + 1)]
        (files.directory / "venue.toml").write_text(
            f"[venue]\nhttp_port = {free_port()}\n{settings}\n"
            f'[classes.XYZ]\nstrikes = {strikes}\n[members.MM1]\nmarket_maker = ["XYZ"]\n'
        )
        files.edit("sessions.cfg", "#MaxMessagesPerSecond=20000", "MaxMessagesPerSecond=0")
        yield files


@contextmanager
def rig(series, settings=""):
    with site(series, settings) as files:
        yield Rig(files)


@contextmanager
def baseline():
    port = free_port()
    command = [sys.executable, "-m", "benchmarks.baseline", str(port)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        with closing(Driver(port, "BROKER1")) as driver:
            yield driver
