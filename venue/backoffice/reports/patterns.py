"""The patterns of conduct that surveillance looks for (Rule 707).

A pattern's query gives one row for each incident from :since to :last, with its member,
trade_date, time, evidence (a JSON array of [kind, ID]), subject (the accounts concerned, where a
pattern is counted for each pair of them) and whether it is suspect. Thresholds are parameters.
"""

from typing import NamedTuple

from venue.model.codes import Code
from venue.store.reading.trades import STANDING


class Pattern(NamedTuple):
    name: str
    title: str
    rule: str
    #: The field of `Thresholds` that its count must reach.
    threshold: str
    #: Filled with the count, its plural `s`, the occasions, the accounts and the thresholds.
    summary: str
    incidents: str
    #: The field of `Thresholds` that gives the least percentage of occasions to be suspect.
    percent: str | None = None


def _rejected_responses(code: Code) -> str:
    # A replace need not name the auction, but the order that it would have changed does.
    return f"""
    SELECT r.member, r.trade_date, r.time, '{{}}'::text[] AS subject, true AS suspect,
        jsonb_build_array(
            jsonb_build_array('auction', coalesce(o.auction_id, r.auction_id)),
            jsonb_build_array('reject', r.reject_id)
        ) AS evidence
    FROM rejects r LEFT JOIN orders o USING (order_id)
    WHERE r.code = '{code}' AND r.trade_date BETWEEN :since AND :last
    """


# A quote has a row in orders only if it has traded.
_EARLY_ENDS = """
SELECT a.ended_by_member AS member, a.trade_date, a.time, '{}'::text[] AS subject, true AS suspect,
    jsonb_build_array(
        jsonb_build_array('auction', a.auction_id), jsonb_build_array('order', o.order_id)
    ) AS evidence
FROM auctions a LEFT JOIN orders o ON o.order_id = a.ended_by_order_id
WHERE a.end_reason = 'stop_crossed' AND a.ended_by_member IS NOT NULL
    AND a.trade_date BETWEEN :since AND :last
"""

# `position` is what the order would really buy and sell, however its strategy was written.
_SPLIT_ORDERS = """
WITH pieces AS (
    SELECT a.auction_id, a.member, a.trade_date, a.time, o.account,
        CASE WHEN o.is_complex THEN (
            SELECT string_agg(concat(l.symbol, ':', l.ratio, l.side = o.side), '' ORDER BY l.symbol)
            FROM legs l WHERE l.order_id = o.order_id
        ) ELSE o.symbol || o.side END AS position
    FROM auctions a JOIN orders o USING (order_id)
    WHERE a.kind <> 'cola' AND a.cancel_code IS NULL AND a.trade_date BETWEEN :since AND :last
), gaps AS (
    SELECT *, extract(epoch FROM time - lag(time) OVER alike) AS gap_seconds FROM pieces
    WINDOW alike AS (PARTITION BY member, trade_date, account, position ORDER BY time, auction_id)
), runs AS (
    SELECT *, count(*) FILTER (WHERE gap_seconds > :split_gap_seconds) OVER alike AS run FROM gaps
    WINDOW alike AS (PARTITION BY member, trade_date, account, position ORDER BY time, auction_id)
)
SELECT member, trade_date, min(time) AS time, '{}'::text[] AS subject, true AS suspect,
    jsonb_agg(jsonb_build_array('auction', auction_id) ORDER BY time, auction_id) AS evidence
FROM runs GROUP BY member, trade_date, account, position, run HAVING count(*) >= :split_pieces
"""

# The accounts are those that crossed, and no account counts as one. Otherwise an allocation, or
# leaving it out, would hide the pattern. A complex cross is one incident, shown by its first leg.
_CUSTOMER_CROSSES = f"""
SELECT buy_member AS member, trade_date, time, subject, true AS suspect,
    jsonb_build_array(jsonb_build_array('trade', min(trade_id))) AS evidence
FROM {STANDING} t,
    LATERAL (
        SELECT coalesce(buy_account, '') AS buyer, coalesce(sell_account, '') AS seller FROM (
            SELECT t.buy_account, t.sell_account WHERE t.version IS NULL UNION ALL
            SELECT buy_account, sell_account FROM trade_versions
            WHERE trade_id = t.trade_id AND version = 0
        ) first
    ) b,
    LATERAL (SELECT ARRAY[least(buyer, seller), greatest(buyer, seller)] AS subject) s
WHERE kind = 'cross' AND trade_date BETWEEN :since AND :last
GROUP BY 1, 2, 3, 4, coalesce(package_id, trade_id)
"""

# An order's exposure begins when it is accepted or elected, and again when a replace changes its
# price or adds to it. A quote's entry is not stored, so one that was resting has no known age.
# It has no joins, which take quadratic time while a busy day's statistics are stale.
_UNEXPOSED_TRADES = f"""
WITH own AS (
    SELECT * FROM {STANDING} t
    WHERE trade_date BETWEEN :since AND :last AND buy_member = sell_member
        AND kind IN ('book', 'cbook', 'legging')
        AND ARRAY[buy_capacity, sell_capacity] && ARRAY['customer', 'professional']
        AND ARRAY[buy_capacity, sell_capacity] && ARRAY['firm', 'market_maker']
), steps AS (
    SELECT order_id, exec_id, time, kind, trade_id, liquidity,
        kind IN ('accepted', 'elected') OR kind = 'replaced' AND (
            price IS DISTINCT FROM lag(price) OVER terms OR quantity > lag(quantity) OVER terms
        ) AS begins
    FROM executions
    WHERE order_id = ANY (ARRAY(SELECT unnest(ARRAY[buy_order_id, sell_order_id]) FROM own))
    WINDOW terms AS (PARTITION BY order_id, kind IN ('accepted', 'replaced') ORDER BY exec_id)
), ages AS (
    SELECT trade_id, order_id, kind, coalesce(
        time - max(time) FILTER (WHERE begins) OVER (PARTITION BY order_id ORDER BY exec_id),
        CASE liquidity WHEN 'removed' THEN interval '0' END
    ) AS rested FROM steps
), too_soon AS (
    SELECT trade_id FROM own
    INTERSECT SELECT trade_id FROM ages WHERE kind IN ('fill', 'leg_fill') GROUP BY trade_id
    HAVING count(DISTINCT order_id) = 2 AND count(rested) = count(*)
        AND 1000 * extract(epoch FROM max(rested)) < :exposure_ms
)
SELECT buy_member AS member, trade_date, time, '{{}}'::text[] AS subject, true AS suspect,
    jsonb_build_array(jsonb_build_array('trade', min(trade_id))) AS evidence
FROM trades WHERE trade_id = ANY (ARRAY(SELECT trade_id FROM too_soon))
GROUP BY 1, 2, 3, coalesce(package_id, trade_id)
"""

# The feed's session stands in for a member.
_LATE_HALTS = f"""
SELECT session AS member, trade_date, time, '{{}}'::text[] AS subject, true AS suspect,
    jsonb_build_array(jsonb_build_array('reject', reject_id)) AS evidence
FROM rejects WHERE code = '{Code.LATE_HALT}' AND trade_date BETWEEN :since AND :last
"""

# One row for each COLA that a member took part in. A market order has no limit to be far from,
# so the far side of the cPBBO stands in.
_COLA_INTEREST = """
WITH interest AS (
    SELECT a.auction_id, a.trade_date, a.time, v.member, v.order_id,
        v.side = a.side OR :cola_far_cents <= 100 * CASE a.side
            WHEN 'buy' THEN v.price - coalesce(a.price, a.pbbo_offer)
            ELSE coalesce(a.price, a.pbbo_bid) - v.price END AS suspect
    FROM auctions a JOIN auction_events v USING (auction_id)
    WHERE a.kind = 'cola' AND v.kind IN ('response', 'joined')
        AND a.trade_date BETWEEN :since AND :last
)
SELECT member, trade_date, time, '{}'::text[] AS subject, bool_or(suspect) AS suspect,
    jsonb_build_array(jsonb_build_array('auction', auction_id))
        || jsonb_agg(jsonb_build_array('order', order_id) ORDER BY order_id) FILTER (WHERE suspect)
        AS evidence
FROM interest GROUP BY member, trade_date, time, auction_id
"""

PATTERNS = (
    Pattern(
        "own_response",
        "Responding to its own auction",
        "Rule 1080(n)(iii)",
        "own_responses",
        "sent {count} response{s} to an auction of its own",
        _rejected_responses(Code.RESPONSE_FROM_INITIATOR),
    ),
    Pattern(
        "oversize_responses",
        "Repeated oversize responses",
        "Rule 1080(n)(iv)",
        "oversize_responses",
        "sent {count} response{s} that came to more than the PIXL order's size",
        _rejected_responses(Code.RESPONSE_TOO_LARGE),
    ),
    Pattern(
        "early_ends",
        "Ending auctions early",
        "Rule 1080(n)(v)",
        "early_ends",
        "ended {count} auction{s} early by crossing the stop",
        _EARLY_ENDS,
    ),
    Pattern(
        "split_orders",
        "A PIXL order broken into pieces",
        "Rule 1080(n)(v)",
        "split_orders",
        "sent {count} run{s} of {split_pieces} or more PIXL orders for one account, instrument"
        " and side, at most {split_gap_seconds} s apart,",
        _SPLIT_ORDERS,
    ),
    Pattern(
        "customer_crosses",
        "Regular crosses between two accounts",
        "Rule 1080(c)(ii)(C)",
        "customer_crosses",
        "crossed {accounts} {count} time{s}",
        _CUSTOMER_CROSSES,
    ),
    Pattern(
        "cola_interest",
        "Same-side or far-off interest in COLAs",
        "SR-Phlx-2013-88",
        "cola_auctions",
        "sent same-side or far-off interest to {count} of the {occasions} COLAs that it joined",
        _COLA_INTEREST,
        percent="cola_percent",
    ),
    Pattern(
        "unexposed_trades",
        "Trading with its own customer too soon",
        "Rule 1080(c)(ii)(C)",
        "unexposed_trades",
        "made {count} trade{s} as principal with its own customer before either order had rested"
        " {exposure_ms} ms",
        _UNEXPOSED_TRADES,
    ),
    Pattern(
        "late_halts",
        "A halt whose trades were not busted",
        "SR-Phlx-2010-108, note 19",
        "late_halts",
        "sent {count} halt{s} for which the trades made meanwhile could not be busted",
        _LATE_HALTS,
    ),
)
