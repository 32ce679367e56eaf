"""The size of the database with and without a nightly archive: `python -m benchmarks.archive`."""

import subprocess
import sys

from benchmarks import scale, trading, workloads
from benchmarks.rig import rig

DAYS = 8
ORDERS_A_DAY = 50_000
_SIZES_MB = """
    SELECT pg_total_relation_size('trades') / 1e6 AS trades,
        (pg_database_size(current_database()) - pg_total_relation_size('trades')) / 1e6 AS rest
"""


def archive(venue):
    ((today,),) = venue.query("SELECT trade_date FROM partitions")
    folder = venue.site.directory
    options = "--dir", folder, "--before", str(today), folder / f"{today}.archive"
    command = [sys.executable, "-m", "venue", "archive", *options]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def day(venue, is_archived):
    """The broker resets its sequence numbers each day, which is what frees its old reports."""
    scale.trade(venue, workloads.plain(venue.symbols), ORDERS_A_DAY)
    scale.next_day(venue)
    if is_archived:
        archive(venue)
    # Autovacuum would, in the hours that a real night has.
    venue.query("VACUUM")
    return venue.query(_SIZES_MB)[0]


def main():
    print(f"MB after days of {ORDERS_A_DAY:,} orders")
    print(f"{'day':>4}{'trades':>10}{'the rest':>10}{'archived':>10}{'ratio':>8}")
    with rig(trading.SERIES) as kept, rig(trading.SERIES) as archived:
        for number in range(1, DAYS + 1):
            (trades, whole), (_, less) = day(kept, False), day(archived, True)
            print(f"{number:>4}{trades:>10.0f}{whole:>10.0f}{less:>10.0f}{less / whole:>8.2f}")


if __name__ == "__main__":
    main()
