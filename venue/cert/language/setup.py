"""The settings that a script runs under: a venue's own, and what the script asks for on top."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any, TypeVar

from argon2 import PasswordHasher
from pydantic import BaseModel, ValidationError

from venue.bundled_files import bundled
from venue.config import SessionSettings, Settings, load_settings, settings_file
from venue.config.fees import PAYERS, FeeTable
from venue.config.files import SERIES_FILE, SESSIONS_FILE, VENUE_FILE
from venue.config.problems import cause
from venue.config.reactions import ReactionTable
from venue.config.series_file import read_series
from venue.config.sessions import FIELD_OF_KEY
from venue.config.values import LOOPBACK
from venue.config.venue_file import (
    AuctionsTable,
    ClassTable,
    MemberTable,
    VenueTable,
    read_venue_file,
)
from venue.fix.notation.vocabulary import strike_text
from venue.fix.notation.words import Mistake, unknown
from venue.model.instruments import Series, monthly_series

Table = TypeVar("Table", bound=BaseModel)

#: An alias keeps clear of expiry, so that a script may close and open the market a few times.
_LIFE_MIN = timedelta(days=10)
_NOT_A_SCRIPTS = ("Name", "TargetCompID", "PasswordHash", "SocketAcceptHost", "SocketAcceptPort")
_SESSION_KEYS = {key: name for key, name in FIELD_OF_KEY.items() if key not in _NOT_A_SCRIPTS}
#: The keys of `[venue]` that a throw-away venue takes. It has its own hours and ports.
_VENUE_KEYS = ("opening", "route_ms", "test_controls", "exercise")
_LISTS = ("strikes", "market_maker")
#: The passwords are in the scripts for all to read, so a slow hash would protect nothing.
_HASHER = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)


@dataclass
class Setup:
    sessions: dict[str, SessionSettings]
    classes: dict[str, ClassTable]
    members: dict[str, MemberTable]
    auctions: AuctionsTable
    #: The series of the classes that do not list themselves.
    rows: list[Series]
    passwords: dict[str, str] = field(default_factory=dict)
    #: Whether the script has changed anything, and whether it has set the timers.
    changed: bool = False
    timed: bool = False
    #: The series that the script names by a date, and that would not be listed otherwise.
    added: tuple[Series, ...] = ()
    venue: VenueTable = field(default_factory=VenueTable)
    fees: dict[str, FeeTable] = field(default_factory=dict)
    #: Whether the script has a fee schedule of its own, in place of the venue's.
    has_own_fees: bool = False
    reactions: tuple[ReactionTable, ...] = ()

    @classmethod
    def of(cls, settings: Settings) -> "Setup":
        file = read_venue_file(settings_file(settings.directory, VENUE_FILE))
        market = settings.market
        return cls(
            sessions={session.name: session for session in settings.sessions},
            classes={root: file.classes.get(root, ClassTable()) for root in market.classes},
            members=dict(file.members),
            auctions=file.auctions,
            rows=read_series(settings_file(settings.directory, SERIES_FILE), file.classes),
            venue=file.venue,
            fees=file.fees,
            reactions=settings.reactions,
        )

    @classmethod
    def sandbox(cls) -> "Setup":
        return cls.of(load_settings(bundled(SESSIONS_FILE).parent))

    def without_passwords(self, but: str | None) -> "Setup":
        """For a throw-away venue: only their hashes are known of the settings' own passwords."""
        # The relay passes on whatever has the broker's CompIDs, which other sessions may share.
        exposed = _comp_ids(self.sessions[but]) if but else None
        unlocked = {
            name: session.model_copy(update={"password_hash": None})
            for name, session in self.sessions.items()
            if name not in self.passwords and _comp_ids(session) != exposed
        }
        return replace(self, sessions=self.sessions | unlocked)

    def copy(self) -> "Setup":
        return replace(
            self,
            sessions=dict(self.sessions),
            classes=dict(self.classes),
            members=dict(self.members),
            passwords=dict(self.passwords),
        )

    def set_session(self, name: str, given: dict[str, str]) -> None:
        like = next(iter(self.sessions.values()))
        fresh = {"name": name, "target_comp_id": name, "member": name, "begin_string": "FIX.4.4"}
        current = self.sessions.get(name)
        values = dict(current) if current else fresh | {"sender_comp_id": like.sender_comp_id}
        keys = _SESSION_KEYS | {"Password": "password_hash"}
        for key, value in _spelt(given, keys).items():
            if key == "Password":
                self.passwords[name], value = value, _HASHER.hash(value)
            values[keys[key]] = value
        session = _validated(SessionSettings, values, {name: key for key, name in keys.items()})
        if session.dialect == "phlx" and session.begin_string != "FIX.4.2":
            raise Mistake("Dialect=phlx needs BeginString=FIX.4.2")
        self.sessions[name], self.changed = session, True

    def set_class(self, root: str, given: dict[str, str]) -> None:
        self.classes[root] = self._edited(self.classes.get(root, ClassTable()), given)
        if "strikes" in map(str.lower, given):
            self.rows = [series for series in self.rows if series.underlying != root]

    def set_member(self, name: str, given: dict[str, str]) -> None:
        self.members[name] = self._edited(self.members.get(name, MemberTable()), given)
        for root in self.members[name].market_maker:
            self.underlying(root)

    def set_fees(self, written: str, given: dict[str, str]) -> None:
        payer = written.lower().replace("-", "_")
        if payer not in PAYERS:
            raise unknown("a capacity", written, PAYERS)
        own = self.fees if self.has_own_fees else {}
        self.fees = own | {payer: self._edited(own.get(payer, FeeTable()), given)}
        self.has_own_fees = True

    def set_auctions(self, given: dict[str, str]) -> None:
        self.auctions, self.timed = self._edited(self.auctions, given), True

    def set_venue(self, given: dict[str, str]) -> None:
        self.venue = self._edited(self.venue, _spelt(given, _VENUE_KEYS))

    def has(self, session: str, key: str, value: str) -> bool:
        """Whether the venue, or this session, has a setting."""
        (key,) = _spelt({key: value}, (*_VENUE_KEYS, *_SESSION_KEYS))
        trial = self.copy()
        if key in _VENUE_KEYS:
            trial.set_venue({key: value})
        else:
            trial.set_session(session, {key: value})
        return (trial.venue, trial.sessions) == (self.venue, self.sessions)

    def underlying(self, name: str) -> str:
        if name.upper() not in self.classes:
            raise unknown("a listed class", name, self.classes)
        return name.upper()

    def listed(self, root: str, today: date) -> list[Series]:
        strikes = [int(strike.scaleb(3)) for strike in self.classes[root].strikes]
        rows = [series for series in self.rows if series.underlying == root]
        return list(dict.fromkeys((*rows, *monthly_series(root, strikes, today))))

    def require(self, series: Series, today: date) -> None:
        """Lists a series that the script names by its date, unless the venue does already."""
        if series.expiry < today:
            raise Mistake(
                f"this series expired on {series.expiry}; give a later date, "
                "or none for a series that is always alive"
            )
        if series not in (*self.listed(series.underlying, today), *self.added):
            self.added, self.changed = (*self.added, series), True

    def find(self, root: str, is_call: bool, strike_e3: int, month: int, today: date) -> Series:
        listed = self.listed(root, today)
        alive = [s for s in listed if s.is_call == is_call and s.expiry >= today + _LIFE_MIN]
        found = sorted(series for series in alive if series.strike_e3 == strike_e3)
        if not found:
            known = ", ".join(map(strike_text, sorted({s.strike_e3 for s in alive})))
            raise Mistake(
                f"{root} lists no such series with {_LIFE_MIN.days} days to live; its strikes are "
                f'{known or "none"}. To list others, write: class {root} strikes="10 20"',
                missing=root,
            )
        if not 1 <= month <= len(found):
            raise Mistake(f"the expiry is from 1 to {len(found)}, counted from the nearest")
        return found[month - 1]

    def write(self, directory: Path, port: int) -> None:
        """Writes the files of a throw-away venue, which is always open and on loopback."""
        files = {
            SESSIONS_FILE: self._sessions_lines(port),
            VENUE_FILE: self._venue_lines(),
            SERIES_FILE: self._series_lines(),
        }
        for name, lines in files.items():
            (directory / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")

    def _edited(self, table: Table, given: dict[str, str]) -> Table:
        values = dict(table)
        for key, value in _spelt(given, type(table).model_fields).items():
            if value.lower() == "none":
                del values[key]
            else:
                values[key] = value.replace(",", " ").split() if key in _LISTS else value
        self.changed = True
        return _validated(type(table), values, {})

    def _sessions_lines(self, port: int) -> Iterator[str]:
        for session in self.sessions.values():
            values = dict(session) | {"host": LOOPBACK, "port": port}
            yield "[SESSION]"
            for key, name in FIELD_OF_KEY.items():
                if values[name] is not None:
                    yield f"{key}={values[name]}"

    def _venue_lines(self) -> Iterator[str]:
        tables: dict[str, BaseModel] = {"auctions": self.auctions}
        tables |= {f"classes.{json.dumps(root)}": table for root, table in self.classes.items()}
        tables |= {f"members.{json.dumps(name)}": table for name, table in self.members.items()}
        tables |= {f"fees.{payer}": table for payer, table in self.fees.items()}
        yield '[venue]\nhours = "always"\nhttp_port = 0'
        yield from (f"{key} = {json.dumps(getattr(self.venue, key))}" for key in _VENUE_KEYS)
        reactions = self.reactions if self.venue.test_controls else ()
        for heading, table in (*tables.items(), *(("[reactions]", it) for it in reactions)):
            yield f"[{heading}]"
            for key, value in table.model_dump(mode="json", exclude_none=True).items():
                yield f"{key} = {json.dumps(value, ensure_ascii=False)}"

    def _series_lines(self) -> Iterator[str]:
        yield "underlying,expiry,type,strike"
        for root, expiry, is_call, strike_e3 in dict.fromkeys((*self.rows, *self.added)):
            yield f"{root},{expiry},{'C' if is_call else 'P'},{strike_text(strike_e3)}"


def _comp_ids(session: SessionSettings) -> tuple[str, str, str]:
    return session.begin_string, session.sender_comp_id, session.target_comp_id


def _spelt(given: dict[str, str], keys: Collection[str]) -> dict[str, str]:
    spellings = {key.lower(): key for key in keys}
    for key in given:
        if key.lower() not in spellings:
            raise unknown("a setting here", key, keys)
    return {spellings[key.lower()]: value for key, value in given.items()}


def _validated(model: type[Table], values: dict[str, Any], keys: dict[str, str]) -> Table:
    try:
        return model.model_validate(values)
    except ValidationError as error:
        finding = error.errors()[0]
        name = str(finding["loc"][0])
        raise Mistake(f"{keys.get(name, name)} {cause(finding)}") from None
