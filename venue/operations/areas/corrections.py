"""Operations that correct a trade. Both sides and their drop copies get a trade correction."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from sqlalchemy import Connection

from venue.clearing import corrections
from venue.errors import VenueError
from venue.model.commands import Correct
from venue.model.orders import Side
from venue.model.prices import PRICE_CENTS_MAX, format_cents
from venue.operations.answer import Done
from venue.operations.arguments import Name, Notation, TradeId, label, parse_price
from venue.operations.call import Call
from venue.operations.operation import operation
from venue.store.requests import partition_of_trade

#: A blank field changes nothing, so removing a value needs a mark of its own.
_NONE = "-"
_REASON = "a correction needs one, for the record"


def _trade_price(text: str) -> int:
    cents = parse_price(text)
    if not 0 < cents <= PRICE_CENTS_MAX:
        raise ValueError(f"{text!r} is not from 0.01 to {format_cents(PRICE_CENTS_MAX)}")
    return cents


def _where(connection: Connection, values: Mapping[str, Any]) -> list[int]:
    return partition_of_trade(connection, str(values["target"]))


_NewPrice = Annotated[int, Notation("a price", _trade_price, "1.05"), label("New price")]
_Flag = Literal["open", "close", "O", "C", "-"]


@operation(
    card="Adjust a trade's price",
    button="Adjust",
    confirm="Adjust the price of trade {target}?",
    needs_reason=_REASON,
    where=_where,
)
def adjust_price(call: Call, target: TradeId, price: _NewPrice) -> str:
    """Moves a trade to another price, as for an obvious error. Its fees stay as they were."""
    command = call.read(
        lambda it: corrections.adjust_price(it, target, price, call.operator, call.reason)
    )
    return _carry_out(call, command)


@operation(
    card="Correct or give up one side of a trade",
    button="Correct",
    confirm="Correct trade {target}?",
    needs_reason=_REASON,
    where=_where,
)
def correct_trade(
    call: Call,
    target: TradeId,
    side: Side,
    account: Annotated[Name | None, label(help=f"{_NONE} for none")] = None,
    open_close: Annotated[_Flag | None, label("Open or close", f"{_NONE} for neither")] = None,
    clearing_firm: Annotated[
        Name | None, label(help=f"Gives the side up; {_NONE} takes it back")
    ] = None,
) -> str:
    """Changes one side's account, open or close flag, or clearing firm. What is left out stays."""
    flag = open_close and open_close[0].upper()
    booking = {"account": account, "open_close": flag, "clearing_firm": clearing_firm}
    changes = {name: None if it == _NONE else it for name, it in booking.items() if it}
    if not changes:
        raise VenueError("give a new account, open_close or clearing_firm")
    command = call.read(
        lambda it: corrections.rebook(it, target, side, changes, call.operator, call.reason)
    )
    return _carry_out(call, command)


def _carry_out(call: Call, command: Correct) -> str:
    call.run(command)
    return Done(
        f"corrected trade {command.trade_id}, which is now at version {command.version}",
        trade_id=command.trade_id,
        version=command.version,
    )
