"""A book as market data shows it, and how it differs from a moment ago.

A book is read and compared once, however many follow it. What a subscriber of some depth is told
then takes time for the levels that changed, and not for those that it holds.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from venue.engine import Engine
from venue.fix.encode.compose import Values
from venue.fix.text.vocabulary import BID, IMBALANCE, LOCAL, NATIONAL, OFFER, OPENING
from venue.model.dates import utc_stamp
from venue.model.events import OrderExposed
from venue.model.instruments import is_stock
from venue.model.orders import Side
from venue.model.prices import format_cents, format_e4

NEW, CHANGE, DELETE = "0", "1", "2"
ALL_LEVELS = 10**9
_MORE = {Side.BUY: "P", Side.SELL: "Q"}
_EXPECTED, _CONSOLIDATED_BEST = "3", "D"
_LETTERS = {BID: "B", OFFER: "O"}


class Ladder:
    """The prices of one side, best first, and their sizes."""

    def __init__(self, entry_type: str, book_number: int, levels: Sequence[tuple[int, int]]):
        self.entry_type, self._book_number = entry_type, book_number
        self.sizes = dict(levels)
        self.prices = list(self.sizes)
        self.ranks = dict(zip(self.prices, range(len(levels)), strict=True))

    def shows(self, price: int, depth: int) -> bool:
        return self.ranks.get(price, depth) < depth

    def entry(self, price: int, depth: int) -> Values:
        """The top of a book has no ID, and FIX then has each entry replace the last."""
        position = self.ranks[price] + 1
        values = {269: self.entry_type, 270: format_cents(price), 271: self.sizes[price]}
        if depth == 1:
            return values
        name = f"{self._book_number}{_LETTERS[self.entry_type]}{price}"
        return values | {278: name, 299: name, 290: position, 1023: position}


class View(NamedTuple):
    ladders: tuple[Ladder, ...]
    #: What there is only one of, by entry type: the expected opening price and imbalance, and the
    #: national best bid and offer.
    singles: dict[str, Values]

    def entries(self, depth: int) -> Iterator[Values]:
        for ladder in self.ladders:
            yield from (ladder.entry(price, depth) for price in ladder.prices[:depth])
        yield from self.singles.values()


def read(
    engine: Engine,
    book: str,
    is_reversed: bool,
    number: int,
    depth: int,
    with_opening: bool,
    with_nbbo: bool,
) -> View:
    """`number` goes into the entries' IDs, which must differ from those of other books."""
    bids, offers = engine.depth(book, depth)
    if is_reversed:
        bids, offers = ([(-price, size) for price, size in side] for side in (offers, bids))
    opening = _opening(engine, book) if with_opening and book in engine.listed() else ()
    nbbo = _nbbo(engine, book) if with_nbbo else ()
    ladders = Ladder(BID, number, bids), Ladder(OFFER, number, offers)
    return View(ladders, {entry[269]: entry for entry in (*nbbo, *opening)})


def scope_of(entry: Values) -> str | None:
    """None for what is neither a bid nor an offer."""
    if entry[269] not in _LETTERS:
        return None
    return NATIONAL if entry.get(276) else LOCAL


class Change:
    def __init__(self, before: View, after: View) -> None:
        self._before, self._after = before, after
        self._sides = [
            (old, new, {price for price, _ in old.sizes.items() ^ new.sizes.items()})
            for old, new in zip(before.ladders, after.ladders, strict=True)
        ]

    def entries(self, depth: int) -> list[Values]:
        """Each position holds as its entry is applied. Deletions come first, so that a subscriber
        never holds more levels than it asked for."""
        entries = [it for side in self._sides for it in _side_changes(*side, depth)]
        old, new = self._before.singles, self._after.singles
        entries += (_deleted(it) for kind, it in old.items() if kind not in new)
        for kind, entry in new.items():
            if entry != old.get(kind):
                entries.append(entry | {279: CHANGE if kind in old else NEW})
        return sorted(entries, key=lambda entry: entry[279] != DELETE)


def exposure(event: OrderExposed) -> Values:
    """It is news and no part of the book, so nothing deletes it."""
    entry = _imbalance(event.price_cents, event.quantity, event.terms.side)
    return entry | {279: NEW, 126: utc_stamp(event.ends_ns), 58: "EXPOSED"}


def _side_changes(old: Ladder, new: Ladder, changed: set[int], depth: int) -> Iterator[Values]:
    # Each price that comes or goes moves the others by one place, and may take one over the edge.
    edge = slice(max(0, depth - len(changed)), depth)
    moved = changed.union(old.prices[edge], new.prices[edge])
    gone = [it for it in moved if old.shows(it, depth) and not new.shows(it, depth)]
    is_top_replaced = depth == 1 and old.prices and new.prices
    if not is_top_replaced:
        for price in sorted(gone, key=old.ranks.__getitem__, reverse=True):
            yield _deleted(old.entry(price, depth))
    for price in sorted((it for it in moved if new.shows(it, depth)), key=new.ranks.__getitem__):
        if not old.shows(price, depth):
            yield new.entry(price, depth) | {279: CHANGE if is_top_replaced else NEW}
        elif price in changed:
            yield new.entry(price, depth) | {279: CHANGE}


def _deleted(entry: Values) -> Values:
    return {tag: entry.get(tag) for tag in (269, 270, 276, 278, 290, 1023)} | {279: DELETE}


def _imbalance(price_cents: int, size: int, side: Side) -> Values:
    return {269: IMBALANCE, 270: format_cents(price_cents), 271: size, 277: _MORE[side]}


def _nbbo(engine: Engine, symbol: str) -> Iterator[Values]:
    """It has no sizes, as a feed need not give any."""
    if is_stock(symbol):
        prices, written = engine.stock(symbol).nbbo_e4, format_e4
    else:
        prices, written = engine.nbbo(symbol), format_cents
    for entry_type, price in zip((BID, OFFER), prices, strict=True):
        if price is not None:
            yield {269: entry_type, 270: written(price), 276: _CONSOLIDATED_BEST}


def _opening(engine: Engine, symbol: str) -> Iterator[Values]:
    if expected := engine.expected_opening(symbol):
        price = expected.price_cents
        yield {269: OPENING, 270: format_cents(price), 271: expected.matched, 286: _EXPECTED}
        if expected.imbalance:
            side = Side.BUY if expected.imbalance > 0 else Side.SELL
            yield _imbalance(price, abs(expected.imbalance), side) | {58: "OPENING"}
