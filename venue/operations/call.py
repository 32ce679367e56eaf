"""What an operation works with, inside the venue that carries it out.

The protocols are all that it may ask of the runtime, which is a layer above.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TYPE_CHECKING, Protocol, TypeVar

from sqlalchemy import Connection

from venue.errors import VenueError
from venue.model.commands import Command, OpenMarket
from venue.model.events import Event, Refused

if TYPE_CHECKING:
    # Only their types: the back office reads the declarations, and must not load the engine.
    from venue.config import Settings
    from venue.engine import Engine
    from venue.gate.session import Session
    from venue.operations.reaction import Reaction
    from venue.sim import Simulator

Result = TypeVar("Result")


class Sequencer(Protocol):
    @property
    def engine(self) -> "Engine": ...
    @property
    def settings(self) -> "Settings": ...
    @property
    def sessions(self) -> Mapping[str, "Session"]: ...
    def run(self, command: Command, source: str) -> list[Event] | None: ...


class Committer(Protocol):
    async def committed(self) -> None: ...
    def commit_now(self) -> None: ...


class Reader(Protocol):
    def read_now(self, query: Callable[[Connection], Result]) -> Result: ...


class Schedule(Protocol):
    @property
    def first_date(self) -> date | None: ...
    def opens_after(self, today: date, until: date | None, now_ns: int) -> Iterator[OpenMarket]: ...


class Reloader(Protocol):
    async def reload(self, source: str, cancel_unlisted: bool) -> str: ...


class Reactor(Protocol):
    def add(self, reaction: "Reaction") -> None: ...
    def clear(self, session: str | None) -> int: ...


class Simulation(Protocol):
    async def play_until(self, time: datetime) -> None: ...


class Primary(Protocol):
    @property
    def simulation(self) -> Simulation: ...
    @property
    def reactor(self) -> Reactor: ...
    @property
    def schedule(self) -> Schedule: ...
    @property
    def reloader(self) -> Reloader: ...
    @property
    def simulator(self) -> "Simulator | None": ...
    def settle(self, underlying: str, expiry: date, price_e4: int) -> None: ...
    async def reset(self, request_id: int, changes: Mapping[str, object]) -> None: ...


@dataclass(frozen=True)
class Call:
    operator: str
    reason: str
    sequencer: Sequencer
    committer: Committer
    reader: Reader
    _primary: Primary | None
    request_id: int = 0
    #: Of every command that it has run.
    events: list[Event] = field(default_factory=list)

    @property
    def primary(self) -> Primary:
        assert self._primary is not None
        return self._primary

    def run(self, command: Command) -> list[Event]:
        """Runs a command, journalled under the operator's name. Its refusal is the operation's."""
        events = self.sequencer.run(command, f"operator {self.operator}")
        if events is None:
            raise VenueError("the venue failed on this request, and nothing was done; see its log")
        for event in events:
            if isinstance(event, Refused):
                raise VenueError(event.refusal.text)
        self.events.extend(events)
        return events

    def changes(self, command: Command, news: type[Event]) -> bool:
        """Runs a command, and says whether it gave such news."""
        return any(isinstance(event, news) for event in self.run(command))

    def read(self, query: Callable[[Connection], Result]) -> Result:
        """Reads the records as they stand now. Nothing else runs meanwhile, so keep it short."""
        self.committer.commit_now()
        return self.reader.read_now(query)

    def check_member(self, name: str) -> None:
        if name not in self.sequencer.engine.market.members:
            raise VenueError(f"there is no member {name!r}")
