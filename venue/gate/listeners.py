"""Takes connections one at a time, within the number of files that the process may open.

asyncio's own server accepts a whole backlog before any of it can be turned away, and so runs out
of files however few connections the gate keeps.
"""

import asyncio
import logging
import resource
import socket
from collections.abc import Callable
from contextlib import suppress

from venue.gate import limits

log = logging.getLogger(__name__)

_RETRY_S = 0.1


def connections_possible(wanted: int, listeners: int) -> int:
    """Raises the limit on open files as far as is needed and allowed."""
    reserved = limits.FILES_RESERVED + listeners
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= wanted + reserved:
        return wanted
    raised = wanted + reserved if hard == resource.RLIM_INFINITY else min(wanted + reserved, hard)
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))
        soft = raised
    possible = max(1, soft - reserved)
    if possible < wanted:
        log.warning(
            "only %d files may be open, so the venue takes %d connections, not max_connections = "
            "%d. Raise the limit (ulimit -n) to %d",
            *(soft, possible, wanted, wanted + reserved),
        )
    return possible


async def accept_for_ever(
    listener: socket.socket, connection: Callable[[], asyncio.BaseProtocol]
) -> None:
    loop = asyncio.get_running_loop()
    listener.setblocking(False)
    failing = False
    while True:
        try:
            client, _ = listener.accept()
        except BlockingIOError:
            await _readable(listener)
        except OSError as error:
            if not failing:
                log.error("cannot accept connections: %s. Trying again", error.strerror)
            failing = True
            await asyncio.sleep(_RETRY_S)
        else:
            failing = False
            try:
                await loop.connect_accepted_socket(connection, client)
            except OSError:
                # It has gone already.
                client.close()


async def _readable(listener: socket.socket) -> None:
    loop, ready = asyncio.get_running_loop(), asyncio.Event()
    loop.add_reader(listener, ready.set)
    try:
        await ready.wait()
    finally:
        loop.remove_reader(listener)
