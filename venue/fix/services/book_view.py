"""What one subscriber sees of one book, and how that differs from what it last saw."""

from collections.abc import Iterator
from typing import NamedTuple

from venue.engine import Engine
from venue.fix.encode.compose import Values
from venue.fix.services.requests import MarketData
from venue.fix.text.vocabulary import BID, IMBALANCE, OFFER, OPENING
from venue.model.dates import utc_stamp
from venue.model.events import OrderExposed
from venue.model.orders import Side
from venue.model.prices import format_cents

NEW, _CHANGE, _DELETE = "0", "1", "2"
_MORE = {Side.BUY: "P", Side.SELL: "Q"}
_EXPECTED = "3"
_ALL_LEVELS = 10**9


class Entry(NamedTuple):
    entry_type: str
    price_cents: int
    size: int
    #: Of an imbalance.
    side: Side | None = None

    def values(self) -> Values:
        values = {269: self.entry_type, 270: format_cents(self.price_cents), 271: self.size}
        if self.side:
            values |= {277: _MORE[self.side], 58: "OPENING"}
        return (values | {286: _EXPECTED}) if self.entry_type == OPENING else values


#: By entry type, and in a view of several levels by price too. Bids and offers are best first.
View = dict[tuple[str, int | None], Entry]


def view(engine: Engine, book: str, is_reversed: bool, request: MarketData) -> View:
    wanted, by_price = request.entry_types, request.depth != 1
    bids, offers = engine.depth(book, request.depth or _ALL_LEVELS)
    sign, sides = (-1, (offers, bids)) if is_reversed else (1, (bids, offers))
    seen: View = {
        (entry_type, price if by_price else None): Entry(entry_type, sign * price, size)
        for entry_type, levels in zip((BID, OFFER), sides, strict=True)
        if entry_type in wanted
        for price, size in levels
    }
    if (OPENING in wanted or IMBALANCE in wanted) and book in engine.listed():
        seen |= {
            (it.entry_type, None): it for it in _opening(engine, book) if it.entry_type in wanted
        }
    return seen


def changes(before: View, after: View) -> Iterator[Values]:
    """Deletions come first, so that a subscriber never holds more levels than it asked for."""
    for key, old in before.items():
        if key not in after:
            yield {279: _DELETE, 269: old.entry_type, 270: format_cents(old.price_cents)}
    for key, new in after.items():
        if new != before.get(key):
            yield new.values() | {279: _CHANGE if key in before else NEW}


def exposure(event: OrderExposed) -> Values:
    """Like a trade, it is news and no part of the book, so nothing deletes it."""
    entry = Entry(IMBALANCE, event.price_cents, event.quantity, event.order.terms.side)
    return entry.values() | {279: NEW, 126: utc_stamp(event.ends_ns), 58: "EXPOSED"}


def _opening(engine: Engine, symbol: str) -> Iterator[Entry]:
    if expected := engine.expected_opening(symbol):
        yield Entry(OPENING, expected.price_cents, expected.matched)
        if expected.imbalance:
            side = Side.BUY if expected.imbalance > 0 else Side.SELL
            yield Entry(IMBALANCE, expected.price_cents, abs(expected.imbalance), side)
