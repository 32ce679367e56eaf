"""What a replay starts from, as it is stored.

A checkpoint is compressed JSON. Its orders and ClOrdIDs, which a restart may have to write by the
million, follow on further lines in a briefer form. The first release wrote only the first line.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any

import orjson

from venue.config import SessionSettings
from venue.model.market import Market
from venue.model.orders import NewOrder, Order
from venue.model.state import EngineState, all_in_full
from venue.store.formats import as_json
from venue.store.formats.compression import compress_pieces, decompress

#: So few that each line uses the memory of the one before.
_ORDERS_A_LINE = 500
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
    return compress_pieces(_lines(checkpoint))


def _lines(checkpoint: Checkpoint) -> Iterator[bytes]:
    state, values_of = checkpoint.state, attrgetter(*_COLUMNS)
    rest = replace(state, orders=[], clordids={}, brief_clordids={})
    head = replace(checkpoint, sessions=without_secrets(checkpoint.sessions), state=rest)
    yield f"{as_json.dump(Checkpoint, head)}\n".encode()
    for at in range(0, len(state.orders), _ORDERS_A_LINE):
        rows = list(map(values_of, state.orders[at : at + _ORDERS_A_LINE]))
        yield _line({"columns": _COLUMNS, "orders": rows})
    yield _line({"clordids": state.clordids_in_brief()})


def _line(values: dict[str, Any]) -> bytes:
    return orjson.dumps(values, default=tuple, option=orjson.OPT_APPEND_NEWLINE)


def load_checkpoint(packed: bytes) -> Checkpoint:
    head, *lines = decompress(packed).splitlines()
    checkpoint = as_json.load(Checkpoint, head)
    state = checkpoint.state
    for line in map(orjson.loads, lines):
        state.orders += (_order(line["columns"], row) for row in line.get("orders", ()))
        for session, used in line.get("clordids", {}).items():
            state.clordids[session] = all_in_full(used)
    return checkpoint


def _order(columns: list[str], row: list[Any]) -> Order:
    named = dict(zip(columns, row, strict=True))
    terms = {name.removeprefix(_TERMS): named[name] for name in columns if name.startswith(_TERMS)}
    return as_json.load(Order, orjson.dumps(named | {"terms": terms}))
