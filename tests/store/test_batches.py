"""A batch of many rows is stored whole, once, or not at all."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.support.database import query
from tests.support.wire import until
from venue.model.state import Counters
from venue.store.writing import batch

MANY = 48
STORED = """SELECT batch, (SELECT count(*) FROM legs) AS legs, (SELECT count(*) FROM busts) AS busts
            FROM partitions"""


def legs(ref_ids=("ref",) * MANY):
    alike = {"number": 1, "symbol": "XYZ", "side": "buy", "ratio": 1}
    return [
        (batch.LEG, batch.LEG.row(order_id=number, ref_id=ref_id, **alike))
        for number, ref_id in enumerate(ref_ids)
    ]


def busts(trade_ids=range(MANY)):
    alike = {"time": "2027-01-04", "journal_id": 1, "operator": "desk", "reason": "error"}
    return [(batch.BUST, batch.BUST.row(trade_id=number, **alike)) for number in trade_ids]


def test_rows_beyond_a_sockets_buffer_and_the_changes_after_them_are_stored(database_url, lease):
    changed = (batch.LEG_TERMS, legs(["changed"])[0][1])
    lease.commit(1, Counters(), [changed, *legs(["x" * 500] * 10_000), *busts()])
    assert query(database_url, STORED) == [(1, 10_000, MANY)]
    assert query(database_url, "SELECT ref_id FROM legs WHERE order_id = 0") == [("changed",)]


@pytest.mark.parametrize(
    "refused",
    [
        busts([1] * 20_000) + legs(),
        legs() + busts([1] * MANY),
        legs() + busts() + [(batch.CLASS, ("XYZ", None, None))],
    ],
    ids=["in the first rows", "in the last", "after them"],
)
def test_a_refusal_leaves_nothing_and_the_next_batch_commits(database_url, lease, refused):
    with pytest.raises(psycopg.IntegrityError):
        lease.commit(1, Counters(), refused)
    assert query(database_url, STORED) == [(0, 0, 0)]
    lease.commit(1, Counters(), legs() + busts())
    assert query(database_url, STORED) == [(1, MANY, MANY)]


def test_a_batch_that_loses_its_connection_midway_is_stored_once(database_url, lease):
    statements = batch.Statements(legs() + busts())
    waiting = "SELECT pid FROM pg_locks WHERE relation = 'busts'::regclass AND NOT granted"
    with ThreadPoolExecutor() as pool, psycopg.connect(database_url) as blocker:
        blocker.execute("LOCK TABLE busts")
        committing = pool.submit(lease.commit, 1, Counters(), statements)
        ((pid,),) = until(lambda: query(database_url, waiting))
        query(database_url, "SELECT pg_terminate_backend(%s, 10000)", pid)
    assert isinstance(committing.exception(), psycopg.Error)
    assert query(database_url, STORED) == [(0, 0, 0)]
    lease.close()
    lease.commit(1, Counters(), statements)
    assert query(database_url, STORED) == [(1, MANY, MANY)]
