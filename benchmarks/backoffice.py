"""Filtered pages over a million trades, through the real back office over HTTP.

    python -m benchmarks.backoffice [--trades N] [--dir DIR]

Each filter is timed at the start, middle and end of the list, in both directions. The baseline is
the first page with no filter. The trades are made in SQL, as a month of skewed trading.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx
from sqlalchemy import Engine, text

from venue.backoffice.queries import cursor
from venue.bundled_files import bundled
from venue.config import FILE_NAMES
from venue.runtime.processes.temporary import free_port
from venue.store.database import connect, migrate
from venue.store.postgres.embedded import EmbeddedServer

TARGET_MS = 100
DEPTHS = (0.0, 0.5, 0.99)
REPEATS = 3

# Trade n is one of four between orders 2 * (n / 4) and the next. Cubing a random number makes a
# few members, classes and accounts busy and the rest quiet. One pair of orders in 20 is an auction,
# and the next three sell orders are its responses.
LOAD = """
SELECT setseed(0.25);
CREATE TEMP TABLE pairs AS
SELECT pair, day AS trade_date, root AS underlying,
    day + time '14:30' + (pair * 80 % {trades}) / {trades}::float8 * interval '6.5 hours' AS time,
    rpad(root, 6) || '270618C' || lpad((1000 * strike)::text, 8, '0') AS symbol,
    CASE WHEN pair % 20 = 0 THEN pair / 20 END AS auction_id
FROM (
    SELECT pair, date '2027-03-01' + (pair * 80 / {trades})::int AS day,
        'U' || floor(200 * random() ^ 3) AS root, 30 + floor(40 * random())::int AS strike
    FROM generate_series(0::bigint, {trades} / 4 - 1) pair
) drawn;
INSERT INTO orders (order_id, trade_date, time, session, member, kind, underlying, symbol,
    is_complex, side, first_clordid, clordid, quantity, price, capacity, time_in_force, iso,
    all_or_none, do_not_auction, account, auction_id, priority, status, leaves, filled, notional)
SELECT id, trade_date, time, member, member, 'order', underlying, symbol, false, side,
    'C' || id, 'C' || id, 40, 1.05,
    CASE WHEN luck < 0.0001 THEN 'joint_back_office' WHEN luck < 0.02 THEN 'professional'
        WHEN luck < 0.1 THEN 'firm' WHEN luck < 0.55 THEN 'customer' ELSE 'market_maker' END,
    'day', false, false, false, CASE WHEN luck < 0.55 THEN 'A' || floor(20000 * random() ^ 3) END,
    auction_id, id, 'filled', 0, 40, 42
FROM (
    SELECT pairs.*, 2 * pair + n AS id, side, random() AS luck,
        'M' || floor(50 * random() ^ 3) AS member
    FROM pairs, (VALUES (0, 'buy'), (1, 'sell')) sides (n, side) ORDER BY pair, n
) drawn;
INSERT INTO trades (trade_id, trade_date, time, underlying, symbol, price, quantity, kind,
    auction_id, buy_order_id, buy_member, buy_clordid, buy_capacity, buy_account,
    sell_order_id, sell_member, sell_clordid, sell_capacity, sell_account)
SELECT 2 * b.order_id + n, b.trade_date, b.time, b.underlying, b.symbol, 1.05, 10,
    CASE WHEN b.auction_id IS NULL THEN 'book' ELSE 'pixl' END, b.auction_id,
    b.order_id, b.member, b.clordid, b.capacity, b.account,
    s.order_id, s.member, s.clordid, s.capacity, s.account
FROM orders b JOIN orders s ON s.order_id = b.order_id + 1, generate_series(0, 3) n
WHERE b.side = 'buy' ORDER BY 1;
INSERT INTO executions (order_id, exec_id, journal_id, time, kind, clordid, status, leaves, filled,
    trade_id, auction_id, quantity, price)
SELECT order_id, 4 * order_id + n, order_id, time, 'fill', clordid, status, 0, 40,
    order_id / 2 * 4 + n, auction_id, 10, 1.05
FROM orders, generate_series(0, 3) n;
INSERT INTO auctions (auction_id, trade_date, time, kind, underlying, symbol, side, quantity,
    member, order_id, initiating_order_id, price, nwt_at_market, leg_markets_e4, due_at, ended_at,
    end_reason)
SELECT auction_id, trade_date, time, 'pixl', underlying, symbol, side, 40, member, order_id,
    order_id + 1, 1.05, false, '[]', time, time, 'timer'
FROM orders WHERE auction_id IS NOT NULL AND side = 'buy';
INSERT INTO auction_events (auction_id, journal_id, order_id, kind, time, member, side, price,
    quantity, marketable, nwt_at_market)
SELECT a.auction_id, o.order_id, o.order_id, 'response', a.time, o.member, 'sell', 1.05, 10,
    false, false
FROM auctions a, generate_series(3, 7, 2) n, orders o WHERE o.order_id = a.order_id + n;
INSERT INTO allocations (auction_id, step, price, tier, order_id, member, size, quantity, rule,
    explanation)
SELECT a.auction_id, n, 1.05, 'market_maker', o.order_id, o.member, 10, 10, 'pro_rata',
    '10 of the 40 offered at this price: 10'
FROM auctions a, generate_series(1, 7, 2) n, orders o WHERE o.order_id = a.order_id + n;
INSERT INTO partitions (partition, name, term, batch, seen_at, journal_id, order_id, exec_id,
    trade_id, auction_id, priority, is_open)
VALUES (0, 'main', 0, 0, now(), 0, 0, 0, {trades}, 0, 0, false);

INSERT INTO busts SELECT trade_id, time, 0, 'desk', 'error' FROM trades WHERE trade_id % 50000 = 7;
"""

FILTERS = """
    trades?
    trades?date=2027-03-10
    trades?from=2027-03-05&to=2027-03-12
    trades?from=2027-03-10+15:00&to=15:30
    trades?member=M0
    trades?member=M49
    trades?member=NOBODY
    trades?account=A0
    trades?account=A9000
    trades?account=NOBODY
    trades?underlying=U0
    trades?underlying=U199
    trades?symbol=U0+270618C00050000
    trades?symbol=U199+270618C00050000
    trades?clordid=C5000
    trades?auction=100
    trades?capacity=customer
    trades?capacity=professional
    trades?capacity=joint_back_office
    trades?capacity=away_market_maker
    trades?busted=yes
    trades?member=M0&date=2027-03-10
    trades?member=M49&date=2027-03-10
    trades?member=M0&underlying=U199
    trades?member=M49&underlying=U0&from=2027-03-05&to=2027-03-12
    trades?member=M0&account=A9000
    trades?member=M0&capacity=joint_back_office
    orders?member=M49
    orders?member=NOBODY
    orders?account=A9000
    orders?capacity=joint_back_office
    orders?underlying=U199
    orders?symbol=U199+270618C00050000
    orders?underlying=U0
    orders?underlying=NONE
    orders?date=2027-03-10
    orders?date=2027-03-20
    orders?from=2027-03-12&to=2027-03-20
    orders?member=M0&date=2027-03-20
    orders?clordid=C5000
    orders?auction=100
    orders?symbol=U0+270618C00050000
    auctions?
    auctions?date=2027-03-10
    auctions?member=M0
    auctions?member=M10
    auctions?member=M49
    auctions?member=NOBODY
    auctions?account=A0
    auctions?account=A9000
    auctions?capacity=professional
    auctions?capacity=joint_back_office
    auctions?symbol=U199+270618C00050000
    auctions?clordid=C5000
"""


def load(database: Engine, trades: int) -> None:
    migrate(database)
    with database.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        if not connection.scalar(text("SELECT EXISTS (SELECT FROM trades)")):
            connection.execute(text(LOAD.format(trades=trades)))
            connection.execute(text("VACUUM ANALYZE"))


@contextmanager
def back_office(directory: Path, url: str) -> Iterator[httpx.Client]:
    for name in FILE_NAMES:
        (directory / name).write_bytes(bundled(name).read_bytes())
    port = free_port()
    command = [sys.executable, "-m", "venue.backoffice", "--dir", directory, "--port", str(port)]
    environment = os.environ | {"VENUE_DATABASE_URL": url, "VENUE_REPLICA_URL": ""}
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, env=environment),
        httpx.Client(
            base_url=f"http://127.0.0.1:{port}/api/",
            transport=httpx.HTTPTransport(retries=7),
            timeout=120,
        ) as client,
    ):
        yield client


def page_ms(client: httpx.Client, url: str) -> float:
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        client.get(url).raise_for_status()
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times)


def time_pages(client: httpx.Client, database: Engine, trades: int) -> None:
    """A cursor is a time and an ID, so one made from a trade's time serves every list."""
    with database.connect() as connection:
        at = text("SELECT time, 0 FROM trades WHERE trade_id = :n")
        places = {
            sort: [
                connection.execute(at, {"n": int(abs(end - d) * (trades - 1))}).one()
                for d in DEPTHS
            ]
            for sort, end in (("oldest", 0), ("newest", 1))
        }
    baseline = min(page_ms(client, "trades") for _ in range(5))
    print(f"Baseline, the first page of 100 trades: {baseline:.1f} ms\n")
    print(f"{'The slower direction, in ms':<64}", *(f"{d:>6.0%}" for d in DEPTHS), "  x baseline")
    for query in FILTERS.split():
        worst = [
            max(
                page_ms(client, f"{query}&sort={sort}&after={cursor.encode(keys[n])}")
                for sort, keys in places.items()
            )
            for n in range(len(DEPTHS))
        ]
        verdict = f"over {TARGET_MS} ms" if max(worst) > TARGET_MS else ""
        figures = (f"{ms:6.1f}" for ms in worst)
        print(f"{query:<64}", *figures, f"{max(worst) / baseline:12.1f}", verdict, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trades", type=int, default=1_000_000)
    parser.add_argument(
        "--dir", type=Path, help="a scratch folder that keeps the data between runs"
    )
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory(prefix="venue-") as scratch,
        EmbeddedServer(arguments.dir or Path(scratch, "data")) as server,
    ):
        database = connect(server.url)
        load(database, arguments.trades)
        with back_office(Path(scratch), server.url) as client:
            time_pages(client, database, arguments.trades)
        database.dispose()


if __name__ == "__main__":
    main()
