"""Orders, and each order's whole life with the FIX messages that made it."""

from sqlalchemy import Connection, Numeric, cast, func, select

from venue.backoffice.queries import cursor
from venue.backoffice.queries.listing import Listing, Query, Search, equal
from venue.backoffice.queries.order_links import (
    in_auction,
    in_series,
    in_strategy,
    sender,
    strategy_of,
)
from venue.backoffice.queries.rejects import REJECTS
from venue.backoffice.queries.time_bounds import time_bounds, unweighed_dates
from venue.backoffice.queries.trades import of_underlying
from venue.backoffice.queries.values import Row, fetch
from venue.backoffice.queries.viewer import Viewer
from venue.model.text import readable
from venue.store.reading import messages
from venue.store.tables import executions, legs, orders, route_steps

#: A market maker's order may be replaced or filled without end, so a history is paged too.
HISTORY_PAGE = 200
ROUTE_STEPS_MAX = 2_000
_ASKED_FOR = ("accepted", "replaced", "cancelled", "pending_cancel", "pending_replace")


def _query(viewer: Viewer) -> Query:
    o = orders.c
    return select(
        *o["order_id", "trade_date", "time", "member", "session", "clordid", "first_clordid"],
        *o["kind", "underlying", "symbol"],
        strategy_of(o.order_id, o.is_complex).label("strategy"),
        *o["side", "quantity", "price", "status", "filled", "leaves"],
        cast(o.notional / func.nullif(o.filled, 0), Numeric).label("average_price"),
        *o["capacity", "account", "time_in_force", "iso", "all_or_none", "do_not_auction"],
        *o["open_close", "clearing_firm", "reversal_marking", "auction_id"],
        *o["trigger_price", "elected", "expire_date", "expire_time", "min_quantity"],
        *o["display_quantity", "shown"],
        o.post_only.is_(True).label("post_only"),
        *o["self_trade", "self_trade_id", "routing", "routed", "directed_to", "bound"],
    )


ORDERS = Listing(
    "orders",
    "Accepted orders as they now stand. A side of a quote appears once it has traded.",
    _query,
    key=(orders.c.time, orders.c.order_id),
    conditions=unweighed_dates(orders)
    | equal(session=orders.c.session, side=orders.c.side, order_kind=orders.c.kind)
    | {
        "underlying": lambda ticker: of_underlying(orders.c.symbol, ticker),
        "symbol": in_series(orders.c.symbol, orders.c.order_id),
        "strategy": in_strategy(orders.c.symbol, orders.c.order_id),
        "auction": in_auction,
        "status": lambda word: orders.c.leaves > 0 if word == "live" else orders.c.status == word,
    },
    parties=(sender(),),
    hints=time_bounds(orders),
)

_HISTORY = Listing(
    "history",
    "The execution reports of one order, which the viewer is known to own.",
    lambda viewer: select(*(column for column in executions.c if column.name != "order_id")),
    key=(executions.c.exec_id,),
    conditions=equal(order=executions.c.order_id),
)


def order_record(
    connection: Connection, viewer: Viewer, order_id: int, after: str | None = None
) -> Row:
    """An order with its legs, a page of its history, and its refused cancels and replaces."""
    this = {"order": order_id}
    order = Search(ORDERS, viewer, this).one(connection, f"order {order_id}")
    history = Search(_HISTORY, viewer, this).page(connection, HISTORY_PAGE, after)
    written = select(*legs.c["symbol", "side", "ratio", "marking", "ref_id", "open_close"])
    return order | {
        "legs": fetch(connection, written.where(legs.c.order_id == order_id).order_by("number")),
        "history": _with_messages(connection, order_id, history.items),
        "routes": _routes(connection, order_id, after, history.next),
        "next": history.next,
        "rejects": Search(REJECTS, viewer, this).page(connection, HISTORY_PAGE).items,
    }


def _routes(
    connection: Connection, order_id: int, after: str | None, next: str | None
) -> list[Row]:
    """The steps of routing that lie among one page of a history."""
    r = route_steps.c
    steps = select(
        *r[
            "after_exec_id",
            "time",
            "kind",
            "market",
            "price",
            "quantity",
            "filled",
            "exposed_until",
        ]
    ).where(r.order_id == order_id)
    if after:
        steps = steps.where(r.after_exec_id >= cursor.decode(after, _HISTORY.key)[0])
    if next:
        steps = steps.where(r.after_exec_id < cursor.decode(next, _HISTORY.key)[0])
    return fetch(connection, steps.order_by(r.step_id).limit(ROUTE_STEPS_MAX))


def _with_messages(connection: Connection, order_id: int, steps: list[Row]) -> list[Row]:
    """Adds what the venue sent at each step, and what it received from the order's own session.

    The journal entry behind a fill or a cancel is often another member's order, which must not
    be shown with this one.
    """
    session = connection.scalars(
        select(orders.c.session).where(orders.c.order_id == order_id)
    ).one()
    unshown = {int(step["journal_id"]) for step in steps if step["kind"] in _ASKED_FOR}
    for step in steps:
        journal_id = int(step["journal_id"])
        received = (
            messages.received(connection, journal_id, session) if journal_id in unshown else None
        )
        unshown.discard(journal_id)
        sent = messages.sent(connection, session, journal_id, int(step["exec_id"]))
        step["received"] = received and readable(received)
        step["sent"] = sent and readable(sent)
    return steps
