"""A month of trading, summed by PostgreSQL into the few rows that the pilot items need.

Each kind of row stands beside the query that makes it. Only the two that the filing wants
listed, early ends and unrelated orders, grow with the number of auctions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple, TypeVar

from sqlalchemy import Connection, text

from venue.store.reading.trades import STANDING

#: The pilot is for orders of fewer contracts than this.
SMALL_BELOW = 50

_Row = TypeVar("_Row")

# A trade here is a fill: the legs of a complex one are one trade, known by its package. Only an
# option's symbol is longer than six characters. In a conforming ratio the shares outnumber the
# contracts, so the smallest leg is an option.
_COMMON = f"""
WITH sized AS NOT MATERIALIZED (
    SELECT o.*, {SMALL_BELOW} > o.quantity::bigint * CASE WHEN o.is_complex THEN (
        SELECT min(ratio) FROM legs WHERE order_id = o.order_id
    ) ELSE 1 END AS small
    FROM orders o
), busted AS (
    SELECT DISTINCT coalesce(package_id, trade_id) AS fill_id, trade_date,
        package_id IS NOT NULL AS is_complex
    FROM busts JOIN trades USING (trade_id)
), standing AS NOT MATERIALIZED (
    SELECT t.*, coalesce(package_id, trade_id) AS fill_id FROM {STANDING} t WHERE length(symbol) > 6
), pixl AS NOT MATERIALIZED (
    SELECT a.*, o.small, o.capacity = 'customer' AS customer,
        CASE a.side WHEN 'buy' THEN 1 ELSE -1 END AS sign,
        CASE a.side WHEN 'buy' THEN a.nbbo_offer ELSE a.nbbo_bid END AS national,
        (100 * (a.nbbo_offer - a.nbbo_bid))::bigint AS spread_cents,
        coalesce(latest.price, a.price) AS stop,
        CASE WHEN a.nwt_at_market OR latest.nwt_at_market THEN 'market'
            WHEN coalesce(latest.nwt, a.nwt) IS NOT NULL THEN 'nwt' ELSE 'stop' END AS mode
    FROM auctions a JOIN sized o USING (order_id) LEFT JOIN LATERAL (
        SELECT * FROM auction_events WHERE auction_id = a.auction_id AND kind = 'improved'
        ORDER BY journal_id DESC LIMIT 1
    ) latest ON true
    WHERE a.trade_date BETWEEN :first AND :last
        AND a.kind = CASE WHEN :is_complex THEN 'complex_pixl' ELSE 'pixl' END
)
"""

# These two look up one auction, `p`, by index. Joined for the whole month instead, they are
# estimated at one row, which invites a plan whose cost is the square of the month's size.
_CONTRAS_OF_P = """(
    SELECT fill_id, quantity,
        CASE buy_order_id WHEN p.order_id THEN sell_order_id ELSE buy_order_id END AS order_id,
        CASE buy_order_id WHEN p.order_id THEN sell_member ELSE buy_member END AS member
    FROM standing WHERE auction_id = p.auction_id AND p.order_id IN (buy_order_id, sell_order_id)
)"""
_FILLS_OF_P = f"""(
    SELECT e.price, e.quantity AS units, c.contracts
    FROM (SELECT fill_id, sum(quantity) AS contracts FROM {_CONTRAS_OF_P} c GROUP BY 1) c
    JOIN standing_fills e ON (e.order_id, e.trade_id) = (p.order_id, c.fill_id)
)"""


class Auctions(NamedTuple):
    trade_date: date
    small: bool
    #: None while the auction runs.
    end_reason: str | None
    spread_cents: int | None
    beat_stop: bool
    participants: int
    auctions: int


_AUCTIONS = f"""
SELECT trade_date, small, end_reason, spread_cents,
    EXISTS (SELECT FROM {_FILLS_OF_P} f WHERE p.sign * (p.stop - f.price) > 0),
    (
        SELECT count(*) FROM (
            SELECT member FROM {_CONTRAS_OF_P} c
            UNION
            SELECT member FROM auction_events WHERE auction_id = p.auction_id AND kind = 'response'
        ) present WHERE present.member <> p.member
    ),
    count(*)
FROM pixl p GROUP BY 1, 2, 3, 4, 5, 6
"""


class Fills(NamedTuple):
    small: bool
    customer: bool
    #: stop, nwt or market.
    mode: str
    end_reason: str
    over_stop_cents: int
    over_nbbo_cents: int | None
    trades: int
    #: Contracts, or units of a strategy: what a price is for.
    units: int
    contracts: int


_FILLS = f"""
SELECT small, customer, mode, end_reason, (100 * sign * (stop - f.price))::bigint,
    (100 * sign * (national - f.price))::bigint,
    count(*), sum(units)::bigint, sum(contracts)::bigint
FROM pixl p, LATERAL {_FILLS_OF_P} f GROUP BY 1, 2, 3, 4, 5, 6
"""


class Contras(NamedTuple):
    small: bool
    spread_cents: int | None
    #: initiator, unrelated, customer, market_maker or other.
    role: str
    contracts: int


_CONTRAS = f"""
SELECT small, spread_cents, role, sum(contracts)::bigint
FROM pixl p, LATERAL (
    SELECT CASE WHEN order_id = p.initiating_order_id THEN 'initiator'
        WHEN o.kind = 'order' AND o.time >= p.time AND order_id > p.order_id THEN 'unrelated'
        WHEN capacity IN ('customer', 'market_maker') THEN capacity ELSE 'other' END AS role,
        sum(c.quantity) AS contracts
    FROM {_CONTRAS_OF_P} c JOIN orders o USING (order_id) GROUP BY 1
) roles GROUP BY 1, 2, 3
"""


class EarlyEnd(NamedTuple):
    auction_id: int
    trade_date: date
    symbol: str
    began_at: datetime
    ended_at: datetime
    end_reason: str


_EARLY_ENDS = """
SELECT auction_id, trade_date, symbol, time, ended_at, end_reason
FROM pixl WHERE end_reason IN ('stop_crossed', 'halt') ORDER BY ended_at, auction_id
"""


class Unrelated(NamedTuple):
    """What an unrelated order traded at one price. With no trade, it has one row and no price."""

    auction_id: int
    order_id: int
    side: str
    price_cents: int | None
    units: int
    pixl_notional_cents: int
    pixl_units: int


# An arrival's side is as the PIXL order wrote the strategy. If the order's own differs, it wrote
# the reverse, and so its prices have the other sign.
_UNRELATED = f"""
SELECT p.auction_id, v.order_id, v.side,
    (e.price * CASE o.side WHEN v.side THEN 100 ELSE -100 END)::bigint AS price_cents,
    coalesce(e.units, 0), f.notional_cents, f.units
FROM pixl p CROSS JOIN LATERAL (
    SELECT order_id, side, min(journal_id) AS journal_id FROM auction_events
    WHERE auction_id = p.auction_id AND kind = 'unrelated' AND side <> p.side
        AND (marketable OR price IS NULL)
    GROUP BY 1, 2
) v JOIN orders o ON o.order_id = v.order_id AND o.kind = 'order' LEFT JOIN LATERAL (
    SELECT price, sum(quantity)::bigint AS units FROM standing_fills
    WHERE order_id = v.order_id
        AND journal_id >= v.journal_id AND time <= coalesce(p.ended_at, time)
    GROUP BY 1
) e ON true CROSS JOIN LATERAL (
    SELECT coalesce(100 * sum(f.price * units), 0)::bigint AS notional_cents,
        coalesce(sum(units), 0)::bigint AS units
    FROM {_FILLS_OF_P} f
) f ORDER BY p.auction_id, v.order_id, price_cents
"""


class Market(NamedTuple):
    """All the venue's business in simple orders, or in complex ones."""

    small_orders: int
    large_orders: int
    trades: int
    small_trades: int
    contracts: int
    small_contracts: int
    busted_trades: int


_MARKET = """
, sent AS NOT MATERIALIZED (
    SELECT * FROM sized WHERE kind IN ('order', 'pixl') AND is_complex = :is_complex
), traded AS (
    SELECT fill_id, sum(t.quantity) AS contracts, bool_or(
        (SELECT small FROM sent WHERE order_id = t.buy_order_id)
        OR (SELECT small FROM sent WHERE order_id = t.sell_order_id)
    ) AS small
    FROM standing t
    WHERE t.trade_date BETWEEN :first AND :last AND (package_id IS NOT NULL) = :is_complex
    GROUP BY 1
)
SELECT * FROM (
    SELECT count(*) FILTER (WHERE small), count(*) FILTER (WHERE NOT small)
    FROM sent WHERE trade_date BETWEEN :first AND :last
) o, (
    SELECT count(*), count(*) FILTER (WHERE small), coalesce(sum(contracts), 0)::bigint,
        coalesce(sum(contracts) FILTER (WHERE small), 0)::bigint
    FROM traded
) t, (
    SELECT count(*) FROM busted
    WHERE trade_date BETWEEN :first AND :last AND is_complex = :is_complex
) b
"""


@dataclass(frozen=True)
class Facts:
    first: date
    last: date
    auctions: list[Auctions]
    fills: list[Fills]
    contras: list[Contras]
    early_ends: list[EarlyEnd]
    unrelated: list[Unrelated]
    market: Market


def read_facts(connection: Connection, first: date, last: date, is_complex: bool) -> Facts:
    parameters = {"first": first, "last": last, "is_complex": is_complex}

    def rows(make: Callable[..., _Row], query: str) -> list[_Row]:
        return [make(*row) for row in connection.execute(text(_COMMON + query), parameters)]

    return Facts(
        first,
        last,
        rows(Auctions, _AUCTIONS),
        rows(Fills, _FILLS),
        rows(Contras, _CONTRAS),
        rows(EarlyEnd, _EARLY_ENDS),
        rows(Unrelated, _UNRELATED),
        rows(Market, _MARKET)[0],
    )
