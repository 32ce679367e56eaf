"""A month of trading, summed by PostgreSQL into the few rows that the pilot items need.

Each kind of row stands beside the query that makes it. Only the two that the filing wants
listed, early ends and unrelated orders, grow with the number of auctions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple, TypeVar

from sqlalchemy import Connection, text

#: The pilot is for orders of fewer contracts than this.
SMALL_BELOW = 50

_Row = TypeVar("_Row")

# PostgreSQL runs only those that a query names. A trade is a fill: the legs of a complex one are
# one trade, known by its package. Only an option's symbol is longer than six characters.
_COMMON = f"""
WITH sized AS NOT MATERIALIZED (
    SELECT o.*, {SMALL_BELOW} > o.quantity::bigint * CASE WHEN o.is_complex THEN (
        SELECT min(ratio) FROM legs WHERE order_id = o.order_id AND length(symbol) > 6
    ) ELSE 1 END AS small
    FROM orders o
), busted AS (
    SELECT DISTINCT coalesce(package_id, trade_id) AS fill_id, trade_date,
        package_id IS NOT NULL AS is_complex
    FROM busts JOIN trades USING (trade_id)
), standing AS NOT MATERIALIZED (
    SELECT t.*, coalesce(package_id, trade_id) AS fill_id
    FROM trades t
    WHERE trade_date BETWEEN :first AND :last AND length(symbol) > 6
        AND (package_id IS NOT NULL) = :is_complex
        AND NOT EXISTS (SELECT FROM busts WHERE trade_id = t.trade_id)
), improved AS (
    SELECT DISTINCT ON (auction_id) auction_id, v.price, v.nwt, v.nwt_at_market
    FROM auction_events v JOIN auctions a USING (auction_id)
    WHERE v.kind = 'improved' AND a.trade_date BETWEEN :first AND :last
    ORDER BY auction_id, journal_id DESC
), pixl AS (
    SELECT a.auction_id, a.trade_date, a.time, a.symbol, a.side, a.quantity, a.member, a.order_id,
        a.initiating_order_id, a.ended_at, a.end_reason, o.small,
        o.capacity = 'customer' AS customer,
        CASE a.side WHEN 'buy' THEN 1 ELSE -1 END AS sign,
        CASE a.side WHEN 'buy' THEN a.nbbo_offer ELSE a.nbbo_bid END AS national,
        (100 * (a.nbbo_offer - a.nbbo_bid))::bigint AS spread_cents,
        coalesce(i.price, a.price) AS stop,
        CASE WHEN a.nwt_at_market OR i.nwt_at_market THEN 'market'
            WHEN coalesce(i.nwt, a.nwt) IS NOT NULL THEN 'nwt' ELSE 'stop' END AS mode
    FROM auctions a LEFT JOIN improved i USING (auction_id) JOIN sized o USING (order_id)
    WHERE a.trade_date BETWEEN :first AND :last
        AND a.kind = CASE WHEN :is_complex THEN 'complex_pixl' ELSE 'pixl' END
), contras AS (
    SELECT p.auction_id, p.order_id, t.fill_id, t.quantity,
        CASE t.buy_order_id WHEN p.order_id THEN t.sell_order_id ELSE t.buy_order_id END AS contra,
        CASE t.buy_order_id WHEN p.order_id THEN t.sell_member ELSE t.buy_member END AS member
    FROM pixl p JOIN standing t USING (auction_id)
    WHERE p.order_id IN (t.buy_order_id, t.sell_order_id)
), fills AS (
    SELECT c.auction_id, e.price, e.quantity AS units, c.contracts
    FROM (
        SELECT auction_id, order_id, fill_id, sum(quantity) AS contracts
        FROM contras GROUP BY 1, 2, 3
    ) c JOIN executions e ON (e.order_id, e.trade_id, e.kind) = (c.order_id, c.fill_id, 'fill')
)
"""


class Auctions(NamedTuple):
    trade_date: date
    small: bool
    #: None while the auction runs.
    end_reason: str | None
    spread_cents: int | None
    beat_stop: bool
    participants: int
    auctions: int


_AUCTIONS = """
SELECT p.trade_date, p.small, p.end_reason, p.spread_cents,
    coalesce(CASE p.side WHEN 'buy' THEN f.low < p.stop ELSE f.high > p.stop END, false),
    coalesce(m.members, 0), count(*)
FROM pixl p LEFT JOIN (
    SELECT auction_id, min(price) AS low, max(price) AS high FROM fills GROUP BY 1
) f USING (auction_id) LEFT JOIN (
    SELECT auction_id, count(*) AS members
    FROM (
        SELECT auction_id, member FROM contras
        UNION
        SELECT auction_id, v.member FROM pixl JOIN auction_events v USING (auction_id)
        WHERE v.kind = 'response'
    ) present JOIN pixl USING (auction_id)
    WHERE present.member <> pixl.member GROUP BY 1
) m USING (auction_id)
GROUP BY 1, 2, 3, 4, 5, 6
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


_FILLS = """
SELECT small, customer, mode, end_reason, (100 * sign * (stop - price))::bigint,
    (100 * sign * (national - price))::bigint, count(*), sum(units)::bigint, sum(contracts)::bigint
FROM pixl JOIN fills USING (auction_id)
GROUP BY 1, 2, 3, 4, 5, 6
"""


class Contras(NamedTuple):
    small: bool
    spread_cents: int | None
    #: initiator, unrelated, customer, market_maker or other.
    role: str
    contracts: int


_CONTRAS = """
SELECT p.small, p.spread_cents,
    CASE WHEN o.order_id = p.initiating_order_id THEN 'initiator'
        WHEN o.kind = 'order' AND o.time >= p.time AND o.order_id > p.order_id THEN 'unrelated'
        WHEN o.capacity IN ('customer', 'market_maker') THEN o.capacity ELSE 'other' END,
    sum(c.quantity)::bigint
FROM pixl p JOIN contras c USING (auction_id) JOIN orders o ON o.order_id = c.contra
GROUP BY 1, 2, 3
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
_UNRELATED = """
, arrivals AS (
    SELECT p.auction_id, p.ended_at, v.order_id, v.side, min(v.journal_id) AS journal_id
    FROM pixl p JOIN auction_events v USING (auction_id)
    WHERE v.kind = 'unrelated' AND v.side <> p.side AND (v.marketable OR v.price IS NULL)
    GROUP BY 1, 2, 3, 4
)
SELECT v.auction_id, v.order_id, v.side,
    (e.price * CASE o.side WHEN v.side THEN 100 ELSE -100 END)::bigint,
    coalesce(sum(e.quantity), 0)::bigint,
    coalesce(100 * f.notional, 0)::bigint, coalesce(f.units, 0)::bigint
FROM arrivals v
JOIN orders o ON o.order_id = v.order_id AND o.kind = 'order'
LEFT JOIN executions e ON e.order_id = v.order_id AND e.kind = 'fill'
    AND e.journal_id >= v.journal_id AND e.time <= coalesce(v.ended_at, e.time)
    AND e.trade_id NOT IN (SELECT fill_id FROM busted)
LEFT JOIN (
    SELECT auction_id, sum(price * units) AS notional, sum(units) AS units FROM fills GROUP BY 1
) f ON f.auction_id = v.auction_id
GROUP BY 1, 2, 3, 4, 6, 7 ORDER BY 1, 2, 4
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
    SELECT fill_id, sum(t.quantity) AS contracts, bool_or(b.small OR s.small) AS small
    FROM standing t
    LEFT JOIN sent b ON b.order_id = t.buy_order_id
    LEFT JOIN sent s ON s.order_id = t.sell_order_id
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
