"""Live orders that new settings would strand. A slip in a file must not cancel them silently."""

import time
from collections import Counter

from sqlalchemy import Connection, func, select

from venue.config import Settings
from venue.config.values import SIMULATED_PREFIX
from venue.engine import Engine
from venue.errors import VenueError
from venue.model.commands import MassCancel
from venue.model.dates import new_york_date
from venue.model.instruments import parse_osi, underlying_of
from venue.model.orders import NewOrder
from venue.model.state import EngineState
from venue.nos import SimulatedNos
from venue.operations.ticket import SESSION as TICKET
from venue.store.tables import in_partition, orders

_NAMED_MAX = 10


def stranded(settings: Settings, state: EngineState, engine: Engine | None = None) -> Counter[str]:
    """How many live orders each missing series, member or session has.

    An engine made of these settings and this state saves working out again what is listed.
    """
    market = settings.market
    missing: Counter[str] = Counter()
    if not state.orders:
        return missing
    listed = (engine or Engine(market, SimulatedNos(), EngineState(day=state.day))).listed()
    owners = {(session.name, session.member) for session in settings.sessions}
    for order in state.orders:
        terms = order.terms
        if terms.member.startswith(SIMULATED_PREFIX):
            continue
        if terms.member not in market.members:
            missing[f"member {terms.member}"] += 1
        elif (terms.session, terms.member) not in owners and terms.session != TICKET:
            missing[f"session {terms.session} of {terms.member}"] += 1
        elif terms.legs or terms.symbol not in listed:
            gone = [symbol for symbol in _series(terms) if symbol not in listed]
            missing.update(f"series {it}" for it in gone if not _has_expired(it))
    return missing


def describe(missing: Counter[str]) -> str:
    named = ", ".join(f"{what} ({count})" for what, count in missing.most_common(_NAMED_MAX))
    return named + (f" and {len(missing) - _NAMED_MAX} more" if len(missing) > _NAMED_MAX else "")


def cancels_for_lost_sessions(settings: Settings, engine: Engine) -> list[MassCancel]:
    """The engine itself cancels what is in no listed series, or of no member."""
    owners = {(session.name, session.member) for session in settings.sessions}
    holders = {
        (order.terms.session, member)
        for member in settings.market.members
        for order in engine.live_orders(member)
        if order.terms.session != TICKET
    }
    return [MassCancel(member, session) for session, member in sorted(holders - owners)]


def check_no_other_partition_holds(
    connection: Connection, partition: int, settings: Settings
) -> None:
    elsewhere = connection.execute(
        select(orders.c.underlying, func.count())
        .where(orders.c.leaves > 0, ~in_partition(orders.c.order_id, partition))
        .where(orders.c.underlying.in_(settings.market.classes))
        .group_by(orders.c.underlying)
    ).first()
    if elsewhere:
        raise VenueError(
            f"class {elsewhere[0]} has {elsewhere[1]} live orders in another partition; "
            "restart that one with --cancel-unlisted first"
        )


def _series(terms: NewOrder) -> list[str]:
    symbols = [leg.symbol for leg in terms.legs] or [terms.symbol]
    return [symbol for symbol in symbols if symbol != underlying_of(symbol)]


def _has_expired(symbol: str) -> bool:
    series = parse_osi(symbol)
    return series is not None and series.expiry < new_york_date(time.time_ns())
