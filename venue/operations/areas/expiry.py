"""Settling an expiry on whose day the stock had no trade."""

from datetime import date
from typing import Annotated

from sqlalchemy import Connection, distinct, func, select

from venue.errors import VenueError
from venue.model.prices import E4_PER_CENT, PRICE_CENTS_MAX, format_cents, format_e4
from venue.operations.arguments import Day, PriceE4, Stock, label
from venue.operations.call import Call
from venue.operations.operation import operation
from venue.store.tables import expiries, settlements


@operation(
    card="Settle an expiry",
    button="Settle",
    confirm="Exercise and assign {target}'s expired options at this price? It cannot be undone.",
    needs_reason="a price that no feed gave needs one, for the record",
)
def settle_expiry(
    call: Call, target: Stock, expiry: Day, price: Annotated[PriceE4, label("Closing price")]
) -> str:
    """Gives the stock's closing price for an expiry that is unsettled for want of one."""
    if not 0 < price <= PRICE_CENTS_MAX * E4_PER_CENT:
        raise VenueError(f"give a price above 0 and up to {format_cents(PRICE_CENTS_MAX)}")
    if not call.sequencer.engine.market.exercise:
        raise VenueError("nothing is settled while venue.toml has exercise = false")
    series_count = call.read(lambda connection: _unsettled_series(connection, target, expiry))
    call.primary.settle(target, expiry, price)
    return f"settled {series_count:,} series of {target} for {expiry} at {format_e4(price)}"


def _unsettled_series(connection: Connection, underlying: str, expiry: date) -> int:
    s, e = settlements.c, expiries.c
    known = select(s.closing_price).where(s.underlying == underlying, s.expiry == expiry)
    if (price := connection.scalar(known)) is not None:
        shown = format_e4(int(price.scaleb(4)))
        raise VenueError(f"{underlying}'s expiry of {expiry} is settled already, at {shown}")
    waiting = (
        select(e.trade_date, func.count(distinct(e.symbol)))
        .where(e.underlying == underlying, e.kind == "unsettled")
        .group_by(e.trade_date)
    )
    counts: dict[date, int] = dict(connection.execute(waiting).all())
    if expiry not in counts:
        others = f", only of {', '.join(map(str, sorted(counts)))}" if counts else ""
        raise VenueError(f"{underlying} has no unsettled position of {expiry}{others}")
    return counts[expiry]
