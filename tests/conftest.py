"""One PostgreSQL for the whole run, and a database of its own for each test that asks."""

import itertools
import os
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.database import query
from tests.support.served import Site
from venue.runtime.processes.process import building_to_last
from venue.store.database import connect, migrate, parameters
from venue.store.postgres.embedded import EmbeddedServer

MEMORY = "/dev/shm"
ROOM_BYTES = 4 << 30


def _memory_has_room():
    """A container's is often tiny, or cannot hold the programs that some tests write."""
    if not os.access(MEMORY, os.W_OK):
        return False
    space = os.statvfs(MEMORY)
    return space.f_bavail * space.f_frsize > ROOM_BYTES and not space.f_flag & os.ST_NOEXEC


def pytest_addoption(parser):
    parser.addoption("--rule", help="run only the tests of this rule of the rule book, such as 3.1")


def pytest_collection_modifyitems(config, items):
    if rule := config.getoption("rule"):
        items[:] = [
            it for it in items if any(rule in mark.args for mark in it.iter_markers("rule"))
        ]


def pytest_configure():
    Site.forks = True
    # No property test may fail because the machine is busy.
    settings.register_profile(
        "patient", deadline=None, suppress_health_check=[HealthCheck.too_slow]
    )
    settings.load_profile("patient")
    if "TMPDIR" not in os.environ and _memory_has_room():
        # Each database is hundreds of files, which a disk takes seconds to sync and to remove.
        os.environ["TMPDIR"] = tempfile.tempdir = MEMORY
    # The tests must never reach the database or the ports of a venue that someone is using.
    for name in [name for name in os.environ if name.startswith("VENUE_")]:
        if name != "VENUE_POSTGRES_BIN":
            del os.environ[name]


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    # The collected tests last the whole run, and every full collection would walk through them.
    with building_to_last():
        return (yield)


@pytest.fixture(scope="session")
def postgres():
    with (
        tempfile.TemporaryDirectory(prefix="venue-") as folder,
        EmbeddedServer(Path(folder)) as server,
    ):
        # No test crashes the machine, and syncing dozens of databases would take most of a minute.
        query(server.url, "ALTER SYSTEM SET fsync = off")
        query(server.url, "SELECT pg_reload_conf()")
        yield server


@pytest.fixture(scope="session")
def new_database(postgres):
    """Makes a database, migrated unless told otherwise, and gives its URL."""
    numbers = itertools.count()

    def create(migrated=True):
        name = f"test{next(numbers)}"
        template = "test0" if migrated else "template0"
        query(postgres.url, f"CREATE DATABASE {name} TEMPLATE {template}")
        return postgres.url.replace("/postgres?", f"/{name}?")

    template = connect(create(migrated=False))
    migrate(template)
    template.dispose()
    return create


@pytest.fixture
def database_url(postgres, new_database):
    url = new_database()
    yield url
    # Dropped now, it seldom reaches the disk. Removing hundreds at the end takes half a minute.
    query(postgres.url, f"DROP DATABASE {parameters(url)['dbname']} WITH (FORCE)")


@pytest.fixture
def site(database_url):
    with closing(Site(database_url)) as site:
        yield site
