"""A back office's messages: J, AN and Q."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from venue.fix.decode.forms import Fields, Form, in_entry
from venue.fix.decode.instruments import InstrumentForm, ticker
from venue.fix.decode.questions import RelatedForm
from venue.fix.decode.values import (
    AveragePrice,
    Date,
    OpenClose,
    OrderId,
    PriceE4,
    Text,
    VenueId,
    Volume,
    one_of,
)
from venue.fix.faults import Fault, invalid, missing
from venue.fix.party import Party
from venue.fix.services import requests
from venue.fix.spec import FIELDS, label, words
from venue.fix.text.vocabulary import CLEARING_FIRM_ROLE, NO_SYMBOL, ORDER_SIDES, SIDES, SNAPSHOT
from venue.model.allocation import Instruction, NamedFill, Portion
from venue.model.clearing import Share
from venue.model.codes import Code
from venue.model.orders import Side

ACCOUNTS_MAX = 200
_ACTIONS = {"0": "new", "1": "replace", "2": "cancel"}
_SIDES = SIDES | {"5": Side.SELL, "6": Side.SELL}
_GIVE_UP_ROLES = (CLEARING_FIRM_ROLE, "14")
_EVERY_ACCOUNT = (None, "*", NO_SYMBOL)
_ID_MAX = 10**18
_TEXT_MAX = 1000
_Any = Annotated[str, StringConstraints(min_length=1)]


class OrderForm(Form):
    clordid: Text | None = Field(None, alias="11")
    order_id: OrderId = Field(None, alias="37")


class ExecForm(Form):
    quantity: Volume | None = Field(None, alias="32")
    exec_id: VenueId | None = Field(None, alias="17")
    secondary_id: VenueId | None = Field(None, alias="527")
    trade_id: VenueId | None = Field(None, alias="1003")


class PartyForm(Form):
    party_id: Text | None = Field(None, alias="448")
    role: str = Field("", alias="452")


class NestedPartyForm(Form):
    party_id: Text | None = Field(None, alias="524")
    role: str = Field("", alias="538")


class AccountForm(Form):
    account: Text = Field(alias="79")
    price: PriceE4 | None = Field(None, alias="366")
    quantity: Volume = Field(alias="80")
    open_close: OpenClose | None = Field(None, alias="1047")
    broker: Text | None = Field(None, alias="76")
    clearing_firm: Text | None = Field(None, alias="439")
    parties: Sequence[NestedPartyForm] = Field((), alias="539")


class AllocationForm(RelatedForm):
    alloc_id: Text = Field(alias="70")
    action: Annotated[Literal["new", "replace", "cancel"], one_of(71, _ACTIONS)] = Field(alias="71")
    alloc_type: Annotated[str, one_of(626, "125")] = Field("1", alias="626")
    ref_id: Text | None = Field(None, alias="72")
    orders: Sequence[OrderForm] = Field((), alias="73")
    fills: Sequence[ExecForm] = Field((), alias="124")
    side: Annotated[Side, one_of(54, _SIDES)] = Field(alias="54")
    quantity: Volume | None = Field(None, alias="53")
    average_price: AveragePrice | None = Field(None, alias="6")
    trade_date: Date = Field(alias="75")
    open_close: OpenClose | None = Field(None, alias="77")
    parties: Sequence[PartyForm] = Field((), alias="453")
    accounts: Sequence[AccountForm] = Field((), alias="78")
    poss_dup: str = Field("N", alias="43")
    poss_resend: str = Field("N", alias="97")


class PositionsForm(RelatedForm):
    request_id: Text = Field(alias="710")
    request_type: Annotated[str, one_of(724, "0")] = Field("0", alias="724")
    action: Annotated[str, one_of(263, SNAPSHOT)] = Field(SNAPSHOT, alias="263")
    account: Text | None = Field(None, alias="1")
    account_type: str = Field("1", alias="581")
    day: Date | None = Field(None, alias="715")


class DontKnowForm(InstrumentForm):
    """What it says of the trade is the member's word, so it is kept if it can be read at all."""

    order_id: OrderId = Field(alias="37")
    exec_id: Text = Field(alias="17")
    reason: Annotated[str, one_of(127, "ABCDEFGZ")] = Field(alias="127")
    side: str = Field("", alias="54")
    quantity: str = Field("", alias="32")
    price: str = Field("", alias="31")
    text: _Any | None = Field(None, alias="58")


class _LastForm(Form):
    quantity: Volume | None = Field(None, alias="32")
    price: PriceE4 | None = Field(None, alias="31")


def allocation(party: Party, fields: Fields) -> requests.Allocation:
    form = AllocationForm.read(fields)
    form.refuse_legs("allocate each leg, as its fills name it")
    if form.action != "new" and form.ref_id is None:
        raise missing(72, f"to {form.action} an allocation")
    is_cancel = form.action == "cancel"
    fills = () if is_cancel else tuple(_fill(*entry) for entry in enumerate(form.fills))
    orders = () if is_cancel or fills else tuple(_order(*it) for it in enumerate(form.orders))
    if not (is_cancel or fills or orders):
        raise missing(73, f"or {label(124)}, to say which fills are allocated")
    instruction = Instruction(
        party.session,
        party.member,
        form.alloc_id,
        form.action,
        None if form.action == "new" else form.ref_id,
        form.trade_date,
        form.series_or_stock(),
        form.side,
        form.quantity,
        form.average_price,
        orders,
        fills,
        () if is_cancel else _portions(form),
        "Y" in (form.poss_dup, form.poss_resend),
    )
    return requests.Allocation(party.session, instruction)


def positions(party: Party, fields: Fields) -> requests.Positions:
    form = PositionsForm.read(fields)
    form.refuse_legs("positions are held in its legs")
    is_class = not form.names_series() and form.security_type != "CS"
    symbol = None
    if form.symbol not in (None, NO_SYMBOL) or not is_class:
        symbol = ticker(55, form.symbol) if is_class else form.series_or_stock()
    return requests.Positions(
        party.session,
        form.request_id,
        None if form.account in _EVERY_ACCOUNT else form.account,
        form.account_type if form.account_type in tuple("1234678") else "1",
        symbol,
        is_class,
        form.day,
    )


def dont_know(party: Party, fields: Fields) -> requests.DontKnow:
    form, symbol, quantity, price_e4 = DontKnowForm.read(fields), None, None, None
    with suppress(Fault):
        symbol = form.series_or_stock()
    with suppress(Fault):
        quantity = _LastForm.read({"32": form.quantity}).quantity
    with suppress(Fault):
        price_e4 = _LastForm.read({"31": form.price}).price
    return requests.DontKnow(
        party.session,
        party.member,
        form.order_id if (form.order_id or 0) <= _ID_MAX else None,
        form.exec_id,
        words(FIELDS[127].values[form.reason]),
        symbol,
        (ORDER_SIDES | _SIDES).get(form.side),
        quantity,
        price_e4,
        form.text and form.text[:_TEXT_MAX],
    )


def _order(index: int, form: OrderForm) -> int | str:
    if form.order_id and form.order_id <= _ID_MAX:
        return form.order_id
    if form.clordid is None:
        raise in_entry(73, index, missing(11, f"unless {label(37)} is given"))
    return form.clordid


def _fill(index: int, form: ExecForm) -> NamedFill:
    trade_id = form.trade_id or form.secondary_id
    if not (form.exec_id or trade_id):
        raise in_entry(124, index, missing(17))
    return NamedFill(form.exec_id, trade_id, form.quantity)


def _portions(form: AllocationForm) -> tuple[Portion, ...]:
    if not 1 <= len(form.accounts) <= ACCOUNTS_MAX:
        raise invalid(78, f"must be from 1 to {ACCOUNTS_MAX}, not {len(form.accounts)}")
    if form.quantity is None:
        raise missing(53)
    total = sum(it.quantity for it in form.accounts)
    if total != form.quantity:
        advice = f"is {form.quantity:,}, but the accounts' {label(80)} come to {total:,}"
        raise invalid(53, advice, Code.INVALID_QUANTITY)
    whole = _given_up_to(form.parties)
    portions = []
    for it in form.accounts:
        firm = _given_up_to(it.parties) or it.clearing_firm or it.broker or whole
        share = Share(it.quantity, it.account, it.open_close or form.open_close, firm)
        portions.append(Portion(share, it.price or None))
    return tuple(portions)


def _given_up_to(parties: Sequence[PartyForm | NestedPartyForm]) -> str | None:
    return next((it.party_id for it in parties if it.role in _GIVE_UP_ROLES), None)
