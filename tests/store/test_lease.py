from contextlib import closing

import psycopg
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.support.database import query
from venue.model.state import Counters
from venue.store.partitions.lease import FencedError, Lease
from venue.store.writing import batch


def halt(symbol):
    return [(batch.HALT, (symbol, True))]


def test_only_one_holds_a_partition_and_another_partition_is_free(database_url, lease):
    with (
        closing(Lease(database_url, "main")) as rival,
        closing(Lease(database_url, "east")) as east,
    ):
        assert not rival.try_acquire()
        assert east.try_acquire()
        assert (lease.partition, east.partition) == (0, 1)


def test_a_former_primary_cannot_commit_even_when_the_lock_is_free_again(database_url, lease):
    lease.close()
    with closing(Lease(database_url, "main")) as successor:
        while not successor.try_acquire():
            pass
    with pytest.raises(FencedError):
        lease.commit(1, Counters(), halt("XYZ"))
    assert query(database_url, "SELECT FROM halts") == []


def test_the_term_alone_fences_a_connection_that_is_still_open(database_url, lease):
    query(database_url, "UPDATE partitions SET term = term + 1")
    with pytest.raises(FencedError):
        lease.commit(1, Counters(), halt("XYZ"))
    assert query(database_url, "SELECT FROM halts") == []


def test_a_database_that_has_gone_back_in_time_is_noticed(database_url, lease):
    lease.commit(1, Counters(), halt("XYZ"))
    query(database_url, "UPDATE partitions SET batch = batch - 1")
    with pytest.raises(FencedError, match="lost commits"):
        lease.close()
        lease.beat()


def test_a_failed_batch_leaves_nothing(database_url, lease):
    with pytest.raises(psycopg.IntegrityError):
        lease.commit(1, Counters(), [*halt("XYZ"), (batch.CLASS, ("XYZ", None, None))])
    assert query(database_url, "SELECT batch, (SELECT count(*) FROM halts) FROM partitions") == [
        (0, 0)
    ]


def test_any_text_and_bytes_are_stored_as_they_are(database_url, lease):
    awkward = st.sampled_from(
        [*"'\"\\{},;\n\t\x01\x1f $%é円", "NULL", "null", "u0041", "}','{", "--"]
    )
    texts = st.lists(awkward).map("".join)

    @settings(derandomize=True, database=None, deadline=None, max_examples=60)
    @given(st.lists(st.tuples(texts, st.none() | st.binary(), st.none() | texts), min_size=1))
    @example([("}'); DROP TABLE journal; --", b"\x00", "\\")])
    def check(values):
        query(database_url, "DELETE FROM journal")
        rows = [(number, "2027-01-04", "source", *it) for number, it in enumerate(values)]
        lease.commit(1, Counters(), [(batch.JOURNAL, row) for row in rows])
        stored = "SELECT kind, message, command FROM journal ORDER BY journal_id"
        assert query(database_url, stored) == values

    check()
