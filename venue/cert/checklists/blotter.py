"""Holds an engine's own record of its fills against the run's trades."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from sqlalchemy import Engine

from venue.backoffice.reader import reading
from venue.backoffice.reconcile import recorded
from venue.backoffice.reconcile.columns import NoHeader
from venue.backoffice.reconcile.comparison import reconcile
from venue.backoffice.reconcile.fills import Fill
from venue.backoffice.reconcile.from_csv import read_table
from venue.backoffice.reconcile.result import Result
from venue.cert.checklists.evidence import digest
from venue.cert.runner.results import Failure
from venue.errors import VenueError
from venue.files.table import Table
from venue.fix.notation.matching import Row

_NEEDED = ("quantity", "price", "side", "symbol")
_BREAKS_SHOWN_MAX = 50
#: How long a file that does not agree has to show that it is still being written.
_SETTLE_S = 0.5
_POLL_S = 0.02


class Blotter:
    """Runs repeat their IDs, so a file that an earlier build left would agree. It must change."""

    def __init__(self, path: Path, run_began_ns: int) -> None:
        self.path = path.expanduser().absolute()
        state = self._state()
        self._left_over = state if state and state[0] <= run_began_ns else None

    def check(self, database: Engine, member: str, wait_s: float, ask: Callable[[], None]) -> str:
        """Says what agreed, or raises Failure. `ask` tells the engine to write the file."""
        unasked = self._state()
        ask()
        deadline = time.monotonic() + wait_s
        if not self._changes(self._left_over, wait_s):
            raise Failure(f"{self.path} has not been written in this run")
        while True:
            state = self._state()
            try:
                return self._agreement(database, member)
            except Failure:
                # An engine may have opened its file at the start, and be yet to write it out.
                left_s = deadline - time.monotonic()
                if left_s < 0 or not self._changes(
                    state, left_s if state == unasked else _SETTLE_S
                ):
                    raise

    def _agreement(self, database: Engine, member: str) -> str:
        result = self._compare(database, member)
        if lacking := [name for name in _NEEDED if name in result.not_compared]:
            raise Failure(f"{self.path} has no column for {' or '.join(lacking)}")
        if result.breaks:
            found = (each.row for each in result.breaks[:_BREAKS_SHOWN_MAX])
            rows = [
                Row(
                    f"{it['break']}, {it['symbol']}" + (f", line {it['line']}" * bool(it["line"])),
                    str(it["at_venue"] or ""),
                    str(it["in_file"] or ""),
                    False,
                )
                for it in found
            ]
            raise Failure(f"the blotter differs from the run's trades. {result.summary}", rows)
        return f"{result.summary} {result.scope} Blotter: {digest([self.path])}"

    def _compare(self, database: Engine, member: str) -> Result:
        with reading(database) as connection:
            firm = recorded.firm(connection, member, None)
        days = (min(firm.trade_dates), max(firm.trade_dates)) if firm.trade_dates else None
        try:
            # Never a FIX log, which shows what the engine was told and not what it booked.
            record = read_table(Table(self.path), firm, {})
            if record.columns.keys() & {"symbol", "strike"}:
                record.fills = self._each_named(record.fills)
            return reconcile(partial(reading, database), record, member, days)
        except NoHeader as problem:
            raise Failure(f"{self.path} is no table of fills: {problem}") from None
        except VenueError as error:
            raise Failure(str(error)) from None

    def _each_named(self, fills: Iterator[Fill]) -> Iterator[Fill]:
        """A blank is not compared, so a column of blanks would agree with anything."""
        for fill in fills:
            if fill.symbol is None and not fill.busted:
                raise Failure(f"{self.path}, line {fill.line}: this fill names no series or stock")
            yield fill

    def _changes(self, before: tuple[int, int] | None, wait_s: float) -> bool:
        deadline = time.monotonic() + wait_s
        while self._state() in (None, before):
            if time.monotonic() > deadline:
                return False
            time.sleep(_POLL_S)
        return True

    def _state(self) -> tuple[int, int] | None:
        with suppress(OSError):
            status = self.path.stat()
            return status.st_mtime_ns, status.st_size
        return None
