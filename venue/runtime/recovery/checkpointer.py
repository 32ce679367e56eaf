"""Writes a checkpoint wherever a replay may start: at each start, and where a day begins."""

from venue.config import SessionSettings
from venue.engine import Engine
from venue.model.commands import OpenMarket, PreOpen
from venue.model.events import Event
from venue.model.market import Market
from venue.model.state import EngineState
from venue.runtime.recovery.checkpoints import Checkpoint, dump_checkpoint
from venue.runtime.recovery.rules_digest import rules_digest
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder


class Checkpointer:
    def __init__(
        self, recorder: Recorder, market: Market, sessions: tuple[SessionSettings, ...]
    ) -> None:
        self._recorder, self._market, self._sessions = recorder, market, sessions

    def write(self, state: EngineState) -> None:
        """Of the state before the journal's next entry."""
        recorder = self._recorder
        recorder.write(
            batch.CHECKPOINT,
            journal_id=recorder.journal_id + 1,
            partition=recorder.partition,
            trade_date=state.day.trade_date,
            state=dump_checkpoint(Checkpoint(self._market, self._sessions, state, rules_digest())),
        )

    def open(self, engine: Engine, command: PreOpen | OpenMarket, now_ns: int) -> list[Event]:
        """Runs the command. No replay can start there if an auction is running across it."""
        day = engine.day
        is_running = day.is_open or day.is_pre_open
        is_same_day = is_running and command.trade_date in (None, day.trade_date)
        before = None if is_same_day else engine.state(with_clordids=False)
        events = engine.apply(command, now_ns)
        if before is not None and not before.auctions and engine.day.trade_date != day.trade_date:
            self.write(before)
        return events
