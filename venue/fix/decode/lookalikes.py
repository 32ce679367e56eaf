"""Reads an order by its likeness to orders that were read in full.

An engine writes its orders with the same tags in the same order, and repeats most of their values.
An order has four parts that do not bear on each other's meaning: its ClOrdID, its series, its price
and the rest. If each of the last three has been read before, only look-ups are left to do. There
are no rules here. Whatever is new or wrong goes the full way, which judges it.
"""

import re
from collections.abc import Callable, Collection, Sequence
from operator import attrgetter, itemgetter
from typing import Any

from venue.fix.decode.forms import shape_of
from venue.fix.decode.instruments import InstrumentForm
from venue.model.orders import CLORDID_LENGTH_MAX, NewOrder
from venue.model.wire import DATA_AFTER, split

#: A session that goes past these is only read more slowly.
_LAYOUTS_MAX, _MESSAGE_LENGTH_MAX = 12, 1024
#: A memory that has grown to this is begun again.
_HABITS_MAX, _SERIES_MAX, _PRICES_MAX = 1024, 131_072, 65_536
_MSG_TYPE, _CLORDID, _PRICE, _NUMBER = "35", "11", "44", "34"
_SERIES_TAGS = shape_of(InstrumentForm).tags
_ANY = "[^\x01]*+"
_later_terms = attrgetter(*NewOrder.__slots__[NewOrder.__slots__.index("capacity") :])

# These are by the fields' whole text, which means the same on every session.
_series: dict[object, str] = {}
_prices_cents: dict[str, int] = {}


class _Layout:
    """The tags of a D or an AB, in one order."""

    def __init__(self, msg_type: str, tags: Sequence[str], read: Collection[str]) -> None:
        pieces: list[str] = []
        kept: list[str] = []
        for tag in tags:
            if tag == _MSG_TYPE:
                pieces.append(f"{tag}={msg_type}")
            elif tag == _CLORDID:
                pieces.append(f"{tag}=([^\x01]{{1,{CLORDID_LENGTH_MAX}}}+)")
                kept.append(tag)
            elif tag in read and tag != _NUMBER:
                pieces.append(f"({tag}={_ANY})")
                kept.append(tag)
            else:
                pieces.append(f"{tag}={_ANY}")
        self.match = re.compile("\x01".join([*pieces, ""])).fullmatch
        self.clordid, self.price = kept.index(_CLORDID), kept.index(_PRICE)
        #: A strategy's Symbol must agree with its legs, so it stays with the rest.
        named = _SERIES_TAGS if msg_type == "D" else ()
        self.series = _getter([at for at, tag in enumerate(kept) if tag in named])
        apart = {_CLORDID, _PRICE, *named}
        self.habit = itemgetter(*(at for at, tag in enumerate(kept) if tag not in apart))
        #: By the rest of a message, the order that it was last read as, and that one's later terms.
        self.habits: dict[object, tuple[NewOrder, tuple[Any, ...]]] = {}


class Lookalikes:
    """One session's."""

    def __init__(self) -> None:
        self._layouts: list[_Layout] = []

    def read(self, message: str) -> NewOrder | None:
        """None if the message must be read in full."""
        for layout in self._layouts:
            if match := layout.match(message):
                break
        else:
            return None
        found = match.groups()
        try:
            like, later_terms = layout.habits[layout.habit(found)]
            price_cents = _prices_cents[found[layout.price]]
            symbol = _series[layout.series(found)] if layout.series else like.symbol
        except KeyError:
            return None
        if price_cents <= 0 and not like.legs:
            return None
        clordid = found[layout.clordid]
        return NewOrder(
            like.session,
            like.member,
            clordid,
            symbol,
            like.side,
            like.quantity,
            price_cents,
            *later_terms,
        )

    def learn(self, message: str, order: NewOrder, read: Collection[str]) -> None:
        """`order` is what the full reading gave, and `read` the tags that could have changed it."""
        if order.price_cents is None or len(message) > _MESSAGE_LENGTH_MAX:
            return
        layout = next((each for each in self._layouts if each.match(message)), None)
        layout = layout or self._add_layout(message, read)
        if layout and (match := layout.match(message)):
            found = match.groups()
            _keep(layout.habits, layout.habit(found), (order, _later_terms(order)), _HABITS_MAX)
            _keep(_prices_cents, found[layout.price], order.price_cents, _PRICES_MAX)
            if layout.series:
                _keep(_series, layout.series(found), order.symbol, _SERIES_MAX)

    def _add_layout(self, message: str, read: Collection[str]) -> _Layout | None:
        if len(self._layouts) >= _LAYOUTS_MAX:
            return None
        pairs = split(message)
        tags = [tag for tag, _ in pairs]
        # A tag that comes twice must agree with itself, and a data field has a length to keep to.
        once = {_MSG_TYPE, _NUMBER, _CLORDID, _PRICE, *_SERIES_TAGS}
        if any(tags.count(tag) > 1 for tag in once) or not DATA_AFTER.keys().isdisjoint(tags):
            return None
        self._layouts.append(_Layout(dict(pairs)[_MSG_TYPE], tags, read))
        return self._layouts[-1]


def _getter(places: list[int]) -> Callable[[Sequence[str]], object] | None:
    return itemgetter(*places) if places else None


def _keep(memory: dict[Any, Any], key: object, value: object, size_max: int) -> None:
    if len(memory) >= size_max and key not in memory:
        memory.clear()
    memory[key] = value
