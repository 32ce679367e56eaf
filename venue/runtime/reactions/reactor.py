"""Keeps each session's reactions, finds the one for a message, and moves on those under way."""

import asyncio
import json
import logging
from collections.abc import Callable, Iterable
from functools import partial

from venue.config import Settings
from venue.errors import VenueError
from venue.fix.decode import Decoded
from venue.fix.notation.message import Message
from venue.model.commands import Cancel, Command, Interrupt, NewPixl, Replace
from venue.model.events import (
    Accepted,
    AuctionEnded,
    AuctionImproved,
    AuctionStarted,
    Cancelled,
    Event,
    Execution,
    Rejected,
)
from venue.model.orders import NewOrder, Order
from venue.operations.call import Call
from venue.operations.reaction import Reaction, Reject, Step, standing_reactions
from venue.runtime.commits.committer import Committer
from venue.runtime.reactions.other_side import OtherSide
from venue.runtime.reactions.play import Auctions, Play, Until
from venue.runtime.sequencer import Sequencer, clock_ns
from venue.store.formats.values import timestamp_text
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder

log = logging.getLogger(__name__)

#: The name under which reactions act, in the journal and the operations log.
OPERATOR = "reaction"
#: For each session.
REACTIONS_MAX = 100
UNDER_WAY_MAX = 10_000


class Reactor:
    def __init__(
        self,
        sequencer: Sequencer,
        committer: Committer,
        recorder: Recorder,
        new_call: Callable[[str, str], Call],
    ) -> None:
        self._sequencer = sequencer
        self._committer = committer
        self._recorder = recorder
        self._new_call = partial(new_call, OPERATOR, "a reaction asked for it")
        #: By session, the oldest first.
        self._reactions: dict[str, list[Reaction]] = {}
        #: The plays that are under way, each with its timer if it is waiting for one.
        self._plays: dict[Play, asyncio.Handle | None] = {}
        self._by_order: dict[int, list[Play]] = {}
        self._auctions: Auctions = {}
        #: The play whose message is being run, and those whose orders have news.
        self._arriving: Play | None = None
        self._woken: dict[Play, None] = {}
        self._was_interrupted = False
        recorder.write(batch.DROP_REACTIONS, partition=recorder.partition)
        OtherSide(self._new_call()).withdraw_all()

    def adopt(self, settings: Settings) -> None:
        """The settings' reactions are the oldest, and their counts begin again."""
        standing = standing_reactions(settings)
        trading = {it.name for it in settings.sessions if settings.test_controls}
        for name in self._reactions.keys() | {it.session for it in standing}:
            added = [it for it in self._reactions.get(name, ()) if not it.is_from_settings]
            if name in trading:
                self._set(name, [it for it in standing if it.session == name] + added)
            else:
                self.clear(name)

    def add(self, reaction: Reaction) -> None:
        earlier = self._reactions.get(reaction.session, [])
        if len(earlier) >= REACTIONS_MAX:
            raise VenueError(f"{reaction.session} has {REACTIONS_MAX} reactions; clear them first")
        self._set(reaction.session, [*earlier, reaction])

    def clear(self, session: str | None) -> int:
        """Also stops those that are under way. Gives how many there were of both."""
        plays = [it for it in self._plays if session in (None, it.reaction.session)]
        for play in plays:
            self._end(play)
        count = len(plays)
        for name in [it for it in self._reactions if session in (None, it)]:
            count += len(self._reactions[name])
            self._set(name, [])
        return count

    def close(self) -> None:
        for timer in filter(None, self._plays.values()):
            timer.cancel()
        self._plays, self._by_order, self._woken, self._arriving = {}, {}, {}, None

    def _set(self, session: str, reactions: list[Reaction]) -> None:
        sequencer = self._sequencer
        self._reactions[session] = reactions
        if not reactions:
            sequencer.interceptors.pop(session, None)
        else:
            sequencer.interceptors[session] = partial(self._intercept, session)
            # Only now, so that a venue with no reactions pays nothing for them.
            if self._observe not in sequencer.observers:
                sequencer.observers.append(self._observe)
                sequencer.followers.append(self._follow)
        listed = [
            {
                "when": it.when.written,
                "do": it.do,
                "count": it.count,
                "fired": it.fired,
                "from_settings": it.is_from_settings,
            }
            for it in reversed(reactions)
        ]
        self._recorder.write(
            batch.REACTIONS,
            partition=self._recorder.partition,
            session=session,
            reactions=json.dumps(listed) if listed else None,
        )
        self._committer.schedule()

    def _intercept(self, session: str, message: bytes, decoded: Decoded) -> Decoded:
        if not isinstance(decoded, NewOrder | NewPixl | Cancel | Replace):
            return decoded
        reactions, fields = self._reactions[session], Message.parse(message)
        reaction = next((it for it in reversed(reactions) if it.when.matches(fields)), None)
        if reaction is None:
            return decoded
        reaction.fired += 1
        self._set(session, [it for it in reactions if it.fired != it.count])
        refuse = partial(self._log_refusal, reaction, fields.get(11) or "")
        if len(self._plays) >= UNDER_WAY_MAX:
            refuse(reaction.steps[0], f"{UNDER_WAY_MAX:,} reactions are under way already")
        else:
            play = Play(reaction, decoded, self._new_call(), self._auctions, refuse)
            self._plays[play], self._arriving = None, play
            self._move_on(play)
        if isinstance(last := reaction.steps[-1], Reject):
            return self._sequencer.refusal_on_purpose(session, message, last.tags)
        return decoded

    def _observe(self, command: Command, events: list[Event], now_ns: int) -> None:
        if isinstance(command, Interrupt):
            # The engine may be a new one, to which the orders that the plays hold mean nothing.
            self.close()
            self._auctions.clear()
            self._was_interrupted = True
        arriving = self._arriving if self._arriving and command is self._arriving.command else None
        for event in events:
            match event:
                case Accepted() if arriving and arriving.order is None:
                    arriving.order = event.order
                case Rejected() if arriving and not arriving.why_no_order:
                    arriving.why_no_order = f"the order was rejected ({event.code}: {event.text})"
                case AuctionStarted():
                    self._auctions[event.auction_id] = (event.order, event.price_cents)
                case AuctionImproved() if event.auction_id in self._auctions:
                    self._auctions[event.auction_id] = (event.order, event.stop_cents)
                case AuctionEnded():
                    self._auctions.pop(event.auction_id, None)
                    self._wake(it for it in self._plays if it.is_waiting_for_auction)
                case Execution():
                    self._tell_plays(event, arriving)

    def _tell_plays(self, event: Execution, arriving: Play | None) -> None:
        plays = self._by_order.get(event.order.order_id, [])
        self._wake(plays)
        if isinstance(event, Cancelled) and event.code:
            for play in [arriving] if arriving and arriving.order is event.order else plays:
                play.why_ended = f" ({event.code}: {event.text})"

    def _wake(self, plays: Iterable[Play]) -> None:
        self._woken |= dict.fromkeys(it for it in plays if self._plays[it] is None)

    def _follow(self) -> None:
        if self._was_interrupted:
            self._was_interrupted = False
            OtherSide(self._new_call()).withdraw_all()
        play, self._arriving = self._arriving, None
        if play in self._plays:
            if isinstance(play.order, Order):
                self._by_order.setdefault(play.order.order_id, []).append(play)
            self._move_on(play)
        while self._woken:
            self._move_on(next(iter(self._woken)))

    def _move_on(self, play: Play) -> None:
        try:
            pause = next(play.pauses, None)
        except Exception:
            log.exception("a reaction of %s failed, and stops", play.reaction.session)
            pause = None
        self._woken.pop(play, None)
        if pause is None:
            self._end(play)
        elif play in self._plays:
            later = asyncio.get_running_loop().call_later
            self._plays[play] = None if pause is Until.NEWS else later(pause, self._move_on, play)

    def _end(self, play: Play) -> None:
        if play not in self._plays:
            return
        if timer := self._plays.pop(play):
            timer.cancel()
        self._woken.pop(play, None)
        if play.order is not None and play in (
            plays := self._by_order.get(play.order.order_id, [])
        ):
            plays.remove(play)
            if not plays:
                del self._by_order[play.order.order_id]
        play.withdraw()

    def _log_refusal(self, reaction: Reaction, clordid: str, step: Step, why: str) -> None:
        self._recorder.write(
            batch.LOGGED_REFUSAL,
            time=timestamp_text(clock_ns()),
            partition=self._recorder.partition,
            operator=OPERATOR,
            action="react",
            target=reaction.session,
            detail=f"for {clordid}, `{step.written}` was not done: {why}",
        )
        self._committer.schedule()
