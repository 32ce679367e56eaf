"""Ten times the size, a restart, and the days after: `python -m benchmarks.scale`."""

import sys

from benchmarks import trading, workloads
from benchmarks.driver import Message
from benchmarks.rig import rig, take

SERIES = 50_000
RESTING = 100_000
ORDERS_A_DAY = 1_000_000


def trade(venue, plain, orders):
    with venue.driver() as broker:
        for _ in range(orders // 50_000):
            broker.flood(take(plain, 50_000))


def next_day(venue):
    with venue.driver("FEED") as feed:
        feed.sync(Message("h", "336=1|340=3|"), Message("h", "336=1|340=2|"))


def compare(large, plain):
    """At the end of the large venue's day, in turns with a small one."""
    with rig(trading.SERIES) as small, small.driver() as little, large.driver() as big:
        little.flood(take(workloads.resting(small.symbols), trading.RESTING))
        few = workloads.plain(small.symbols)
        slight, heavy, ratio = trading.in_turns((little, few), (big, plain))
    print(f"small {slight:,.0f} orders/s, large {heavy:,.0f}: {ratio:.2f}x")


def restart(venue):
    (executions,) = venue.query("SELECT count(*) FROM executions")[0]
    print(
        f"restart with {RESTING:,} resting orders and {executions:,} executions: "
        f"{venue.restart():.1f} s, memory {venue.memory_mb():.0f} MB",
        flush=True,
    )


def main(days=3):
    with rig(SERIES) as venue:
        with venue.driver() as broker:
            broker.flood(take(workloads.resting(venue.symbols), RESTING))
        plain = workloads.plain(venue.symbols)
        # With the resting orders' acknowledgements, these make a million executions.
        trade(venue, plain, 450_000)
        restart(venue)
        for day in range(1, days + 1):
            next_day(venue)
            trade(venue, plain, ORDERS_A_DAY)
            print(f"day {day}: memory {venue.memory_mb():.0f} MB", flush=True)
        compare(venue, plain)
        size = "SELECT pg_database_size(current_database()) / count(*) FROM orders"
        print(f"database: {venue.query(size)[0][0]:,} bytes an order")
        restart(venue)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
