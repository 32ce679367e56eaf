"""Long runs of new rows go by COPY, with every promise that a short batch keeps."""

from contextlib import closing

import psycopg
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.support.database import query
from venue.model.state import Counters
from venue.store.partitions import lease as leases
from venue.store.partitions.lease import FencedError, Lease
from venue.store.writing import batch, transaction
from venue.store.writing.bulk import COPY_ROWS_MIN, Copy

STORED = """SELECT batch, (SELECT count(*) FROM legs) AS legs, (SELECT count(*) FROM busts) AS busts
            FROM partitions"""


def legs(ref_ids=("ref",) * COPY_ROWS_MIN):
    alike = {"number": 1, "symbol": "XYZ", "side": "buy", "ratio": 1}
    return [
        (batch.LEG, batch.LEG.row(order_id=number, ref_id=ref_id, **alike))
        for number, ref_id in enumerate(ref_ids)
    ]


def busts(trade_ids=range(COPY_ROWS_MIN)):
    alike = {"time": "2027-01-04", "journal_id": 1, "operator": "desk", "reason": "error"}
    return [(batch.BUST, batch.BUST.row(trade_id=number, **alike)) for number in trade_ids]


def test_only_a_long_run_is_copied():
    assert [type(it) for it in batch.Statements(legs() + busts()[1:])] == [Copy, bytes]


def test_any_text_is_stored_as_it_is(database_url, lease):
    awkward = st.sampled_from([*"'\"\\[],;\r\n\t\x7f .é円", "],[", "null", "\\.", "\\N"])

    @settings(derandomize=True, database=None, deadline=None, max_examples=60)
    @given(st.none() | st.lists(awkward, max_size=3).map("".join))
    @example("null")
    @example("")
    @example("a],[b")
    @example('1,"x')
    @example("\n\\.\n")
    def check(text):
        query(database_url, "DELETE FROM legs")
        texts = [text, *["plain"] * COPY_ROWS_MIN, text]
        lease.commit(1, Counters(), legs(texts))
        stored = query(database_url, "SELECT ref_id FROM legs ORDER BY order_id")
        assert [ref_id for (ref_id,) in stored] == texts

    check()


def test_rows_beyond_a_sockets_buffer_and_the_changes_after_them_are_stored(database_url, lease):
    changed = (batch.LEG_TERMS, legs(["changed"])[0][1])
    lease.commit(1, Counters(), [changed, *legs(["x" * 500] * 10_000), *busts()])
    assert query(database_url, STORED) == [(1, 10_000, COPY_ROWS_MIN)]
    assert query(database_url, "SELECT ref_id FROM legs WHERE order_id = 0") == [("changed",)]


@pytest.mark.parametrize(
    "refused",
    [
        busts([1] * 20_000) + legs(),
        legs() + busts([1] * COPY_ROWS_MIN),
        legs() + busts() + [(batch.CLASS, ("XYZ", None, None))],
    ],
    ids=["in the first COPY", "in the last", "after them"],
)
def test_a_refusal_leaves_nothing_and_the_next_batch_commits(database_url, lease, refused):
    with pytest.raises(psycopg.IntegrityError):
        lease.commit(1, Counters(), refused)
    assert query(database_url, STORED) == [(0, 0, 0)]
    lease.commit(1, Counters(), legs() + busts())
    assert query(database_url, STORED) == [(1, COPY_ROWS_MIN, COPY_ROWS_MIN)]


def test_a_former_primary_is_fenced(database_url, lease):
    query(database_url, "UPDATE partitions SET term = term + 1")
    with pytest.raises(FencedError):
        lease.commit(1, Counters(), legs())
    assert query(database_url, STORED) == [(0, 0, 0)]


def between_the_copies(monkeypatch, act):
    """Acts once, while the server has the legs and is waiting for the busts."""
    feed, waiting = transaction._feed, [act]

    def interrupted(connection, lines):
        if b"desk" in lines and waiting:
            waiting.pop()(connection.backend_pid)
        return feed(connection, lines)

    monkeypatch.setattr(transaction, "_feed", interrupted)


def test_a_batch_that_loses_its_connection_midway_is_stored_once(database_url, lease, monkeypatch):
    ended = "SELECT pg_terminate_backend(%s, 10000)"
    between_the_copies(monkeypatch, lambda pid: query(database_url, ended, pid))
    statements = batch.Statements(legs() + busts())
    with pytest.raises(psycopg.OperationalError):
        lease.commit(1, Counters(), statements)
    assert query(database_url, STORED) == [(0, 0, 0)]
    lease.close()
    lease.commit(1, Counters(), statements)
    assert query(database_url, STORED) == [(1, COPY_ROWS_MIN, COPY_ROWS_MIN)]


def test_a_standby_takes_over_from_a_primary_that_is_paused_midway(
    database_url, lease, monkeypatch
):
    def take_over(_):
        while not standby.try_acquire():
            pass

    monkeypatch.setattr(leases, "SILENCE_MAX_S", 0.05)
    between_the_copies(monkeypatch, take_over)
    with closing(Lease(database_url, "main")) as standby, pytest.raises(psycopg.OperationalError):
        lease.commit(1, Counters(), legs() + busts())
    assert standby.term == 2
    assert query(database_url, STORED) == [(0, 0, 0)]
