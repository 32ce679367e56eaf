"""A real venue, with its own PostgreSQL and commits on, for a benchmark to drive."""

import itertools
import statistics
import subprocess
import sys
import time
from contextlib import closing, contextmanager

import psutil

from benchmarks.driver import Driver
from tests.support.served import Site
from venue.config import load_settings
from venue.runtime.temporary import free_port
from venue.store.embedded import EmbeddedServer

#: Six expiries of calls and puts.
SERIES_PER_STRIKE = 12


def take(workload, count):
    return itertools.islice(workload, count)


def percentile(values, percent):
    return statistics.quantiles(values, n=100, method="inclusive")[percent - 1]


class Rig:
    def __init__(self, site):
        self.site = site
        self.symbols = [it.symbol for it in load_settings(site.directory).market.series]
        self.start()

    def start(self):
        """Starts the venue, and gives the seconds until it was ready."""
        started = time.perf_counter()
        self.venue = self.site.serve()
        return time.perf_counter() - started

    def driver(self, name="BROKER1"):
        return closing(Driver(self.site.port, name))

    def memory_mb(self):
        return psutil.Process(self.venue.process.pid).memory_info().rss / 1e6

    def auction_lateness_ms(self, since="-infinity"):
        late = "extract(epoch FROM ended_at - due_at) * 1000"
        timed = "end_reason = 'timer' AND time > %s"
        rows = self.site.query(f"SELECT {late} FROM auctions WHERE {timed}", since)
        return [float(ms) for (ms,) in rows]


@contextmanager
def rig(series):
    with closing(Site()) as files, EmbeddedServer(files.directory / "data") as database:
        strikes = [str(strike) for strike in range(1, -(-series // SERIES_PER_STRIKE) + 1)]
        (files.directory / "venue.toml").write_text(
            f"[venue]\nhttp_port = {free_port()}\n[classes.XYZ]\nstrikes = {strikes}\n"
            '[members.MM1]\nmarket_maker = ["XYZ"]\n'
        )
        files.edit("sessions.cfg", "#MaxMessagesPerSecond=20000", "MaxMessagesPerSecond=0")
        files.url = database.url
        running = Rig(files)
        try:
            yield running
        finally:
            running.venue.close()


@contextmanager
def baseline():
    port = free_port()
    command = [sys.executable, "-m", "benchmarks.baseline", str(port)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        with closing(Driver(port, "BROKER1")) as driver:
            yield driver
