"""Takes up operators' requests, and stores each outcome in the commit that carries it out."""

import asyncio
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import Any

from sqlalchemy import Connection, Row, func, select
from sqlalchemy.exc import DBAPIError

from venue.errors import VenueError
from venue.model import commands
from venue.model.events import Cancelled, Refused
from venue.runtime.committer import Committer
from venue.runtime.reader import Reader
from venue.runtime.sequencer import Sequencer
from venue.store import batch
from venue.store.busts import load_bust
from venue.store.database import cause
from venue.store.recorder import Recorder
from venue.store.requests import ANSWER_WAIT_S, Action
from venue.store.tables import operator_requests

_POLL_S = 0.2
#: An older request is left alone: whoever made it is about to be told that it expired.
_FRESH = timedelta(seconds=ANSWER_WAIT_S / 2)
_COMMANDS: dict[str, Callable[[str], commands.Command]] = {
    Action.HALT: lambda symbol: commands.SetHalt(symbol, True),
    Action.RESUME: lambda symbol: commands.SetHalt(symbol, False),
    Action.OPEN: lambda _: commands.OpenMarket(),
    Action.CLOSE: lambda _: commands.CloseMarket(),
    Action.CANCEL_MEMBER: lambda member: commands.MassCancel(member, by_operator=True),
    Action.NOS_REFUSE: lambda symbol: commands.SetNosRefusal(symbol, True),
    Action.NOS_ACCEPT: lambda symbol: commands.SetNosRefusal(symbol, False),
}


class Operators:
    def __init__(
        self, sequencer: Sequencer, committer: Committer, recorder: Recorder, reader: Reader
    ) -> None:
        self._sequencer = sequencer
        self._committer = committer
        self._recorder = recorder
        self._reader = reader

    async def serve(self) -> None:
        while True:
            await asyncio.sleep(_POLL_S)
            for request in await self._reader.read(self._waiting):
                try:
                    outcome, detail = "done", self._carry_out(request)
                except (VenueError, DBAPIError) as error:
                    outcome, detail = "refused", cause(error)
                self._recorder.write(
                    batch.REQUEST_OUTCOME,
                    request_id=request.request_id,
                    outcome=outcome,
                    detail=detail,
                )
                self._committer.schedule()
                await self._committer.settled()

    def _waiting(self, connection: Connection) -> Sequence[Row[Any]]:
        table = operator_requests
        return connection.execute(
            select(table)
            .where(table.c.outcome.is_(None), table.c.partition == self._recorder.partition)
            .where(table.c.time > func.now() - _FRESH)
            .order_by(table.c.request_id)
        ).all()

    def _carry_out(self, request: Row[Any]) -> str:
        command = self._command(request)
        events = self._sequencer.run(command, f"operator {request.operator}")
        if events is None:
            raise VenueError("the venue failed on this request, and nothing was done; see its log")
        for event in events:
            if isinstance(event, Refused):
                raise VenueError(event.refusal.text)
        if isinstance(command, commands.Bust):
            return f"busted trade {', '.join(map(str, command.trade_ids))}"
        if isinstance(command, commands.MassCancel):
            return f"orders cancelled: {sum(isinstance(event, Cancelled) for event in events)}"
        return f"{request.action.replace('_', ' ')} {request.target}".strip()

    def _command(self, request: Row[Any]) -> commands.Command:
        if request.action == Action.BUST and request.target.isdecimal():
            # The trade's orders must be read as they stand now, with nothing run in between.
            self._committer.settle_now()
            return self._reader.read_now(
                lambda it: load_bust(it, int(request.target), request.operator, request.reason)
            )
        members = self._sequencer.engine.market.members
        if request.action == Action.CANCEL_MEMBER and request.target not in members:
            raise VenueError(f"there is no member {request.target!r}")
        if request.action not in _COMMANDS:
            raise VenueError(f"cannot {request.action} {request.target!r}")
        return _COMMANDS[request.action](request.target)
