"""What the whole market hears: auction notices, halts, the open and the close."""

from venue.fix.dialects import Dialect
from venue.fix.encode.compose import compose
from venue.fix.encode.instruments import instrument, public_legs, side_value
from venue.model.dates import utc_stamp
from venue.model.events import AuctionImproved, AuctionStarted
from venue.model.prices import format_cents
from venue.model.state import AuctionKind


def notice(dialect: Dialect, event: AuctionStarted | AuctionImproved, time: str) -> str:
    """It names no member, account or capacity, and never a PIXL order's limit or the NWT."""
    terms = event.order.terms
    price = event.price_cents if isinstance(event, AuctionStarted) else event.stop_cents
    # A COLA is for what is left of its order.
    quantity = event.quantity if isinstance(event, AuctionStarted) else 0
    name = "PIXL"
    if isinstance(event, AuctionStarted) and event.kind is AuctionKind.COLA:
        name = "COLA AON" if terms.all_or_none else "COLA"
    wanted = instrument(terms.symbol, public_legs(terms.legs)) | {
        54: side_value(terms.side),
        38: quantity or terms.quantity,
        44: None if price is None else format_cents(price),
        126: utc_stamp(event.ends_ns),
        60: time,
    }
    return compose(dialect, "R", {131: event.auction_id, 146: [wanted], 58: name})


def halt(dialect: Dialect, symbol: str, halted: bool, time: str) -> str:
    status = {325: "Y", 326: "2" if halted else "3", 60: time}
    return compose(dialect, "f", instrument(symbol) | status)


def session_status(dialect: Dialect, is_open: bool) -> str:
    return compose(dialect, "h", {336: "1", 325: "Y", 340: "2" if is_open else "3"})
