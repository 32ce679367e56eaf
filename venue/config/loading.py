"""Puts the three files together, and checks them against each other."""

import ssl
import time
from collections.abc import Iterator
from dataclasses import fields
from datetime import date
from decimal import Decimal
from pathlib import Path

from pydantic import BaseModel, ValidationError

from venue.config.fees import fee_schedule
from venue.config.files import FILE_NAMES, VENUE_FILE, settings_file
from venue.config.problems import refusal, suggestion
from venue.config.series_file import read_series
from venue.config.series_roots import confusable_classes
from venue.config.sessions import SessionSettings
from venue.config.sessions_file import read_sessions
from venue.config.settings import Settings
from venue.config.values import is_loopback
from venue.config.venue_file import (
    ClassTable,
    EntitlementFigures,
    MemberTable,
    ProtectionFigures,
    Tls,
    Token,
    VenueFile,
    read_venue_file,
    table_refusal,
)
from venue.model.dates import new_york_date
from venue.model.instruments import Series, monthly_series
from venue.model.market import Entitlements, Market, Member, OptionClass, Protections, QuoteLimits
from venue.model.orders import Capacity, SelfTrade


def load_settings(directory: Path, today: date | None = None) -> Settings:
    """Reads a folder's settings. Series are listed as of `today`, by default New York's."""
    sessions_path, venue_path, series_path = (settings_file(directory, n) for n in FILE_NAMES)
    notes: list[str] = []
    sessions = read_sessions(sessions_path, notes)
    file = read_venue_file(venue_path)
    rows = read_series(series_path, file.classes, notes)
    classes, series = _listing(file, rows, today or new_york_date(time.time_ns()), notes)
    members = _members(file, sessions, notes)
    tls = file.tls and Tls(
        certificate=directory / file.tls.certificate.expanduser(),
        key=directory / file.tls.key.expanduser(),
    )
    settings = Settings(
        directory=directory,
        sessions=tuple(_with_own_capacity(session, members) for session in sessions),
        market=Market(
            classes,
            series,
            members,
            fees=fee_schedule(file.fees),
            # A key of these tables reaches the market's field of the same name.
            **file.auctions.model_dump(),
            **file.venue.model_dump(include={field.name for field in fields(Market)}),
        ),
        http_host=file.venue.http_host,
        http_port=file.venue.http_port,
        max_connections=file.venue.max_connections,
        tokens=tuple(Token(name=name, **dict(token)) for name, token in file.tokens.items()),
        surveillance=file.surveillance,
        tls=tls,
        partitions=file.partitions,
        main_ports=tuple(sorted({session.port for session in sessions})),
        notes=(*notes, *_idle_keys(file)),
        test_controls=file.venue.test_controls,
        reactions=tuple(file.reactions),
    ).with_environment()
    checks = (_unknown_names, _partition_problems, _port_clashes, _access_problems, _tls_problems)
    if problems := [f"{venue_path}: {problem}" for check in checks for problem in check(settings)]:
        raise refusal(problems)
    return settings


def check_surveillance(settings: Settings, thresholds: type[BaseModel]) -> None:
    """Holds the [surveillance] table to its model, which the back office owns."""
    try:
        thresholds.model_validate(settings.surveillance)
    except ValidationError as error:
        path = settings_file(settings.directory, VENUE_FILE)
        raise table_refusal(path, error, "surveillance", thresholds) from None


def _listing(
    file: VenueFile, rows: list[Series], today: date, notes: list[str]
) -> tuple[dict[str, OptionClass], tuple[Series, ...]]:
    series = [row for row in dict.fromkeys(rows) if row.expiry >= today]
    if expired := [row.expiry for row in rows if row.expiry < today]:
        notes.append(f"series.csv: skipped {len(expired)} series that expired by {max(expired)}")
    if repeats := len(rows) - len(expired) - len(series):
        notes.append(f"series.csv: skipped {repeats} repeated series")
    with_rows = {row.underlying for row in series}
    tables = file.classes or dict.fromkeys((row.underlying for row in rows), ClassTable())
    classes = {root: _option_class(root, table) for root, table in tables.items()}
    for root, option_class in classes.items():
        series += monthly_series(root, option_class.strikes_e3, today)
        if root not in with_rows and not option_class.strikes_e3:
            notes.append(f"class {root} lists nothing: give it strikes, or rows in series.csv")
    notes += confusable_classes(classes)
    if not classes:
        notes.append("nothing is listed: add a class to venue.toml, or rows to series.csv")
    return classes, tuple(dict.fromkeys(series))


def _option_class(underlying: str, table: ClassTable) -> OptionClass:
    return OptionClass(
        underlying=underlying,
        increments=table.increments,
        previous_close_e4=_scaled(table.previous_close, 4),
        ace_percent=table.ace_percent,
        ace_amount_cents=_scaled(table.ace_amount, 2),
        strikes_e3=tuple(sorted({int(strike.scaleb(3)) for strike in table.strikes})),
        protections=_protections(table) if table.protections else None,
        entitlements=Entitlements(
            **table.model_dump(include=set(EntitlementFigures.model_fields), exclude_none=True)
        ),
    )


def _protections(table: ProtectionFigures) -> Protections:
    figures = {
        "limit_percent": table.limit_percent,
        "cheap_limit_percent": table.cheap_limit_percent,
        "cheap_cents": _scaled(table.cheap_price, 2),
        "market_width_cents": _scaled(table.market_width, 2),
        "trade_range_cents": _scaled(table.trade_range_amount, 2),
        "trade_range_percent": table.trade_range_percent,
        "strategy_buffer_cents": _scaled(table.strategy_buffer, 2),
    }
    return Protections(**{name: value for name, value in figures.items() if value is not None})


def _scaled(dollars: Decimal | None, places: int) -> int | None:
    return None if dollars is None else int(dollars.scaleb(places))


def _members(
    file: VenueFile, sessions: tuple[SessionSettings, ...], notes: list[str]
) -> dict[str, Member]:
    tables = {session.member: MemberTable() for session in sessions if session.member}
    without_table = tables.keys() - file.members.keys()
    for name, table in file.members.items():
        if name not in tables:
            notes.append(f"member {name} has no session{suggestion(name, without_table)}")
        if table.nos_agreement not in (None, needed := "AGU" if table.finra_member else "QSR"):
            notes.append(
                f"member {name} cannot send stock legs: with finra_member = "
                f"{str(table.finra_member).lower()} its nos_agreement must be {needed}"
            )
    return {name: _member(name, table) for name, table in (tables | file.members).items()}


def _with_own_capacity(session: SessionSettings, members: dict[str, Member]) -> SessionSettings:
    """A market maker's orders must not get a customer's priority for want of a setting."""
    makes_markets = session.role == "trading" and members[session.member or ""].market_maker
    if not makes_markets or "default_capacity" in session.model_fields_set:
        return session
    return session.model_copy(update={"default_capacity": Capacity.MARKET_MAKER})


def _member(name: str, table: MemberTable) -> Member:
    contracts, percent = table.quote_risk_contracts, table.quote_risk_percent
    limits = QuoteLimits(contracts, percent, table.quote_risk_ms or QuoteLimits().period_ms)
    return Member(
        name,
        table.finra_member,
        table.nos_agreement,
        frozenset(table.market_maker),
        self_trade=None if table.self_trade == "off" else SelfTrade(table.self_trade),
        quote_limits=limits if contracts or percent else None,
        max_order_qty=table.max_order_qty,
        max_order_value_cents=_scaled(table.max_order_value, 2),
        max_day_value_cents=_scaled(table.max_day_value, 2),
        streaming=table.streaming,
    )


def _idle_keys(file: VenueFile) -> Iterator[str]:
    """Figures of a rule that is off. They are only noted, so that one line can switch the rule."""
    venue = file.venue
    is_timed = venue.opening == "auction" and venue.hours == "XNYS"
    if "pre_open_minutes" in venue.model_fields_set and not is_timed:
        yield 'pre_open_minutes has no effect without opening = "auction" and hours = "XNYS"'
    for root, table in file.classes.items():
        figures = sorted(table.model_fields_set & ProtectionFigures.model_fields.keys())
        if figures and not table.protections:
            yield f"class {root} sets {', '.join(figures)} to no effect, as protections = false"
    for name, member in file.members.items():
        if (member.quote_risk_contracts or member.quote_risk_percent) and not member.market_maker:
            yield f"member {name} makes no markets, so its quote_risk keys have no effect"
        if not (member.streaming or member.market_maker):
            yield f"member {name} makes no markets, so streaming = false has no effect"


def _unknown_names(settings: Settings) -> Iterator[str]:
    classes, members = settings.market.classes, settings.market.members
    lists = {f"members.{m.name}.market_maker": sorted(m.market_maker) for m in members.values()}
    lists |= {f"partitions.{n}.classes": list(p.classes) for n, p in settings.partitions.items()}
    for key, roots in lists.items():
        for root in roots:
            if root not in classes:
                yield f"{key} names {root}, which is not a class{suggestion(root, classes)}"
    for root, option_class in classes.items():
        makers = [m.name for m in members.values() if root in m.market_maker and m.streaming]
        if (name := option_class.entitlements.specialist) and name not in makers:
            hint = suggestion(name, makers)
            yield f"classes.{root}.specialist names {name}, which streams no quotes in {root}{hint}"
    for token in settings.tokens:
        if token.member is not None and token.member not in members:
            hint = suggestion(token.member, members)
            yield f"tokens.{token.name}.member names {token.member}, which is not a member{hint}"


def _partition_problems(settings: Settings) -> Iterator[str]:
    for name, partition in settings.partitions.items():
        if not partition.classes:
            yield f"partitions.{name}.classes must name at least one class"
        for root in partition.classes:
            if (first := settings.partition_of(root)) != name:
                yield f"class {root} is in both partitions.{first} and partitions.{name}"


def _port_clashes(settings: Settings) -> Iterator[str]:
    if settings.http_port in {session.port for session in settings.sessions}:
        yield f"venue.http_port {settings.http_port} is also a FIX port"
    users: dict[tuple[str | None, int], str] = {}
    for name, partition in settings.partitions.items():
        for key, port in (("port", partition.port), ("http_port", partition.http_port)):
            user = f"partitions.{name}.{key}"
            if port and (first := users.setdefault((partition.host, port), user)) != user:
                yield f"{user} {port} is also {first}"


def _access_problems(settings: Settings) -> Iterator[str]:
    serves_http = settings.http_port or any(p.http_port for p in settings.partitions.values())
    if serves_http and not is_loopback(settings.http_host) and not settings.tokens:
        yield (
            f"venue.http_host {settings.http_host} lets other machines connect, so the back "
            "office needs tokens; `venue password --token` makes one"
        )
    owners: dict[str, str] = {}
    for token in settings.tokens:
        if (first := owners.setdefault(token.sha256, token.name)) != token.name:
            yield f"tokens.{token.name} has the same sha256 as tokens.{first}"


def _tls_problems(settings: Settings) -> Iterator[str]:
    if settings.tls is None:
        return
    missing = [f"tls.{key}: there is no file {p}" for key, p in settings.tls if not p.is_file()]
    yield from missing
    if not missing:
        try:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            # With no password at all, OpenSSL would prompt for an encrypted key's.
            context.load_cert_chain(settings.tls.certificate, settings.tls.key, password="")
        except OSError as error:
            yield f"[tls] needs a PEM certificate and its own unencrypted key: {error.strerror}"
