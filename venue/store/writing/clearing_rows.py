"""The columns of a trade that say how its sides are booked, and what they are charged."""

from typing import Any

import orjson

from venue.model.clearing import Booking, Fee, booking_of
from venue.model.commands import Correct
from venue.model.events import Trade
from venue.model.orders import NewOrder, Side
from venue.model.prices import format_e4
from venue.store.reading.trades import stored_split
from venue.store.writing import batch
from venue.store.writing.bulk import Row

#: The end of a plain trade's row.
NO_CLEARING = batch.CLEARING.row()
#: Its version and its sides' splits.
_NEVER_CORRECTED = None, None, None


def clearing_row(trade: Trade) -> Row:
    return (
        *_side(trade.buy_terms, trade.symbol, trade.buy_fee),
        *_side(trade.sell_terms, trade.symbol, trade.sell_fee),
        *_NEVER_CORRECTED,
    )


def side_columns(terms: NewOrder, fee: Fee | None) -> dict[str, Any]:
    """For a routed trade, which has only this side."""
    names = [name for name in batch.CLEARING.names if name.startswith(terms.side)]
    return dict(zip(names, (*_side(terms, terms.symbol, fee), None), strict=True))


def corrected_columns(correction: Correct) -> dict[str, Any]:
    return {
        "trade_id": correction.trade_id,
        "version": correction.version,
        "price": format_e4(correction.price_e4),
        **_booking_columns(Side.BUY, correction.buy),
        **_booking_columns(Side.SELL, correction.sell),
    }


def stored_booking(trade: Any, side: Side) -> Booking:
    account, open_close, firm, split = (getattr(trade, f"{side}_{it}") for it in Booking._fields)
    return Booking(account, open_close, firm, stored_split(split))


def _booking_columns(side: Side, booking: Booking) -> dict[str, Any]:
    shares = [share._asdict() for share in booking.split]
    values = booking._asdict() | {"split": orjson.dumps(shares).decode() if shares else None}
    return {f"{side}_{name}": value for name, value in values.items()}


def _side(terms: NewOrder, symbol: str, fee: Fee | None) -> Row:
    open_close = booking_of(terms, symbol).open_close if terms.legs else terms.open_close
    return open_close, terms.clearing_firm, fee and fee.kind, fee and format_e4(fee.amount_e4)
