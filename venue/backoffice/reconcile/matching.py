"""Pairs a firm's fills with the venue's, each with one at most.

A fill with the venue's trade ID or ExecID is that trade or none. Any other is paired by what it
states: first all those that agree in everything, so that a near miss cannot take an exact match's
partner, and then those that differ in one thing.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import Any

from venue.backoffice.reconcile.fills import TERMS, Fill

#: The file's fill and the venue's. Either may be missing.
Pair = tuple[Fill | None, Fill | None]
Key = tuple[str, ...]

_ORDER = ("order_id", "clordid")
_TERMS = ("day", "symbol", "side", "quantity", "price", "account")
_MAY_DIFFER = ("day", "account", "price", "quantity", "side")
_IDENTITY = ("trade_id", "exec_id", "clordid", "symbol", "side", "quantity", "price", "account")
_compared = attrgetter(*TERMS[:-1], "day")
MISSING_AT_VENUE, BUSTED_AT_VENUE = "missing_at_venue", "busted_at_venue"
MISSING_IN_FILE = "missing_in_file"


def differences(theirs: Fill | None, ours: Fill | None) -> list[str]:
    """The kinds of break between the two."""
    if theirs is None or ours is None:
        return [MISSING_IN_FILE if theirs is None else MISSING_AT_VENUE]
    if ours.busted:
        return [BUSTED_AT_VENUE]
    if (stated := _compared(theirs)) == (recorded := _compared(ours)):
        return []
    return [
        name
        for name, one, other in zip(TERMS, stated, recorded, strict=True)
        if one is not None and one != other
        if name != "account" or not _is_respelt(str(one), str(other))
        if name != "date" or is_misdated(theirs, ours)
    ]


def is_misdated(theirs: Fill, ours: Fill) -> bool:
    """A firm may go by the calendar, and its times may be those of another zone."""
    if theirs.day is None or ours.clock_day is None or theirs.day == ours.day:
        return False
    return abs((theirs.day - ours.clock_day).days) > (1 if theirs.clock_day else 0)


def _is_respelt(account: str, recorded: str) -> bool:
    """A spreadsheet drops leading zeros, an export guards a formula with a quote, and a table's
    cells are read without the spaces around them."""
    if account.isdigit() and account == recorded.strip().lstrip("0"):
        return True
    return account in (recorded.strip(), f"'{recorded}".strip())


def cancel(fills: list[Fill], cancels: list[Fill]) -> tuple[list[Fill], list[Fill]]:
    """What is left of each, once every cancel has taken back a fill that is like it."""
    groups: dict[Key, list[Fill]] = defaultdict(list)
    for each in cancels:
        groups[tuple(name for name in _IDENTITY if getattr(each, name) is not None)].append(each)
    unused: list[Fill] = []
    for key, group in groups.items():
        _, left, fills = _pair_by(key, group, fills)
        unused += left
    return fills, unused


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


def with_shares(
    pairs: list[Pair], shares_in: Callable[[list[Fill]], dict[Fill, list[Fill]]]
) -> list[Pair]:
    """Pairs the breaks again, since a file may have a split fill whole or share by share."""
    agreed: list[Pair] = []
    theirs: list[Fill] = []
    ours: list[Fill] = []
    for one, other in pairs:
        if differences(one, other):
            theirs += [one] if one else []
            ours += [other] if other else []
        else:
            agreed.append((one, other))
    if not (theirs and (shares := shares_in(ours))):
        return pairs
    # Shares have the same IDs, and so are paired in order.
    theirs.sort(key=_share_order)
    whole_of = {share: whole for whole, parts in shares.items() for share in parts}
    by_share = {
        whole_of[share]
        for fill, share in pair_up(theirs, [it for parts in shares.values() for it in parts])
        if fill and share and fill.quantity != whole_of[share].quantity
    }
    ours = [
        part
        for it in ours
        for part in (sorted(shares[it], key=_share_order) if it in by_share else [it])
    ]
    return [*agreed, *pair_up(theirs, ours)]


def _share_order(fill: Fill) -> tuple[str, int]:
    return (fill.account or "").lstrip("'0 ").rstrip(), fill.quantity or 0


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
