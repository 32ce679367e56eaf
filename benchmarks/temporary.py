"""A temporary venue against an ordinary one's first start: `python -m benchmarks.temporary`."""

import time
from contextlib import closing
from statistics import median
from urllib.request import urlopen

from tests.support.served import Site
from tests.support.wire import Wire
from venue.runtime.processes.temporary import TemporaryVenue, free_port

STARTS = 5
RESETS = 30


def answered(port):
    urlopen(f"http://127.0.0.1:{port}/health/primary").close()
    return time.perf_counter()


def ordinary_start_s():
    with closing(Site()) as site:
        site.edit("venue.toml", "http_port = 0", f"http_port = {(port := free_port())}")
        began = time.perf_counter()
        site.serve()
        return answered(port) - began


def temporary_start_s():
    began = time.perf_counter()
    with TemporaryVenue(backoffice=True) as venue:
        return answered(venue.http_port) - began


def reset_s(venue):
    """Of a venue that has a test's worth of orders and trades."""
    with closing(Wire(venue.port, "BROKER2").ready()) as broker:
        for number in range(20):
            broker.order(number, 1 + number % 2, 1, "1.00")
        broker.sync()
    began = time.perf_counter()
    venue.reset()
    with closing(Wire(venue.port, "BROKER1")) as broker:
        assert broker.log_on()[35] == "A"
        return time.perf_counter() - began


def main():
    starts = [(ordinary_start_s(), temporary_start_s()) for _ in range(STARTS)]
    ordinary, temporary = map(median, zip(*starts, strict=True))
    print(
        f"until FIX and HTTP answer: {temporary:.2f} s, which is {temporary / ordinary:.2f} of "
        f"an ordinary venue's first start, {ordinary:.2f} s"
    )
    with TemporaryVenue(backoffice=True) as venue:
        resets = [reset_s(venue) for _ in range(RESETS)]
    print(f"a reset and a logon: median {median(resets):.3f} s")


if __name__ == "__main__":
    main()
