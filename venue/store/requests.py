"""Operators' requests, which reach the sequencer through PostgreSQL and so need no port."""

import time
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import Engine, insert, select, update

from venue.errors import VenueError
from venue.model.instruments import underlying_of
from venue.store.symbols import stored_symbol
from venue.store.tables import classes, operator_requests, trades

ANSWER_WAIT_S = 5.0
_POLL_S = 0.02


class Action(StrEnum):
    HALT = "halt"
    RESUME = "resume"
    OPEN = "open"
    CLOSE = "close"
    CANCEL_MEMBER = "cancel_member"
    NOS_REFUSE = "nos_refuse"
    NOS_ACCEPT = "nos_accept"
    BUST = "bust"


class Outcome(NamedTuple):
    #: done, refused, or expired if no primary took it up in time.
    outcome: str
    detail: str


def submit(
    database: Engine, operator: str, action: Action, target: str = "", reason: str = ""
) -> list[Outcome]:
    """Asks each partition concerned, and waits for the answers.

    The target is an OSI symbol or ticker, a member, or a trade ID, as the action needs.
    """
    if action in (Action.HALT, Action.RESUME, Action.NOS_REFUSE, Action.NOS_ACCEPT):
        with database.connect() as connection:
            target = stored_symbol(connection, target)
    asked = {"operator": operator, "action": action.value, "target": target, "reason": reason}
    rows = [asked | {"partition": number} for number in _concerned(database, action, target)]
    table = operator_requests
    with database.begin() as connection:
        ids = connection.scalars(insert(table).returning(table.c.request_id), rows).all()
    ours = table.c.request_id.in_(ids)
    deadline = time.monotonic() + ANSWER_WAIT_S
    while True:
        with database.begin() as connection:
            if time.monotonic() > deadline:
                connection.execute(
                    update(table)
                    .where(ours, table.c.outcome.is_(None))
                    .values(outcome="expired", detail="the venue did not answer; is it running?")
                )
            answers = connection.execute(select(table.c.outcome, table.c.detail).where(ours)).all()
        if all(outcome for outcome, _ in answers):
            return [Outcome(*answer) for answer in answers]
        time.sleep(_POLL_S)


def _concerned(database: Engine, action: Action, target: str) -> list[int]:
    query = select(classes.c.partition).distinct()
    missing = "the venue has never run on this database"
    if action is Action.BUST:
        trade_id = int(target) if target.isascii() and target.isdigit() and len(target) < 19 else 0
        query = query.join(trades, trades.c.underlying == classes.c.underlying).where(
            (trades.c.trade_id == trade_id) | (trades.c.package_id == trade_id)
        )
        missing = f"there is no trade {target!r}"
    elif action not in (Action.OPEN, Action.CLOSE, Action.CANCEL_MEMBER):
        query = query.where(classes.c.underlying == underlying_of(target))
        missing = f"{target!r} is not listed"
    with database.connect() as connection:
        numbers = list(connection.scalars(query))
    if not numbers:
        raise VenueError(missing)
    return numbers
