"""The checkout in turns with the released commit, or any other: `python -m benchmarks.release`."""

import argparse
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from functools import partial
from statistics import median

from benchmarks import engine, scale, trading, workloads
from benchmarks.commits import CHECKOUT, RELEASE, exported
from benchmarks.rig import percentile, rig, take
from benchmarks.turns import alternately, compare_floods, heading, line

RATE = 2400
PACED_S, DISK_S = 20, 5
RESTARTS = 3


@contextmanager
def venues(codes, series, resting):
    """A venue of each code with orders resting, and a driver logged on to it."""
    with ExitStack() as stack:
        pairs = []
        for code in codes:
            venue = stack.enter_context(rig(series, code))
            driver = stack.enter_context(venue.driver())
            driver.flood(take(workloads.resting(venue.symbols), resting))
            pairs.append((venue, driver))
        yield pairs


def throughput(codes, options):
    with venues(codes, trading.SERIES, trading.RESTING) as both:
        for workload in (workloads.plain, workloads.mixed):
            heading(f"{workload.__name__} orders", options.commit, "checkout")
            sides = [(venue, driver, workload(venue.symbols)) for venue, driver in both]
            compare_floods(options.rounds, *sides)


def latency(codes, options):
    """One venue at a time, since an idle one's vacuum and writes would fall in the other's turn."""
    disk_ms = []

    def pace(code):
        # The disk takes turns too, since a stall of its own sets either side's p99.
        disk_ms.append(percentile(trading.disk_delays_ms(DISK_S), 99))
        with venues([code], trading.SERIES, trading.RESTING) as ((venue, driver),):
            return driver.pace(take(workloads.plain(venue.symbols), RATE * PACED_S), RATE)

    pairs = alternately(-(-options.rounds // 3), *(partial(pace, code) for code in codes))
    heading(f"plain orders at {RATE:,} a second", options.commit, "checkout")
    figures = {"p50": median, "p99": partial(percentile, percent=99), "worst": max}
    for name, figure in figures.items():
        line(f"{name} in ms", [(figure(a), figure(b)) for a, b in pairs], digits=1)
    print(f"  the disk's own p99 in ms: median {median(disk_ms):.1f}, worst {max(disk_ms):.1f}")


def engine_alone(codes, options):
    def run(worker, name):
        print(name, file=worker.stdin, flush=True)
        return float(worker.stdout.readline())

    command = [sys.executable, "-c", "from benchmarks.engine import serve; serve()"]
    # The working folder comes first on the path, and only the checkout has the benchmarks.
    environment = os.environ | {"PYTHONPATH": str(CHECKOUT)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    heading("the engine alone, commands a second", options.commit, "checkout")
    with ExitStack() as stack:
        workers = [
            stack.enter_context(subprocess.Popen(command, cwd=code, env=environment, **pipes))
            for code in codes
        ]
        for name in engine.WORKLOADS:
            line(name, alternately(options.rounds, *(partial(run, it, name) for it in workers)))


def restart(codes, options):
    with venues(codes, scale.SERIES, scale.RESTING) as both:
        for venue, driver in both:
            plain = workloads.plain(venue.symbols)
            for _ in range(options.orders // 50_000):
                driver.flood(take(plain, 50_000))
        pairs = alternately(RESTARTS, *(venue.restart for venue, _ in both))
        heading(f"a restart after {options.orders:,} orders", options.commit, "checkout")
        line("seconds", pairs, digits=1)
        line("memory in MB", [[venue.memory_mb() for venue, _ in both]])


PARTS = {"throughput": throughput, "latency": latency, "engine": engine_alone, "restart": restart}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="all of them by default")
    parser.add_argument("--commit", default=RELEASE, help="what to compare with")
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--orders", type=int, default=scale.ORDERS_A_DAY, help="before a restart")
    options = parser.parse_args()
    with exported(options.commit) as other:
        for name in options.only or PARTS:
            PARTS[name]((other, CHECKOUT), options)


if __name__ == "__main__":
    main()
