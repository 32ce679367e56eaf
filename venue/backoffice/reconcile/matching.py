"""Pairs a firm's fills with the venue's, each with one at most.

A fill with the venue's trade ID or ExecID is that trade or none. Any other is paired by what it
states: first all those that agree in everything, so that a near miss cannot take an exact match's
partner, and then those that differ in one thing.
"""

from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter
from typing import Any

from venue.backoffice.reconcile.fills import Fill

#: The file's fill and the venue's. Either may be missing.
Pair = tuple[Fill | None, Fill | None]
Key = tuple[str, ...]

_ORDER = ("order_id", "clordid")
_TERMS = ("day", "symbol", "side", "quantity", "price", "account")
_MAY_DIFFER = ("account", "price", "quantity", "side")


def pair_up(theirs: list[Fill], ours: list[Fill]) -> Iterator[Pair]:
    groups: dict[tuple[Key, ...], list[Fill]] = defaultdict(list)
    plans: dict[Key, tuple[Key, ...]] = {}
    for fill in theirs:
        stated = _stated(fill)
        groups[plans.get(stated) or plans.setdefault(stated, _keys(stated))].append(fill)
    # Of two that are alike, the one that stands is taken first.
    ours = sorted(ours, key=attrgetter("busted"))
    for step in range(max(map(len, groups), default=0)):
        for keys in sorted(groups, key=lambda keys: (len(keys), -len(keys[0]))):
            if step < len(keys) and groups[keys]:
                pairs, groups[keys], ours = _pair_by(keys[step], groups[keys], ours)
                yield from pairs
    yield from ((fill, None) for group in groups.values() for fill in group)
    yield from ((None, fill) for fill in ours if not fill.busted)


def _stated(fill: Fill) -> Key:
    if fill.trade_id or fill.exec_id:
        identity = "trade_id" if fill.trade_id else "exec_id"
        return (identity, "side") if fill.side else (identity,)
    return tuple(name for name in (*_ORDER, *_TERMS) if getattr(fill, name) is not None)


def _keys(stated: Key) -> tuple[Key, ...]:
    """What must be equal at each step, from the surest to the loosest."""
    if stated[0] in ("trade_id", "exec_id"):
        return stated, stated[:1]
    # Where there is a ClOrdID, the column of order IDs may be the firm's own.
    order = tuple(name for name in _ORDER if name in stated)[-1:]
    terms = tuple(name for name in _TERMS if name in stated)
    keys = [order + terms]
    keys += [order + tuple(n for n in terms if n != name) for name in _MAY_DIFFER if name in terms]
    if order:
        # A replaced order has several ClOrdIDs, and the firm may have kept another of them.
        keys += [terms, order + tuple(name for name in terms if name not in _MAY_DIFFER)]
    return tuple(filter(None, keys))


def _pair_by(
    key: Key, theirs: list[Fill], ours: list[Fill]
) -> tuple[list[Pair], list[Fill], list[Fill]]:
    """The pairs, and what is left of each record."""
    key_of = attrgetter(*key)
    waiting: dict[Any, list[int]] = defaultdict(list)
    for index in reversed(range(len(ours))):
        waiting[key_of(ours[index])].append(index)
    pairs: list[Pair] = []
    unpaired, taken = [], set()
    for fill in theirs:
        if indexes := waiting.get(key_of(fill)):
            taken.add(index := indexes.pop())
            pairs.append((fill, ours[index]))
        else:
            unpaired.append(fill)
    return pairs, unpaired, [fill for index, fill in enumerate(ours) if index not in taken]
