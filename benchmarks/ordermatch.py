"""In turns with QuickFIX's C++ example, which matches with no database and no drop copy:
`python -m benchmarks.ordermatch PROGRAM`."""

import argparse
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import harmonic_mean

from benchmarks import workloads
from benchmarks.driver import Driver
from benchmarks.rig import cost, processor_s, rig, site, take
from tests.support.wire import until
from venue.runtime.processes.temporary import TemporaryVenue, free_port

SERIES = 10
TURNS = 10
_HEADING = f"{'':<18} a second  ratio   in the turns  last turn  µs each  PostgreSQL's µs"
#: With no dictionary and no log, so that the comparison does not flatter the venue.
_SETTINGS = """\
[DEFAULT]
ConnectionType=acceptor
SocketAcceptPort={port}
SocketNodelay=Y
StartTime=00:00:00
EndTime=00:00:00
UseDataDictionary=N
FileStorePath={folder}
ScreenLogShowIncoming=N
ScreenLogShowOutgoing=N
ScreenLogShowEvents=N
[SESSION]
BeginString=FIX.4.2
SenderCompID=VENUE
TargetCompID=BROKER1
"""


@contextmanager
def ordermatch(program):
    port = free_port()

    def connect():
        try:
            return Driver(port, "BROKER1", b"FIX.4.2")
        except ConnectionRefusedError:
            return None

    with tempfile.TemporaryDirectory() as folder:
        settings = Path(folder, "ordermatch.cfg")
        settings.write_text(_SETTINGS.format(port=port, folder=folder))
        with subprocess.Popen([program, settings], stdin=subprocess.PIPE) as process:
            try:
                with closing(until(connect, "ordermatch")) as driver:
                    yield process, driver
            finally:
                process.kill()


class Side:
    """One program. `spent` gives the processor seconds so far of its process and its database."""

    def __init__(self, name, driver, spent):
        self.name, self.rates = name, []
        self._driver, self._spent, self._before = driver, spent, spent()

    def take_turn(self, orders):
        self.rates.append(self._driver.flood(orders))

    def line(self, other, orders):
        """Its processor time includes what it does between its turns, such as vacuuming."""
        own, database = (
            (after - before) / orders * 1e6
            for before, after in zip(self._before, self._spent(), strict=True)
        )
        rate = harmonic_mean(self.rates)
        ratios = [ours / theirs for ours, theirs in zip(self.rates, other.rates, strict=True)]
        return (
            f"{self.name:<18}{rate:>9,.0f}{rate / harmonic_mean(other.rates):>7.2f}"
            f"{min(ratios):>7.2f} to {max(ratios):.2f}{ratios[-1]:>11.2f}"
            f"{own:>9.0f}{database:>17.0f}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="a build of ordermatch")
    parser.add_argument("--orders", type=int, default=1_000_000, help="for each program")
    options = parser.parse_args()
    # Orders trade in pairs.
    per_turn = options.orders // TURNS // 2 * 2
    with (
        ordermatch(options.program) as (process, to_ordermatch),
        rig(SERIES) as venue,
        venue.driver() as to_venue,
        site(SERIES) as files,
        TemporaryVenue(files.directory) as temporary,
        closing(Driver(temporary.port, "BROKER1")) as to_temporary,
    ):
        sides = [
            Side("ordermatch", to_ordermatch, lambda: (processor_s(process), 0)),
            Side("a venue", to_venue, lambda: venue.cost()[:2]),
            Side(
                "a temporary venue",
                to_temporary,
                lambda: cost(temporary.process, temporary.database_url)[:2],
            ),
        ]
        plain = workloads.plain(venue.symbols[:SERIES])
        for turn in range(TURNS):
            for side in reversed(sides) if turn % 2 else sides:
                side.take_turn(take(plain, per_turn))
        orders = per_turn * TURNS
        print(f"{orders:,} plain orders each, in {SERIES} series and {TURNS} turns\n{_HEADING}")
        for side in sides:
            print(side.line(sides[0], orders))


if __name__ == "__main__":
    main()
