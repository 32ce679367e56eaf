"""The standard's number for each of the venue's codes, in each kind of reject.

These are FIX 4.4's numbers. A dialect's `stand_ins` replace those that it lacks.
"""

from venue.model.codes import Code

OTHER = "99"
#: PHLX's OrdRejReason for a market order to buy when nobody offers.
NO_OFFER = "16"

UNKNOWN_INSTRUMENT = (Code.UNKNOWN_SYMBOL, Code.WRONG_PARTITION)
#: Faults in how a message is written, which are the session layer's to reject.
BAD_FIELD = (
    Code.MISSING_FIELD,
    Code.INVALID_FIELD,
    Code.UNSUPPORTED_FIELD,
    Code.MALFORMED_MESSAGE,
    Code.INVALID_CLORDID,
    Code.INVALID_QUANTITY,
    Code.INVALID_PRICE,
)

#: Tag 103.
ORDER_REJECT_REASONS: dict[str, str] = {
    **dict.fromkeys(UNKNOWN_INSTRUMENT, "1"),
    Code.MARKET_CLOSED: "2",
    Code.HALTED: "2",
    Code.THROTTLED: "3",
    Code.RESPONSE_TOO_LARGE: "3",
    Code.TOO_NEAR_CLOSE: "4",
    Code.UNKNOWN_AUCTION: "4",
    Code.UNKNOWN_ORDER: "5",
    Code.DUPLICATE_CLORDID: "6",
    Code.INVALID_FIELD: "11",
    Code.UNSUPPORTED_FIELD: "11",
    Code.INVALID_QUANTITY: "13",
    Code.PRE_OPEN: "2",
    **dict.fromkeys((Code.MAX_ORDER_QTY, Code.MAX_ORDER_VALUE, Code.MAX_DAY_VALUE), "3"),
    Code.OPENING_ONLY: "4",
    Code.CONFLICTING_TERMS: "11",
    Code.QCC_TOO_SMALL: "13",
}
#: Tag 102.
CANCEL_REJECT_REASONS: dict[str, str] = {
    Code.TOO_LATE: "0",
    Code.UNKNOWN_ORDER: "1",
    Code.ORDER_IN_AUCTION: "2",
    Code.CHANGE_PENDING: "3",
    Code.DUPLICATE_CLORDID: "6",
}
#: Tags 300 and 368.
QUOTE_REJECT_REASONS: dict[str, str] = {
    **dict.fromkeys(UNKNOWN_INSTRUMENT, "1"),
    Code.MARKET_CLOSED: "2",
    Code.HALTED: "2",
    Code.THROTTLED: "3",
    Code.INVALID_QUANTITY: "3",
    Code.CROSSED_QUOTE: "7",
    Code.INVALID_PRICE: "8",
    Code.INVALID_INCREMENT: "8",
    Code.NOT_MARKET_MAKER: "9",
    Code.QUOTE_RISK: "3",
    Code.MEMBER_BLOCKED: "9",
}
#: Tag 281.
MARKET_DATA_REJECT_REASONS: dict[str, str] = {
    **dict.fromkeys(UNKNOWN_INSTRUMENT, "0"),
    Code.DUPLICATE_REQUEST: "1",
    Code.REQUEST_TOO_LARGE: "2",
    Code.THROTTLED: "2",
}
#: Tag 88, by the tag that is to blame.
ALLOCATION_REJECT_REASONS = {79: "0", 53: "1", 80: "1", 6: "2", 366: "2", 37: "5"}
#: Tag 380.
BUSINESS_REJECT_REASONS: dict[str, str] = {
    Code.UNKNOWN_ORDER: "1",
    Code.UNKNOWN_REQUEST: "1",
    **dict.fromkeys(UNKNOWN_INSTRUMENT, "2"),
    Code.UNSUPPORTED_MESSAGE: "3",
    Code.DATABASE_UNAVAILABLE: "4",
    Code.NOT_PERMITTED: "6",
}
