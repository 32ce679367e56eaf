"""Runs a batch's statements as one message, which makes them one transaction."""

import select
from collections.abc import Sequence

from psycopg.pq import ExecStatus
from psycopg.pq.abc import PGconn, PGresult

from venue.store.writing.bulk import Copy


def run(connection: PGconn, statements: Sequence[bytes | Copy]) -> PGresult:
    """Gives the last statement's result, or that of the one that failed."""
    message = b";".join([it.statement if isinstance(it, Copy) else it for it in statements])
    result = connection.exec_(message)
    for each in statements:
        if isinstance(each, Copy) and result.status == ExecStatus.COPY_IN:
            result = _feed(connection, each.lines) or result
    return result


def _feed(connection: PGconn, lines: bytes) -> PGresult | None:
    """Goes on to the next COPY, or to the end. psycopg's own allows only one in a message."""
    while not connection.put_copy_data(lines):
        _flush(connection)
    while not connection.put_copy_end():
        _flush(connection)
    _flush(connection)
    last = None
    while last is None or last.status != ExecStatus.COPY_IN:
        while connection.is_busy():
            _wait(connection, select.POLLIN)
        if (result := connection.get_result()) is None:
            break
        last = result
    return last


def _flush(connection: PGconn) -> None:
    while connection.flush():
        _wait(connection, select.POLLIN | select.POLLOUT)


def _wait(connection: PGconn, events: int) -> None:
    poll = select.poll()
    poll.register(connection.socket, events)
    poll.poll()
    connection.consume_input()
