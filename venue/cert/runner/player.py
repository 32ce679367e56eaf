"""Plays a script's actions against a venue.

After each message that it sends it passes a TestRequest through every session. So the lines take
effect in the order written, and "nothing came" is known without waiting.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TypeVar

from sqlalchemy import Engine

from venue.cert.language import script as do
from venue.cert.language.names import AUCTION, NOW, TODAY, bound, fill_in
from venue.cert.language.script import BROKER, Action, Actions, Script
from venue.cert.runner.client import Client
from venue.cert.runner.database import StoredTrades, check_position, operate
from venue.cert.runner.fills import expect_fills
from venue.cert.runner.inbox import Inbox
from venue.cert.runner.link import Address
from venue.cert.runner.results import Entry, Failure
from venue.fix.notation.message import timestamp
from venue.fix.notation.patterns import Field, Part, Pattern
from venue.fix.notation.words import Line
from venue.model.dates import new_york_date

Result = TypeVar("Result")

TIMEOUT_S = 5.0
#: How long a session that the script has taken over listens for nothing.
QUIET_S = 0.25
_STARTS_AUCTIONS = frozenset({"AB", "AC", "s", "E", "EB"})


@dataclass
class Target:
    """The venue that a script is played against."""

    address: Address
    database: Engine | None
    #: The longer of its auction timers.
    timer_s: float
    passwords: dict[str, str] = field(default_factory=dict)
    #: Makes the script's ClOrdIDs new to a venue that has a past.
    suffix: str = ""


class Player:
    def __init__(self, script: Script, target: Target) -> None:
        self.script, self.target = script, target
        self.evidence: list[Entry] = []
        self.values: dict[str, str] = {}
        #: An auction's timer may have run out while the script was still sending to it.
        self.overran = False
        self._auction_began: float | None = None
        self._stored: StoredTrades | None = None
        self.clients = {
            name: Client(
                name,
                script.setup.sessions[session],
                target.address,
                self.record,
                target.passwords.get(session),
            )
            for name, session in script.sessions.items()
            if not (script.every_step and name == BROKER)
        }

    def record(self, entry: Entry) -> None:
        self.evidence.append(entry)
        message = entry.message
        begins = message.type == "R" or (message.type == "8" and message.get(150) == "0")
        if begins and not entry.to_venue and (auction := message.get(131) or message.get(198)):
            self.values[AUCTION] = auction

    def begin(self, actions: Actions) -> None:
        """Logs on each session, unless its first line is to do so itself."""
        first: dict[str, tuple[Line, Action]] = {}
        for each in actions:
            first.setdefault(getattr(each[1], "session", ""), each)
        for name, client in self.clients.items():
            client.suffix = self.target.suffix
            line, action = first.get(name, (None, None))
            if not client.connected and not isinstance(action, do.Logon | do.Connect):
                with self._at(line):
                    client.logon()
        self.barrier()
        for client in self.clients.values():
            client.inbox.age(everything=True)
        if any(isinstance(action, do.CheckTrade | do.CountTrades) for _, action in actions):
            self._stored = StoredTrades(self.database(), self.target.suffix)

    def play(self, actions: Actions) -> None:
        """Raises Failure at the first line that does not hold, or for a report left over."""
        self.begin(actions)
        for line, action in actions:
            with self._at(line):
                self.perform(action)
        self.barrier()
        for client in self.clients.values():
            if unexpected := client.inbox.unexpected():
                raise client.inbox.left_over(unexpected[0])

    def perform(self, action: Action) -> None:
        match action:
            case do.Send(session, message):
                self._send(self.clients[session], self.bind(message))
            case do.Expect() | do.ExpectFills():
                self._expect(action, self.inbox(action))
            case do.ExpectNone(session, pattern, seconds):
                self.barrier()
                listening = session not in self.clients or self.clients[session].inbox.strict
                wait_s = seconds or (QUIET_S if listening else 0)
                self.inbox(action).require_none(pattern and self.bind(pattern), wait_s)
            case do.Ignore(_, pattern):
                self.inbox(action).ignore(pattern and self.bind(pattern))
            case do.Logon(session, parts):
                self._act(lambda: self.clients[session].logon(self._bind(parts)))
            case do.Leave(session, with_logout):
                self._act(lambda: self.clients[session].leave(with_logout=with_logout))
            case do.Connect(session):
                self.clients[session].connect()
            case do.TakeOver(session, skipped):
                self.clients[session].take_over(skipped)
            case do.Operate(operation, target, arguments):
                given = {name: self.text(text) for name, text in arguments.items()}
                self._act(lambda: operate(self.database(), operation, self.text(target), given))
            case do.CheckTrade(columns) if self._stored:
                self._stored.check({name: self.text(value) for name, value in columns.items()})
            case do.CheckPosition(member, symbol, figures):
                self.values |= check_position(self.database(), member, symbol, figures)
            case do.CountTrades(count) if self._stored:
                self._stored.count(count)
            case do.Wait(seconds):
                time.sleep(seconds)

    def inbox(self, action: do.Expect | do.ExpectFills | do.ExpectNone | do.Ignore) -> Inbox:
        return self.clients[action.session].inbox

    def inboxes(self) -> list[Inbox]:
        return [client.inbox for client in self.clients.values()]

    def patience_s(self, action: do.Expect | do.ExpectFills) -> float:
        client = self.clients.get(action.session)
        if isinstance(action, do.Expect) and action.prompt and client and client.automatic:
            return 0
        return self.script.timeout_s or TIMEOUT_S + min(self.target.timer_s, TIMEOUT_S)

    def bind(self, pattern: Pattern) -> Pattern:
        return Pattern(pattern.type, self._bind(pattern.parts))

    def text(self, text: str) -> str:
        return self._filled(lambda values: fill_in(text, values))

    def close(self) -> None:
        for client in self.clients.values():
            client.close()

    @contextmanager
    def _at(self, line: Line | None) -> Iterator[None]:
        """Puts what arrives, and what fails, down to this line."""
        for inbox in self.inboxes():
            inbox.line = line
        try:
            yield
        except Failure as failure:
            failure.line = line
            raise

    def _bind(self, parts: tuple[Part, ...]) -> tuple[Part, ...]:
        return self._filled(lambda values: tuple(bound(part, values) for part in parts))

    def _filled(self, fill: Callable[[dict[str, str]], Result]) -> Result:
        try:
            today = f"{new_york_date(time.time_ns()):%Y%m%d}"
            return fill({TODAY: today} | self.values | {NOW: timestamp()})
        except KeyError as missing:
            if missing.args[0] != AUCTION:
                raise Failure(f"${missing.args[0]} has not been captured") from None
            raise Failure(
                "no auction is known: none has begun, or no session of this script gets notices"
            ) from None

    def _send(self, client: Client, message: Pattern) -> None:
        is_pixl = any(isinstance(part, Field) and part.tag == 9373 for part in message.parts)
        if (is_pixl or message.type in _STARTS_AUCTIONS) and self._auction_began is None:
            self._auction_began = time.monotonic()

        def send() -> None:
            client.send(message)
            client.begin_barrier()
            client.pass_barrier()

        self._act(send, done=client)

    def _act(self, action: Callable[[], None], done: Client | None = None) -> None:
        for client in self.clients.values():
            client.inbox.age()
        action()
        self.barrier(done)

    def barrier(self, done: Client | None = None) -> None:
        clients = [client for client in self.clients.values() if client is not done]
        for client in clients:
            client.begin_barrier()
        for client in clients:
            client.pass_barrier()
        if self._auction_began is not None:
            self.overran |= time.monotonic() - self._auction_began >= self.target.timer_s

    def _expect(self, action: do.Expect | do.ExpectFills, inbox: Inbox) -> None:
        inbox.waited = False
        if isinstance(action, do.Expect):
            patterns = [self.bind(pattern) for pattern in action.patterns]
            self.values |= inbox.take(patterns, self.patience_s(action)).captured
        else:
            wanted = replace(
                action, clordid=self.text(action.clordid), each=self._bind(action.each)
            )
            self.values |= expect_fills(wanted, inbox, self.patience_s(action))
        if inbox.waited:
            # It was a timer that the script waited for. Let the others hear of it too.
            self._auction_began = None
            self.barrier()

    def database(self) -> Engine:
        if self.target.database is None:
            raise Failure("this needs the venue's database: give --dir, or VENUE_DATABASE_URL")
        return self.target.database
