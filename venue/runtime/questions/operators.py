"""Takes up operators' requests, and stores each outcome in the commit that carries it out."""

import asyncio
import json
import logging
import time
from collections.abc import Sequence
from datetime import timedelta
from inspect import isawaitable
from typing import Any

from sqlalchemy import Connection, Row, bindparam, func, select
from sqlalchemy.exc import DBAPIError

from venue.errors import VenueError
from venue.operations.call import Call, Primary
from venue.operations.catalog import find
from venue.runtime.commits.committer import Committer
from venue.runtime.questions.reader import Reader
from venue.runtime.sequencer import Sequencer
from venue.store.database import cause
from venue.store.requests import ANSWER_WAIT_S
from venue.store.tables import operator_requests
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder

log = logging.getLogger(__name__)

_POLL_S = 0.2
#: A test's requests come in runs, so for a while after one the next is looked for more often.
_BUSY_POLL_S = 0.02
_BUSY_S = 2.0
#: An older request is left alone: whoever made it is about to be told that it expired.
_FRESH = timedelta(seconds=ANSWER_WAIT_S / 2)
#: Made once, since every look takes the interpreter from the sequencer.
_NEXT = (
    select(operator_requests)
    .filter_by(outcome=None, partition=bindparam("partition"))
    .where(operator_requests.c.time > func.now() - _FRESH)
    .order_by(operator_requests.c.request_id)
    .limit(1)
)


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

    async def serve(self) -> None:
        busy_until_s = 0.0
        while True:
            await asyncio.sleep(_BUSY_POLL_S if time.monotonic() < busy_until_s else _POLL_S)
            # One at a time, since the others may expire while a long one runs.
            for request in await self._reader.read(self._waiting):
                outcome, detail = await self._answer(request)
                self._recorder.write(
                    batch.REQUEST_OUTCOME,
                    request_id=request.request_id,
                    outcome=outcome,
                    detail=detail,
                )
                self._committer.schedule()
                await self._committer.settled()
                busy_until_s = time.monotonic() + _BUSY_S

    async def _answer(self, request: Row[Any]) -> tuple[str, str]:
        try:
            return "done", await self._carry_out(request)
        except (VenueError, DBAPIError) as error:
            return "refused", cause(error)
        except Exception:
            log.exception("failed on an operator's %s", request.action)
            return "refused", "the venue failed on this request; see its log"

    def _waiting(self, connection: Connection) -> Sequence[Row[Any]]:
        return connection.execute(_NEXT, {"partition": self._recorder.partition}).all()

    async def _carry_out(self, request: Row[Any]) -> str:
        operation = find(request.action)
        if operation.test_control and not self._sequencer.settings.test_controls:
            raise VenueError(
                f"{operation.name} needs test_controls = true under [venue] in venue.toml"
            )
        texts = {"target": request.target} if operation.target else {}
        texts |= json.loads(request.arguments or "{}")
        parts = (self._sequencer, self._committer, self._reader, self._primary)
        detail = operation.handler(
            Call(request.operator, request.reason, *parts),
            **operation.parse(operation.named((), texts)),
        )
        if isawaitable(detail):
            detail = await detail
        return detail or f"{request.action.replace('_', ' ')} {request.target}".strip()
