"""What a replay needs beyond members' messages: other commands as JSON, and checkpoints."""

import zlib
from dataclasses import dataclass
from typing import Any, get_args

from venue.config import SessionSettings
from venue.model.commands import Command, Reconfigure
from venue.model.market import Market
from venue.model.state import EngineState
from venue.store import as_json


@dataclass(slots=True)
class Reload(Reconfigure):
    """A replay needs the sessions too, to decode their messages."""

    sessions: tuple[SessionSettings, ...]


_COMMANDS: dict[str, type] = {kind.__name__: kind for kind in (*get_args(Command), Reload)}
#: The kind of a journal entry that asked a question and changed nothing.
REQUEST = "Request"


@dataclass(slots=True)
class Checkpoint:
    market: Market
    sessions: tuple[SessionSettings, ...]
    state: EngineState
    #: The `rules_digest` of the venue that wrote it. The first release kept none.
    rules: str | None = None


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


def without_secrets(sessions: tuple[SessionSettings, ...]) -> tuple[SessionSettings, ...]:
    secrets: dict[str, Any] = {"password_hash": None, "quickfix": {}}
    return tuple(session.model_copy(update=secrets) for session in sessions)


def dump_checkpoint(checkpoint: Checkpoint) -> bytes:
    sessions = without_secrets(checkpoint.sessions)
    public = Checkpoint(checkpoint.market, sessions, checkpoint.state, checkpoint.rules)
    return zlib.compress(as_json.dump(Checkpoint, public).encode(), level=1)


def load_checkpoint(packed: bytes) -> Checkpoint:
    return as_json.load(Checkpoint, zlib.decompress(packed))
