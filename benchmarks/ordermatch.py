"""In turns with QuickFIX's C++ example, which matches with no database and no drop copy:
`python -m benchmarks.ordermatch PROGRAM`."""

import argparse
import subprocess
import tempfile
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from benchmarks import workloads
from benchmarks.driver import Driver
from benchmarks.rig import rig, take
from benchmarks.turns import ORDERS, alternately, heading, line
from tests.support.wire import until
from venue.runtime.processes.temporary import free_port

SERIES = 10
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
                    yield driver
            finally:
                process.kill()


def flood(driver, workload):
    return driver.flood(take(workload, ORDERS))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="a build of ordermatch")
    parser.add_argument("--rounds", type=int, default=27)
    options = parser.parse_args()
    heading(f"plain orders a second, in {SERIES} series", "ordermatch", "venue")
    with ordermatch(options.program) as other, rig(SERIES) as venue, venue.driver() as driver:
        plain = workloads.plain(venue.symbols[:SERIES])
        turns = (partial(flood, each, plain) for each in (other, driver))
        line("median", alternately(options.rounds, *turns))


if __name__ == "__main__":
    main()
