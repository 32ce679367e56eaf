"""Rejects: every order, cancel, replace, quote and message that the venue refused."""

from sqlalchemy import Connection, select

from venue.backoffice.queries.listing import Listing, Search, dated, equal, timed
from venue.backoffice.queries.values import Row
from venue.backoffice.queries.viewer import Viewer
from venue.model.text import readable
from venue.store.reading import messages
from venue.store.tables import rejects

_r = rejects.c

REJECTS = Listing(
    "rejects",
    "What the venue refused, with the code and the text that it sent back.",
    lambda viewer: select(rejects),
    key=(_r.time, _r.reject_id),
    conditions=dated(_r.trade_date)
    | timed(rejects)
    | equal(underlying=_r.underlying, symbol=_r.symbol, auction=_r.auction_id, code=_r.code)
    | equal(session=_r.session, order=_r.order_id, reject=_r.reject_id),
    parties=(equal(member=_r.member) | {"clordid": _r.clordid.in_},),
)


def reject_record(connection: Connection, viewer: Viewer, reject_id: int) -> Row:
    """A reject with the message that was refused, if that came from the same session."""
    reject = Search(REJECTS, viewer, {"reject": reject_id}).one(connection, f"reject {reject_id}")
    origin = select(_r.journal_id, _r.session).where(_r.reject_id == reject_id)
    received = messages.received(connection, *connection.execute(origin).one())
    return reject | {"received": received and readable(received)}
