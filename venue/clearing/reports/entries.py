"""What one trading day booked for members: trades as they were made, corrections and busts."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from sqlalchemy import Connection, text

from venue.model.instruments import is_stock

SHARES_PER_CONTRACT = 100
_ROWS_PER_READ = 5000


class Entry(NamedTuple):
    """One side of one version of a trade."""

    member: str
    action: Literal["trade", "correction", "bust"]
    time: datetime
    trade_id: int
    version: int
    side: Literal["buy", "sell"]
    trade_date: date
    symbol: str
    quantity: int
    package_id: int | None
    market: str | None
    order_id: int
    clordid: str
    capacity: str
    contra_member: str | None
    fee_kind: str | None
    fee: Decimal | None
    price: Decimal
    account: str | None
    open_close: str | None
    clearing_firm: str | None
    #: The version that a correction replaces, as this member was last told of it.
    old_version: int | None
    old_price: Decimal | None
    old_account: str | None
    old_open_close: str | None
    old_clearing_firm: str | None
    reason: str | None

    @property
    def bought(self) -> int:
        return self.quantity if self.side == "buy" else -self.quantity

    @property
    def cash(self) -> Decimal:
        """What this entry pays the member, before fees."""
        price = -self.price if self.action == "bust" else self.price - (self.old_price or 0)
        return -self.bought * price * (1 if is_stock(self.symbol) else SHARES_PER_CONTRACT)

    @property
    def fee_charged(self) -> Decimal:
        return (self.fee or Decimal()) * {"trade": 1, "correction": 0, "bust": -1}[self.action]


def _of_side(side: str, other: str) -> str:
    fixed = f"""'{side}' AS side, t.trade_date, symbol, quantity, package_id, market,
        {side}_order_id, {side}_clordid, {side}_capacity, {other}_member,
        {side}_fee_kind, {side}_fee"""
    changeable = ("price", f"{side}_account", f"{side}_open_close", f"{side}_clearing_firm")
    as_made = ", ".join(
        f"CASE WHEN t.version IS NULL THEN t.{name} ELSE v.{name} END" for name in changeable
    )
    latest, new, old = (", ".join(f"{row}.{name}" for name in changeable) for row in "tvw")
    no_old = "NULL::int, NULL::numeric, NULL::text, NULL::text, NULL::text"
    # A change to the other side's booking is none of this member's business.
    concerns = f"coalesce({{0}}.side, '{side}') = '{side}'"
    last_told = f"""(SELECT coalesce(max(version), 0) FROM trade_versions told
        WHERE told.trade_id = t.trade_id AND {concerns.format("told")} {{}})"""
    ours = f"{side}_member = coalesce(:member, {side}_member)"
    return f"""
        SELECT {side}_member AS member, 'trade' AS action, t.time, t.trade_id, 0 AS version,
            {fixed}, {as_made}, {no_old}, NULL::text
        FROM trades t LEFT JOIN trade_versions v ON (v.trade_id, v.version) = (t.trade_id, 0)
        WHERE t.trade_date = :day AND {ours}
        UNION ALL
        SELECT {side}_member, 'correction', v.time, t.trade_id, v.version, {fixed}, {new},
            {last_told.format("AND told.version < v.version")}, {old}, v.reason
        FROM trade_versions v JOIN trades t USING (trade_id)
        JOIN trade_versions w ON (w.trade_id, w.version) = (v.trade_id, v.version - 1)
        WHERE v.changed_on = :day AND {concerns.format("v")} AND {ours}
        UNION ALL
        SELECT {side}_member, 'bust', b.time, t.trade_id, {last_told.format("")}, {fixed},
            {latest}, {no_old}, b.reason
        FROM busts b JOIN trades t USING (trade_id) WHERE b.busted_on = :day AND {ours}
    """


_ENTRIES = f"({_of_side('buy', 'sell')} UNION ALL {_of_side('sell', 'buy')}) entries"
_IN_ORDER = text(
    f"SELECT * FROM {_ENTRIES} ORDER BY member, time, trade_id, version, action DESC, side"
).execution_options(yield_per=_ROWS_PER_READ)
_COUNTS = text(f"SELECT member, count(*) FROM {_ENTRIES} GROUP BY member ORDER BY member")


def entries(connection: Connection, day: date, member: str | None) -> Iterator[Entry]:
    """By member, and then in order of time. A `member` of None means all of them."""
    return map(Entry._make, connection.execute(_IN_ORDER, {"day": day, "member": member}))


def entry_counts(connection: Connection, day: date, member: str | None) -> dict[str, int]:
    return dict(connection.execute(_COUNTS, {"day": day, "member": member}).tuples().all())
