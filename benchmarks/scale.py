"""Ten times the size, a restart, and the days after: `python -m benchmarks.scale`."""

import sys

from benchmarks import trading, workloads
from benchmarks.driver import Message
from benchmarks.rig import rig, take

SERIES = 50_000
RESTING = 100_000
ORDERS_A_DAY = 1_000_000


def trade_a_day(venue, plain):
    with venue.driver() as broker:
        for _ in range(ORDERS_A_DAY // 50_000):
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


def main(days=3):
    with rig(SERIES) as venue:
        with venue.driver() as broker:
            broker.flood(take(workloads.resting(venue.symbols), RESTING))
        plain = workloads.plain(venue.symbols)
        for day in range(1, days + 1):
            if day > 1:
                next_day(venue)
            trade_a_day(venue, plain)
            print(f"day {day}: memory {venue.memory_mb():.0f} MB", flush=True)
        compare(venue, plain)
        executions, orders, size = venue.site.query(
            "SELECT (SELECT count(*) FROM executions), (SELECT count(*) FROM orders),"
            " pg_database_size(current_database())"
        )[0]
        print(f"database: {size / orders:,.0f} bytes an order")
        venue.venue.kill()
        print(
            f"restart with {RESTING:,} resting orders and {executions:,} executions: "
            f"{venue.start():.1f} s, memory {venue.memory_mb():.0f} MB"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
