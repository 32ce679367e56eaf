"""Runs scripts on a throw-away venue or on one that is already running."""

import os
import re
import secrets
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from sqlalchemy import Engine

from venue.cert.language import script as do
from venue.cert.language.parser import ScriptError
from venue.cert.language.script import BrokenScript, Script
from venue.cert.language.setup import Setup
from venue.cert.runner.client import Client
from venue.cert.runner.link import Address
from venue.cert.runner.player import Player, Target
from venue.cert.runner.results import Failure, Outcome, Unplayable
from venue.config import load_settings
from venue.config.venue_file import AuctionsTable
from venue.errors import VenueError
from venue.fix.notation.patterns import Field, Pattern
from venue.runtime.processes.temporary import TemporaryVenue

#: Auctions are cut short. A script that fails and did not keep up is given the next timer.
TIMERS_MS = (100, 1000, 8000)


class Runner(Protocol):
    def run(self, script: Script) -> Outcome: ...


def outcome_of(script: Script | BrokenScript) -> Outcome:
    group = Path(script.name).parent.as_posix()
    if isinstance(script, BrokenScript):
        failure = Unplayable(script.mistakes)
        return Outcome(script.name, group, "", str(script.path), failure=failure)
    return Outcome(script.name, group, script.title, str(script.path), script.source)


def play(player: Player) -> Outcome:
    outcome, began = outcome_of(player.script), time.monotonic()
    try:
        player.play(player.script.actions)
    except Failure as failure:
        outcome.failure = failure
    outcome.seconds, outcome.evidence = time.monotonic() - began, list(player.evidence)
    return outcome


class TemporaryVenueRunner:
    """Gives each script a clean market, under the settings that it asks for."""

    def __init__(self, venue: TemporaryVenue) -> None:
        self.venue, self.database = venue, venue.database

    def prepare(self, setup: Setup, broker: str | None = None, **reset: object) -> Target:
        """A broker that is being certified still needs its password."""
        setup.without_passwords(but=broker).write(self.venue.directory, self.venue.port)
        if setup.changed:
            _check_settings(self.venue.directory)
        self.venue.reset(**reset)
        address = Address(self.venue.host, self.venue.port)
        return Target(address, self.database, _timer_s(setup), setup.passwords)

    def run(self, script: Script) -> Outcome:
        began = time.monotonic()
        for setup in _attempts(script):
            try:
                player = Player(script, self.prepare(setup))
            except ScriptError as error:
                return outcome_of(BrokenScript(script.path, script.name, f"{script.path}: {error}"))
            try:
                outcome = play(player)
            finally:
                player.close()
            if not (outcome.failure and player.overran):
                break
        outcome.seconds = time.monotonic() - began
        return outcome


class RunningVenueRunner:
    """Leaves the market as it finds it, as far as it can: it cancels what a script left working."""

    def __init__(self, address: Address, database: Engine | None) -> None:
        self.address, self.database = address, database
        try:
            address.open().close()
        except OSError as error:
            raise VenueError(f"cannot connect to {address}: {error.strerror or error}") from None

    def run(self, script: Script) -> Outcome:
        if reason := self.obstacle(script):
            return replace(outcome_of(script), skipped=reason)
        passwords = {
            name: os.environ.get(password_variable(name)) for name in script.setup.sessions
        }
        given = {name: password for name, password in passwords.items() if password}
        target = Target(self.address, self.database, _timer_s(script.setup), given, new_suffix())
        player = Player(script, target)
        try:
            return play(player)
        finally:
            withdraw(player.clients.values())
            player.close()

    def obstacle(self, script: Script) -> str | None:
        """Why a script cannot be run here."""
        if script.setup.changed:
            return "it asks for settings of its own, which a running venue cannot take"
        stored = do.CheckTrade, do.CheckPosition, do.CountTrades, do.Operate
        if script.uses(*stored) and self.database is None:
            return "it needs the venue's database: give --dir, or set VENUE_DATABASE_URL"
        roles = {script.setup.sessions[session].role for session in script.sessions.values()}
        if script.bundled and ("feed" in roles or script.uses(do.Operate)):
            return "it acts as the feed or an operator, which would change the market for everyone"
        sent = (action.message.type for _, action in script.actions if isinstance(action, do.Send))
        if script.bundled and "q" in sent:
            return "its mass cancel would take orders that are not its own"
        return None


def password_variable(session: str) -> str:
    return "VENUE_PASSWORD_" + re.sub(r"\W", "_", session).upper()


def new_suffix() -> str:
    return f"-{secrets.token_hex(3)}"


def withdraw(clients: Iterable[Client]) -> None:
    """Cancels these sessions' working orders, and logs them out."""
    for client in clients:
        with suppress(Failure):
            if client.working and not client.automatic:
                client.close()
                client.logon((Field(141, "Y"),))
            client.suffix = ""
            for order_id, report in dict(client.working).items():
                ids = (Field(11, f"WITHDRAW-{order_id}"), Field(41, report.get(11) or ""))
                client.send(Pattern("F", ids))
            client.begin_barrier()
            client.pass_barrier()
            if client.connected:
                client.leave(with_logout=client.automatic)


def _check_settings(directory: Path) -> None:
    """Settings that do not agree with each other would end the venue, for every script."""
    try:
        load_settings(directory)
    except VenueError as error:
        causes = str(error).replace(f"{directory}{os.sep}", "")
        raise ScriptError(f"no venue can have the settings that it asks for: {causes}") from None


def _timer_s(setup: Setup) -> float:
    return max(setup.auctions.pixl_ms, setup.auctions.cola_ms) / 1000


def _attempts(script: Script) -> Iterator[Setup]:
    if script.setup.timed or script.uses(do.Wait):
        yield script.setup
        return
    for timer_ms in TIMERS_MS:
        yield replace(script.setup, auctions=AuctionsTable(pixl_ms=timer_ms, cola_ms=timer_ms))
