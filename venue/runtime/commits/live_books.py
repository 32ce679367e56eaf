"""Copies the books to the database for the console, a bounded number at a time."""

import json
from itertools import islice

from venue.engine import Engine
from venue.engine.core.strategy import strategy_legs
from venue.model.instruments import parse_osi, underlying_of
from venue.model.prices import format_cents
from venue.store.writing import batch
from venue.store.writing.bulk import Row, Write

_LEVELS = 5
BOOKS_PER_S = 200


class LiveBooks:
    def __init__(self) -> None:
        #: A dict, for its order: the book that has waited longest comes first.
        self._stale: dict[str, None] = {}

    def note(self, changed: set[str]) -> None:
        self._stale.update(dict.fromkeys(changed))

    def writes(self, engine: Engine, count: int = 50) -> list[tuple[Write, Row]]:
        writes: list[tuple[Write, Row]] = []
        for name in list(islice(self._stale, count)):
            del self._stale[name]
            sides = [
                [(format_cents(price_cents), size) for price_cents, size in side]
                for side in engine.depth(name, _LEVELS)
            ]
            if any(sides):
                is_complex = parse_osi(name) is None
                symbol = strategy_legs(name)[0].symbol if is_complex else name
                bids, offers = map(json.dumps, sides)
                row = batch.BOOK.row(
                    symbol=name,
                    underlying=underlying_of(symbol),
                    is_complex=is_complex,
                    bids=bids,
                    offers=offers,
                )
                writes.append((batch.BOOK, row))
            else:
                writes.append((batch.DROP_BOOK, batch.DROP_BOOK.row(symbol=name)))
        return writes
