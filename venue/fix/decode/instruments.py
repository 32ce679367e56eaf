"""Series, stocks and legs, in each of the ways they may be written."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import lru_cache
from typing import Annotated, TypeVar

from pydantic import Field

from venue.engine.core.strategy import LEGS_MAX
from venue.fix.decode import values
from venue.fix.decode.forms import Form, blame, in_entry
from venue.fix.decode.values import OpenClose, Quantity, Size, Text, one_of
from venue.fix.faults import Fault, invalid, missing, shown
from venue.fix.spec import label
from venue.fix.text.vocabulary import MARKINGS, NO_SYMBOL
from venue.model.codes import Code
from venue.model.instruments import Series, is_stock, parse_osi
from venue.model.orders import Leg, Side
from venue.model.wire import is_digits

_Value = TypeVar("_Value")
_TICKER = re.compile(r"[A-Z0-9.]{1,6}")
_IS_CALL = {"0": False, "1": True, "OP": False, "OC": True}
_STOCK_CFI = "ES"
_OSI_LENGTH = 21


class InstrumentForm(Form):
    """The parts stay text, so that a series already seen costs one look-up."""

    symbol: Text | None = Field(None, alias="55")
    security_id: str | None = Field(None, alias="48")
    security_type: Text | None = Field(None, alias="167")
    put_or_call: Text | None = Field(None, alias="201")
    cfi_code: Text | None = Field(None, alias="461")
    strike: Text | None = Field(None, alias="202")
    maturity_date: Text | None = Field(None, alias="541")
    maturity_month: Text | None = Field(None, alias="200")
    maturity_day: Text | None = Field(None, alias="205")

    def series(self, underlying: str | None = None) -> str:
        """The OSI symbol. `underlying` stands in for a missing tag 55."""
        return _series(
            self.symbol or underlying,
            self.security_id and _if_osi(self.security_id),
            self.security_type,
            self.put_or_call,
            self.cfi_code,
            self.strike,
            self.maturity_date,
            self.maturity_month,
            self.maturity_day,
        )

    def names_series(self) -> bool:
        parts = self.put_or_call or self.strike or self.maturity_date or self.maturity_month
        return bool(parts or _if_osi(self.symbol) or _if_osi(self.security_id))

    def series_or_stock(self) -> str:
        if self.security_type != "CS" and (self.security_type == "OPT" or self.names_series()):
            return self.series()
        return ticker(55, self.symbol)


class LegForm(Form):
    symbol: Text | None = Field(None, alias="600")
    security_id: str | None = Field(None, alias="602")
    cfi_code: Text | None = Field(None, alias="608")
    security_type: Text | None = Field(None, alias="609")
    put_or_call: Annotated[str, one_of(1358, {"0": "OP", "1": "OC"})] | None = Field(
        None, alias="1358"
    )
    maturity_month: Text | None = Field(None, alias="610")
    maturity_date: Text | None = Field(None, alias="611")
    strike: Text | None = Field(None, alias="612")
    ratio: Quantity = Field(alias="623")
    quantity: Size | None = Field(None, alias="687")
    order_quantity: Size | None = Field(None, alias="685")
    side: Annotated[str, one_of(624, "1256")] = Field(alias="624")
    ref_id: Text | None = Field(None, alias="654")
    open_close: OpenClose | None = Field(None, alias="564")


def is_ticker(symbol: str) -> bool:
    return bool(_TICKER.fullmatch(symbol))


def ticker(tag: int, symbol: str | None) -> str:
    if symbol is None:
        raise missing(tag)
    if not is_ticker(symbol):
        advice = f"must be a ticker in capitals or an OSI symbol, not {shown(symbol)}"
        raise invalid(tag, advice, Code.UNKNOWN_SYMBOL)
    return symbol


def read_legs(forms: Sequence[LegForm]) -> tuple[Leg, ...]:
    if not 1 <= len(forms) <= LEGS_MAX:
        raise invalid(555, f"must be from 2 to {LEGS_MAX}, not {len(forms)}", Code.INVALID_LEGS)
    legs = []
    for index, form in enumerate(forms):
        try:
            legs.append(_leg(form))
        except Fault as fault:
            raise in_entry(555, index, fault) from None
    return tuple(legs)


def _leg(form: LegForm) -> Leg:
    symbol = _leg_symbol(
        form.symbol,
        form.security_id and _if_osi(form.security_id),
        form.security_type,
        form.put_or_call,
        form.cfi_code,
        form.strike,
        form.maturity_date,
        form.maturity_month,
    )
    marking = MARKINGS.get(form.side)
    if not is_stock(symbol):
        if form.side not in "12":
            raise invalid(624, "must be 1 (buy) or 2 (sell) on an option; only stock is marked")
        marking = None
    side = Side.BUY if form.side == "1" else Side.SELL
    return Leg(symbol, side, form.ratio, marking, form.ref_id, form.open_close)


@lru_cache(maxsize=65_536)
def _leg_symbol(
    symbol: str | None,
    security_id: str | None,
    security_type: str | None,
    put_or_call: str | None,
    cfi_code: str | None,
    strike: str | None,
    maturity_date: str | None,
    month: str | None,
) -> str:
    """An option's parts are ignored on a stock leg, where some layouts require them."""
    symbol_tag, symbol = _naming(600, symbol, 602, security_id)
    kind = (cfi_code or put_or_call or (_STOCK_CFI if security_type == "CS" else ""))[:2]
    if kind == _STOCK_CFI:
        if security_type == "OPT":
            raise _disagreement(609, 608)
        return ticker(symbol_tag, symbol)
    if kind not in ("", "OC", "OP"):
        raise invalid(608, f"must begin with OC, OP or ES, not be {shown(cfi_code or '')}")
    if put_or_call not in (None, kind):
        raise _disagreement(1358, 608)
    if security_type not in (None, "OPT"):
        raise invalid(609, f"must be OPT for a series, not {shown(security_type or '')}")
    expiry = _part(611, values.read_date, maturity_date)
    by_month = expiry is None and _is_whole_date(month)
    series = _osi(
        (symbol_tag, 1358 if put_or_call else 608, 612, 610 if by_month else 611),
        symbol,
        _IS_CALL.get(kind),
        _part(612, values.read_strike, strike),
        _part(610, values.read_date, month) if by_month else expiry,
    )
    _check_month(610, month, series.expiry)
    return series.symbol


@lru_cache(maxsize=131_072)
def _series(
    symbol: str | None,
    security_id: str | None,
    security_type: str | None,
    put_or_call: str | None,
    cfi_code: str | None,
    strike: str | None,
    maturity_date: str | None,
    month: str | None,
    day: str | None,
) -> str:
    symbol_tag, symbol = _naming(55, symbol, 48, security_id)
    if security_type not in (None, "OPT"):
        raise invalid(167, f"must be OPT for a series, not {shown(security_type)}")
    if put_or_call not in (None, "0", "1"):
        raise invalid(201, f"must be 0 (put) or 1 (call), not {shown(put_or_call)}")
    if cfi_code is not None and cfi_code[0] not in "OX":
        raise invalid(461, f"must begin with O for a series, not be {shown(cfi_code)}")
    by_cfi = _IS_CALL.get((cfi_code or "")[:2])
    is_call = _IS_CALL.get(put_or_call or "", by_cfi)
    if by_cfi not in (None, is_call):
        raise _disagreement(461, 201)
    series = _osi(
        (symbol_tag, 201 if put_or_call or by_cfi is None else 461, 202, 541),
        symbol,
        is_call,
        _part(202, values.read_strike, strike),
        _part(541, values.read_date, maturity_date)
        or (None if parse_osi(symbol) else _month_and_day(month, day)),
    )
    _check_month(200, month, series.expiry)
    if day is not None and day.zfill(2) != f"{series.expiry:%d}":
        raise invalid(205, f"disagrees with the expiry, {series.expiry:%Y%m%d}")
    return series.symbol


def _if_osi(text: str | None) -> str | None:
    """A SecurityID of any other kind, such as a CUSIP, names nothing here."""
    return text if text and len(text) <= _OSI_LENGTH and parse_osi(text) else None


def _naming(symbol_tag: int, symbol: str | None, id_tag: int, osi: str | None) -> tuple[int, str]:
    """Of a symbol and a SecurityID, the one that says more, with its tag."""
    if osi and (series := parse_osi(osi)):
        if symbol and symbol not in (NO_SYMBOL, series.underlying) and parse_osi(symbol) != series:
            raise _disagreement(id_tag, symbol_tag)
        return id_tag, osi
    if symbol is None:
        raise missing(symbol_tag, f"unless {label(id_tag)} is an OSI symbol")
    return symbol_tag, symbol


def _disagreement(tag: int, other: int) -> Fault:
    return invalid(tag, f"disagrees with {label(other)}")


def _is_whole_date(month: str | None) -> bool:
    return month is not None and len(month) == len("YYYYMMDD") and is_digits(month)


def _check_month(tag: int, month: str | None, expiry: date) -> None:
    """A month may be followed by a day, or by a week such as w3."""
    stated = month if month is None or _is_whole_date(month) else month[:6]
    if stated not in (None, f"{expiry:%Y%m}", f"{expiry:%Y%m%d}"):
        raise invalid(tag, f"disagrees with the expiry, {expiry:%Y%m%d}")


def _month_and_day(month: str | None, day: str | None) -> date | None:
    if month is None:
        return None
    if len(month) == len("YYYYMMDD"):
        return _part(200, values.read_date, month)
    if day is None:
        raise missing(205, f"with {label(200)}")
    try:
        return values.read_date(month + day.zfill(2))
    except Fault:
        advice = f"and {label(205)} must make a date, as YYYYMM and DD, not {shown(month)} and"
        raise invalid(200, f"{advice} {shown(day)}") from None


def _part(tag: int, read: Callable[[str], _Value], text: str | None) -> _Value | None:
    try:
        return None if text is None else read(text)
    except Fault as fault:
        raise blame(tag, fault) from None


def _osi(
    tags: tuple[int, int, int, int],
    symbol: str,
    is_call: bool | None,
    strike_e3: int | None,
    expiry: date | None,
) -> Series:
    """The series that an OSI symbol names, if the parts given agree, or that the parts make."""
    symbol_tag, kind_tag, strike_tag, expiry_tag = tags
    if series := parse_osi(symbol):
        given = {kind_tag: is_call, strike_tag: strike_e3, expiry_tag: expiry}
        named = series.is_call, series.strike_e3, series.expiry
        for (tag, part), in_symbol in zip(given.items(), named, strict=True):
            if part not in (None, in_symbol):
                raise invalid(tag, f"disagrees with the OSI symbol in {label(symbol_tag)}")
        return series
    underlying = ticker(symbol_tag, symbol)
    unless = f"unless {label(symbol_tag)} is an OSI symbol"
    if is_call is None:
        raise missing(kind_tag, unless)
    if strike_e3 is None:
        raise missing(strike_tag, unless)
    if expiry is None:
        raise missing(expiry_tag, f"(or 200 with 205) {unless}" if expiry_tag == 541 else unless)
    return Series(underlying, expiry, is_call, strike_e3)
