"""Throughput and latency over FIX, beside the baseline: `python -m benchmarks.trading`."""

import os
import tempfile
import time
from statistics import median

from benchmarks import workloads
from benchmarks.rig import baseline, rig, spread, take

SERIES = 5_000
RESTING = 10_000
ROUNDS = 9
ORDERS = 10_000
PACED_S = 10


def in_turns(first, second):
    """Two floods' median rates and the median of their ratio. Each is a driver and its workload.

    They take turns, so that a change in the machine's speed falls on both alike.
    """
    rounds = [
        [driver.flood(take(workload, ORDERS)) for driver, workload in (first, second)]
        for _ in range(ROUNDS)
    ]
    return *map(median, zip(*rounds, strict=True)), median(b / a for a, b in rounds)


def pace(name, driver, workload, rate):
    # Whole hundreds, so that no order is parted from the one that trades with it.
    delays_ms = driver.pace(take(workload, round(int(rate * PACED_S), -2)), rate)
    print(f"{name} at {rate:,.0f} a second: {spread(delays_ms)}", flush=True)


def disk_delays_ms(seconds=PACED_S):
    """The floor under any durable report: how long after it is due a write is on the disk."""
    delays_ms = []
    with tempfile.TemporaryFile() as file:
        started = time.perf_counter()
        while len(delays_ms) < seconds * 1000:
            time.sleep(max(0, started + len(delays_ms) / 1000 - time.perf_counter()))
            due = range(len(delays_ms), int((time.perf_counter() - started) * 1000) + 1)
            os.write(file.fileno(), bytes(8192))
            os.fsync(file.fileno())
            done_ms = (time.perf_counter() - started) * 1000
            delays_ms += [done_ms - due_ms for due_ms in due]
    return delays_ms


def main():
    with (
        rig(SERIES) as venue,
        venue.driver() as broker,
        venue.driver("MM1") as maker,
        baseline() as acceptor,
    ):
        broker.flood(take(workloads.resting(venue.symbols), RESTING))
        plain = workloads.plain(venue.symbols)
        for name, driver, workload in (
            ("plain orders", broker, plain),
            ("quotes", maker, workloads.quotes(venue.symbols)),
            ("mixed", broker, workloads.mixed(venue.symbols)),
        ):
            reference, rate, ratio = in_turns((acceptor, plain), (driver, workload))
            print(f"{name}: {rate:,.0f} a second, baseline {reference:,.0f}: {ratio:.2f}x")
            flooded_ms = venue.auction_lateness_ms()
            pace("  baseline", acceptor, plain, reference / 2)
            since = venue.query("SELECT now()")[0][0]
            pace(f"  {name}", driver, workload, reference / 2)
            paced_ms = venue.auction_lateness_ms(since)
            pace(f"  {name}", driver, workload, reference / 10)
        for load, late_ms in (("in a flood", flooded_ms), ("at half the baseline", paced_ms)):
            print(f"{len(late_ms):,} auctions {load} ended late by: {spread(late_ms)}")
        print(f"memory: {venue.memory_mb():.0f} MB")
    print(f"the disk alone, 1,000 synced writes a second: {spread(disk_delays_ms())}")


if __name__ == "__main__":
    main()
