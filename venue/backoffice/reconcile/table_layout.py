"""Finds the table of trades in a CSV file: its delimiter, its header and its columns."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from venue.backoffice.reconcile.fills import Unreadable
from venue.config.problems import shown

#: Where a header has several spellings of one column, the earliest here is taken.
_HEADINGS = {
    "trade_id": "tradeid venuetradeid exchangetradeid secondaryexecid trade tradeno tradenumber",
    "exec_id": "execid executionid fillid",
    "order_id": "venueorderid exchangeorderid orderid",
    "clordid": "clordid clientorderid clorderid clientordid",
    "day": "tradedate date transacttime datetime timestamp executiontime exectime tradetime time",
    "symbol": "osi osisymbol occsymbol optionsymbol series symbol instrument contract security",
    "root": "root underlying underlyingsymbol ticker",
    "expiry": "expiry expirydate expiration expirationdate maturitydate maturity expdate exp",
    "type": "putcall callput putorcall optiontype right cp pc type",
    "strike": "strike strikeprice",
    "side": "side buysell bs action direction",
    "quantity": "lastqty lastshares fillqty fillquantity execqty filledqty quantity qty contracts "
    "size filled shares volume",
    "price": "lastpx fillprice execprice executionprice tradeprice price px",
    "account": "account acct accountid accountno accountnumber",
    "member": "member",
    "busted": "busted status",
    # The venue's own export of trades has both sides in one row.
    **{
        f"{side}_{name}": side + name.replace("_", "")
        for side in ("buy", "sell")
        for name in ("member", "clordid", "order_id", "account")
    },
}
_NEEDED = ("quantity", "price")
_NAMING = ("trade_id", "exec_id", "order_id", "clordid", "symbol", "root")
_DELIMITERS = ",;\t|"
_TITLE_ROWS_MAX = 50
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


class NoHeader(Unreadable):
    pass


class Layout(NamedTuple):
    header_line: int
    delimiter: str
    header: list[str]
    #: The position of each known column.
    columns: dict[str, int]

    def rows(self, text: str) -> Iterator[tuple[int, list[str]]]:
        """The rows below the header, each with its line."""
        lines = islice(_lines(text), self.header_line, None)
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                yield self.header_line + reader.line_num, cells
        except csv.Error as error:
            line = self.header_line + reader.line_num
            raise Unreadable(f"line {line}: {error}; is a quotation mark left open?") from None


def find_layout(text: str) -> Layout:
    """The header is below any title."""
    candidates = [
        _as_header(number, line[: csv.field_size_limit()], delimiter)
        for number, line in enumerate(islice(_lines(text), _TITLE_ROWS_MAX), 1)
        for delimiter in _DELIMITERS
    ]
    best = max(candidates, key=lambda layout: len(layout.columns), default=None)
    if best is None or not best.columns:
        raise NoHeader("it has no FIX message, and no header with a quantity and a price")
    lacking = [f"a {name}" for name in _NEEDED if name not in best.columns]
    if not best.columns.keys() & _NAMING:
        lacking.append("a trade ID, ExecID, ClOrdID or symbol")
    if lacking:
        found = ", ".join(shown(cell) for cell in best.header[:30] if cell)
        raise NoHeader(
            f"the header on line {best.header_line} needs {' and '.join(lacking)}. It has {found}"
        )
    names = list(map(_name, best.header))
    for index in best.columns.values():
        if names.count(names[index]) > 1:
            raise Unreadable(
                f"line {best.header_line}: there are two columns {shown(best.header[index])}"
            )
    return best


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in _LINE.finditer(text))


def _name(heading: str) -> str:
    return re.sub(r"\(.*\)|\[.*\]|[^a-z]", "", heading.lower())


def _as_header(number: int, line: str, delimiter: str) -> Layout:
    cells = next(csv.reader([line.replace("\r", "")], delimiter=delimiter, skipinitialspace=True))
    names = list(map(_name, cells))
    columns = {
        column: names.index(spelt[0])
        for column, spellings in _HEADINGS.items()
        if (spelt := [name for name in spellings.split() if name in names])
    }
    return Layout(number, delimiter, cells, columns)
