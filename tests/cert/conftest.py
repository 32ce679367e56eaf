import pytest

from venue.cert.language.setup import Setup


@pytest.fixture(scope="session")
def runner(_running_venue):
    """Runs a script from a clean market, without the `venue` fixture's own reset before it."""
    return _running_venue.runner


@pytest.fixture(scope="session")
def sandbox():
    return Setup.sandbox()
