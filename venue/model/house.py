"""The venue's own member, which takes the other side so that no real member has to.

It has no connection and no drop copy. Its one session has its name, which no real one may have.
"""

from dataclasses import replace

from venue.model.market import Market, Member

HOUSE = "SIM-HOUSE"


def with_house(market: Market) -> Market:
    """It may quote in every class and trade stock, and has no limits."""
    house = Member(HOUSE, True, "AGU", frozenset(market.classes))
    return replace(market, members=market.members | {HOUSE: house})
