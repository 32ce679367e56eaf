"""Takes up operators' requests, and stores each outcome in the commit that carries it out."""

import asyncio
import json
import logging
from contextlib import suppress
from functools import partial
from inspect import isawaitable, iscoroutinefunction
from typing import Any

import psycopg
from sqlalchemy import Connection, Row
from sqlalchemy.exc import DBAPIError

from venue.errors import VenueError
from venue.operations.answer import Done, ids_made
from venue.operations.call import Call, Primary
from venue.operations.catalog import find, operations
from venue.runtime.commits.committer import Committer
from venue.runtime.questions.reader import Reader
from venue.runtime.sequencer import Sequencer
from venue.store import requests
from venue.store.database import cause
from venue.store.reading.trade_dates import TradeDates
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder

log = logging.getLogger(__name__)

#: With no word of a request it looks anyway, which also shows whether the database can be read.
_LOOK_S = 1.0


class _Bell:
    """Rings when a request is posted. It listens on a connection of its own."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._loop = asyncio.get_running_loop()
        self._rung = asyncio.Event()
        self._open: tuple[Connection, int] | None = None

    async def wait(self) -> None:
        if self._open is None:
            connection, listener = await self._reader.read(self._connect)
            self._open = connection, listener.fileno()
            self._loop.add_reader(listener.fileno(), self._hear, listener)
            return  # One may have come while nobody listened.
        with suppress(TimeoutError):
            async with asyncio.timeout(_LOOK_S):
                await self._rung.wait()
        self._rung.clear()

    def ring(self) -> None:
        self._rung.set()

    def close(self) -> None:
        if self._open is not None:
            (connection, socket), self._open = self._open, None
            self._loop.remove_reader(socket)
            connection.invalidate()

    @staticmethod
    def _connect(lent: Connection) -> tuple[Connection, psycopg.Connection[Any]]:
        connection = lent.engine.connect()
        return connection, requests.listen_for_requests(connection)

    def _hear(self, listener: psycopg.Connection[Any]) -> None:
        try:
            listener.pgconn.consume_input()
            while listener.pgconn.notifies():
                pass
        except psycopg.OperationalError:
            self.close()
        self.ring()


class Operators:
    def __init__(
        self,
        sequencer: Sequencer,
        committer: Committer,
        recorder: Recorder,
        reader: Reader,
        primary: Primary | None = None,
    ) -> None:
        self._sequencer = sequencer
        self._committer = committer
        self._recorder = recorder
        self._reader = reader
        self._primary = primary
        self._in_steps = [
            it.name for it in operations().values() if iscoroutinefunction(it.handler)
        ]
        self._giving_way = {it.name for it in operations().values() if it.gives_way}
        self._under_way: dict[int, asyncio.Task[None]] = {}
        self._has_answered = False
        self._bell = _Bell(reader)

    async def serve(self) -> None:
        try:
            while True:
                await self._bell.wait()
                # One at a time, since the others may expire while a long one runs.
                while (request := await self._next()) is not None:
                    if request.action in self._giving_way:
                        self._under_way[request.request_id] = asyncio.create_task(self._do(request))
                    else:
                        await self._do(request)
        finally:
            self._bell.close()
            for task in self._under_way.values():
                task.cancel()

    async def _do(self, request: Row[Any]) -> None:
        outcome, answer = await self._answer(request)
        self._recorder.write(
            batch.REQUEST_OUTCOME,
            request_id=request.request_id,
            outcome=outcome,
            detail=str(answer),
            fields=json.dumps(answer.fields) if answer.fields else None,
        )
        self._committer.schedule()
        await self._committer.committed()
        self._has_answered = True
        if self._under_way.pop(request.request_id, None):
            self._bell.ring()

    async def _next(self) -> Row[Any] | None:
        has_answered, self._has_answered = self._has_answered, False
        take = partial(
            requests.take_next,
            partition=self._recorder.partition,
            term=self._committer.term,
            in_steps=self._in_steps,
            under_way=list(self._under_way),
            has_answered=has_answered,
        )
        try:
            return await self._reader.read(take)
        except DBAPIError as error:
            # The writer reports a database that has become read-only, and waits for it.
            if not isinstance(error.orig, psycopg.errors.ReadOnlySqlTransaction):
                raise
            return None

    async def _answer(self, request: Row[Any]) -> tuple[str, Done]:
        try:
            return "done", await self._carry_out(request)
        except (VenueError, DBAPIError) as error:
            return "refused", Done(cause(error), **getattr(error, "fields", {}))
        except Exception:
            log.exception("failed on an operator's %s", request.action)
            return "refused", Done("the venue failed on this request; see its log")

    async def _carry_out(self, request: Row[Any]) -> Done:
        operation = find(request.action)
        if operation.test_control and not self._sequencer.settings.test_controls:
            raise VenueError(
                f"{operation.name} needs test_controls = true under [venue] in venue.toml"
            )
        texts = {"target": request.target} if operation.target else {}
        texts |= json.loads(request.arguments or "{}")
        day = self._sequencer.engine.day
        texts = operation.dated(texts, TradeDates.of(day.trade_date, day.previous_date))
        parts = (self._sequencer, self._committer, self._reader, self._primary)
        call = Call(request.operator, request.reason, *parts, request.request_id)
        said = operation.handler(call, **operation.parse(operation.named((), texts)))
        if isawaitable(said):
            said = await said
        return Done(said, **ids_made(call.events) | getattr(said, "fields", {}))
