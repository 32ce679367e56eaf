"""Started as root, the venue lets the database's user through a private folder, and nobody else."""

import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.support.database import query
from venue.store.postgres.embedded import EmbeddedServer
from venue.store.postgres.passage import let_through

pytestmark = pytest.mark.skipif(os.geteuid() != 0, reason="only root runs it as another user")
ONE, ANOTHER, STRANGER = 54321, 54322, 54323


@pytest.fixture
def home():
    with tempfile.TemporaryDirectory(prefix="venue-") as folder:
        yield Path(folder)


def may(what, folder, user, group=STRANGER):
    asked = subprocess.run(["test", what, folder], user=user, group=group, extra_groups=[])
    return asked.returncode == 0


def test_a_private_home_stays_closed_to_other_users(home):
    with EmbeddedServer(home / "market/data", is_durable=False) as server:
        assert query(server.url, "SELECT 1") == [(1,)]
    assert not may("-x", home, STRANGER)
    assert not may("-x", home, STRANGER, group=home.stat().st_gid)


def test_those_who_were_let_in_stay_and_those_who_were_shut_out_stay_out(home):
    home.chmod(0o750)
    for user in (ONE, ANOTHER):
        let_through(home, user)
    assert may("-x", home, ONE) and may("-x", home, ANOTHER) and not may("-r", home, ONE)
    assert may("-r", home, STRANGER, group=home.stat().st_gid)

    home.chmod(0o700)
    let_through(home, ANOTHER)
    assert [may("-x", home, user, home.stat().st_gid) for user in (ONE, ANOTHER, STRANGER)] == [
        False,
        True,
        False,
    ]
    assert not may("-r", home, ANOTHER)
