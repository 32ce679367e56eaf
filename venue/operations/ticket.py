"""An order as an operator writes it: its arguments, and the command that they make."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from typing import Annotated, Any, Literal, Required, TypedDict

from venue.model.commands import NewPixl
from venue.model.instruments import is_stock, underlying_of
from venue.model.orders import (
    CLORDID_LENGTH_MAX,
    Capacity,
    Leg,
    Marking,
    NewOrder,
    Routing,
    SelfTrade,
    Side,
    TimeInForce,
)
from venue.operations.arguments import (
    SYMBOL,
    Argument,
    AuctionId,
    BadArgument,
    Cents,
    Expiry,
    MemberName,
    Name,
    Notation,
    Quantity,
    label,
    parse_price,
)
from venue.typed import parse_leg, parse_legs

#: The session of every order from a ticket. A member's own engine is sent nothing of an order
#: that it never placed, and its drop copies are. No real session may have such a name.
SESSION = "SIM-TICKET"

_MARKET = "market"
_LEGS_EXAMPLE = "buy 1 XYZ270319C00050000, sell 1 XYZ270319C00055000"
_CONTRA_SUFFIX = "-C"
_MARKING = Argument("legs", Marking)


def _net_price(text: str) -> int | str:
    if text.lower() == _MARKET:
        return _MARKET
    cents = parse_price(text.removeprefix("-"))
    return -cents if text.startswith("-") else cents


def _legs(text: str) -> tuple[Leg, ...]:
    if text.startswith("["):
        return tuple(map(_leg_of_json, json.loads(text)))
    return parse_legs(text)


def _leg_of_json(given: object) -> Leg:
    if not isinstance(given, dict):
        return parse_leg(str(given))
    stated = {name: value for name, value in given.items() if value is not None}
    if not {"side", "symbol"} <= stated.keys() <= {"side", "symbol", "ratio", "marking"}:
        raise ValueError("a leg has a side and a symbol, and may have a ratio and a marking")
    leg = parse_leg(f"{stated['side']} {stated.get('ratio', 1)} {stated['symbol']}")
    if "marking" not in stated:
        return leg
    if not (is_stock(leg.symbol) and leg.side is Side.SELL):
        raise ValueError("only a leg that sells stock has a marking")
    return leg._replace(marking=_MARKING.parse(str(stated["marking"])))


_Price = Annotated[int | str, Notation("a price, or market", _net_price)]


class _Order(TypedDict, total=False):
    member: Required[MemberName]
    side: Required[Side]
    quantity: Required[Quantity]
    symbol: Annotated[str, replace(SYMBOL, what="a series", example=""), label("Series")]
    price: Required[Annotated[_Price, label(help="a limit, or market")]]
    time_in_force: Annotated[TimeInForce, label(help="day by default")]
    capacity: Annotated[Capacity, label(help="the member's own by default")]
    account: Name


class _Complex(TypedDict, total=False):
    legs: Annotated[tuple[Leg, ...], Notation("legs", _legs, _LEGS_EXAMPLE, length_max=1024)]
    marking: Annotated[Marking, label("Stock sale", "if stock is sold")]
    do_not_auction: Annotated[bool, label("Skip the COLA")]


class _Pair(TypedDict, total=False):
    pair: Literal["pixl", "qcc"]
    contra_price: Annotated[_Price, label(help="the PIXL's stop")]
    nwt: Annotated[_Price, label("NWT price", "a price, or market")]
    contra_capacity: Annotated[Capacity, label(help="firm by default")]
    contra_account: Name


class _Auction(TypedDict, total=False):
    auction_id: Annotated[AuctionId, label("Auction ID", "to respond to")]
    hold_auction: Annotated[bool, label("Hold its auction open", "no")]


class _Terms(TypedDict, total=False):
    stop_price: Annotated[Cents, label(help="elects a stop order")]
    expires: Expiry
    min_quantity: Annotated[Quantity, label("Minimum quantity")]
    display_quantity: Annotated[Quantity, label("Shown quantity")]
    routing: Routing
    iso: Annotated[bool, label("ISO")]
    all_or_none: Annotated[bool, label("All-or-none")]
    post_only: Annotated[bool, label("Post-only")]
    self_trade: Annotated[SelfTrade, label("Self-trade prevention")]
    directed_to: Annotated[Name, label("Directed to", "a market maker of the class")]
    open_close: Annotated[Literal["open", "close"], label("Open or close")]
    clordid: Annotated[Name, label("ClOrdID", "made up by default")]


class Ticket(_Order, _Complex, _Pair, _Auction, _Terms):
    pass


#: The arguments' names, by the heading under which the console shows them.
SECTIONS = {
    "Order": list(_Order.__annotations__),
    "A complex order": list(_Complex.__annotations__),
    "A PIXL or a QCC": list(_Pair.__annotations__),
    "An auction": list(_Auction.__annotations__),
    "Other terms": list(_Terms.__annotations__),
}

_AS_GIVEN = (
    *("time_in_force", "capacity", "account", "do_not_auction", "auction_id", "min_quantity"),
    *("display_quantity", "routing", "iso", "all_or_none", "post_only", "self_trade"),
    "directed_to",
)
_OF_A_PAIR = ("contra_price", "nwt", "contra_capacity", "contra_account")


def first_symbol(given: Mapping[str, Any]) -> str:
    """Enough to tell the order's class."""
    if ("symbol" in given) == ("legs" in given and bool(given["legs"])):
        raise BadArgument("symbol", "give either a series in symbol, or legs")
    symbol: str = given["symbol"] if "symbol" in given else given["legs"][0].symbol
    return symbol


def command(
    given: Mapping[str, Any], clordid: str, as_listed: Callable[[str], str]
) -> NewOrder | NewPixl:
    """`clordid` is for a ticket with none. `as_listed` gives the venue's name for a symbol."""
    symbol = as_listed(first_symbol(given))
    legs = tuple(leg._replace(symbol=as_listed(leg.symbol)) for leg in given.get("legs", ()))
    if "marking" in given and not any(is_stock(leg.symbol) for leg in legs):
        raise BadArgument("marking", "only an order with a stock leg has one")
    order = NewOrder(
        SESSION,
        given["member"],
        given.get("clordid", clordid),
        underlying_of(symbol) if legs else symbol,
        given["side"],
        given["quantity"],
        _cents(given["price"]),
        legs=legs,
        trigger_cents=given.get("stop_price"),
        open_close=given["open_close"][0].upper() if "open_close" in given else None,
        **{name: given[name] for name in _AS_GIVEN if name in given},
    )
    if given.get("hold_auction"):
        if given.get("pair", "pixl" if legs else None) != "pixl" or "auction_id" in given:
            raise BadArgument("hold_auction", "only a PIXL or a complex order starts an auction")
        order.holds_auction = True
    if expires := given.get("expires"):
        order.time_in_force = given.get("time_in_force", TimeInForce.GTD)
        order.expire_date, order.expire_ns = (
            (expires, None) if isinstance(expires, date) else (None, expires)
        )
    if "pair" in given:
        return _pair(order, given)
    if stray := [name for name in _OF_A_PAIR if name in given]:
        raise BadArgument(stray[0], "only a pair has one; add pair=pixl or pair=qcc")
    return marked(order, given.get("marking"))


def _pair(order: NewOrder, given: Mapping[str, Any]) -> NewPixl:
    if order.auction_id is not None:
        raise BadArgument("auction_id", "it makes an order a response, so a pair has none")
    contra = replace(
        order,
        clordid=order.clordid[: CLORDID_LENGTH_MAX - len(_CONTRA_SUFFIX)] + _CONTRA_SUFFIX,
        side=order.side.opposite,
        price_cents=_cents(given.get("contra_price", given["price"])),
        capacity=given.get("contra_capacity", Capacity.FIRM),
        account=given.get("contra_account"),
        open_close=None,
    )
    return NewPixl(
        marked(order, given.get("marking")),
        marked(contra, given.get("marking")),
        _cents(given.get("nwt", _MARKET)),
        given.get("nwt") == _MARKET,
        qcc=given["pair"] == "qcc",
    )


def marked(order: NewOrder, marking: Marking | None) -> NewOrder:
    """With the marking on its sale of stock, whether that is a leg or the reverse of one."""
    stock = next((leg for leg in order.legs if is_stock(leg.symbol)), None)
    if stock is None or marking is None:
        return order
    if stock.side is Side.BUY:
        return replace(order, reversal_marking=marking if order.side is Side.SELL else None)
    legs = (leg._replace(marking=marking) if leg is stock else leg for leg in order.legs)
    return replace(order, legs=tuple(legs))


def _cents(price: int | str) -> int | None:
    return price if isinstance(price, int) else None
