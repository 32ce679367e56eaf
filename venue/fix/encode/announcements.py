"""What the whole market hears: auction notices, halts, the open and the close."""

from venue.engine import Engine
from venue.fix.dialects import Dialect
from venue.fix.encode.compose import Values, compose
from venue.fix.encode.instruments import instrument, public_legs, side_value
from venue.model.dates import utc_stamp
from venue.model.events import AuctionImproved, AuctionStarted
from venue.model.instruments import underlying_of
from venue.model.prices import format_cents
from venue.model.state import AuctionKind, TradingDay

HALTED, _RESUMED, PRE_OPEN = "2", "3", "21"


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


def halt(dialect: Dialect, symbol: str, halted: bool, engine: Engine, time: str) -> list[str]:
    """Where orders are taken in a halt, a second status says that it is a pre-open."""
    if not halted and underlying_of(symbol) in engine.halted():
        return []  # The series stays halted with its class.
    day = engine.day
    takes_orders = engine.market.opening == "auction" and (day.is_open or day.is_pre_open)
    statuses = ([HALTED, PRE_OPEN] if takes_orders else [HALTED]) if halted else [_RESUMED]
    fields = instrument(symbol) | {325: "Y", 60: time}
    return [compose(dialect, "f", fields | {326: status}) for status in statuses]


def day_status(day: TradingDay) -> Values:
    if day.is_pre_open:
        return {336: "1", 340: "4", 342: day.open_ns and utc_stamp(day.open_ns)}
    return {336: "1", 340: "2" if day.is_open else "3"}


def session_status(dialect: Dialect, day: TradingDay) -> str:
    return compose(dialect, "h", day_status(day) | {325: "Y"})


def kill_switch(dialect: Dialect, blocked: bool, now_ns: int) -> str:
    """PHLX's notice. The standard has none."""
    return compose(dialect, "r", {37: now_ns, 530: "2" if blocked else "8", 531: "K"})
