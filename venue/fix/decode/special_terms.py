"""The terms that a plain order lacks: a stop, an expiry, a minimum, a reserve, self-trade
prevention, routing and a directed maker. They have their own form, which a plain order skips."""

from typing import Annotated, Any

from pydantic import Field

from venue.fix.decode import values
from venue.fix.decode.forms import Fields, Form, shape_of
from venue.fix.decode.values import one_of
from venue.fix.faults import invalid, missing, shown
from venue.fix.party import Party
from venue.fix.spec import label
from venue.fix.spec.order_fields import ORDER_FIELDS
from venue.fix.text.vocabulary import NO_ROUTING, SELF_TRADES, STOP_TYPES
from venue.model.codes import Code
from venue.model.orders import NewOrder, Routing, SelfTrade, TimeInForce
from venue.store.formats.values import to_ns

#: Terms of `NewOrder`, by name.
Terms = dict[str, Any]

NAMES = (
    *("trigger_cents", "expire_date", "expire_ns", "min_quantity", "display_quantity"),
    *("self_trade", "self_trade_id", "routing", "directed_to"),
)

_ROUTINGS = {routing.value: routing for routing in Routing}
_AT_ONCE = (TimeInForce.IOC, TimeInForce.FOK)


class SpecialForm(Form):
    trigger_cents: values.Cents = Field(0, alias="99")
    expire_date: values.Date | None = Field(None, alias="432")
    expire_time: values.Timestamp | None = Field(None, alias="126")
    min_quantity: values.Size | None = Field(None, alias="110")
    max_floor: values.Size | None = Field(None, alias="111")
    display_quantity: values.Size | None = Field(None, alias="1138")
    self_trade: Annotated[SelfTrade, one_of(2964, SELF_TRADES)] | None = Field(None, alias="2964")
    self_trade_id: values.Text | None = Field(None, alias="2362")
    strategy: Annotated[Routing, one_of(847, _ROUTINGS)] | None = Field(None, alias="847")
    parameters: Annotated[Routing, one_of(848, _ROUTINGS)] | None = Field(None, alias="848")
    broker: str = Field("", alias="76")
    directed_to: values.Text | None = Field(None, alias="20010")


TAGS = shape_of(SpecialForm).tags


def stated(fields: Fields) -> Terms:
    """The terms that a message sets or clears. An empty tag is as good as none."""
    form = SpecialForm.read({tag: fields[tag] for tag in TAGS & fields.keys() if fields[tag]})
    terms: Terms = {
        # Every fill is of one contract or more.
        "min_quantity": 0 if form.min_quantity == 1 else form.min_quantity,
        "display_quantity": _display_quantity(form),
        "self_trade": form.self_trade,
        "self_trade_id": form.self_trade_id,
        "routing": _routing(form, fields),
        "directed_to": form.directed_to,
    }
    given = {name: value for name, value in terms.items() if value is not None}
    return given | _trigger(form, fields) | _expiry(form, fields)


def default_routing(party: Party, order: NewOrder, fields: Fields) -> Routing | None:
    """The session's, as far as it can hold for this order."""
    routing = Routing.DNR if _forbids_routing(fields) else party.default_routing
    if routing is not Routing.DNR:
        return routing if order.can_route else None
    rests = not (order.iso or order.time_in_force in _AT_ONCE or order.price_cents is None)
    return routing if rests and not order.legs and order.auction_id is None else None


def routing_after_replace(party: Party, terms: NewOrder, fields: Fields) -> Terms:
    """A replace may make an order one that the session's default no longer fits."""
    if party.default_routing in (Routing.FIND, Routing.SRCH) and not terms.can_route:
        return {"routing": None}
    return {"routing": Routing.DNR} if party.default_routing and _forbids_routing(fields) else {}


def _trigger(form: SpecialForm, fields: Fields) -> Terms:
    ord_type = fields.get("40")
    if ord_type in STOP_TYPES:
        if not form.trigger_cents:
            raise missing(99, f"and above 0 when {label(40)} is {ord_type}")
    elif ord_type is not None:
        if form.trigger_cents:
            raise invalid(99, f"disagrees with {label(40)}: a stop order is 3, or with a limit 4")
        return {"trigger_cents": None}
    return {"trigger_cents": form.trigger_cents} if form.trigger_cents else {}


def _expiry(form: SpecialForm, fields: Fields) -> Terms:
    """A new date does away with an old time, and another time in force with both."""
    if form.expire_date or form.expire_time or fields.get("59", "6") != "6":
        expire_ns = form.expire_time and to_ns(form.expire_time)
        return {"expire_date": form.expire_date, "expire_ns": expire_ns}
    return {}


def _display_quantity(form: SpecialForm) -> int | None:
    """Engines fill MaxFloor with 0 to mean no reserve, but a DisplayQty of 0 means hidden."""
    if form.display_quantity is None:
        return form.max_floor
    if not form.display_quantity:
        raise invalid(1138, "cannot be 0: the venue has no hidden orders", Code.UNSUPPORTED_FIELD)
    if form.max_floor and form.max_floor != form.display_quantity:
        raise invalid(1138, f"disagrees with {label(111)}")
    return form.display_quantity


def _routing(form: SpecialForm, fields: Fields) -> Routing | None:
    """Tag 76 may also name a broker, which is no instruction."""
    word = form.broker.strip().upper()
    if word in ORDER_FIELDS[76].refused_values and word not in _ROUTINGS:
        advice = f"cannot be {shown(form.broker)}: send DNR, FIND or SRCH, or 18=6 for post-only"
        raise invalid(76, advice, Code.UNSUPPORTED_FIELD)
    by_tag = {847: form.strategy, 848: form.parameters, 76: _ROUTINGS.get(word)}
    given = [(tag, routing) for tag, routing in by_tag.items() if routing]
    if not given:
        return None
    first, routing = given[0]
    for tag, other in (*given, *([(18, Routing.DNR)] if _forbids_routing(fields) else ())):
        if other is not routing:
            raise invalid(tag, f"disagrees with {label(first)} on routing")
    return routing


def _forbids_routing(fields: Fields) -> bool:
    return NO_ROUTING in fields.get("18", "")
