import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from tests.support.database import query
from venue.errors import VenueError
from venue.store.database import connect, migrate, parameters
from venue.store.tables import metadata


def test_the_migrations_build_what_the_models_describe(database_url):
    with connect(database_url).connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_database_from_a_later_release_is_left_alone(database_url):
    query(database_url, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(VenueError, match="revision 9999"):
        migrate(connect(database_url))


def test_a_url_may_name_a_driver_or_several_hosts():
    settings = parameters("postgresql+psycopg://venue:secret@127.0.0.1:5432,127.0.0.2:5433/market")
    assert (settings["host"], settings["port"]) == ("127.0.0.1,127.0.0.2", "5432,5433")
    assert settings["target_session_attrs"] == "read-write"


def test_a_bad_url_is_not_quoted():
    with pytest.raises(VenueError) as error:
        parameters("mysql://venue:secret@127.0.0.1/market")
    assert "secret" not in str(error.value)
