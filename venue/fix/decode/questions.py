"""Requests for status, market data, securities and trades: H, AF, V, x, c, e, g and AD."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from venue.fix.decode.forms import Fields, Form, in_entry
from venue.fix.decode.instruments import InstrumentForm, LegForm, read_legs, ticker
from venue.fix.decode.order_forms import ScopeForm
from venue.fix.decode.values import (
    Date,
    Depth,
    PlainSide,
    Subscription,
    Text,
    Timestamp,
    VenueId,
    one_of,
)
from venue.fix.faults import Fault, invalid, missing
from venue.fix.party import Party
from venue.fix.services import requests
from venue.fix.spec.order_fields import ORDER_FIELDS
from venue.fix.text.vocabulary import (
    BID,
    IMBALANCE,
    LOCAL,
    NATIONAL,
    NO_SYMBOL,
    OFFER,
    OPENING,
    ORDER_SIDES,
    SNAPSHOT,
    TRADE,
    UNSUBSCRIBE,
)
from venue.model.instruments import underlying_of

_USUAL = frozenset({BID, OFFER, TRADE})
_PUBLISHED = _USUAL | {OPENING, IMBALANCE}


class StatusForm(Form):
    clordid: Text = Field(alias="11")
    request_id: Text | None = Field(None, alias="790")
    symbol: Text | None = Field(None, alias="55")
    side: str = Field("", alias="54")


class MassStatusForm(ScopeForm):
    request_id: Text = Field(alias="584")
    request_type: Annotated[str, one_of(585, "127")] = Field(alias="585")
    account: Text | None = Field(None, alias="1")


class EntryTypeForm(Form):
    entry_type: str = Field(alias="269")


class RelatedForm(InstrumentForm):
    legs: Sequence[LegForm] = Field((), alias="555")

    def names_class(self) -> bool:
        return self.security_type == "OPT" and not (self.legs or self.names_series())

    def refuse_legs(self, advice: str) -> None:
        if self.legs or self.security_type == "MLEG":
            raise invalid(555 if self.legs else 167, f"cannot name a strategy here; {advice}")


class MarketDataForm(Form):
    request_id: Text = Field(alias="262")
    action: Subscription = Field(alias="263")
    depth: Depth = Field(1, alias="264")
    is_incremental: Annotated[bool, one_of(265, {"0": False, "1": True})] = Field(True, alias="265")
    by_price: Annotated[str, one_of(266, "Y")] = Field("Y", alias="266")
    scope: Text = Field(LOCAL, alias="546")
    entry_types: Sequence[EntryTypeForm] = Field((), alias="267")
    instruments: Sequence[RelatedForm] = Field((), alias="146")


class SecurityListForm(Form):
    request_id: Text = Field(alias="320")
    symbol: Text = Field(NO_SYMBOL, alias="55")


class DefinitionForm(RelatedForm):
    request_id: Text = Field(alias="320")
    request_type: Annotated[str, one_of(321, "01348")] = Field("0", alias="321")


class SecurityStatusForm(RelatedForm):
    request_id: Text = Field(alias="324")
    action: Subscription = Field(SNAPSHOT, alias="263")


class SessionStatusForm(Form):
    request_id: Text = Field(alias="335")
    action: Subscription = Field(SNAPSHOT, alias="263")
    trading_session: Text = Field("1", alias="336")


class DateForm(Form):
    day: Date | None = Field(None, alias="75")
    time: Timestamp | None = Field(None, alias="60")


class TradeCaptureForm(InstrumentForm):
    request_id: Text = Field(alias="568")
    request_type: Annotated[str, one_of(569, "01")] = Field(alias="569")
    action: Subscription = Field(SNAPSHOT, alias="263")
    side: PlainSide | None = Field(None, alias="54")
    order_id: VenueId | None = Field(None, alias="37")
    clordid: Text | None = Field(None, alias="11")
    dates: Sequence[DateForm] = Field((), alias="580")


def order_status(party: Party, fields: Fields) -> requests.OrderStatus:
    form = StatusForm.read(fields)
    return requests.OrderStatus(
        party.session, form.clordid, form.request_id, form.symbol, ORDER_SIDES.get(form.side)
    )


def mass_status(party: Party, fields: Fields) -> requests.MassStatus:
    form = MassStatusForm.read(fields)
    symbol = form.scope(form.request_type)
    return requests.MassStatus(party.session, form.request_id, symbol, form.side, form.account)


def market_data(party: Party, fields: Fields) -> requests.MarketData:
    form = MarketDataForm.read(fields)
    if form.action == UNSUBSCRIBE:
        return requests.MarketData(party.session, form.request_id, form.action, frozenset(), ())
    wanted = _PUBLISHED & ({entry.entry_type for entry in form.entry_types} or _USUAL)
    if not wanted:
        raise invalid(
            269, "must include 0 (bid), 1 (offer), 2 (trade), 4 (opening price) or A (imbalance)"
        )
    if not form.instruments:
        raise missing(146, "with a series, a strategy, a class or a stock")
    scopes = frozenset(form.scope.split())
    if not scopes or not scopes <= {LOCAL, NATIONAL}:
        raise invalid(546, "must be 1 (this venue's book), 2 (the NBBO) or both, as 1 2")
    named = [(_instrument(*entry), entry[1].names_class()) for entry in enumerate(form.instruments)]
    if NATIONAL in scopes and any(it.legs for it, _ in named):
        raise invalid(546, "cannot be 2 for a strategy, which has no NBBO; ask for its legs'")
    instruments = dict.fromkeys(it for it, is_class in named if not is_class)
    return requests.MarketData(
        party.session,
        form.request_id,
        form.action,
        wanted,
        (*instruments,),
        form.depth,
        form.is_incremental,
        tuple(it.symbol for it, is_class in named if is_class),
        scopes,
    )


def security_list(party: Party, fields: Fields) -> requests.SecurityList:
    form = SecurityListForm.read(fields)
    underlying = None if form.symbol == NO_SYMBOL else ticker(55, form.symbol)
    return requests.SecurityList(party.session, form.request_id, underlying, "x")


def security_definition(party: Party, fields: Fields) -> requests.Request:
    """A ticker stands for its class, unless it is said to be the stock."""
    form = DefinitionForm.read(fields)
    form.refuse_legs("an order's legs need no definition")
    if form.names_series() or form.security_type == "CS":
        return requests.SecurityDefinition(party.session, form.request_id, form.series_or_stock())
    underlying = None if form.symbol in (None, NO_SYMBOL) else ticker(55, form.symbol)
    return requests.SecurityList(party.session, form.request_id, underlying, "c")


def security_status(party: Party, fields: Fields) -> requests.Status:
    form = SecurityStatusForm.read(fields)
    form.refuse_legs("ask about its legs")
    symbol = NO_SYMBOL if form.action == UNSUBSCRIBE else _symbol(form)
    return requests.Status(party.session, form.request_id, form.action, symbol)


def session_status(party: Party, fields: Fields) -> requests.Status:
    form = SessionStatusForm.read(fields)
    if form.trading_session not in ORDER_FIELDS[336].harmless_values:
        raise invalid(336, "must be 1, the venue's only session, or be left out")
    return requests.Status(party.session, form.request_id, form.action, None)


def trade_capture(party: Party, fields: Fields) -> requests.TradeCapture:
    form = TradeCaptureForm.read(fields)
    if len(form.dates) > 2:
        raise invalid(580, f"must be 1 for a date or 2 for a range, not {len(form.dates)}")
    first, last = (form.dates[0], form.dates[-1]) if form.dates else (DateForm.read({}),) * 2
    return requests.TradeCapture(
        party.session,
        form.request_id,
        form.request_type,
        form.action,
        None if form.symbol in (None, NO_SYMBOL) else form.series_or_stock(),
        form.side,
        form.order_id,
        form.clordid,
        (first.day, last.day),
        (first.time, None if last is first else last.time),
    )


def _symbol(form: RelatedForm) -> str:
    return ticker(55, form.symbol) if form.names_class() else form.series_or_stock()


def _instrument(index: int, form: RelatedForm) -> requests.Instrument:
    try:
        if not form.legs:
            return requests.Instrument(_symbol(form))
        legs = read_legs(form.legs)
        return requests.Instrument(underlying_of(legs[0].symbol), legs)
    except Fault as fault:
        raise in_entry(146, index, fault) from None
