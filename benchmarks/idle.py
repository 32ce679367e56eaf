"""Start-up, takeover, and an idle venue's round trip and timer: `python -m benchmarks.idle`."""

import signal
import time
from contextlib import closing
from statistics import median

from tests.support.served import Site
from tests.support.wire import series
from venue.runtime.processes.temporary import free_port

TIMER_MS = 100
AUCTIONS = 50


def timed_ms(action, *arguments):
    started = time.perf_counter()
    action(*arguments)
    return (time.perf_counter() - started) * 1000


def auction(broker, number):
    broker.order(f"a{number}", 1, 100, "1.05", f"9373=P|20001=i{number}|20002=1|20004=1.02")
    while broker.expect("8")[150] != "F":
        pass


def order(broker, number):
    broker.order(f"o{number}", 1, 1, "0.10", symbol=series(strike=40))
    broker.expect("8")


def main():
    with closing(Site()) as site:
        site.edit("venue.toml", "http_port = 0", f"http_port = {free_port()}")
        site.edit("venue.toml", "pixl_ms = 1000", f"pixl_ms = {TIMER_MS}")
        for which in ("first start, creating the database", "later start"):
            started = time.perf_counter()
            venue = site.serve("--simulate")
            print(f"{which}: ready in {time.perf_counter() - started:.1f} s")
            venue.stop()

        venue = site.serve()
        broker = site.wire("BROKER1").ready()
        trips = [timed_ms(order, broker, number) for number in range(500)]
        print(f"round trip: median {median(trips):.1f} ms")
        late = []
        for number in range(AUCTIONS):
            late.append(timed_ms(auction, broker, number) - TIMER_MS)
            broker.sync()
        print(
            f"from sending a PIXL to reading its fill, beyond the timer: "
            f"median {median(late):.1f} ms, worst of {AUCTIONS} {max(late):.1f} ms"
        )

        for how in (signal.SIGKILL, signal.SIGSTOP):
            standby = site.launch(VENUE_FIX_PORT=str(free_port()), VENUE_HTTP_PORT="0")
            standby.wait_for("standby")
            venue.process.send_signal(how)
            print(f"takeover after {how.name}: {timed_ms(standby.wait_for, 'ready') / 1000:.1f} s")
            venue = standby


if __name__ == "__main__":
    main()
