"""The simulator's members. Each has one session, of the same name, with no connection."""

from dataclasses import replace
from itertools import count

from venue.model.market import Market, Member

MAKERS = ("SIM-MM1", "SIM-MM2")
BROKERS = ("SIM-BROKER1", "SIM-BROKER2")
SIMULATED = frozenset(MAKERS + BROKERS)


def with_simulated_members(market: Market) -> Market:
    """The makers take the quote risk limits of the first real one that has any."""
    classes = frozenset(market.classes)
    real = (member for member in market.members.values() if member.market_maker)
    limits = next((member.quote_limits for member in real if member.quote_limits), None)
    members = {name: Member(name, True, "AGU", classes, quote_limits=limits) for name in MAKERS}
    members |= {name: Member(name, True, "AGU") for name in BROKERS}
    return replace(market, members=market.members | members)


class Ids:
    """ClOrdIDs and QuoteIDs. The time in them keeps them from repeating after a restart."""

    def __init__(self, is_timed: bool = True) -> None:
        self._is_timed = is_timed
        self._numbers = count(1)

    def next(self, now_ns: int) -> str:
        return f"{now_ns // 1_000_000 if self._is_timed else 0:X}-{next(self._numbers)}"
