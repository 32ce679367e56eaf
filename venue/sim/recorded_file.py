"""A file of quotes and prints, as a vendor wrote it or a spreadsheet saved it, a row at a time."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime
from functools import lru_cache, partial
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple, TypeVar

from venue.config import series_cells, series_layout
from venue.config.series_roots import class_of
from venue.files import cells
from venue.files.table import Header, Table, cells_of
from venue.files.text import Unreadable
from venue.model.instruments import Series, by_ticker, is_stock, root_of, underlying_of
from venue.sim import recorded_cells
from venue.typed import parse_ticker

_HEADINGS = {
    "time": "timestamp datetime quotedatetime quotetime time timeofday tsrecv tsevent "
    "siptimestamp participanttimestamp ts timem msofday",
    "date": "date quotedate tradedate day",
    "symbol": "optionsymbol osisymbol occsymbol osi contractsymbol symbol ticker sym instrument "
    "contract series",
    **{part: series_layout.HEADINGS[part] for part in (*series_layout.PARTS, "root")},
    "bid": "bid bidprice bidpx bestbid bestbidprice",
    "bid_size": "bidsize bidsz bidsiz bidqty bidquantity bidvolume bestbidsize sizebid",
    "ask": "ask askprice askpx bestask bestaskprice offer offerprice offerpx bestoffer",
    "ask_size": "asksize asksz asksiz askqty askquantity askvolume bestasksize sizeask offersize "
    "offersz offerqty bestoffersize",
    "last": "last lastprice lastpx lasttrade lasttradeprice lastsale tradeprice trade price",
    "previous_close": "previousclose prevclose priorclose",
    "underlying_bid": "underlyingbid underlyingbidprice",
    "underlying_ask": "underlyingask underlyingaskprice",
    "action": "action",
}
_NAMING = ("symbol", "underlying", "expiry", "type", "strike", "root")
_FIGURES = ("bid", "bid_size", "ask", "ask_size", "last", "previous_close")
_STOCK_SIDES = ("underlying_bid", "underlying_ask")
#: A row may end before these.
_OPTIONAL = ("last", "previous_close", "action", *_STOCK_SIDES)
_CELLS_REMEMBERED = 65_536

T = TypeVar("T")


class Row(NamedTuple):
    """A figure is None where its cell is empty."""

    #: In New York.
    time: datetime
    #: A series or a stock. None for an adjusted contract, which the venue cannot list.
    symbol: str | None
    bid_e4: int | None
    bid_size: int | None
    ask_e4: int | None
    ask_size: int | None
    last_e4: int | None = None
    previous_close_e4: int | None = None


class RecordedFile:
    def __init__(self, path: Path, day: date | None = None) -> None:
        """`day` is for a file whose times have no date."""
        if path.exists() and not path.is_file():
            raise Unreadable(
                f"{path}: give a file, since it is read once to check and once to play"
            )
        self._table = table = Table(path, comments=True)
        self._header = header = _find_header(table)
        self._day = day
        top = [cells_of(text, header.delimiter) for n, text in table.top.items() if n > header.line]

        def sample(*columns: str) -> list[str]:
            places = [header.columns[it] for it in columns if it in header.columns]
            return [row[at] for row in top for at in places if at < len(row)]

        self._day_first = cells.is_day_first(sample("time", "date", "expiry"))
        mark = cells.decimal_mark(sample("bid", "ask", "last"))
        self._mark = mark or ("." if header.delimiter == "," else None)
        self._is_in_ms = header.names[header.columns["time"]] == "msofday"
        # ThetaData, whose heading that is, writes a strike of 50 as 50000.
        strikes = [it.strip() for it in sample("strike") if it.strip()]
        self._has_strikes_e3 = (
            self._is_in_ms
            and all(it.isdecimal() and it.endswith("0") for it in strikes)
            and any(len(it) > 3 for it in strikes)
        )

    def rows(self, tickers: Mapping[str, str]) -> Iterator[Row]:
        """`tickers` are by root. Raises at a row that cannot be read, or that goes back in time."""
        header, columns, day_first = self._header, self._header.columns, self._day_first
        width = max(at + 1 for at, name in enumerate(header.names) if name)
        needed = max(at + 1 for name, at in columns.items() if name not in _OPTIONAL)
        # A column that the file lacks reads the empty cell that is put at the end of each row.
        when, naming, figures, stock_sides = (
            itemgetter(*(columns.get(name, -1) for name in names))
            for names in (("time", "date"), _NAMING, _FIGURES, _STOCK_SIDES)
        )
        remembered = lru_cache(_CELLS_REMEMBERED)
        bid_of, bid_size_of, ask_of, ask_size_of, last_of, close_of = (
            remembered(partial(_read, name, partial(parse, mark=self._mark)))
            for name in _FIGURES
            for parse in [recorded_cells.size if "size" in name else recorded_cells.price_e4]
        )
        symbol_of = remembered(partial(self._symbol, tickers))
        day_of = remembered(partial(_read, "date", partial(cells.day, day_first=day_first)))
        moment = recorded_cells.since_midnight if self._is_in_ms else recorded_cells.moment
        # Databento's `price` is that of an order, unless the row's action is a trade.
        is_price = "last" in columns and header.names[columns["last"]] == "price"
        action_at = columns.get("action", -1) if is_price else -1
        # Cboe gives the stock's quote on each option's row. Each change makes a row of its own.
        has_stock_sides = all(name in columns for name in _STOCK_SIDES)
        stocks: dict[str, tuple[str, ...]] = {}
        latest, latest_line, padding = datetime.min, 0, [""] * (width - needed + 1)
        for line, row in self._table.rows(header):
            try:
                if len(row) < needed or any(row[width:]):
                    raise ValueError(
                        f"the header has {width} cells and this row has {len(row)}; look for a "
                        "missing cell, a stray quote or a decimal comma"
                    )
                row += padding
                clock, dated = when(row)
                day = day_of(dated) if dated else self._day
                try:
                    time = moment(clock, day, day_first)
                except ValueError as error:
                    raise ValueError(f"time {error}") from None
                if time < latest:
                    raise ValueError(
                        f"it goes back in time, to {time} from {latest} on line {latest_line}; "
                        "sort the file by time"
                    )
                latest, latest_line = time, line
                bid, bid_size, ask, ask_size, last, close = figures(row)
                if last and row[action_at][:1] not in "Tt":
                    last = ""
                symbol = symbol_of(*naming(row))
                if has_stock_sides and symbol and not is_stock(symbol):
                    stock, sides = underlying_of(symbol), stock_sides(row)
                    if any(sides) and stocks.get(stock) != sides:
                        stocks[stock] = sides
                        yield Row(time, stock, bid_of(sides[0]), None, ask_of(sides[1]), None)
                yield Row(
                    time,
                    symbol,
                    bid_of(bid),
                    bid_size_of(bid_size),
                    ask_of(ask),
                    ask_size_of(ask_size),
                    last_of(last),
                    close_of(close),
                )
            except ValueError as error:
                raise self._table.refusal(line, error) from None

    def _symbol(self, tickers: Mapping[str, str], *naming: str) -> str | None:
        symbol, underlying, expiry, kind, strike, root = naming
        if series_cells.SYMBOL_MARK.search(symbol):
            series = _read("symbol", series_cells.symbol, symbol)
            root, stock = _read("symbol", _stock, series.underlying), underlying.upper()
            ticker = stock if root_of(stock) == root else None
        elif recorded_cells.is_blank(expiry) and recorded_cells.is_blank(strike):
            return _read("symbol", _stock, symbol or underlying)
        else:
            commas = self._header.delimiter == ","
            if self._has_strikes_e3 and strike.isdecimal():
                strike, commas = f"{strike[:-3] or 0}.{strike[-3:]:0>3}", True
            ticker = _read("underlying", _stock, underlying or symbol)
            series = Series(
                ticker,
                _read("expiry", partial(cells.day, day_first=self._day_first), expiry),
                _read("type", series_cells.is_call, kind),
                _read("strike", partial(series_cells.strike_e3, comma_separated=commas), strike),
            )
            root = _read("root", _stock, root) if root else ticker
            ticker = ticker if ticker != root and root_of(ticker) == root else None
        home = class_of(ticker, root, ())
        return home and by_ticker(series._replace(underlying=home).symbol, tickers)


def _stock(text: str) -> str:
    """The file lists whatever it names, so a slip would make a class of its own."""
    return parse_ticker(series_cells.stock(text))


def _read(column: str, parse: Callable[[str], T], text: str) -> T:
    try:
        return parse(text)
    except ValueError as error:
        raise ValueError(f"{column} {error}") from None


def _find_header(table: Table) -> Header:
    if not (headers := table.headers(_HEADINGS)):
        raise Unreadable(f"{table.path}: it is empty")
    header = max(headers, key=lambda it: (len(it.columns), -it.line, len(it.cells)))
    columns = header.columns
    if "time" not in columns and "date" in columns:
        columns["time"] = columns.pop("date")
    needed = ["time", "underlying" if "underlying" in columns else "symbol", "bid", "ask"]
    if "symbol" not in columns:
        needed += series_layout.PARTS
    if missing := [name for name in needed if name not in columns]:
        usual = "time,symbol,bid,bid_size,ask,ask_size,last"
        problem = f"the header has no {missing[0]} column; the usual one is {usual}"
        raise table.refusal(header.line, f"{problem}. {header.found()}")
    for name, at in columns.items():
        if header.names.count(header.names[at]) > 1:
            raise table.refusal(header.line, f"there are two {name} columns; keep one")
    return header
