"""The `venue` fixture: a real venue with a clean market for each test.

pytest imports this wherever the package is installed, so the rest is imported on first use.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import lru_cache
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


@pytest.fixture(scope="session")
def venue_playing(venue_directory: Path | None) -> Iterator[Callable[[str | Path], "Venue"]]:
    """`venue_playing("day.csv")` is a clean venue like `venue`, whose market is that recorded day.
    It waits for `.operate("play_until", "09:31:00")`, and lasts until another file is asked for."""
    from venue.cert.fixture import started

    @lru_cache(maxsize=1)
    def running(path: Path) -> "Venue":
        running.cache_clear()
        stack.close()
        return stack.enter_context(started(venue_directory, path))

    def playing(path: str | Path) -> "Venue":
        venue = running(Path(path).resolve())
        venue.reset()
        return venue

    with ExitStack() as stack:
        yield playing
