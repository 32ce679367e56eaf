"""A recorded day or days, read through once before any of it plays: what it lists, and its flaws.

Nothing is kept of a row, so memory depends only on how many series there are.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, time
from pathlib import Path

from venue.engine.core.increments import INCREMENT_BREAK_CENTS, INCREMENTS_CENTS
from venue.errors import VenueError
from venue.model.instruments import is_stock, parse_osi, tickers_by_root, underlying_of
from venue.model.market import Market, OptionClass, Protections
from venue.model.prices import E4_PER_CENT
from venue.sim.recorded_file import RecordedFile, Row

#: A closing auction's print comes a little after four.
_PRINTS_FROM, _PRINTS_UNTIL = time(9, 30), time(16, 1)
_BREAK_E4 = INCREMENT_BREAK_CENTS * E4_PER_CENT
#: What is done with each kind of row that cannot play as it stands.
_FLAWS = {
    "crossed": "crossed or locked, so the quote before stands",
    "zero_bid": "with a zero bid, quoted with an offer alone",
    "off_increment": "off the class's increment, widened to it",
    "option_print": "with an option's print, which trades nothing here",
    "after_hours": "with a stock's print outside 09:30 to 16:00, which is left out",
    "expired": "in a series that had expired, left out",
    "adjusted": "in an adjusted contract, left out",
}


def sides_e4(row: Row) -> tuple[int, int] | None:
    """The bid and the offer, each 0 if there is none. None if the row is not a quote."""
    if row.bid_e4 is None and row.ask_e4 is None and (row.last_e4 or row.previous_close_e4):
        return None
    return (row.bid_size != 0 and row.bid_e4) or 0, (row.ask_size != 0 and row.ask_e4) or 0


def is_in_hours(row: Row) -> bool:
    """Only a print in regular hours trips Rule 201, or makes the close."""
    return _PRINTS_FROM <= row.time.time() < _PRINTS_UNTIL


def step_e4(increments: str, price_e4: int) -> int:
    return INCREMENTS_CENTS[increments][price_e4 >= _BREAK_E4] * E4_PER_CENT


class Recording:
    def __init__(self, path: Path, day: date | None = None) -> None:
        """`day` is for a file whose times have no date."""
        self.name = path.name
        self.length = 0
        self.days: list[date] = []
        self._file = RecordedFile(path, day)
        self._flaws: Counter[str] = Counter()
        #: Each stock's first price, until the file gives the close before its first day.
        self._closes_e4: dict[str, int] = {}
        #: Option quotes by class, whether a price is 3.00 or more, and the increments it is off.
        self._quotes: Counter[tuple[str, bool, tuple[str, ...]]] = Counter()
        symbols: dict[str, None] = {}
        for row in self._file.rows({}):
            self.length += 1
            if row.time.date() not in self.days[-1:]:
                self.days.append(row.time.date())
            if row.symbol is None:
                self._flaws["adjusted"] += 1
            elif is_stock(row.symbol):
                symbols[row.symbol] = None
                self._note_stock(row.symbol, row)
            elif (series := parse_osi(row.symbol)) and series.expiry >= self.days[-1]:
                symbols[row.symbol] = None
                self._note_option(series.underlying, row)
            else:
                self._flaws["expired"] += 1
        if not self.days:
            raise VenueError(f"{path}: it has no rows to play")
        if day not in (None, self.days[0]):
            raise VenueError(f"{path} begins on {self.days[0]}; leave --date out")
        named = set(map(underlying_of, symbols))
        self._tickers = tickers_by_root({it for it in named if "." in it or it in symbols})
        self._classes = sorted(named - self._tickers.keys())
        self._series = [
            series._replace(underlying=self._tickers.get(series.underlying, series.underlying))
            for series in filter(None, map(parse_osi, symbols))
        ]

    def rows(self) -> Iterator[Row]:
        return self._file.rows(self._tickers)

    def listed_in(self, market: Market) -> Market:
        """With the file's classes, and its series after the market's own."""
        classes = dict(market.classes)
        # The pennies of a class such as SPY are not flaws.
        lead: Counter[str] = Counter()
        for (root, is_dear, misfits), count in self._quotes.items():
            lead[self._tickers.get(root, root)] += (
                is_dear * count * (1 if "penny" in misfits else -1)
            )
        for name in self._classes:
            new = OptionClass(name, "penny-all" if lead[name] > 0 else "penny")
            known = classes.get(name) or replace(new, protections=Protections())
            # The settings' close is some other day's, and could trip Rule 201 at the first print.
            classes[name] = replace(known, previous_close_e4=self._closes_e4.get(name))
        series = tuple(dict.fromkeys((*market.series, *self._series)))
        return replace(market, classes=classes, series=series)

    def flaws(self, market: Market) -> dict[str, int]:
        """How many rows there are of each kind."""
        classes = self.listed_in(market).classes
        off = sum(
            count
            for (root, _, misfits), count in self._quotes.items()
            if classes[self._tickers.get(root, root)].increments in misfits
        )
        return {kind: self._flaws[kind] for kind in _FLAWS} | {"off_increment": off}

    def summary(self, market: Market) -> list[str]:
        span = " to ".join(dict.fromkeys(map(str, (self.days[0], self.days[-1]))))
        names = self._classes if len(self._classes) < 10 else [f"{len(self._classes):,} classes"]
        listed = f"{len(self._series):,} series of {', '.join(names) or 'no class'}"
        flaws = (f"  {n:,} {_FLAWS[kind]}" for kind, n in self.flaws(market).items() if n)
        return [f"{self.name}: {self.length:,} rows in {listed}, {span}", *flaws]

    def _note_stock(self, symbol: str, row: Row) -> None:
        bid, ask = sides_e4(row) or (0, 0)
        self._flaws["crossed"] += 0 < ask < bid
        self._flaws["after_hours"] += bool(row.last_e4) and not is_in_hours(row)
        if row.previous_close_e4 and len(self.days) == 1:
            self._closes_e4[symbol] = row.previous_close_e4
        elif price_e4 := row.last_e4 or bid or ask:
            self._closes_e4.setdefault(symbol, price_e4)

    def _note_option(self, root: str, row: Row) -> None:
        if row.last_e4:
            self._flaws["option_print"] += 1
        if (sides := sides_e4(row)) is None:
            return
        bid, ask = sides
        if 0 < ask <= bid:
            self._flaws["crossed"] += 1
            return
        if ask and not bid:
            self._flaws["zero_bid"] += 1
        misfits = (
            it for it in INCREMENTS_CENTS if bid % step_e4(it, bid) or ask % step_e4(it, ask)
        )
        self._quotes[root, max(sides) >= _BREAK_E4, tuple(misfits)] += 1
