"""New orders, replaces and cancels: D, AB, G, AC, F and q."""

from collections.abc import Container
from dataclasses import dataclass, replace
from operator import attrgetter

from venue.fix.decode import special_terms
from venue.fix.decode.capacity import ALLOWED, capacity_of
from venue.fix.decode.forms import Fields, in_entry
from venue.fix.decode.instruments import is_ticker, read_legs
from venue.fix.decode.order_forms import (
    CancelForm,
    MassCancelForm,
    OrderForm,
    PixlForm,
    ReplaceForm,
    TermsForm,
)
from venue.fix.faults import Origin, invalid, missing
from venue.fix.party import Party
from venue.fix.spec import label
from venue.fix.text.vocabulary import INSTRUCTIONS, QCC, STOP_LIMIT, STOP_TYPES
from venue.model.codes import Code
from venue.model.commands import Cancel, MassCancel, NewPixl, Replace
from venue.model.instruments import underlying_of
from venue.model.orders import Capacity, Leg, NewOrder, Side, TimeInForce
from venue.model.prices import format_cents

_PIXL_ONLY = frozenset({"9371", "9372", "20001", "20002", "20003", "20004"})
#: What engines put in a multileg's Symbol, which their dictionaries require.
_NO_UNDERLYING = frozenset({"NA", "NONE", "MLEG", "COMBO", "SPREAD"})
#: One test clears a plain order of all these.
_NOT_PLAIN = _PIXL_ONLY | special_terms.TAGS | {"9373"}
_TAGS = {name: str(field.alias) for name, field in TermsForm.model_fields.items()}
#: The terms that pass from a form to an order as they are.
_COPIED = frozenset(_TAGS.keys() & set(NewOrder.__slots__)) - {
    *("clordid", "symbol", "legs", "side", "quantity", "capacity", "clearing_firm")
}
#: The terms that a replace keeps unless it has their tag.
_STATED_BY = {name: _TAGS[name] for name in ("side", "quantity", *sorted(_COPIED))} | dict.fromkeys(
    INSTRUCTIONS.values(), _TAGS["instructions"]
)
_CAPACITY_FIELDS = [name for tag in ALLOWED for name in _TAGS if _TAGS[name] == str(tag)]
_capacity_texts = attrgetter(*_CAPACITY_FIELDS)
#: A plain order has none of these, and one test tells so.
_OPTIONAL = _COPIED | {*_CAPACITY_FIELDS, "instructions", "parties", "clearing_firm"}


@dataclass(slots=True, kw_only=True)
class MassCancelRequest(MassCancel):
    origin: Origin
    clordid: str
    request_type: str


def new_single(party: Party, fields: Fields) -> NewOrder | NewPixl:
    form = OrderForm.read(fields)
    if form.legs:
        raise invalid(555, "has no place on a NewOrderSingle; send legs in a NewOrderMultileg (AB)")
    return _new(party, form, fields, read_order(party, form, form.series(), ()))


def new_multileg(party: Party, fields: Fields) -> NewOrder | NewPixl:
    form = OrderForm.read(fields)
    return _new(party, form, fields, read_order(party, form, *strategy(form)))


def replace_order(party: Party, fields: Fields) -> Replace:
    """Whatever the message leaves out stays as it is."""
    form = ReplaceForm.read(fields)
    unstated = [name for name, tag in _STATED_BY.items() if tag not in fields]
    symbol, legs = strategy(form) if form.legs else ("", ())
    if not legs and form.security_type != "MLEG" and form.names_series():
        symbol = form.series()
    if not symbol:
        unstated += ["symbol", "legs"]
    price = form.stop if form.price is None else form.price
    if form.stop not in (None, price):
        raise invalid(20004, f"disagrees with {label(44)}; give the new stop in one of them")
    if form.is_market:
        _check_unpriced(form)
        price = None
    elif price is None:
        if fields.get("40") == STOP_LIMIT:
            raise missing(44, "on a stop-limit order")
        unstated.append("price_cents")
    if form.auction_type == QCC:
        raise invalid(9373, "cannot be Q on a replace: a QCC is a new pair of orders")
    terms = _terms(party, form, symbol, legs, price)
    if terms.clearing_firm is None:
        unstated.append("clearing_firm")
    if _capacity(party, form) is None:
        unstated.append("capacity")
    special = special_terms.routing_after_replace(party, terms, fields)
    special |= special_terms.stated(fields)
    _set(terms, special)
    unstated += (name for name in special_terms.NAMES if name not in special)
    kept = (*unstated, "pair_id", "holds_auction")
    return Replace(form.orig_clordid, terms, *read_nwt(form), kept, order_id=form.order_id)


def cancel(party: Party, fields: Fields) -> Cancel:
    form = CancelForm.read(fields)
    return Cancel(
        party.session, party.member, form.clordid, form.orig_clordid, order_id=form.order_id
    )


def mass_cancel(party: Party, fields: Fields) -> MassCancelRequest:
    form = MassCancelForm.read(fields)
    return MassCancelRequest(
        party.member,
        party.session,
        form.scope(form.request_type),
        form.side,
        origin=Origin(party.session, "q", fields["34"]),
        clordid=form.clordid,
        request_type=form.request_type,
    )


def strategy(form: TermsForm) -> tuple[str, tuple[Leg, ...]]:
    if form.legs is None:
        raise missing(555)
    legs = read_legs(form.legs)
    named = form.symbol and is_ticker(form.symbol) and form.symbol not in _NO_UNDERLYING
    if named and all(underlying_of(leg.symbol) != form.symbol for leg in legs):
        raise invalid(55, "disagrees with the legs; give their underlying, or leave it out")
    for index, leg in enumerate(form.legs if form.quantity else ()):
        for tag, size in ((687, leg.quantity), (685, leg.order_quantity)):
            if size and size not in (leg.ratio, leg.ratio * (form.quantity or 1)):
                advice = f"disagrees with {label(623)} times {label(38)}"
                raise in_entry(555, index, invalid(tag, advice))
    return underlying_of(legs[0].symbol), legs


def read_order(party: Party, form: OrderForm, symbol: str, legs: tuple[Leg, ...]) -> NewOrder:
    if form.side is None and not legs:
        raise missing(54)
    if form.is_market:
        _check_unpriced(form)
        return _terms(party, form, symbol, legs, None)
    if form.price is None:
        raise missing(44, "on a limit order")
    return _terms(party, form, symbol, legs, form.price)


def read_nwt(form: TermsForm) -> tuple[int | None, bool]:
    if form.nwt_at_market:
        if form.nwt:
            raise invalid(9372, f"disagrees with {label(9371)}, which puts the NWT at the market")
        return None, True
    if form.nwt_at_market is not None and form.nwt is None:
        raise missing(9372, f"when {label(9371)} is 2")
    return form.nwt, False


def pixl(
    agency: NewOrder, initiating: NewOrder, form: TermsForm, own_tags: Container[str] = ()
) -> NewPixl:
    """Pairs two orders. Tag 9377 is for whichever of them reverses the legs.

    `own_tags` are those that the message gives for the initiating order alone.
    """
    if agency.auction_id is not None or initiating.auction_id is not None:
        raise invalid(9370, "makes an order a response, so it has no place on a PIXL order")
    seller, buyer = (agency, initiating) if agency.side is Side.SELL else (initiating, agency)
    seller.reversal_marking = seller.reversal_marking or buyer.reversal_marking
    buyer.reversal_marking = None
    # The legs open or close the agency order's positions, and say nothing of the initiator's.
    initiating.legs = tuple(leg._replace(open_close=None) for leg in agency.legs)
    if form.auction_type != QCC:
        # It is the agency order that fills whole.
        initiating.all_or_none &= "18" in own_tags
        if initiating.time_in_force is TimeInForce.FOK and "59" not in own_tags:
            initiating.time_in_force = TimeInForce.DAY
        return NewPixl(agency, initiating, *read_nwt(form))
    if form.nwt or form.nwt_at_market:
        raise invalid(9372 if form.nwt else 9371, "has no place on a QCC, which has no auction")
    if initiating.price_cents is None:
        initiating.price_cents = agency.price_cents
    if initiating.price_cents is None:
        raise missing(44, "on a QCC")
    return NewPixl(agency, initiating, qcc=True)


def _new(party: Party, form: OrderForm, fields: Fields, order: NewOrder) -> NewOrder | NewPixl:
    if not _NOT_PLAIN.isdisjoint(fields) or fields["40"] in STOP_TYPES:
        _set(order, special_terms.stated(fields))
        if _is_pair(form, fields):
            return _pair(form, fields, order)
    if party.default_routing and not order.routing:
        order.routing = special_terms.default_routing(party, order, fields)
    return order


def _set(order: NewOrder, terms: special_terms.Terms) -> None:
    for name, value in terms.items():
        setattr(order, name, value)


def _is_pair(form: OrderForm, fields: Fields) -> bool:
    if _PIXL_ONLY.isdisjoint(fields):
        # A response may repeat its auction's type.
        is_response = form.auction_id is not None and form.auction_type != QCC
        return form.auction_type is not None and not is_response
    if form.auction_type is None:
        raise missing(9373, f"as P or Q with {label(min(map(int, _PIXL_ONLY & fields.keys())))}")
    return True


def _pair(form: OrderForm, fields: Fields, order: NewOrder) -> NewPixl:
    contra = PixlForm.read(fields)
    initiating = replace(
        order,
        clordid=contra.initiating_clordid,
        side=order.side.opposite,
        price_cents=form.stop,
        capacity=contra.initiating_capacity,
        account=contra.initiating_account,
        open_close=None,
        clearing_firm=None,
    )
    return pixl(order, initiating, form)


def _terms(
    party: Party, form: TermsForm, symbol: str, legs: tuple[Leg, ...], price: int | None
) -> NewOrder:
    if price is not None and price <= 0 and symbol and not legs:
        advice = f"must be 0.01 or more for a series, not {format_cents(price)}"
        raise invalid(44, advice, Code.INVALID_PRICE)
    order = NewOrder(
        party.session,
        party.member,
        form.clordid,
        symbol,
        form.side or Side.BUY,
        form.quantity or 0,
        price,
        form.capacity or party.default_capacity,
    )
    order.legs = legs
    if given := _OPTIONAL & form.model_fields_set:
        for name in given & _COPIED:
            setattr(order, name, getattr(form, name))
        for name in form.instructions:
            setattr(order, name, True)
        if not given <= _COPIED:
            order.capacity = _capacity(party, form) or order.capacity
            order.clearing_firm = form.clearing_party()
    return order


def _capacity(party: Party, form: TermsForm) -> Capacity | None:
    texts = _capacity_texts(form)
    return (
        capacity_of(form.capacity, party.default_capacity, texts) if any(texts) else form.capacity
    )


def _check_unpriced(form: TermsForm) -> None:
    """Many engines send a price of 0 with a market order."""
    if form.price:
        raise invalid(44, f"disagrees with {label(40)}: a market order has no limit")
