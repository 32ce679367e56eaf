"""A message as a list of fields, which is how the edge sees it."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from venue.fix.dialects import Dialect
from venue.fix.spec.layout import tags_in

Pairs = Sequence[tuple[str, str]]

#: By MsgType, the group that holds a PIXL's two orders.
_GROUPS = {"s": "552", "E": "73", "EB": "73"}


class WrittenOrder(NamedTuple):
    clordid: str
    #: Its own and those that it shares, as the client wrote them.
    fields: dict[str, str]


def joined(pairs: Iterable[tuple[str, str]]) -> str:
    return "".join([f"{tag}={value}\x01" if tag else f"{value}\x01" for tag, value in pairs])


def orders_in(dialect: Dialect, written: Pairs, pairs: Pairs) -> list[WrittenOrder]:
    """Each order of a cross or a list, or else the whole message. `pairs` is `written` translated.

    No layout places a client's own tag, so it belongs to the entry in which it stands. The group
    ends at the first field that is known to be the message's.
    """
    meant = dict(reversed(pairs))
    msg_type = meant.get("35", "")
    group = _GROUPS.get(msg_type)
    if group not in meant or not dialect.has(msg_type):
        fields = dict(reversed(written))
        clordids = [meant.get("11", ""), *filter(None, [meant.get("20001")])]
        return [WrittenOrder(clordid, fields) for clordid in clordids]
    outside = _outside(dialect, msg_type)
    shared: dict[str, str] = {}
    entries: list[tuple[dict[str, str], dict[str, str]]] = []
    is_open, first = False, None
    for (theirs, text), (tag, value) in zip(written, pairs, strict=True):
        is_open = is_open and tag not in outside
        if is_open:
            if first in (None, tag):
                first = tag
                entries.append(({}, {}))
            entries[-1][0].setdefault(theirs, text)
            entries[-1][1].setdefault(tag, value)
        else:
            shared.setdefault(theirs, text)
            is_open = tag == group
    return [WrittenOrder(ours.get("11", ""), shared | own) for own, ours in entries[:2]]


@cache
def _outside(dialect: Dialect, msg_type: str) -> frozenset[str]:
    layout = dialect.layout(msg_type)
    (group,) = (slot for slot in layout if str(slot.tag) == _GROUPS[msg_type])
    return frozenset(map(str, {slot.tag for slot in layout} - {*tags_in(group.members)}))
