"""The venue's words for the values of FIX fields."""

from collections.abc import Mapping
from typing import TypeVar

from venue.model.orders import Marking, SelfTrade, Side, TimeInForce

_Word = TypeVar("_Word")

SIDES = {"1": Side.BUY, "2": Side.SELL}
#: Legs as written, or their reverse, may be asked for in either way.
ORDER_SIDES = SIDES | {"B": Side.BUY, "C": Side.SELL}
MARKINGS = {"2": Marking.LONG, "5": Marking.SHORT, "6": Marking.SHORT_EXEMPT}
TIMES_IN_FORCE = {
    "0": TimeInForce.DAY,
    "1": TimeInForce.GTC,
    "2": TimeInForce.OPG,
    "3": TimeInForce.IOC,
    "4": TimeInForce.FOK,
    "6": TimeInForce.GTD,
}
MARKET, LIMIT, STOP, STOP_LIMIT = "1", "2", "3", "4"
STOP_TYPES = (STOP, STOP_LIMIT)
SELF_TRADES = {
    "1": SelfTrade.CANCEL_INCOMING,
    "2": SelfTrade.CANCEL_RESTING,
    "3": SelfTrade.CANCEL_BOTH,
}
PIXL, QCC = "P", "Q"
#: The values of ExecInst that the venue obeys, each with the term of an order that it turns on.
INSTRUCTIONS = {"f": "iso", "G": "all_or_none", "6": "post_only"}
#: The ExecInst that overrides a session's DefaultRouting.
NO_ROUTING = "h"
CLEARING_FIRM_ROLE = "4"
BID, OFFER, TRADE, OPENING, CLOSE, IMBALANCE = "0", "1", "2", "4", "5", "A"
SNAPSHOT, SUBSCRIBE, UNSUBSCRIBE = "0", "1", "2"
#: The values of Scope.
LOCAL, NATIONAL = "1", "2"
NO_SYMBOL = "[N/A]"
UNDISCLOSED_SIDE = "7"


def values_of(words: Mapping[str, _Word]) -> dict[_Word, str]:
    """One of these tables, turned round for sending."""
    return {word: value for value, word in words.items()}
