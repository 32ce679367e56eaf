"""Throughput and latency over FIX, beside the baseline: `python -m benchmarks.trading`."""

from statistics import median

from benchmarks import workloads
from benchmarks.rig import baseline, percentile, rig, take

SERIES = 5_000
RESTING = 10_000
ROUNDS = 5
ORDERS = 20_000
PACED_S = 10


def report(name, rate, reference, driver, workload, paced_rate):
    delays = driver.pace(take(workload, int(paced_rate * PACED_S)), paced_rate)
    print(
        f"{name:<14}{rate:>9,.0f}{rate / reference:>8.2f}x{paced_rate:>10,.0f}"
        f"{median(delays):>9.1f}{percentile(delays, 99):>9.1f}"
    )


def main():
    with rig(SERIES) as venue, venue.driver() as broker, venue.driver("MM1") as maker:
        broker.flood(take(workloads.resting(venue.symbols), RESTING))
        plain = workloads.plain(venue.symbols)
        print(f"{'':<14}{'msgs/s':>9}{'ratio':>9}{'paced at':>10}{'p50 ms':>9}{'p99 ms':>9}")
        with baseline() as plain_acceptor:
            # In turns, so that a change in the machine's mood falls on both alike.
            rounds = [
                (plain_acceptor.flood(take(plain, ORDERS)), broker.flood(take(plain, ORDERS)))
                for _ in range(ROUNDS)
            ]
            reference, ours = map(median, zip(*rounds, strict=True))
            report("baseline", reference, reference, plain_acceptor, plain, reference / 2)
        report("plain orders", ours, reference, broker, plain, reference / 2)
        report("plain orders", ours, reference, broker, plain, ours / 2)

        quotes = workloads.quotes(venue.symbols)
        rate = median(maker.flood(take(quotes, ORDERS)) for _ in range(ROUNDS))
        report("quotes", rate, reference, maker, quotes, reference / 2)

        mixed = workloads.mixed(venue.symbols)
        rate = median(broker.flood(take(mixed, ORDERS)) for _ in range(ROUNDS))
        before = "UPDATE auctions SET end_reason = 'before' WHERE ended_at IS NOT NULL"
        flooded = venue.auction_lateness_ms()
        venue.site.query(before)
        report("mixed", rate, reference, broker, mixed, reference / 2)
        for load, late in (("flooded", flooded), ("paced", venue.auction_lateness_ms())):
            print(
                f"{len(late)} auctions, {load}, ended late by: median {median(late):.1f} ms, "
                f"p99 {percentile(late, 99):.1f} ms, worst {max(late):.1f} ms"
            )
        print(f"memory {venue.memory_mb():.0f} MB")


if __name__ == "__main__":
    main()
