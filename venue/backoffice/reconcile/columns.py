"""Which column of a table of trades holds what."""

from collections.abc import Iterable, Mapping
from itertools import islice

from venue.backoffice.errors import BadFilter
from venue.backoffice.reconcile import cells
from venue.config.problems import suggestion
from venue.files.cells import shown
from venue.files.table import Header, Table

_HEADINGS = {
    "trade_id": "tradeid venuetradeid exchangetradeid secondaryexecid trade tradeno tradenumber",
    "exec_id": "execid executionid fillid",
    "order_id": "venueorderid exchangeorderid orderid",
    "clordid": "clordid clientorderid clorderid clientordid",
    "date": "tradedate date transacttime datetime timestamp executiontime exectime tradetime time",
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
    "status": "busted status tradestatus fillstatus state cancelled canceled",
}
#: The venue's own export of trades has both sides in one row.
SIDED = ("member", "clordid", "order_id", "account")
_SIDED_HEADINGS = {
    f"{side}_{name}": side + name.replace("_", "") for side in ("buy", "sell") for name in SIDED
}
#: Brokers put the side under these, and other things too, so the cells must show which.
_MAY_BE_SIDE = ("transactiontype", "transaction", "transtype", "transcode", "tradetype", "type")
_ROWS_SAMPLED = 20
_NEEDED = ("quantity", "price")
NAMING = ("trade_id", "exec_id", "order_id", "clordid", "symbol", "root")


class NoHeader(Exception):
    pass


def named_headings(given: Iterable[str]) -> dict[str, str]:
    """From texts such as `side=Transaction Type`. An empty heading means that there is none."""
    headings = {}
    for text in filter(str.strip, given):
        name, equals, heading = (part.strip() for part in text.partition("="))
        if not equals or name.lower() not in _HEADINGS:
            advice = suggestion(name, _HEADINGS) or f"; NAME is one of {', '.join(_HEADINGS)}"
            raise BadFilter("column", f"write NAME=HEADING, not {shown(text)}{advice}")
        headings[name.lower()] = heading.strip("\"'")
    return headings


def find_header(table: Table, named: Mapping[str, str]) -> Header:
    """It is below any title."""
    candidates = [_as_named(it, named) for it in table.headers(_HEADINGS | _SIDED_HEADINGS)]
    best = max(candidates, key=lambda header: len(header.columns), default=None)
    if best is None or not best.columns:
        raise NoHeader("it has no FIX message, and no header with a quantity and a price")
    columns = best.columns
    lacking = [f"a column {shown(it)}" for name, it in named.items() if it and name not in columns]
    lacking += [f"a {name}" for name in _NEEDED if name not in columns]
    if not columns.keys() & NAMING:
        lacking.append("a trade ID, ExecID, ClOrdID or symbol")
    if lacking:
        problem = f"the header on line {best.line} needs {' and '.join(lacking)}. {best.found()}"
        raise table.refusal(best.line, problem) if named else NoHeader(problem)
    for name, index in columns.items():
        if name not in named and best.names.count(best.names[index]) > 1:
            raise table.refusal(best.line, f"there are two columns {shown(best.cells[index])}")
    if "side" not in columns.keys() | named.keys():
        rows = [row for _, row in islice(table.rows(best), _ROWS_SAMPLED)]
        for at in (best.names.index(name) for name in _MAY_BE_SIDE if name in best.names):
            if any(at < len(row) and cells.is_side_in_words(row[at]) for row in rows):
                return _as_named(best, {"side": best.cells[at]})
    return best


def _as_named(header: Header, named: Mapping[str, str]) -> Header:
    headings = [cell.casefold() for cell in header.cells]
    chosen = {
        name: headings.index(heading.casefold())
        for name, heading in named.items()
        if heading and heading.casefold() in headings
    }
    kept = {n: at for n, at in header.columns.items() if not (n in named or at in chosen.values())}
    return header._replace(columns=kept | chosen)
