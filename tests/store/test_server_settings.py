"""The venue works however the server's defaults are set, or says which setting is in its way."""

import time
from contextlib import closing

import psycopg
import pytest

from tests.support.database import configure, in_schema, query
from tests.support.wire import until
from venue.errors import VenueError
from venue.store.copies.backup import back_up, restore
from venue.store.database import connect, migrate, open_connection
from venue.store.partitions import lease as leases
from venue.store.partitions.lease import Lease


def migrated(url):
    database = connect(url)
    try:
        migrate(database)
    finally:
        database.dispose()
    return url


def stand_by(standby, meanwhile=lambda: None):
    """Tries for the lock for several times as long as a primary may be silent."""
    deadline = time.monotonic() + 3 * leases.SILENCE_MAX_S
    while time.monotonic() < deadline:
        meanwhile()
        assert not standby.try_acquire()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(leases, "SILENCE_MAX_S", 0.1)


@pytest.mark.parametrize(
    ("setting", "default", "needed"),
    [
        ("synchronous_commit", "off", "on"),
        ("synchronous_commit", "remote_apply", "remote_apply"),
        ("default_transaction_isolation", "serializable", "read committed"),
        ("IntervalStyle", "iso_8601", "postgres"),
        ("client_encoding", "SQL_ASCII", "UTF8"),
    ],
)
def test_a_connection_sets_what_it_needs(postgres, setting, default, needed):
    url = f"{postgres.url}&options=-c{setting}%3D{default}"
    with open_connection(url) as connection:
        connection.rollback()
        assert connection.execute(f"SHOW {setting}").fetchone() == (needed,)


def test_a_read_only_database_is_named_and_never_written(new_database, tmp_path):
    url, empty = new_database(), new_database(migrated=False)
    for each in (url, empty):
        configure(each, default_transaction_read_only="on")
    with pytest.raises(psycopg.Error, match="default_transaction_read_only is on"):
        Lease(url, "main").try_acquire()
    with pytest.raises(VenueError, match="default_transaction_read_only is on"):
        migrated(empty)
    back_up(migrated(url), tmp_path / "backup")
    with pytest.raises(VenueError, match="default_transaction_read_only is on"):
        restore(empty, tmp_path / "backup")


def test_a_search_path_that_leads_nowhere_is_named(database_url):
    with pytest.raises(VenueError, match=r"search_path \(missing\) names no schema"):
        migrated(in_schema(database_url, "missing"))


def test_a_new_schema_ahead_on_the_path_does_not_hide_the_venue(database_url):
    query(database_url, "CREATE SCHEMA postgres")
    with open_connection(database_url) as connection:
        assert connection.execute("SELECT current_schema()").fetchone() == ("public",)


def test_venues_in_two_schemas_have_their_own_locks_and_backups(new_database, tmp_path):
    url = new_database()
    query(url, 'CREATE SCHEMA "Uat"')
    uat = migrated(in_schema(url, '"Uat"'))
    with (
        closing(Lease(url, "main")) as first,
        closing(Lease(uat, "main")) as second,
        closing(Lease(uat, "main")) as standby,
    ):
        assert [it.try_acquire() for it in (first, second, standby)] == [True, True, False]

    query(uat, "INSERT INTO halts VALUES ('UAT', true)")
    back_up(uat, tmp_path / "backup")
    elsewhere, alike = new_database(migrated=False), new_database()
    query(alike, 'CREATE SCHEMA "Uat"')
    for target in (elsewhere, in_schema(alike, '"Uat"')):
        restore(target, tmp_path / "backup")
        assert query(target, "SELECT symbol FROM halts") == [("UAT",)]
        assert query(target, "SELECT FROM trade_blotter") == []
    assert query(alike, "SELECT symbol FROM halts") == []


def test_with_no_activity_tracked_only_a_silent_primary_is_ended(new_database, impatient):
    url = new_database()
    configure(url, track_activities="off")
    with closing(Lease(url, "main")) as primary, closing(Lease(url, "main")) as standby:
        assert primary.try_acquire()
        stand_by(standby, primary.beat)
        until(standby.try_acquire, "the standby to end the silent primary")
