"""A PIXL or a QCC written as two orders: a NewOrderCross (s), or PHLX's lists (E and EB)."""

from collections.abc import Container, Sequence
from typing import Annotated

from pydantic import Field, SkipValidation

from venue.fix.decode.forms import Fields, Form, in_entry, shape_of
from venue.fix.decode.instruments import InstrumentForm
from venue.fix.decode.order_forms import OrderForm, SideForm, TermsForm
from venue.fix.decode.orders import pixl, read_order, strategy
from venue.fix.decode.values import Text, one_of
from venue.fix.faults import Fault, invalid, missing
from venue.fix.party import Party
from venue.fix.spec import label
from venue.fix.text.vocabulary import LIMIT, MARKET, ORDER_SIDES, SIDES, STOP_TYPES
from venue.model.codes import Code
from venue.model.commands import NewPixl
from venue.model.orders import Capacity, NewOrder, Side

#: What holds for both orders of a list, wherever in the message it stands.
_SHARED = shape_of(InstrumentForm).tags | {"555", "9371", "9372", "9373", "9377", "20004"}
_NO_PRIORITY = "0"


class CrossForm(Form):
    cross_id: Text | None = Field(None, alias="548")
    agency_side: Annotated[str, one_of(550, "012")] = Field(alias="550")
    sides: Sequence[SkipValidation[SideForm]] = Field(alias="552")


class ListedOrderForm(TermsForm):
    number: str | None = Field(None, alias="67")


class ListForm(Form):
    list_id: Text | None = Field(None, alias="66")
    orders: Sequence[SkipValidation[ListedOrderForm]] = Field(alias="73")


def cross(party: Party, fields: Fields) -> NewPixl:
    """Tag 44 is the stop, and so the agency order's limit too."""
    form = CrossForm.read(fields)
    sides = _two(552, fields)
    if {ORDER_SIDES.get(side.get("54", "")) for side in sides} != set(Side):
        raise invalid(
            54, f"must be 1 in one entry of {label(552)} and 2 in the other", Code.PAIR_MISMATCH
        )
    shared = fields | _typed_by_price(fields)
    orders = [shared | side for side in sides]
    agency = 1 if ORDER_SIDES[sides[1]["54"]] is SIDES.get(form.agency_side) else 0
    pair = _pair(party, 552, orders, agency, form.cross_id, is_complex=bool(fields.get("555")))
    is_even = pair.qcc or pair.agency.capacity is pair.initiating.capacity is Capacity.CUSTOMER
    if form.agency_side == _NO_PRIORITY and not is_even:
        raise invalid(
            550,
            "must be the agency side, 1 or 2, except on a QCC or a cross of two customers",
        )
    return pair


def order_list(party: Party, fields: Fields) -> NewPixl:
    """The first order is the agency order. The second one's price is the stop."""
    form = ListForm.read(fields)
    entries = _two(73, fields)
    shared = {tag: entry[tag] for entry in entries for tag in _SHARED & entry.keys()}
    for tag, value in shared.items():
        if entries[0].get(tag, value) != value:
            raise invalid(int(tag), "must be the same in both orders", Code.PAIR_MISMATCH)
    agency, initiating = (fields | shared | entry for entry in entries)
    if "9373" not in agency:
        raise missing(9373, "as P or Q: a list must be a PIXL or a QCC")
    if stop := initiating.get("20004"):
        initiating.setdefault("44", stop)
    initiating |= _typed_by_price(initiating)
    is_complex = fields["35"] == "EB"
    if agency.get("555") and not is_complex:
        raise invalid(555, "has no place on a NewOrderList; send legs in an EB")
    if is_complex and initiating.get("54", "B") == "B" and agency.get("54") != "C":
        initiating["54"] = "1" if agency.get("54") == "2" else "2"
    return _pair(
        party, 73, [agency, initiating], 0, form.list_id, is_complex=is_complex, own_tags=entries[1]
    )


def _typed_by_price(order: Fields) -> Fields:
    """The stop is a limit if there is one. Any other OrdType is left for the form to refuse."""
    if order.get("40", LIMIT) not in (MARKET, LIMIT):
        return {}
    return {"40": LIMIT if "44" in order else MARKET}


def _two(tag: int, fields: Fields) -> list[Fields]:
    entries: list[Fields] = fields[str(tag)]
    if len(entries) != 2:
        raise invalid(tag, f"must be 2, for the two orders of a pair, not {len(entries)}")
    return entries


def _pair(
    party: Party,
    group: int,
    entries: list[Fields],
    agency_index: int,
    pair_id: str | None,
    *,
    is_complex: bool,
    own_tags: Container[str] = (),
) -> NewPixl:
    read = [_entry(party, group, index, entry, is_complex) for index, entry in enumerate(entries)]
    (form, agency), (_, initiating) = read[agency_index], read[1 - agency_index]
    if agency.side is initiating.side:
        raise invalid(54, "must be a buy on one order and a sell on the other", Code.PAIR_MISMATCH)
    if agency.quantity != initiating.quantity:
        raise invalid(38, "must be the same on both orders", Code.PAIR_MISMATCH)
    if form.stop not in (None, initiating.price_cents):
        raise invalid(20004, f"disagrees with {label(44)}, which is the stop in this message")
    agency.pair_id = initiating.pair_id = pair_id
    agency.iso = initiating.iso = agency.iso or initiating.iso
    return pixl(agency, initiating, form, own_tags)


def _entry(
    party: Party, group: int, index: int, entry: Fields, is_complex: bool
) -> tuple[OrderForm, NewOrder]:
    try:
        form = OrderForm.read(entry)
        if entry["40"] in STOP_TYPES:
            raise invalid(40, "must be 1 (market) or 2 (limit): a paired order cannot be a stop")
        symbol, legs = strategy(form) if is_complex else (form.series(), ())
        return form, read_order(party, form, symbol, legs)
    except Fault as fault:
        own = str(fault.tag) in shape_of(SideForm).tags or (group == 73 and fault.tag in (40, 44))
        raise (in_entry(group, index, fault) if own else fault) from None
