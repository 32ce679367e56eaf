"""Operations that correct a trade. Both sides and their drop copies get a trade correction."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import Connection

from venue.clearing import corrections
from venue.errors import VenueError
from venue.model.commands import Correct
from venue.model.orders import CLORDID_LENGTH_MAX, Side
from venue.model.prices import PRICE_CENTS_MAX, format_cents
from venue.operations.arguments import MEMBER, TRADE_ID, Argument, Kind, choice, price, target
from venue.operations.call import Call
from venue.operations.operation import operation
from venue.store.requests import partition_of_trade

#: A blank field changes nothing, so removing a value needs a mark of its own.
_NONE = "-"
_FLAGS = {"o": "O", "open": "O", "c": "C", "close": "C", _NONE: _NONE}
_TRADE = target(TRADE_ID, "Trade ID")
_REASON = "a correction needs one, for the record"


def _identifier(text: str) -> str:
    if not text.isprintable():
        raise ValueError("it has a control character")
    return str(MEMBER.parse(text))


def _open_close(text: str) -> str:
    if text.lower() not in _FLAGS:
        raise ValueError(f"{text!r} is not open, close, or {_NONE} for neither")
    return _FLAGS[text.lower()]


def _trade_price(text: str) -> int:
    cents: int = price(2).parse(text)
    if not 0 < cents <= PRICE_CENTS_MAX:
        raise ValueError(f"{text!r} is not from 0.01 to {format_cents(PRICE_CENTS_MAX)}")
    return cents


def _where(connection: Connection, values: Mapping[str, Any]) -> list[int]:
    return partition_of_trade(connection, str(values["target"]))


_NAME = Kind("a name", _identifier, length_max=CLORDID_LENGTH_MAX)
_FLAG = Kind("open or close", _open_close, choices=("open", "close", _NONE))


@operation(
    "adjust_price",
    _TRADE,
    Argument("price", Kind("a price", _trade_price, "1.05"), "New price", required=True),
    card="Adjust a trade's price",
    button="Adjust",
    confirm="Adjust the price of trade {target}?",
    needs_reason=_REASON,
    where=_where,
)
def adjust_price(call: Call, target: int, price: int) -> str:
    """Moves a trade to another price, as for an obvious error. Its fees stay as they were."""
    command = call.read(
        lambda it: corrections.adjust_price(it, target, price, call.operator, call.reason)
    )
    return _carry_out(call, command)


@operation(
    "correct_trade",
    _TRADE,
    Argument("side", choice(*Side), "Side", required=True),
    Argument("account", _NAME, "Account", f"{_NONE} for none"),
    Argument("open_close", _FLAG, "Open or close", f"{_NONE} for neither"),
    Argument("clearing_firm", _NAME, "Clearing firm", f"Gives the side up; {_NONE} takes it back"),
    card="Correct or give up one side of a trade",
    button="Correct",
    confirm="Correct trade {target}?",
    needs_reason=_REASON,
    where=_where,
)
def correct_trade(call: Call, target: int, side: str, **booking: str) -> str:
    """Changes one side's account, open or close flag, or clearing firm. What is left out stays."""
    if not booking:
        raise VenueError("give a new account, open_close or clearing_firm")
    changes = {name: None if value == _NONE else value for name, value in booking.items()}
    command = call.read(
        lambda it: corrections.rebook(it, target, Side(side), changes, call.operator, call.reason)
    )
    return _carry_out(call, command)


def _carry_out(call: Call, command: Correct) -> str:
    call.run(command)
    return f"corrected trade {command.trade_id}, which is now at version {command.version}"
