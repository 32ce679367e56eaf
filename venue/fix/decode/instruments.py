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
from venue.fix.decode.values import OpenClose, Quantity, Text, one_of
from venue.fix.faults import Fault, invalid, missing, shown
from venue.fix.spec import label
from venue.fix.vocabulary import MARKINGS
from venue.model.codes import Code
from venue.model.instruments import Series, is_stock, parse_osi
from venue.model.orders import Leg, Side

_Value = TypeVar("_Value")
_TICKER = re.compile(r"[A-Z0-9.]{1,6}")
_IS_CALL = {"0": False, "1": True, "OP": False, "OC": True}
_STOCK_CFI = "ES"


class InstrumentForm(Form):
    """The parts stay text, so that a series already seen costs one look-up."""

    symbol: Text | None = Field(None, alias="55")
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
        return bool(parts or (self.symbol and parse_osi(self.symbol)))

    def series_or_stock(self) -> str:
        if self.security_type != "CS" and (self.security_type == "OPT" or self.names_series()):
            return self.series()
        return ticker(55, self.symbol)


class LegForm(Form):
    symbol: Text = Field(alias="600")
    cfi_code: Text | None = Field(None, alias="608")
    security_type: Text | None = Field(None, alias="609")
    put_or_call: Annotated[str, one_of(1358, {"0": "OP", "1": "OC"})] | None = Field(
        None, alias="1358"
    )
    maturity_date: Text | None = Field(None, alias="611")
    strike: Text | None = Field(None, alias="612")
    ratio: Quantity = Field(alias="623")
    side: Annotated[str, one_of(624, "1256")] = Field(alias="624")
    ref_id: Text | None = Field(None, alias="654")
    open_close: OpenClose | None = Field(None, alias="564")


def ticker(tag: int, symbol: str | None) -> str:
    if symbol is None:
        raise missing(tag)
    if not _TICKER.fullmatch(symbol):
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
    kind = form.cfi_code or form.put_or_call or (_STOCK_CFI if form.security_type == "CS" else None)
    symbol = _leg_symbol(form.symbol, kind, form.strike, form.maturity_date)
    marking = MARKINGS.get(form.side)
    if not is_stock(symbol):
        if form.side not in "12":
            raise invalid(624, "must be 1 (buy) or 2 (sell) on an option; only stock is marked")
        marking = None
    side = Side.BUY if form.side == "1" else Side.SELL
    return Leg(symbol, side, form.ratio, marking, form.ref_id, form.open_close)


@lru_cache(maxsize=65_536)
def _leg_symbol(symbol: str, cfi_code: str | None, strike: str | None, expiry: str | None) -> str:
    kind = cfi_code and cfi_code[:2]
    if kind == _STOCK_CFI:
        return ticker(600, symbol)
    if cfi_code is not None and kind not in ("OC", "OP"):
        raise invalid(608, f"must begin with OC, OP or ES, not be {shown(cfi_code)}")
    return _osi(
        (600, 608, 612, 611),
        symbol,
        _IS_CALL.get(kind or ""),
        _part(612, values.read_strike, strike),
        _part(611, values.read_date, expiry),
    )


@lru_cache(maxsize=131_072)
def _series(
    symbol: str | None,
    security_type: str | None,
    put_or_call: str | None,
    cfi_code: str | None,
    strike: str | None,
    maturity_date: str | None,
    month: str | None,
    day: str | None,
) -> str:
    if symbol is None:
        raise missing(55)
    if security_type not in (None, "OPT"):
        raise invalid(167, f"must be OPT for a series, not {shown(security_type)}")
    if put_or_call not in (None, "0", "1"):
        raise invalid(201, f"must be 0 (put) or 1 (call), not {shown(put_or_call)}")
    return _osi(
        (55, 201, 202, 541),
        symbol,
        _IS_CALL.get(put_or_call or (cfi_code or "")[:2]),
        _part(202, values.read_strike, strike),
        _part(541, values.read_date, maturity_date) or _month_and_day(symbol, month, day),
    )


def _month_and_day(symbol: str, month: str | None, day: str | None) -> date | None:
    if month is None:
        return None
    if len(month) == len("YYYYMMDD"):
        return _part(200, values.read_date, month)
    if day is None:
        if parse_osi(symbol):
            return None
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
) -> str:
    """The series that an OSI symbol names, if the parts given agree, or that the parts make."""
    symbol_tag, kind_tag, strike_tag, expiry_tag = tags
    if series := parse_osi(symbol):
        given = {kind_tag: is_call, strike_tag: strike_e3, expiry_tag: expiry}
        named = series.is_call, series.strike_e3, series.expiry
        for (tag, part), in_symbol in zip(given.items(), named, strict=True):
            if part not in (None, in_symbol):
                raise invalid(tag, f"disagrees with the OSI symbol in {label(symbol_tag)}")
        return series.symbol
    underlying = ticker(symbol_tag, symbol)
    unless = f"unless {label(symbol_tag)} is an OSI symbol"
    if is_call is None:
        raise missing(kind_tag, unless)
    if strike_e3 is None:
        raise missing(strike_tag, unless)
    if expiry is None:
        raise missing(expiry_tag, f"(or 200 with 205) {unless}" if expiry_tag == 541 else unless)
    return Series(underlying, expiry, is_call, strike_e3).symbol
