"""What a replay needs beyond members' messages: other commands, as JSON."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from venue.config import SessionSettings
from venue.model.commands import Command, OpenMarket, PreOpen, Reconfigure
from venue.model.events import ChangeRejected, Event, QuoteRejected, Refused, Rejected
from venue.store.formats import as_json


@dataclass(slots=True)
class Reload(Reconfigure):
    """A replay needs the sessions too, to decode their messages."""

    sessions: tuple[SessionSettings, ...]


_COMMANDS: dict[str, type] = {kind.__name__: kind for kind in (*get_args(Command), Reload)}
#: The kind of a journal entry that asked a question and changed nothing.
REQUEST = "Request"
#: The kind of one that was refused, and changed nothing either.
REFUSED = "Refuse"
#: No replay reads an entry of those kinds, so only this much of its message is kept.
UNREPLAYED_BYTES_MAX = 1024
_Entry = tuple[str, bytes | None, str | None]
_OPENS = (OpenMarket, PreOpen)
_REFUSALS = (Refused, Rejected, ChangeRejected, QuoteRejected)


def kind_of(command: Command) -> str:
    """A command's name. The FIX layer's subclasses go by their base's."""
    kind: type = type(command)
    while kind.__name__ not in _COMMANDS:
        kind = kind.__bases__[0]
    return kind.__name__


def entry_of(command: Command, message: bytes | None, events: Sequence[Event]) -> _Entry:
    """The kind, the message and the JSON under which a command is stored."""
    # The date that a feed's open was given is not in its message.
    if message is None or (isinstance(command, _OPENS) and command.trade_date):
        return kind_of(command), message, dump_command(command)
    is_long = len(message) > UNREPLAYED_BYTES_MAX
    if is_long and events and all(isinstance(event, _REFUSALS) for event in events):
        return REFUSED, message[:UNREPLAYED_BYTES_MAX], None
    return kind_of(command), message, None


def dump_command(command: Command) -> str:
    return as_json.dump(_COMMANDS[kind_of(command)], command)


def load_command(kind: str, text: str) -> Command:
    command: Command = as_json.load(_COMMANDS[kind], text)
    return command
