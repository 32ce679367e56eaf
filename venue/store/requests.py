"""Operators' requests, which reach the sequencer through PostgreSQL and so need no port."""

import time
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sqlalchemy import Connection, Engine, Select, insert, select, update

from venue.errors import VenueError
from venue.model.instruments import underlying_of
from venue.store.tables import classes, operator_requests, trades

ANSWER_WAIT_S = 5.0
_POLL_S = 0.02
_PARTITIONS = select(classes.c.partition).distinct().order_by(classes.c.partition)


class Outcome(NamedTuple):
    #: done, refused, or expired if no primary took it up in time.
    outcome: str
    detail: str


def post(
    database: Engine,
    request: Mapping[str, object],
    partitions: Iterable[int],
    wait_s: float = ANSWER_WAIT_S,
) -> list[Outcome]:
    """Asks each of these partitions, and waits for the answers."""
    rows = [{**request, "partition": number} for number in partitions]
    table = operator_requests
    with database.begin() as connection:
        ids = connection.scalars(insert(table).returning(table.c.request_id), rows).all()
    ours = table.c.request_id.in_(ids)
    deadline = time.monotonic() + wait_s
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


def every_partition(connection: Connection) -> list[int]:
    return _found(connection, _PARTITIONS, "the venue has never run on this database")


def partition_of_class(connection: Connection, symbol: str) -> list[int]:
    query = _PARTITIONS.where(classes.c.underlying == underlying_of(symbol))
    return _found(connection, query, f"{symbol!r} is not listed")


def partition_of_trade(connection: Connection, text: str) -> list[int]:
    trade_id = int(text) if text.isascii() and text.isdigit() and len(text) < 19 else 0
    query = _PARTITIONS.join(trades, trades.c.underlying == classes.c.underlying).where(
        (trades.c.trade_id == trade_id) | (trades.c.package_id == trade_id)
    )
    return _found(connection, query, f"there is no trade {text!r}")


def _found(connection: Connection, query: Select[Any], missing: str) -> list[int]:
    numbers = list(connection.scalars(query))
    if not numbers:
        raise VenueError(missing)
    return numbers
