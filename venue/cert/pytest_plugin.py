"""The `venue` fixture: a real venue with a clean market for each test.

pytest imports this wherever the package is installed, so the rest is imported on first use.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from venue.cert.fixture import Venue


@pytest.fixture(scope="session")
def venue_directory() -> Path | None:
    """The folder whose settings the venue copies. Override it to use other than the sandbox."""
    return None


@pytest.fixture(scope="session")
def _running_venue(venue_directory: Path | None) -> Iterator["Venue"]:
    from venue.cert.fixture import started

    with started(venue_directory) as running:
        yield running


@pytest.fixture
def venue(_running_venue: "Venue") -> "Venue":
    """A temporary venue: `.host`, `.port`, `.http_url`, `.database_url`, `.series`,
    `.reset(simulate=False)`, `.run(script)` and `.operate(operation, ...)`."""
    _running_venue.reset()
    return _running_venue
