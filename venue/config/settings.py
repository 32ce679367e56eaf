"""All of a venue's settings, and the part of them that one partition serves."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from venue.config.problems import suggestion
from venue.config.reactions import ReactionTable
from venue.config.sessions import SessionSettings
from venue.config.venue_file import MAIN_PARTITION, Partition, Tls, Token
from venue.errors import VenueError
from venue.files.cells import shown
from venue.model.market import Hours, Market


@dataclass(frozen=True, slots=True)
class Settings:
    directory: Path
    sessions: tuple[SessionSettings, ...]
    market: Market
    http_host: str
    #: 0 for no back office.
    http_port: int
    max_connections: int
    tokens: tuple[Token, ...]
    surveillance: dict[str, int]
    tls: Tls | None
    partitions: dict[str, Partition]
    #: The main partition's FIX ports as the files give them, to direct orders there.
    main_ports: tuple[int, ...]
    #: What the operator should know, though it does not stop the start.
    notes: tuple[str, ...]
    partition: str = MAIN_PARTITION
    #: Whether an operator may make the venue misbehave, to test a client against it.
    test_controls: bool = False
    reactions: tuple[ReactionTable, ...] = ()

    @property
    def hours(self) -> Hours:
        return self.market.hours

    @property
    def addresses(self) -> set[tuple[str, int]]:
        """Where the FIX sessions listen."""
        return {(session.host, session.port) for session in self.sessions}

    def for_partition(self, name: str | None) -> "Settings":
        """What one process serves. None is the classes assigned to no partition."""
        name = name or MAIN_PARTITION
        if name != MAIN_PARTITION and name not in self.partitions:
            hint = suggestion(name, self.partitions)
            raise VenueError(f"venue.toml has no [partitions.{name}]{hint}")
        market = self._market_of(name)
        if name != MAIN_PARTITION:
            partition = self.partitions[name]
            moved = self._on_ports(partition.port, partition.http_port).with_environment()
            return replace(moved, market=market, partition=name)
        if self.partitions and not market.classes:
            choices = " or ".join(self.partitions)
            raise VenueError(f"every class is in a partition; give --partition {choices}")
        return replace(self, market=market)

    def with_environment(self) -> "Settings":
        """These settings on the ports in VENUE_FIX_PORT and VENUE_HTTP_PORT, where set."""
        return self._on_ports(_port_in("VENUE_FIX_PORT", 1), _port_in("VENUE_HTTP_PORT", 0))

    def partition_of(self, underlying: str) -> str:
        homes = (name for name, part in self.partitions.items() if underlying in part.classes)
        return next(homes, MAIN_PARTITION)

    def _on_ports(self, fix_port: int | None, http_port: int | None) -> "Settings":
        return replace(
            self,
            sessions=tuple(
                s.model_copy(update={"port": fix_port or s.port}) for s in self.sessions
            ),
            http_port=self.http_port if http_port is None else http_port,
        )

    def _market_of(self, name: str) -> Market:
        homes = {underlying: self.partition_of(underlying) for underlying in self.market.classes}
        return replace(
            self.market,
            classes={root: c for root, c in self.market.classes.items() if homes[root] == name},
            series=tuple(s for s in self.market.series if homes[s.underlying] == name),
            elsewhere={root: self._address(home) for root, home in homes.items() if home != name},
        )

    def _address(self, name: str) -> str:
        if name == MAIN_PARTITION:
            return f"partition {name}, port {' or '.join(map(str, self.main_ports))}"
        partition = self.partitions[name]
        host = f"host {partition.host}, " if partition.host else ""
        return f"partition {name}, {host}port {partition.port}"


def _port_in(variable: str, lowest: int) -> int | None:
    text = os.environ.get(variable, "").strip()
    if not text:
        return None
    if not (text.isdecimal() and lowest <= int(text[:6]) <= 65_535):
        raise VenueError(f"{variable} must be a port from {lowest} to 65535, not {shown(text)}")
    return int(text)
