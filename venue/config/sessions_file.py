"""Reads sessions.cfg: QuickFIX's format, with every mistake named by its line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from os.path import expanduser, isfile
from pathlib import Path
from typing import NamedTuple

from argon2 import PasswordHasher
from pydantic import ValidationError

from venue.config import quickfix_keys
from venue.config.files import read_text
from venue.config.problems import cause, refusal, suggestion
from venue.config.sessions import FIELD_OF_ACCESS_KEY, FIELD_OF_KEY, SessionSettings
from venue.config.sessions_hours import RUN_KEYS, HoursError, read_hours
from venue.config.values import SIMULATED_PREFIX, is_loopback
from venue.errors import VenueError
from venue.files.cells import shown

_FIELDS = FIELD_OF_KEY | FIELD_OF_ACCESS_KEY
_ACCEPTED_KEYS = (*_FIELDS, "Password", *quickfix_keys.HONOURED, *quickfix_keys.WITHOUT_EFFECT)
_KEYS = {key.lower(): key for key in (*_ACCEPTED_KEYS, *quickfix_keys.REFUSED)}
_KEYS |= {alias.lower(): key for alias, key in quickfix_keys.ALIASES.items()}
_KEY_OF_FIELD = {name: key for key, name in _FIELDS.items()}
#: A plain password is in the file for its readers to see, so a slow hash would protect nothing.
_HASHER = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)
#: Nor would a salt, and with a fixed one a reload can tell that the password is the same.
_SALT = b"plain password"
_DICTIONARY_KEYS = ("DataDictionary", "AppDataDictionary", "TransportDataDictionary")
_COMMENT = re.compile(r"(^|\s)[#;].*")

#: A line's number, and what is wrong there.
Problem = tuple[int, str]


class _Entry(NamedTuple):
    line: int
    value: str


@dataclass
class _Section:
    line: int
    entries: dict[str, _Entry] = field(default_factory=dict)

    def line_of(self, key: str) -> int:
        return self.entries[key].line if key in self.entries else self.line


def read_sessions(path: Path, notes: list[str]) -> tuple[SessionSettings, ...]:
    text = read_text(path)
    if not path.exists():
        raise VenueError(f"{path} is missing; `venue init {path.parent}` writes one")
    problems: list[Problem] = []
    sections = _sections(text, problems)
    notes += _drop_unused_dictionaries(sections, path.parent)
    made = () if problems else (_session(part, path.parent, problems) for part in sections)
    sessions = list(filter(None, made))
    if not problems:
        problems += _conflicts(sessions, sections)
    if problems:
        raise refusal([f"{path}, line {line}: {problem}" for line, problem in sorted(problems)])
    if not sessions:
        raise VenueError(f"{path}: there is no [SESSION], so nobody could connect")
    notes += _keys_without_effect(sessions)
    notes += _assumptions(sessions, sections)
    return tuple(_named(sessions))


def _sections(text: str, problems: list[Problem]) -> list[_Section]:
    """Each [SESSION], with the keys of [DEFAULT] filled in."""
    defaults = _Section(1)
    sessions: list[_Section] = []
    section = None
    for number, raw in enumerate(text.split("\n"), start=1):
        line = _COMMENT.sub("", raw).strip()
        heading = line.strip("[] \t").upper() if line.startswith("[") else None
        if heading == "DEFAULT":
            section = defaults
        elif heading is not None:
            sessions.append(section := _Section(number))
            if heading != "SESSION":
                problems.append((number, f"{shown(line)} must be [DEFAULT] or [SESSION]"))
        elif line and (problem := _enter(section, number, line)):
            problems.append((number, problem))
    return [_Section(s.line, defaults.entries | s.entries) for s in sessions]


def _enter(section: _Section | None, number: int, line: str) -> str | None:
    """Adds a Key=Value line to its section, or says why not."""
    written, equals, value = (part.strip() for part in line.partition("="))
    key = _KEYS.get(written.lower()) or (written if quickfix_keys.why_no_effect(written) else None)
    if not equals or not re.fullmatch(r"[\w .-]+", written):
        return "expected Key=Value, a [SESSION] heading or a # comment"
    if key is None:
        return f"unknown key {shown(written)}{suggestion(written, _ACCEPTED_KEYS)}"
    if section is None:
        return f"{key} must come after [DEFAULT] or [SESSION]"
    if len(value) > 1 and value[0] == value[-1] and value[0] in "\"'":
        value = value[1:-1]
    earlier = section.entries.setdefault(key, _Entry(number, value))
    if earlier.value != value:
        return f"{key} was already set on line {earlier.line}; is a [SESSION] heading missing?"
    return None


def _drop_unused_dictionaries(sections: list[_Section], folder: Path) -> list[str]:
    """A file written for another acceptor may name dictionaries that were left behind."""
    notes = []
    for entries in (section.entries for section in sections):
        is_off = entries.get("UseDataDictionary", _Entry(0, "Y")).value.upper() == "N"
        for key in _DICTIONARY_KEYS:
            if key in entries and (is_off or not isfile(folder / expanduser(entries[key].value))):
                named = shown(entries.pop(key).value)
                why = "UseDataDictionary=N" if is_off else f"there is no file {named}"
                notes.append(f"sessions.cfg: no effect from {key}: {why}")
    return list(dict.fromkeys(notes))


def _session(section: _Section, folder: Path, problems: list[Problem]) -> SessionSettings | None:
    fields: dict[str, object] = {"name": ""}
    fields["quickfix"] = quickfix = dict[str, str]()
    for key, (line, value) in section.entries.items():
        if key in _FIELDS:
            fields[_FIELDS[key]] = value
        elif key == "Password":
            fields.setdefault("password_hash", _HASHER.hash(value, salt=_SALT))
        else:
            try:
                quickfix[key] = quickfix_keys.checked(key, value)
            except ValueError as error:
                problems.append((line, f"{key} {error}"))
    try:
        session = SessionSettings.model_validate(fields, context=folder)
    except ValidationError as error:
        for finding in error.errors():
            key = _KEY_OF_FIELD[str(finding["loc"][0])]
            problems.append((section.line_of(key), f"{key} {cause(finding)}"))
        return None
    problems += _inconsistencies(session, section)
    if session.member is None and session.role == "trading":
        return session.model_copy(update={"member": session.target_comp_id})
    return session


def _inconsistencies(session: SessionSettings, section: _Section) -> Iterator[Problem]:
    entries = section.entries
    if session.member is None and session.role == "dropcopy":
        yield section.line, f"session {session.target_comp_id} needs a Member whose reports to copy"
    if session.name.startswith(SIMULATED_PREFIX) or not re.fullmatch("[ -~]*", session.name):
        yield section.line_of("Name"), f"Name must be plain ASCII, and not begin {SIMULATED_PREFIX}"
    for key in ("SenderCompID", "TargetCompID"):
        if entries[key].value == "*":
            advice = "each client needs a [SESSION] of its own, with both CompIDs"
            yield entries[key].line, f"{key}=* is not supported: {advice}"
    if "Password" in entries and "PasswordHash" in entries:
        yield entries["Password"].line, "Password and PasswordHash are both set; keep one"
    elif "Password" in entries and not entries["Password"].value:
        yield entries["Password"].line, "Password is empty"
    if session.dialect == "phlx" and session.begin_string != "FIX.4.2":
        yield section.line_of("Dialect"), "Dialect=phlx needs BeginString=FIX.4.2"
    try:
        read_hours(session.quickfix)
    except HoursError as error:
        yield section.line_of(error.key), str(error)


def _conflicts(sessions: list[SessionSettings], sections: list[_Section]) -> Iterator[Problem]:
    exposed = next((s.host for s in sessions if not is_loopback(s.host)), None)
    first_lines: dict[str, int] = {}
    first_on_port: dict[tuple[str, int], int] = {}
    named: dict[str, int] = {}
    for session, section in zip(_named(sessions), sections, strict=True):
        first = first_lines.setdefault(session.session_id, section.line)
        on_wire = session.model_copy(update={"qualifier": None}).session_id
        twin = first_on_port.setdefault((on_wire, session.port), section.line)
        if first != section.line:
            yield section.line, f"session {session.session_id} is already on line {first}"
        elif (namesake := named.setdefault(session.name, section.line)) != section.line:
            yield section.line, f"the session on line {namesake} is also named {session.name}"
        elif twin != section.line:
            yield (
                section.line,
                f"session {on_wire} is also on line {twin}. A Logon carries no SessionQualifier, "
                "so give one of them its own SocketAcceptPort or TargetSubID",
            )
        if exposed and session.password_hash is None:
            yield (
                section.line,
                f"session {session.target_comp_id} needs a PasswordHash, as SocketAcceptHost="
                f"{exposed} lets other machines connect; `venue password` makes one",
            )


def _named(sessions: list[SessionSettings]) -> Iterator[SessionSettings]:
    taken = {session.name for session in sessions}
    for session in sessions:
        name = session.session_id if session.target_comp_id in taken else session.target_comp_id
        name = session.name or name
        taken.add(name)
        yield session.model_copy(update={"name": name})


def _keys_without_effect(sessions: list[SessionSettings]) -> Iterator[str]:
    by_reason: dict[str, list[str]] = {}
    for key in dict.fromkeys(key for session in sessions for key in session.quickfix):
        reason = "it is off" if key in quickfix_keys.REFUSED else quickfix_keys.why_no_effect(key)
        if reason:
            by_reason.setdefault(reason, []).append(key)
    for reason, keys in by_reason.items():
        yield f"sessions.cfg: no effect from {', '.join(keys)}: {reason}"


def _assumptions(sessions: list[SessionSettings], sections: list[_Section]) -> Iterator[str]:
    noted: dict[str, list[str]] = {}
    for session, section in zip(sessions, sections, strict=True):
        keys = section.entries.keys()
        is_non_stop = session.quickfix.get("NonStopSession") == "Y"
        notes = {
            "no Member, so its own member": session.member and "Member" not in keys,
            "a plain Password; `venue password` makes a PasswordHash": "Password" in keys,
            "no dictionary is used, as none is of its version; FIXT.1.1 takes AppDataDictionary": (
                (session.data_dictionary or session.app_data_dictionary) and not session.dictionary
            ),
            "NonStopSession=Y, so start and end are ignored": is_non_stop and keys & RUN_KEYS,
        }
        for note in filter(notes.get, notes):
            noted.setdefault(note, []).append(session.target_comp_id)
    for note, names in noted.items():
        yield f"sessions.cfg: {', '.join(names)}: {note}"
