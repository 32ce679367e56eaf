"""What the pytest fixture hands to a test."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from sqlalchemy import select

from venue.cert.language.parser import load, parse
from venue.cert.language.script import Script
from venue.cert.language.setup import Setup
from venue.cert.reporting.formats import failure_lines
from venue.cert.runner.results import Outcome
from venue.cert.runner.venues import TemporaryVenueRunner
from venue.config import load_settings, resolve_directory
from venue.model.instruments import Series
from venue.operations.answer import Done
from venue.operations.asking import insist
from venue.operations.catalog import find
from venue.runtime.processes.temporary import TemporaryVenue
from venue.sim import Recording
from venue.store.tables import partitions


class Venue:
    def __init__(
        self, runner: TemporaryVenueRunner, setup: Setup, play: Path | None = None
    ) -> None:
        self.runner, self.setup, self._play = runner, setup, play
        self.host, self.port = runner.venue.host, runner.venue.port
        self.database_url = runner.venue.database_url
        self.http_url = runner.venue.http_url

    @property
    def series(self) -> list[Series]:
        """Those that are listed on the venue's trade date, in order."""
        with self.runner.database.connect() as connection:
            today = connection.scalar(select(partitions.c.trade_date))
        market = load_settings(self.runner.venue.directory, today).market
        listed = (self._recording.listed_in(market) if self._recording else market).series
        return sorted(it for it in listed if today is None or it.expiry >= today)

    @cached_property
    def _recording(self) -> Recording | None:
        return Recording(self._play) if self._play else None

    def reset(self, *, simulate: bool = False, seed: int = 1) -> None:
        """Empties the market and the tables, drops every connection, and starts sequences at 1.

        With `simulate`, market makers then quote every series and answer auctions."""
        self.runner.prepare(self.setup, simulate=simulate or bool(self._play), seed=seed)

    def operate(self, operation: str, /, *in_order: object, **by_name: object) -> Done:
        """Acts as an operator, as in `operate("halt", "XYZ")`, and gives the venue's answer.

        That is text, with fields such as `.order_id`. Raises VenueError unless it was done."""
        declared = find(operation)
        reason = {"reason": "a test asked for it"} if declared.needs_reason else {}
        given = reason | declared.named(in_order, by_name)
        return insist(self.runner.database, "pytest", operation, given)

    def run(self, script: str | Path) -> Outcome:
        """Runs a script's text, or its file, from a clean market. Its failure is the test's."""
        __tracebackhide__ = True
        if isinstance(script, Path):
            read = load(script, self.setup)
        else:
            read = parse(script, Script(Path("script"), "script", self.setup.copy()))
        outcome = self.runner.run(read)
        if outcome.failure:
            raise AssertionError("\n".join(failure_lines(outcome)))
        return outcome


@contextmanager
def started(directory: Path | None, play: Path | None = None) -> Iterator[Venue]:
    """A file to `play` waits for `play_until`."""
    setup = Setup.of(load_settings(resolve_directory(directory))) if directory else Setup.sandbox()
    with TemporaryVenue(backoffice=True, play=play, speed="0" if play else None) as venue:
        yield Venue(TemporaryVenueRunner(venue), setup, play)
