"""Operations that correct a trade. Both sides and their drop copies get a trade correction."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any, Literal

from sqlalchemy import Connection

from venue.clearing import corrections
from venue.errors import VenueError
from venue.model.commands import Correct
from venue.model.orders import Side
from venue.model.prices import E4_PER_CENT, PRICE_CENTS_MAX, format_cents, format_e4
from venue.model.text import readable
from venue.operations.answer import Done
from venue.operations.arguments import Name, Notation, TradeId, label, parse_price
from venue.operations.call import Call
from venue.operations.operation import operation
from venue.store.reading.busts import standing_trades
from venue.store.requests import partition_of_trade

#: A blank field changes nothing, so removing a value needs a mark of its own.
_NONE = "-"
_SHARES_PER_CONTRACT = 100
_REASON = "a correction needs one, for the record"


def _trade_price(text: str) -> int:
    cents = parse_price(text)
    if not 0 < cents <= PRICE_CENTS_MAX:
        raise ValueError(f"{text!r} is not from 0.01 to {format_cents(PRICE_CENTS_MAX)}")
    return cents


def _where(connection: Connection, values: Mapping[str, Any]) -> list[int]:
    return partition_of_trade(connection, str(values["target"]))


def _adjustment(
    connection: Connection, trade_id: int, price_cents: int, operator: str = "", reason: str = ""
) -> tuple[Correct, list[str]]:
    """With its effects: the prices, the money that changes hands, and any limit that is passed."""
    command = corrections.adjust_price(connection, trade_id, price_cents, operator, reason)
    trade = next(it for it in standing_trades(connection, trade_id) if it.trade_id == trade_id)
    old_e4 = int(trade.price * 10_000)
    dollars = Decimal(command.price_e4 - old_e4).scaleb(-4) * trade.quantity * _SHARES_PER_CONTRACT
    payer, payee = trade.buy_member, trade.sell_member
    if dollars < 0:
        payer, payee = payee, payer
    effects = [
        f"trade {trade_id} goes from {format_e4(old_e4)} to {format_cents(price_cents)}",
        f"that moves ${abs(dollars):,.2f} from {payer} to {payee}",
    ]
    # A complex order's limit is on its net price, and not on the leg.
    for fill in (each.fill for each in command.fills if each.fill.leg_symbol is None):
        terms = fill.order.terms
        if terms.price_cents is not None:
            over_e4 = fill.price_e4 - terms.price_cents * E4_PER_CENT
            if over_e4 > 0 if terms.side is Side.BUY else over_e4 < 0:
                effects.append(
                    f"it passes the limit of {terms.member}'s order {fill.order.order_id}, "
                    f"to {terms.side} at {format_cents(terms.price_cents)}"
                )
    return command, effects


_NewPrice = Annotated[int, Notation("a price", _trade_price, "1.05"), label("New price")]
_Flag = Literal["open", "close", "O", "C", "-"]


@operation(
    card="Adjust a trade's price",
    button="Adjust",
    preview=lambda connection, values: _adjustment(connection, values["target"], values["price"])[
        1
    ],
    needs_reason=_REASON,
    where=_where,
)
def adjust_price(call: Call, target: TradeId, price: _NewPrice) -> str:
    """Moves a trade to another price, as for an obvious error. Its fees stay as they were."""
    command, effects = call.read(
        lambda it: _adjustment(it, target, price, call.operator, call.reason)
    )
    return _carry_out(call, command, *effects)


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
    booked = ", ".join(f"{name} {value or 'none'}" for name, value in changes.items())
    return _carry_out(call, command, f"its {side} side has {readable(booked)}")


def _carry_out(call: Call, command: Correct, *effects: str) -> str:
    call.run(command)
    said = f"corrected trade {command.trade_id}, which is now at version {command.version}"
    return Done(
        "; ".join((said, *effects)),
        trade_id=command.trade_id,
        version=command.version,
    )
