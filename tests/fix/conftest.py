import pytest

from tests.fix.market import DIALECTS, write_settings
from tests.fix.offline import OfflineVenue
from venue.runtime.processes.temporary import TemporaryVenue


@pytest.fixture
def offline():
    return OfflineVenue()


@pytest.fixture(params=DIALECTS)
def dialect(request):
    """The end of the session names of each dialect in turn."""
    return request.param


@pytest.fixture(scope="session")
def _running_venue(tmp_path_factory):
    directory = write_settings(tmp_path_factory.mktemp("settings"))
    with TemporaryVenue(directory) as running:
        yield running


@pytest.fixture
def venue(_running_venue):
    _running_venue.reset()
    return _running_venue
