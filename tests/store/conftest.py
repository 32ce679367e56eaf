from contextlib import closing

import pytest

from venue.store.partitions.lease import Lease


@pytest.fixture
def lease(database_url):
    with closing(Lease(database_url, "main")) as lease:
        assert lease.try_acquire()
        yield lease
