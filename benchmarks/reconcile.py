"""`venue reconcile` on a member's million fills, from a CSV file and from a FIX log.

    python -m benchmarks.reconcile [--trades N] [--dir DIR]

One fill in 10,000 has a wrong price, and the command must find just those. The baseline is to read
the same file and split each line into its fields.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from sqlalchemy import Engine, text

from venue.store.database import connect, migrate
from venue.store.postgres.embedded import EmbeddedServer

WRONG_EVERY = 10_000
LOAD = """
INSERT INTO trades (trade_id, trade_date, time, underlying, symbol, price, quantity, kind,
    buy_order_id, buy_member, buy_clordid, buy_capacity, buy_account,
    sell_order_id, sell_member, sell_clordid, sell_capacity)
SELECT n, '2027-03-01', timestamptz '2027-03-01 14:30Z' + n * interval '20 ms', 'XYZ',
    'XYZ   270319C' || lpad((1000 * (30 + n % 40))::text, 8, '0'), (100 + n % 300) * 0.01,
    1 + n % 50, 'book', 2 * n, 'M0', 'C' || n, 'customer', 'A' || n % 2000,
    2 * n + 1, 'M' || 1 + n % 9, 'Q' || n, 'market_maker'
FROM generate_series(1, {trades}) n;
INSERT INTO sessions (partition, session, member, role, begin_string, logged_on, next_inbound,
    position, base, delivered, last_report, held_first, held_last)
VALUES (0, 'M0', 'M0', 'trading', 'FIX.4.4', false, 1, 0, 0, 0, 0, 0, 0)
"""
HEADER = "Trade ID,Date,ClOrdID,Symbol,Side,Quantity,Price,Account\n"
ROW = "{n},2027-03-01,C{n},XYZ270319C000{strike}000,Buy,{quantity},{price},A{account}\n"
REPORT = (
    "20270301-14:30:00.000 : 8=FIX.4.4|9=310|35=8|34={n}|49=VENUE|56=M0|52=20270301-14:30:00.000|"
    "527={n}|32={quantity}|31={price}|851=2|37={order}|11=C{n}|17={order}|150=F|39=2|151=0|"
    "14={quantity}|6={price}|60=20270301-14:30:00.000|54=1|59=0|204=0|38={quantity}|40=2|"
    "44={price}|1=A{account}|55=XYZ|48=XYZ   270319C000{strike}000|22=8|167=OPT|200=202703|"
    "541=20270319|201=1|202={strike}|10=000|\n"
).replace("|", "\x01")


def load(database: Engine, trades: int) -> None:
    migrate(database)
    with database.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        if not connection.scalar(text("SELECT EXISTS (SELECT FROM trades)")):
            connection.execute(text(LOAD.format(trades=trades)))
            connection.execute(text("VACUUM ANALYZE"))


def write(path: Path, header: str, line: str, trades: int) -> None:
    with path.open("w") as file:
        file.write(header)
        for n in range(1, trades + 1):
            cents = 100 + n % 300 + (n % WRONG_EVERY == 0)
            terms = {"strike": 30 + n % 40, "quantity": 1 + n % 50, "account": n % 2000}
            price = f"{cents // 100}.{cents % 100:02}"
            file.write(line.format(n=n, order=2 * n, price=price, **terms))


def time_file(path: Path, separator: str, url: str, trades: int) -> None:
    began = time.perf_counter()
    with path.open() as file:
        for line in file:
            line.split(separator)
    baseline_s = time.perf_counter() - began
    command = [sys.executable, "-m", "venue", "reconcile", path, "--member", "M0"]
    environment = os.environ | {"VENUE_DATABASE_URL": url, "VENUE_REPLICA_URL": ""}
    began = time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    seconds = time.perf_counter() - began
    wrong = trades // WRONG_EVERY
    assert f"{trades - wrong:,} fills agree, {wrong:,} breaks" in done.stdout, done.stderr
    memory_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(
        f"{path.name}: {trades:,} fills in {seconds:.1f} s, {seconds / baseline_s:.0f} times the "
        f"baseline's {baseline_s:.1f} s. At most {memory_mb:.0f} MB so far.",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trades", type=int, default=1_000_000)
    parser.add_argument("--dir", type=Path, help="a scratch folder that keeps the database")
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory(prefix="venue-") as scratch,
        EmbeddedServer(arguments.dir or Path(scratch, "data")) as server,
    ):
        database = connect(server.url)
        load(database, arguments.trades)
        database.dispose()
        for name, header, line, separator in (
            ("fills.csv", HEADER, ROW, ","),
            ("messages.log", "", REPORT, "\x01"),
        ):
            write(path := Path(scratch, name), header, line, arguments.trades)
            time_file(path, separator, server.url, arguments.trades)


if __name__ == "__main__":
    main()
