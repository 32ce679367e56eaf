"""Makes the next version of a trade: at another price, or with one side booked elsewhere."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Row

from venue.errors import VenueError
from venue.model.clearing import Booking, split_in_words
from venue.model.commands import Correct, CorrectedFill, RecordedFill
from venue.model.instruments import is_stock
from venue.model.orders import Side
from venue.model.prices import E4_PER_CENT, format_cents, format_e4
from venue.model.text import readable
from venue.store.reading.busts import (
    check_not_settled,
    recorded_fills,
    standing_trades,
    with_leg_at,
)
from venue.store.writing.clearing_rows import stored_booking

_WORDS = "account", "open or close", "clearing firm"
#: The reason may name accounts, which are no business of the other side's.
_OTHER_SIDE = "the other side's booking has changed; yours has not"


def adjust_price(
    connection: Connection, trade_id: int, price_cents: int, operator: str, reason: str
) -> Correct:
    trade, fills = _load(connection, trade_id)
    if trade.market:
        raise VenueError(
            f"trade {trade_id} was made on {trade.market}, and only that exchange can adjust it"
        )
    if is_stock(trade.symbol):
        raise VenueError(f"trade {trade_id} is in stock, which NOS executed; adjust an option leg")
    price_e4, old_e4 = price_cents * E4_PER_CENT, int(trade.price * 10_000)
    if price_e4 == old_e4:
        raise VenueError(f"trade {trade_id} is at {format_cents(price_cents)} already")
    text = f"{format_e4(old_e4)} is adjusted to {format_e4(price_e4)}: {reason}"
    version = (trade.version or 0) + 1

    def corrected() -> Iterator[CorrectedFill]:
        for fill in (each for each in fills if each.trade_id == trade_id):
            adjusted = replace(fill, price_e4=price_e4, version=version)
            if fill.leg_symbol is None:
                yield CorrectedFill(adjusted, adjusted.notional_cents - fill.notional_cents, text)
                continue
            # As in a fill, the strategy's report goes before its leg's.
            old = next(it for it in fills if it.order is fill.order and it.leg_symbol is None)
            new = with_leg_at(old, fill, price_e4)
            yield CorrectedFill(new, new.notional_cents - old.notional_cents, f"a leg at {text}")
            yield CorrectedFill(adjusted, 0, text)

    buy, sell = (stored_booking(trade, side) for side in Side)
    reports = tuple(corrected())
    return Correct(trade_id, version, price_e4, buy, sell, None, reports, operator, reason)


def rebook(
    connection: Connection,
    trade_id: int,
    side: Side,
    changes: Mapping[str, Any],
    operator: str,
    reason: str,
) -> Correct:
    """`changes` are new values for fields of `Share`, which hold for all of a split side."""
    trade, fills = _load(connection, trade_id)
    if getattr(trade, f"{side}_member") is None:
        raise VenueError(
            f"the {side} side of trade {trade_id} is on {trade.market}, and is not booked here"
        )
    old = stored_booking(trade, side)
    new = Booking.of(share._replace(**changes) for share in old.shares(trade.quantity))
    if new == old:
        raise VenueError(f"the {side} side of trade {trade_id} is booked so already")
    if changes_accounts(trade, side, new):
        check_not_settled(connection, trade, "it cannot move to another account")
    return rebooked(trade, fills, side, new, operator, reason)


def changes_accounts(trade: Row[Any], side: Side, new: Booking) -> bool:
    moved: Counter[str | None] = Counter()
    for sign, booking in ((-1, stored_booking(trade, side)), (1, new)):
        for share in booking.shares(trade.quantity):
            moved[share.account] += sign * share.quantity
    return any(moved.values())


def rebooked(
    trade: Row[Any],
    fills: Iterable[RecordedFill],
    side: Side,
    new: Booking,
    operator: str,
    reason: str,
) -> Correct:
    """`fills` are those to report again."""
    trade_id, bookings = trade.trade_id, {each: stored_booking(trade, each) for each in Side}
    text = f"{_differences(bookings[side], new, trade.quantity)}: {reason}"
    version = (trade.version or 0) + 1
    bookings[side] = new
    reports = tuple(
        CorrectedFill(
            replace(fill, booking=bookings[own], version=version),
            0,
            text if own is side else _OTHER_SIDE,
        )
        for fill in fills
        if fill.trade_id == trade_id
        for own in [fill.leg_side or fill.order.terms.side]
    )
    buy, sell, price_e4 = bookings[Side.BUY], bookings[Side.SELL], int(trade.price * 10_000)
    return Correct(trade_id, version, price_e4, buy, sell, side, reports, operator, reason)


def _load(connection: Connection, trade_id: int) -> tuple[Row[Any], tuple[RecordedFill, ...]]:
    found = standing_trades(connection, trade_id)
    trade = next((each for each in found if each.trade_id == trade_id), None)
    if trade is None:
        legs = ", ".join(str(each.trade_id) for each in found)
        raise VenueError(f"{trade_id} is a package; correct its legs, which are trades {legs}")
    return trade, recorded_fills(connection, found)


def _differences(old: Booking, new: Booking, quantity: int) -> str:
    if old.split or new.split:
        return f"it is booked {readable(split_in_words(new.shares(quantity)))}"
    changes = (
        f"{word} {readable(before or 'none')} is now {readable(after or 'none')}"
        for word, before, after in zip(_WORDS, old[:3], new[:3], strict=True)
        if before != after
    )
    return ", ".join(changes) or "it is booked as before"
