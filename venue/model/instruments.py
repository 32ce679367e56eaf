"""Option series, and the symbols that name them everywhere else.

A series' symbol is in OSI's form and begins with its stock's ticker, so that the symbol alone says
which stock halts it and pairs with it. That is the OSI symbol itself, unless the ticker has a dot:
BRK.B's options have the root BRKB. Roots are read and written only at the venue's edges.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from dateutil.easter import easter

MONTHLY_EXPIRIES = 6
_OSI = re.compile(r"([A-Z0-9.]{1,6}?) *([0-9]{2})([0-9]{2})([0-9]{2})([CP])([0-9]{8})")
_FRIDAY = 4


class Series(NamedTuple):
    underlying: str
    expiry: date
    is_call: bool
    strike_e3: int

    @property
    def symbol(self) -> str:
        """The venue's 21-character name for it, such as `XYZ   270319C00050000`."""
        return _symbol(self)

    @property
    def root(self) -> str:
        return root_of(self.underlying)

    @property
    def osi(self) -> str:
        """The symbol as the rest of the industry writes it, beginning with the root."""
        return self._replace(underlying=self.root).symbol


@lru_cache(maxsize=131_072)
def _symbol(series: Series) -> str:
    underlying, expiry, is_call, strike_e3 = series
    return f"{underlying:<6}{_yymmdd(expiry)}{'C' if is_call else 'P'}{strike_e3:08d}"


@lru_cache(maxsize=4096)
def _yymmdd(day: date) -> str:
    return f"{day:%y%m%d}"


@lru_cache(maxsize=131_072)
def parse_osi(symbol: str) -> Series | None:
    """The series that an OSI symbol names, with or without its padding."""
    match = _OSI.fullmatch(symbol)
    if match is None:
        return None
    root, year, month, day, kind, strike = match.groups()
    try:
        expiry = date(2000 + int(year), int(month), int(day))
    except ValueError:
        return None
    return Series(root, expiry, kind == "C", int(strike))


def is_stock(symbol: str) -> bool:
    """Whether a symbol is a ticker and not an OSI symbol."""
    return len(symbol) <= 6


def underlying_of(symbol: str) -> str:
    """The ticker in a padded OSI symbol, or the ticker itself."""
    return symbol[:6].rstrip()


def root_of(ticker: str) -> str:
    """The OSI root of a stock's standard options, which has no punctuation."""
    return ticker.replace(".", "") or ticker


def tickers_by_root(tickers: Collection[str]) -> dict[str, str]:
    """Those whose root differs. A root that is itself one of the tickers means that ticker."""
    return {root: ticker for ticker in sorted(tickers) if (root := root_of(ticker)) not in tickers}


def by_ticker(symbol: str, tickers: Mapping[str, str]) -> str:
    """The venue's name for a root or an OSI symbol, given `tickers_by_root`."""
    series = parse_osi(symbol)
    if series is None or series.underlying not in tickers:
        return tickers.get(symbol, symbol)
    return series._replace(underlying=tickers[series.underlying]).symbol


def monthly_expiry(year: int, month: int) -> date:
    """The third Friday, or the Thursday before it when that is Good Friday or Juneteenth."""
    fifteenth = date(year, month, 15)
    friday = fifteenth + timedelta((_FRIDAY - fifteenth.weekday()) % 7)
    holiday = friday == easter(year) - timedelta(2) or (month == 6 and friday.day in (18, 19))
    return friday - timedelta(1) if holiday else friday


def monthly_series(underlying: str, strikes_e3: Iterable[int], today: date) -> Iterator[Series]:
    """Calls and puts at each strike, for the next six monthly expiries, today's included."""
    first = today.year * 12 + today.month - 1
    if monthly_expiry(today.year, today.month) < today:
        first += 1
    strikes = sorted(strikes_e3)
    for months in range(first, first + MONTHLY_EXPIRIES):
        expiry = monthly_expiry(months // 12, months % 12 + 1)
        for strike in strikes:
            yield Series(underlying, expiry, True, strike)
            yield Series(underlying, expiry, False, strike)
