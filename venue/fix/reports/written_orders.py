"""The orders in a message as they were written, however badly, for answers that must name them."""

from collections.abc import Sequence

Pairs = Sequence[tuple[str, str]]

CHANGES = ("F", "G", "AC")
#: By MsgType, the group that holds a PIXL's two orders.
_GROUPS = {"s": "552", "E": "73", "EB": "73"}
NEW_ORDERS = ("D", "AB", *_GROUPS)

_OF_A_SIDE = frozenset({"11", "54", "38", "1"})
_SERIES = frozenset({"55", "48", "167", "461", "200", "201", "202", "205", "541"})
_OWN = {"552": _OF_A_SIDE, "73": _OF_A_SIDE | _SERIES | {"67"}}
#: Where a D or an AB gives what its initiating order has of its own.
_INITIATING = {"20001": "11", "20003": "1"}


def written_orders(pairs: Pairs) -> list[dict[str, str]]:
    """Each new order's fields by tag: none, one, or a PIXL's two."""
    first = {tag: value for tag, value in reversed(pairs) if value}
    msg_type = first.get("35", "")
    if msg_type in _GROUPS:
        return _entries(pairs, _GROUPS[msg_type])
    if msg_type not in NEW_ORDERS:
        return []
    if "11" not in first or "20001" not in first:
        return [first]
    shared = {tag: value for tag, value in first.items() if tag not in ("11", "54", "1")}
    return [first, shared | {own: first[tag] for tag, own in _INITIATING.items() if tag in first}]


def _entries(pairs: Pairs, group: str) -> list[dict[str, str]]:
    """A tag that an entry already has begins the next, so a wrong count loses no order."""
    shared: dict[str, str] = {}
    entries: list[dict[str, str]] = [{}]
    is_open = all(tag != group for tag, _ in pairs)
    for tag, value in pairs:
        is_open = is_open or tag == group
        if not is_open or tag not in _OWN[group]:
            shared.setdefault(tag, value)
        elif tag in entries[-1] and (tag == "11" or tag == next(iter(entries[-1]))):
            entries.append({tag: value})
        else:
            entries[-1].setdefault(tag, value)
    for entry in entries[:2]:
        shared |= {tag: entry[tag] for tag in _SERIES & entry.keys() - shared.keys()}
    return [shared | entry for entry in entries[:2]]
