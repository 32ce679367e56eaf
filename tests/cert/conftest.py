"""The plugin's own fixtures, imported so that they are here whether or not it is registered."""

import pytest

from venue.cert.language.setup import Setup
from venue.cert.pytest_plugin import _running_venue, venue, venue_directory  # noqa: F401


@pytest.fixture(scope="session")
def runner(_running_venue):  # noqa: F811
    """Runs a script from a clean market, without the `venue` fixture's own reset before it."""
    return _running_venue.runner


@pytest.fixture(scope="session")
def sandbox():
    return Setup.sandbox()
