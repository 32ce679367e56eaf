"""The venue's words for the values of FIX fields."""

from collections.abc import Mapping
from typing import TypeVar

from venue.model.orders import Capacity, Marking, Side, TimeInForce

_Word = TypeVar("_Word")

SIDES = {"1": Side.BUY, "2": Side.SELL}
#: Legs as written, or their reverse, may be asked for in either way.
ORDER_SIDES = SIDES | {"B": Side.BUY, "C": Side.SELL}
MARKINGS = {"2": Marking.LONG, "5": Marking.SHORT, "6": Marking.SHORT_EXEMPT}
TIMES_IN_FORCE = {
    "0": TimeInForce.DAY,
    "1": TimeInForce.GTC,
    "3": TimeInForce.IOC,
    "4": TimeInForce.FOK,
}
CAPACITIES = {
    "0": Capacity.CUSTOMER,
    "1": Capacity.FIRM,
    "2": Capacity.BROKER_DEALER,
    "4": Capacity.AWAY_MARKET_MAKER,
    "5": Capacity.MARKET_MAKER,
    "7": Capacity.JOINT_BACK_OFFICE,
    "8": Capacity.PROFESSIONAL,
}
CLEARING_FIRM_ROLE = "4"
BID, OFFER, TRADE, CLOSE = "0", "1", "2", "5"
SNAPSHOT, SUBSCRIBE, UNSUBSCRIBE = "0", "1", "2"
NO_SYMBOL = "[N/A]"
UNDISCLOSED_SIDE = "7"


def values_of(words: Mapping[str, _Word]) -> dict[_Word, str]:
    """One of these tables, turned round for sending."""
    return {word: value for value, word in words.items()}
