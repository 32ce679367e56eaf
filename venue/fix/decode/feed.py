"""A feed's messages: W, f and h. A command that the engine may refuse remembers its message."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Annotated

from pydantic import Field, TypeAdapter

from venue.fix.decode.forms import Fields, Form, in_entry
from venue.fix.decode.instruments import InstrumentForm
from venue.fix.decode.values import AwaySize, PriceE4, Text, Timestamp, one_of
from venue.fix.faults import Fault, Origin, invalid, missing
from venue.fix.party import Party
from venue.fix.spec import label
from venue.fix.text.vocabulary import BID, CLOSE, OFFER, TRADE
from venue.model.away import UNNAMED_MARKET, AwayQuote
from venue.model.codes import Code
from venue.model.commands import AwayMarket, CloseMarket, OpenMarket, PreOpen, SetHalt, StockUpdate
from venue.model.instruments import is_stock
from venue.model.orders import Side
from venue.model.prices import E4_PER_CENT, Bbo

_EMPTY_BOOK = "J"
_OPEN, _CLOSED, _PRE_OPEN = "2", "3", "4"
_SIDES = {BID: Side.BUY, OFFER: Side.SELL}
_TIMESTAMP: TypeAdapter[datetime] = TypeAdapter(Timestamp)
_EPOCH = datetime.fromtimestamp(0, UTC)


class EntryForm(Form):
    entry_type: str = Field(alias="269")
    price: PriceE4 | None = Field(None, alias="270")
    #: Only a series' bids and offers need these, so `AwayForm` judges them.
    size: str = Field("", alias="271")
    market: str = Field("", alias="275")


class AwayForm(Form):
    size: AwaySize = Field(alias="271")
    market: Text = Field(alias="275")


class FedForm(InstrumentForm):
    restricted: Annotated[bool, one_of(1687, {"0": False, "2": True})] | None = Field(
        None, alias="1687"
    )

    def restriction(self, symbol: str) -> bool | None:
        """Rule 201 is about stocks. A series that is said to be unrestricted says nothing."""
        if self.restricted and not is_stock(symbol):
            raise invalid(1687, "is for a stock, not a series; send it with the ticker alone")
        return self.restricted if is_stock(symbol) else None


class SnapshotForm(FedForm):
    entries: Sequence[EntryForm] = Field(alias="268")


class SecurityStatusForm(FedForm):
    halted: Annotated[bool, one_of(326, {"2": True, "3": False})] | None = Field(None, alias="326")
    #: Left as text, since a fault in it must not keep the venue trading a halted stock.
    time: str = Field("", alias="60")


class SessionStatusForm(Form):
    status: Annotated[str, one_of(340, _OPEN + _CLOSED + _PRE_OPEN)] = Field(alias="340")


@dataclass(kw_only=True)
class Fed:
    origin: Origin

    @property
    def session(self) -> str:
        """Whom the engine names when it records a refusal."""
        return self.origin.session


@dataclass
class FedAwayMarket(AwayMarket, Fed):
    pass


@dataclass
class FedStockUpdate(StockUpdate, Fed):
    pass


@dataclass
class FedSetHalt(SetHalt, Fed):
    pass


@dataclass
class FedPreOpen(PreOpen, Fed):
    pass


def snapshot(party: Party, fields: Fields) -> AwayMarket | StockUpdate | None:
    """Replaces both sides, unless it holds only such things as a trade or a close."""
    form = SnapshotForm.read(fields)
    symbol = form.series_or_stock()
    origin = Origin(party.session, "W", fields["34"])
    prices = _prices(form.entries, in_cents=not is_stock(symbol))
    bbo = None
    if not prices or prices.keys() & {BID, OFFER, _EMPTY_BOOK}:
        bbo = Bbo(max(prices.get(BID, ()), default=None), min(prices.get(OFFER, ()), default=None))
    restricted = form.restriction(symbol)
    if is_stock(symbol):
        close = prices[CLOSE][-1] if CLOSE in prices else None
        trades = tuple(prices.get(TRADE, ()))
        return FedStockUpdate(symbol, bbo, trades, close, restricted=restricted, origin=origin)
    if bbo is None:
        return None
    return FedAwayMarket(symbol, bbo, quotes=_away_quotes(form.entries), origin=origin)


def security_status(party: Party, fields: Fields) -> SetHalt | StockUpdate:
    form = SecurityStatusForm.read(fields)
    origin = Origin(party.session, "f", fields["34"])
    symbol = form.series_or_stock()
    restricted = form.restriction(symbol)
    if form.halted is not None:
        # A series is halted by the venue itself, so only a stock's halt can be heard of late.
        is_timed = form.halted and is_stock(symbol) and form.time
        ns = _halted_ns(form.time) if is_timed else None
        return FedSetHalt(symbol, form.halted, restricted=restricted, halted_ns=ns, origin=origin)
    if restricted is None:
        raise missing(326, f"unless a stock's {label(1687)} is given")
    return FedStockUpdate(symbol, restricted=restricted, origin=origin)


def _halted_ns(text: str) -> int:
    """The first moment that is surely after this stamp: 14:30:05 may mean 14:30:05.999."""
    try:
        moment = _TIMESTAMP.validate_python(text)
    except ValueError:
        return 0
    decimals = min(len(text.partition(".")[2]), 6)
    last_place_ns: int = 10 ** (9 - decimals)
    return (moment - _EPOCH) // timedelta(microseconds=1) * 1000 + last_place_ns


def session_status(party: Party, fields: Fields) -> OpenMarket | CloseMarket | PreOpen:
    status = SessionStatusForm.read(fields).status
    if status == _PRE_OPEN:
        return FedPreOpen(origin=Origin(party.session, "h", fields["34"]))
    return OpenMarket() if status == _OPEN else CloseMarket()


def _away_quotes(entries: Sequence[EntryForm]) -> tuple[AwayQuote, ...]:
    """Empty unless a size or an exchange is given. A price with a size of 0 has no known size."""
    if not any(entry.size or entry.market for entry in entries):
        return ()
    quotes = []
    for index, entry in enumerate(entries):
        if entry.price and entry.entry_type in _SIDES:
            try:
                away = AwayForm.read(
                    {"271": entry.size or "0", "275": entry.market or UNNAMED_MARKET}
                )
            except Fault as fault:
                raise in_entry(268, index, fault) from None
            side, price_cents = _SIDES[entry.entry_type], entry.price // E4_PER_CENT
            quotes.append(AwayQuote(side, price_cents, away.size or None, away.market))
    return tuple(quotes)


def _prices(entries: Sequence[EntryForm], in_cents: bool) -> dict[str, list[int]]:
    """Prices by entry type. A bid or offer with no price, or of 0, is an empty side."""
    prices: dict[str, list[int]] = {}
    for index, entry in enumerate(entries):
        found = prices.setdefault(entry.entry_type, [])
        price = entry.price
        if not price:
            if entry.entry_type in (TRADE, CLOSE):
                raise in_entry(268, index, missing(270, "and above 0, for a trade or a close"))
        elif in_cents and entry.entry_type in (BID, OFFER):
            if price % E4_PER_CENT:
                fault = invalid(270, "must be in whole cents for a series", Code.INVALID_PRICE)
                raise in_entry(268, index, fault)
            found.append(price // E4_PER_CENT)
        else:
            found.append(price)
    return prices
