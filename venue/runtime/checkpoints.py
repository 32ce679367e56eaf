"""What a replay starts from, as it is stored.

A checkpoint is compressed JSON. Its orders and ClOrdIDs, which a restart may have to write by the
million, follow on a second line in a briefer form. The first release wrote no second line.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import accumulate
from operator import attrgetter, sub
from typing import Any

import orjson

from venue.config import SessionSettings
from venue.model.market import Market
from venue.model.orders import NewOrder, Order, Status
from venue.model.state import EngineState, Finished, used_by
from venue.store import as_json
from venue.store.compression import compress, decompress

_TERMS = "terms."
_COLUMNS = (
    *(name for name in Order.__slots__ if name != "terms"),
    *(_TERMS + name for name in NewOrder.__slots__),
)


@dataclass(slots=True)
class Checkpoint:
    market: Market
    sessions: tuple[SessionSettings, ...]
    state: EngineState
    #: The `rules_digest` of the venue that wrote it. The first release kept none.
    rules: str | None = None


def without_secrets(sessions: tuple[SessionSettings, ...]) -> tuple[SessionSettings, ...]:
    secrets: dict[str, Any] = {"password_hash": None, "quickfix": {}}
    return tuple(session.model_copy(update=secrets) for session in sessions)


def dump_checkpoint(checkpoint: Checkpoint) -> bytes:
    state = checkpoint.state
    rest = replace(state, orders=[], clordids={})
    head = replace(checkpoint, sessions=without_secrets(checkpoint.sessions), state=rest)
    bulk = {
        "columns": _COLUMNS,
        "orders": list(map(attrgetter(*_COLUMNS), state.orders)),
        "clordids": {session: _by_end(used) for session, used in state.clordids.items()},
    }
    lines = as_json.dump(Checkpoint, head).encode(), orjson.dumps(bulk, default=tuple)
    return compress(b"\n".join(lines))


def load_checkpoint(packed: bytes) -> Checkpoint:
    head, _, second_line = decompress(packed).partition(b"\n")
    checkpoint = as_json.load(Checkpoint, head)
    if second_line:
        state, bulk = checkpoint.state, orjson.loads(second_line)
        state.orders = [_order(bulk["columns"], row) for row in bulk["orders"]]
        for session, groups in bulk["clordids"].items():
            used = state.clordids[session] = {}
            for end, clordids, steps in groups:
                used.update(used_by(clordids, accumulate(steps), end and Status(end)))
    return checkpoint


def _by_end(used: dict[str, Finished | None]) -> list[tuple[Status | None, list[str], list[int]]]:
    """Each OrderID is given as the step from the one before, which compresses to nearly nothing."""
    standing_for_none = []
    ended: dict[Status, tuple[list[str], list[int]]] = defaultdict(lambda: ([], []))
    for clordid, finished in used.items():
        if finished is None:
            standing_for_none.append(clordid)
        else:
            order_id, end = finished
            clordids, ids = ended[end]
            clordids.append(clordid)
            ids.append(order_id)
    groups = ((end, names, list(map(sub, ids, [0, *ids]))) for end, (names, ids) in ended.items())
    return [(None, standing_for_none, []), *groups]


def _order(columns: list[str], row: list[Any]) -> Order:
    named = dict(zip(columns, row, strict=True))
    terms = {name.removeprefix(_TERMS): named[name] for name in columns if name.startswith(_TERMS)}
    return as_json.load(Order, orjson.dumps(named | {"terms": terms}))
