"""What a certificate says of the run that earned it: its scope, and what it was run with."""

import hashlib
import tomllib
from collections.abc import Iterable
from pathlib import Path

from venue.cert.language.parser import ScriptError
from venue.cert.language.script import Script
from venue.config import SessionSettings, Settings, settings_file
from venue.config.files import SERIES_FILE, SESSIONS_FILE, VENUE_FILE
from venue.files.text import Unreadable, plain_lines
from venue.fix.notation.words import unknown


def digest(paths: Iterable[Path]) -> str:
    """As `cat FILES | sha256sum` gives it."""
    return "sha256:" + hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def settings_digest(settings: Settings, session: SessionSettings) -> str:
    names = SESSIONS_FILE, VENUE_FILE, SERIES_FILE
    paths = [settings_file(settings.directory, name) for name in names]
    paths += (Path(str(it)) for it in (session.profile, session.dictionary) if it)
    return digest(path for path in paths if path.is_file())


def read_scope(path: Path, checklist: Script) -> tuple[str, ...]:
    """The sections that the broker declares its engine does not do, in the checklist's order."""
    try:
        table = tomllib.loads("".join(plain_lines(path)))
    except Unreadable as error:
        raise ScriptError(str(error)) from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ScriptError(f'{path}: {error}; write: without = ["pixl"]') from None
    if table.keys() != {"without"} or not isinstance(table["without"], list):
        raise ScriptError(f'{path}: it has one key, a list, as in: without = ["pixl"]')
    names = [str(name).strip().lower() for name in table["without"]]
    for name in names:
        if name not in checklist.optional_sections:
            mistake = unknown("an optional section", name, checklist.optional_sections)
            raise ScriptError(f"{path}: {mistake}")
    return tuple(name for name in dict.fromkeys(checklist.optional_sections) if name in names)
