"""What an operation works with, inside the venue that carries it out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from sqlalchemy import Connection

from venue.errors import VenueError
from venue.model.commands import Command
from venue.model.events import Event, Refused

if TYPE_CHECKING:
    # Only their types: the back office reads the declarations, and must not load the engine.
    from venue.runtime.committer import Committer
    from venue.runtime.primary import Primary
    from venue.runtime.reader import Reader
    from venue.runtime.sequencer import Sequencer
    from venue.store.recorder import Recorder

Result = TypeVar("Result")


@dataclass(frozen=True)
class Call:
    operator: str
    reason: str
    sequencer: "Sequencer"
    committer: "Committer"
    recorder: "Recorder"
    reader: "Reader"
    _primary: "Primary | None"

    @property
    def primary(self) -> "Primary":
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
        return events

    def read(self, query: Callable[[Connection], Result]) -> Result:
        """Reads the records as they stand now. Nothing else runs meanwhile, so keep it short."""
        self.committer.settle_now()
        return self.reader.read_now(query)

    def check_member(self, name: str) -> None:
        if name not in self.sequencer.engine.market.members:
            raise VenueError(f"there is no member {name!r}")
