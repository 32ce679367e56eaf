"""Asks a running venue for an operation, from any process that can reach its database."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from sqlalchemy import Engine, Row

from venue.errors import VenueError
from venue.operations.answer import Done, Unchanged
from venue.operations.arguments import BadArgument
from venue.operations.catalog import find
from venue.store import requests
from venue.store.symbols import stored_symbol

KEY_LENGTH_MAX = 255
#: With several partitions, the request as a whole has the first of these that any gave.
_WORST_FIRST = ("waiting", "expired", "refused", "done")
_WAITING = "the venue has not answered yet, and may still carry it out"


class Outcome(NamedTuple):
    #: done, refused, expired if it was withdrawn and will never run, or waiting.
    outcome: str
    detail: str
    fields: dict[str, Any]
    #: The operator's name for the request.
    key: str


def ask(
    database: Engine, operator: str, name: str, given: Mapping[str, object], key: str | None = None
) -> Outcome:
    """Raises VenueError for a request that is wrong in itself. Any other is logged.

    However often it is asked under one `key`, it is carried out once."""
    key = requests.new_key() if key is None else key
    if not _is_key(key):
        raise BadArgument("key", f"give 1 to {KEY_LENGTH_MAX} printable ASCII characters")
    operation = find(name)
    texts = operation.named((), given)
    values = operation.parse(texts)
    if operation.needs_reason and "reason" not in values:
        raise BadArgument("reason", operation.needs_reason)
    with database.connect() as connection:
        if operation.targets_a_symbol and "target" in values:
            values["target"] = stored_symbol(connection, values["target"])
        partitions = operation.partitions(connection, values)
    others = {name: it.strip() for name, it in texts.items() if name not in ("target", "reason")}
    request = {
        "operator": operator,
        "key": key,
        "action": operation.name,
        "target": str(values.get("target", "")),
        "reason": values.get("reason", ""),
        "arguments": json.dumps(others) if others else None,
    }
    return _outcome(requests.post(database, request, partitions, operation.wait_s), key)


def ask_again(database: Engine, operator: str, key: str) -> Outcome | None:
    """How a request stands now, or None if the database has no such request."""
    answers = requests.look_up(database, operator, key) if _is_key(key) else ()
    return _outcome(answers, key) if answers else None


def insist(
    database: Engine, operator: str, name: str, given: Mapping[str, object], key: str | None = None
) -> Done:
    """As `ask`, but raises VenueError unless it was done."""
    outcome, detail, fields, key = ask(database, operator, name, given, key)
    if outcome == "waiting":
        raise VenueError(f"{detail}. `venue operations` lists it under the key {key}")
    if outcome != "done":
        refusal = Unchanged if "unchanged" in fields else VenueError
        raise refusal(f"the operator's request was {outcome}: {detail}")
    return Done(detail, **fields)


def _is_key(key: str) -> bool:
    return 0 < len(key) <= KEY_LENGTH_MAX and key.isascii() and key.isprintable()


def _outcome(answers: requests.Answers, key: str) -> Outcome:
    if not answers:
        return Outcome("waiting", _WAITING, {}, key)
    answers = [each for each in answers if "unchanged" not in _fields(each)] or answers
    outcomes = {each.outcome or "waiting" for each in answers}
    details = dict.fromkeys(
        (f"in {each.partition_name}, " if len(outcomes) > 1 else "")
        + (each.detail if each.outcome else _WAITING)
        for each in answers
    )
    fields: dict[str, Any] = {}
    for each in answers:
        for name, value in _fields(each).items():
            fields[name] = fields.get(name, []) + value if isinstance(value, list) else value
    return Outcome(min(outcomes, key=_WORST_FIRST.index), "; ".join(details), fields, key)


def _fields(answer: Row[Any]) -> dict[str, Any]:
    fields: dict[str, Any] = json.loads(answer.fields or "{}")
    return fields
