"""The settings as they were understood, for an operator to look over."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from venue.config.files import SESSIONS_FILE, settings_file
from venue.config.sessions import SessionSettings
from venue.config.settings import Settings
from venue.documents.text import aligned
from venue.model.clearing import FeeKind, FeeSchedule
from venue.model.instruments import Series
from venue.model.market import Market, Member, OptionClass
from venue.model.prices import format_cents, format_e4

_STRIKES_SHOWN_MAX = 12

Row = Sequence[str]


def summary(settings: Settings) -> Iterator[str]:
    market = settings.market
    home = settings_file(settings.directory, SESSIONS_FILE).parent
    source = str(home) if home == settings.directory else "the built-in sandbox"
    http = f"{settings.http_host}:{settings.http_port}" if settings.http_port else "off"
    yield f"Settings from {source}"
    yield f"Hours {market.hours}, PIXL {market.pixl_ms} ms, COLA {market.cola_ms} ms"
    yield f"Opening {_opening(market)}, exposure before routing {market.route_ms} ms"
    yield f"Back office {http}, TLS {'on' if settings.tls else 'off'}"
    yield f"Exercise and assignment {'on' if market.exercise else 'off'}"
    yield f"Test controls {'on' if settings.test_controls else 'off'}"
    yield from _table(
        "Session Version Address Role Member Options", map(_session, settings.sessions)
    )
    yield from _table("Member FINRA NOS Markets Limits", map(_member, market.members.values()))
    yield from _table(
        "Class Increments Close ACE Listing Specialist", map(_class, market.classes.values())
    )
    yield from _table("Protected Limit Width Range Spreads", _protections(market.classes.values()))
    if market.fees:
        yield from _table(f"Fee {' '.join(market.fees)}", _fees(market.fees))
    yield from _table("Series Expiry Type Strikes", _series(market.series))
    yield from _table(
        "Partition Port HTTP Classes",
        (
            (name, str(part.port), str(part.http_port or "off"), " ".join(part.classes))
            for name, part in settings.partitions.items()
        ),
    )
    yield from _table(
        "Token Role Member", ((t.name, t.role, t.member or "") for t in settings.tokens)
    )
    yield ""
    yield from (f"note: {note}" for note in settings.notes)
    yield (
        f"OK: {len(settings.sessions)} sessions, {len(market.members)} members, "
        f"{len(market.classes)} classes, {len(market.series)} series"
    )


def _opening(market: Market) -> str:
    if market.opening == "none":
        return "without an auction"
    is_timed = market.hours == "XNYS"
    return "by auction" + (f" after {market.pre_open_minutes} minutes" if is_timed else "")


def _table(headings: str, rows: Iterable[Row]) -> Iterator[str]:
    if cells := [[cell or "-" for cell in row] for row in rows]:
        yield ""
        yield from aligned([[headings.split(), *cells]], [False] * len(cells[0]))


def _session(session: SessionSettings) -> Row:
    rate = session.max_messages_per_second
    addresses = " ".join(map(str, session.allowed_addresses))
    options = {
        f"as {session.session_id}": session.client_ids or session.qualifier,
        f"from {addresses}": addresses,
        f"dialect {session.dialect}": session.dialect != "standard",
        "password": session.password_hash,
        "notices": session.auction_notices,
        f"capacity {session.default_capacity}": session.default_capacity != "customer",
        f"routing {session.default_routing}": session.default_routing,
        "pending reports": session.pending_reports,
        "strict": session.strict,
        f"profile {session.profile}": session.profile,
        f"dictionary {session.dictionary}": session.dictionary,
        "cancel on disconnect": session.cancel_on_disconnect,
        f"{rate or 'unlimited'} a second": "max_messages_per_second" in session.model_fields_set,
    }
    return (
        f"{session.target_comp_id} -> {session.sender_comp_id}",
        session.begin_string,
        f"{session.host}:{session.port}",
        session.role,
        session.member or "",
        ", ".join(option for option, applies in options.items() if applies),
    )


def _member(member: Member) -> Row:
    finra = "yes" if member.finra_member else "no"
    markets = " ".join(sorted(member.market_maker))
    return member.name, finra, member.nos_agreement or "", markets, ", ".join(_limits(member))


def _limits(member: Member) -> Iterator[str]:
    if not member.streaming:
        yield "does not stream"
    if member.self_trade:
        yield f"self-trade {member.self_trade}"
    if quotes := member.quote_limits:
        sizes = ((quotes.contracts, " contracts"), (quotes.percent, "%"))
        either = " or ".join(f"{size}{unit}" for size, unit in sizes if size)
        yield f"quotes {either} in {quotes.period_ms} ms"
    if member.max_order_qty:
        yield f"{member.max_order_qty} contracts an order"
    if member.max_order_value_cents:
        yield f"${format_cents(member.max_order_value_cents)} an order"
    if member.max_day_value_cents:
        yield f"${format_cents(member.max_day_value_cents)} a day"


def _protections(classes: Iterable[OptionClass]) -> Iterator[Row]:
    for option_class in classes:
        if it := option_class.protections:
            cheap = f"{it.cheap_limit_percent}% up to {format_cents(it.cheap_cents)}"
            yield (
                option_class.underlying,
                f"{it.limit_percent}%, or {cheap}",
                format_cents(it.market_width_cents),
                f"{it.trade_range_percent}% or {format_cents(it.trade_range_cents)}",
                format_cents(it.strategy_buffer_cents),
            )


def _fees(schedule: FeeSchedule) -> Iterator[Row]:
    for kind in FeeKind:
        yield kind, *(format_e4(rates[kind]) for rates in schedule.values())


def _class(option_class: OptionClass) -> Row:
    close, percent = option_class.previous_close_e4, option_class.ace_percent
    amount = option_class.ace_amount_cents
    bands = [] if percent is None else [f"{percent:f}%"]
    bands += [] if amount is None else [format_cents(amount)]
    return (
        option_class.underlying,
        option_class.increments,
        "" if close is None else format_e4(close),
        " or ".join(bands) or "default",
        "six monthly expiries, and series.csv" if option_class.strikes_e3 else "series.csv",
        option_class.entitlements.specialist or "",
    )


def _series(series: Iterable[Series]) -> Iterator[Row]:
    """A row for each class and expiry, or two where its calls and puts differ."""
    strikes: dict[tuple[str, str], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for one in sorted(series):
        strikes[one.underlying, str(one.expiry)][one.is_call].append(one.strike_e3)
    for key, (puts, calls) in strikes.items():
        kinds = {"C P": calls} if calls == puts else {"C": calls, "P": puts}
        yield from ((*key, kind, _strikes(found)) for kind, found in kinds.items() if found)


def _strikes(strikes_e3: list[int]) -> str:
    figures = [str(Decimal(strike) / 1000) for strike in strikes_e3]
    if len(figures) > _STRIKES_SHOWN_MAX:
        return f"{len(figures)} from {figures[0]} to {figures[-1]}"
    return " ".join(figures)
