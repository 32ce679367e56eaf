"""Operators' requests, with their failures as the back office words them."""

from collections.abc import Mapping

from sqlalchemy import Engine

from venue.backoffice.errors import BadFilter
from venue.backoffice.reader import explained
from venue.operations.arguments import BadArgument
from venue.operations.asking import ask
from venue.store.requests import Outcome


def perform(
    primary: Engine,
    operator: str,
    action: str,
    target: str = "",
    reason: str = "",
    arguments: Mapping[str, object] | None = None,
) -> Outcome:
    given = {"target": target, "reason": reason, **(arguments or {})}
    try:
        with explained():
            return ask(primary, operator, action, given)
    except BadArgument as error:
        raise BadFilter(error.name, error.problem) from None
