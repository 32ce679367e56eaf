"""A message as a list of fields, which is how the edge sees it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import filterfalse

from venue.files.dictionary import Slot
from venue.fix.dialects import Dialect
from venue.fix.spec.layout import tags_in
from venue.model.wire import split

Pairs = Sequence[tuple[str, str]]

#: By MsgType, the group that holds a PIXL's two orders.
_GROUPS = {"s": "552", "E": "73", "EB": "73"}
#: What is longer than these is judged afresh each time, and a full memory is begun again.
_LENGTH_MAX, _REMEMBERED_MAX = 128, 4096


class Passed:
    """Fields that have been judged, and found good. Most of a message's repeat the last one's."""

    def __init__(self) -> None:
        self._fields: set[tuple[str, str]] = set()

    def others(self, pairs: Pairs) -> Iterator[tuple[str, str]]:
        return filterfalse(self._fields.__contains__, pairs)

    def add(self, pair: tuple[str, str]) -> None:
        if len(self._fields) >= _REMEMBERED_MAX:
            self._fields.clear()
        if len(pair[1]) <= _LENGTH_MAX:
            self._fields.add(pair)


def counts_in(layout: Iterable[Slot]) -> Iterator[str]:
    """The tags that count groups. With a message's tags, their values give its whole structure."""
    for slot in layout:
        if slot.members:
            yield str(slot.tag)
            yield from counts_in(slot.members)


@lru_cache(maxsize=1)
def pairs_of(message: str) -> Pairs:
    """A message is read for its tags, and then straight away for its echoes."""
    return split(message)


def joined(pairs: Iterable[tuple[str, str]]) -> str:
    return "".join([f"{tag}={value}\x01" if tag else f"{value}\x01" for tag, value in pairs])


def fields_with(tags: Iterable[int]) -> re.Pattern[str]:
    """Finds them whole, in text that has no data field."""
    return re.compile(f"(?<![^\x01])(?:{'|'.join(map(str, tags))})=[^\x01]*\x01")


def orders_in(
    dialect: Dialect, written: Pairs, meanings: Mapping[str, str]
) -> list[tuple[str, dict[str, str]]]:
    """Each order of a cross or a list, or else the whole message: its ClOrdID, and its own and
    shared fields as the client wrote them. `meanings` has the venue's tags for the client's.

    No layout places a client's own tag, so it belongs to the entry in which it stands. The group
    ends at the first field that is known to be the message's.
    """
    meant = fields = dict(reversed(written))
    if meanings:
        meant = fields | {ours: fields[tag] for tag, ours in meanings.items() if tag in fields}
    msg_type = meant.get("35", "")
    group = _GROUPS.get(msg_type)
    if group not in meant or not dialect.has(msg_type):
        order, contra = (meant.get("11", ""), fields), meant.get("20001")
        return [order, (contra, fields)] if contra else [order]
    outside = _outside(dialect, msg_type)
    shared: dict[str, str] = {}
    entries: list[tuple[dict[str, str], dict[str, str]]] = []
    is_open, first = False, None
    for theirs, text in written:
        tag = meanings.get(theirs, theirs)
        is_open = is_open and tag not in outside
        if is_open:
            if first in (None, tag):
                first = tag
                entries.append(({}, {}))
            entries[-1][0].setdefault(theirs, text)
            entries[-1][1].setdefault(tag, text)
        else:
            shared.setdefault(theirs, text)
            is_open = tag == group
    return [(ours.get("11", ""), shared | own) for own, ours in entries[:2]]


@cache
def _outside(dialect: Dialect, msg_type: str) -> frozenset[str]:
    layout = dialect.layout(msg_type)
    (group,) = (slot for slot in layout if str(slot.tag) == _GROUPS[msg_type])
    return frozenset(map(str, {slot.tag for slot in layout} - {*tags_in(group.members)}))
