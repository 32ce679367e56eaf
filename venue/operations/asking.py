"""Asks a running venue for an operation, from any process that can reach its database."""

import json
from collections.abc import Mapping

from sqlalchemy import Engine

from venue.errors import VenueError
from venue.operations.arguments import BadArgument
from venue.operations.catalog import find
from venue.store.requests import Outcome, post
from venue.store.symbols import stored_symbol

#: With several partitions, the request as a whole has the first of these that any gave.
_WORST_FIRST = ("expired", "refused", "done")


def ask(database: Engine, operator: str, name: str, given: Mapping[str, object]) -> Outcome:
    """Raises VenueError for a request that is wrong in itself. Any other is logged."""
    operation = find(name)
    texts = operation.named((), given)
    values = operation.parse(texts)
    if operation.needs_reason and "reason" not in values:
        raise BadArgument("reason", operation.needs_reason)
    with database.connect() as connection:
        if operation.targets_a_symbol and "target" in values:
            values["target"] = stored_symbol(connection, values["target"])
        partitions = operation.partitions(connection, values)
    others = {key: text.strip() for key, text in texts.items() if key not in ("target", "reason")}
    request = {
        "operator": operator,
        "action": operation.name,
        "target": str(values.get("target", "")),
        "reason": values.get("reason", ""),
        "arguments": json.dumps(others) if others else None,
    }
    answers = post(database, request, partitions, operation.wait_s)
    worst = min((answer.outcome for answer in answers), key=_WORST_FIRST.index)
    details = dict.fromkeys(answer.detail for answer in answers if answer.detail)
    return Outcome(worst, "; ".join(details))


def insist(database: Engine, operator: str, name: str, given: Mapping[str, object]) -> str:
    """As `ask`, but gives the answer's detail, and raises VenueError unless it was done."""
    outcome, detail = ask(database, operator, name, given)
    if outcome != "done":
        raise VenueError(f"the operator's request was {outcome}: {detail}")
    return detail
