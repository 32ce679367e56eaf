"""What a replay needs beyond members' messages: other commands, as JSON."""

from dataclasses import dataclass
from typing import get_args

from venue.config import SessionSettings
from venue.model.commands import Command, Reconfigure
from venue.store.formats import as_json


@dataclass(slots=True)
class Reload(Reconfigure):
    """A replay needs the sessions too, to decode their messages."""

    sessions: tuple[SessionSettings, ...]


_COMMANDS: dict[str, type] = {kind.__name__: kind for kind in (*get_args(Command), Reload)}
#: The kind of a journal entry that asked a question and changed nothing.
REQUEST = "Request"


def kind_of(command: Command) -> str:
    """A command's name. The FIX layer's subclasses go by their base's."""
    kind: type = type(command)
    while kind.__name__ not in _COMMANDS:
        kind = kind.__bases__[0]
    return kind.__name__


def dump_command(command: Command) -> str:
    return as_json.dump(_COMMANDS[kind_of(command)], command)


def load_command(kind: str, text: str) -> Command:
    command: Command = as_json.load(_COMMANDS[kind], text)
    return command
