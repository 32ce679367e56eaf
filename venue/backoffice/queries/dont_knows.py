"""Don't Know Trades: the execution reports that members have disputed."""

from sqlalchemy import Text, cast, select

from venue.backoffice.queries.listing import Listing, dated, equal, timed
from venue.store.reading.trades import is_busted
from venue.store.tables import dont_knows, executions, orders

_d, _e = dont_knows.c, executions.c
# A member may write any IDs, and must learn nothing of another's orders by it.
_TRADE_ID = (
    select(_e.trade_id)
    .join_from(executions, orders, orders.c.order_id == _e.order_id)
    .where(_e.order_id == _d.order_id, cast(_e.exec_id, Text) == _d.exec_id)
    .where(orders.c.member == _d.member)
    .correlate(dont_knows)
    .scalar_subquery()
)

DONT_KNOWS = Listing(
    "dont-knows",
    "The execution reports that members dispute (35=Q), in their own words. A trade stands until "
    "an operator busts or corrects it.",
    lambda viewer: select(
        dont_knows, _TRADE_ID.label("trade_id"), is_busted(_TRADE_ID).label("busted")
    ),
    key=(_d.time, _d.dont_know_id),
    conditions=dated(_d.trade_date)
    | timed(dont_knows)
    | equal(symbol=_d.symbol, session=_d.session, order=_d.order_id),
    parties=(equal(member=_d.member),),
)
