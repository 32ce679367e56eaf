"""Running totals, which keep positions and summaries quick however many trades there have been.

They are added to outside the commits that reports wait for. The views add whatever they lack, so a
total that is behind costs a reader time and never gives it a wrong answer.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import psycopg
from sqlalchemy import Table

from venue.store.database import cause, open_connection
from venue.store.tables import AMOUNTS, IDS_PER_PARTITION, day_totals, position_totals

log = logging.getLogger(__name__)

EVERY_S = 10.0
#: A reader adds up fewer trades than this in a few milliseconds.
TRADES_MIN = 1000
#: And this many in about a second.
TRADES_MAX = 100_000


def _added_to(table: Table, keys: str) -> str:
    names = ", ".join(column.name for column in table.primary_key)
    sums = ", ".join(f"sum({name})" for name in AMOUNTS)
    added = ", ".join(f"{name} = total.{name} + excluded.{name}" for name in AMOUNTS)
    return (
        f"INSERT INTO {table.name} AS total ({names}, {', '.join(AMOUNTS)}) "
        f"SELECT {keys}, {sums} FROM new GROUP BY {keys} "
        f"ON CONFLICT ({names}) DO UPDATE SET {added}"
    )


# One message is one transaction, so a venue that is paused holds no lock. If a crash loses it, it
# is simply done again.
_ADD_UP = f"""
    LOCK totalled IN EXCLUSIVE MODE;
    SET LOCAL synchronous_commit = off; SET LOCAL jit = off; SET LOCAL work_mem = '64MB';
    WITH new AS (
        SELECT trade_id, trade_date, member, account, account_type, symbol, underlying,
            {", ".join(AMOUNTS)}, auction_id IS NOT NULL
                AND NOT EXISTS (SELECT FROM openings WHERE auction_id = a.auction_id) AS in_auction
        FROM untotalled_amounts a
    ),
    by_position AS (
        {_added_to(position_totals, "member, account, symbol, underlying, account_type")}
    ),
    by_day AS (
        {_added_to(day_totals, "trade_date, member, symbol = underlying, in_auction")}
    )
    INSERT INTO totalled SELECT trade_id / {IDS_PER_PARTITION}, max(trade_id) FROM new GROUP BY 1
    ON CONFLICT (partition) DO UPDATE SET trade_id = excluded.trade_id
"""
_LACKING = f"""
    SELECT p.trade_id - coalesce(done.trade_id, partition * {IDS_PER_PARTITION})
    FROM partitions p LEFT JOIN totalled done USING (partition)
"""


def add_up(url: str) -> None:
    with open_connection(url, autocommit=True) as connection:
        connection.execute(_ADD_UP)


def add_up_if_due(url: str, lacked: int) -> int:
    """Adding up slows the commits beside it, so it waits for a lull for as long as it can.

    `lacked` is what this gave the last time: how many trades the totals were left without.
    """
    with open_connection(url, autocommit=True) as connection:
        lacking: int = sum(trades for (trades,) in connection.execute(_LACKING))
        is_lull = lacking - lacked < TRADES_MIN
        if lacking < (TRADES_MIN if is_lull else TRADES_MAX):
            return lacking
        connection.execute(_ADD_UP)
        return 0


@contextmanager
def kept_up(url: str) -> Iterator[None]:
    stopped = threading.Event()

    def keep_up() -> None:
        lacked = 0
        while not stopped.wait(EVERY_S):
            try:
                lacked = add_up_if_due(url, lacked)
            except psycopg.Error as error:
                log.info("the running totals are behind, for now: %s", cause(error))

    # Nothing waits for it, so a database that hangs cannot hold up a stop.
    threading.Thread(target=keep_up, name="totals", daemon=True).start()
    try:
        yield
    finally:
        stopped.set()
