"""The stable codes with which the venue rejects or cancels, and what each one means."""

from enum import StrEnum


class Code(StrEnum):
    # Messages that never reach the rules.
    MISSING_FIELD = "MISSING_FIELD"
    INVALID_FIELD = "INVALID_FIELD"
    MALFORMED_MESSAGE = "MALFORMED_MESSAGE"
    UNSUPPORTED_MESSAGE = "UNSUPPORTED_MESSAGE"
    NOT_PERMITTED = "NOT_PERMITTED"
    REQUEST_TOO_LARGE = "REQUEST_TOO_LARGE"
    DUPLICATE_REQUEST = "DUPLICATE_REQUEST"
    UNKNOWN_REQUEST = "UNKNOWN_REQUEST"
    DATABASE_UNAVAILABLE = "DATABASE_UNAVAILABLE"
    UNSUPPORTED_FIELD = "UNSUPPORTED_FIELD"
    ALLOCATION_REFUSED = "ALLOCATION_REFUSED"
    # Any order or quote.
    MARKET_CLOSED = "MARKET_CLOSED"
    HALTED = "HALTED"
    UNKNOWN_SYMBOL = "UNKNOWN_SYMBOL"
    WRONG_PARTITION = "WRONG_PARTITION"
    UNKNOWN_MEMBER = "UNKNOWN_MEMBER"
    NOT_MARKET_MAKER = "NOT_MARKET_MAKER"
    INVALID_CLORDID = "INVALID_CLORDID"
    DUPLICATE_CLORDID = "DUPLICATE_CLORDID"
    INVALID_QUANTITY = "INVALID_QUANTITY"
    INVALID_PRICE = "INVALID_PRICE"
    INVALID_INCREMENT = "INVALID_INCREMENT"
    CROSSED_QUOTE = "CROSSED_QUOTE"
    THROTTLED = "THROTTLED"
    INTERNAL_ERROR = "INTERNAL_ERROR"
    REJECTED_ON_PURPOSE = "REJECTED_ON_PURPOSE"
    # Cancels and replaces.
    UNKNOWN_ORDER = "UNKNOWN_ORDER"
    TOO_LATE = "TOO_LATE"
    ORDER_IN_AUCTION = "ORDER_IN_AUCTION"
    REPLACE_MISMATCH = "REPLACE_MISMATCH"
    ORDER_MISMATCH = "ORDER_MISMATCH"
    # PIXL orders and customer crosses.
    PAIR_MISMATCH = "PAIR_MISMATCH"
    AUCTION_IN_PROGRESS = "AUCTION_IN_PROGRESS"
    TOO_NEAR_CLOSE = "TOO_NEAR_CLOSE"
    SOLICITED_MARKET_MAKER = "SOLICITED_MARKET_MAKER"
    STOP_REQUIRED = "STOP_REQUIRED"
    STOP_BEYOND_LIMIT = "STOP_BEYOND_LIMIT"
    STOP_OUTSIDE_MARKET = "STOP_OUTSIDE_MARKET"
    STOP_NOT_IMPROVED = "STOP_NOT_IMPROVED"
    NWT_WORSE_THAN_STOP = "NWT_WORSE_THAN_STOP"
    NOT_AN_IMPROVEMENT = "NOT_AN_IMPROVEMENT"
    CROSS_OUTSIDE_MARKET = "CROSS_OUTSIDE_MARKET"
    CROSS_AT_CUSTOMER_PRICE = "CROSS_AT_CUSTOMER_PRICE"
    OUTSIDE_ACE_BAND = "OUTSIDE_ACE_BAND"
    # Responses and sweeps.
    UNKNOWN_AUCTION = "UNKNOWN_AUCTION"
    RESPONSE_WRONG_INSTRUMENT = "RESPONSE_WRONG_INSTRUMENT"
    RESPONSE_FROM_INITIATOR = "RESPONSE_FROM_INITIATOR"
    RESPONSE_WRONG_SIDE = "RESPONSE_WRONG_SIDE"
    RESPONSE_WORSE_THAN_STOP = "RESPONSE_WORSE_THAN_STOP"
    RESPONSE_OUTSIDE_MARKET = "RESPONSE_OUTSIDE_MARKET"
    RESPONSE_TOO_LARGE = "RESPONSE_TOO_LARGE"
    # Strategies and stock legs.
    INVALID_LEGS = "INVALID_LEGS"
    NONCONFORMING_RATIO = "NONCONFORMING_RATIO"
    NO_NOS_AGREEMENT = "NO_NOS_AGREEMENT"
    MARKING_REQUIRED = "MARKING_REQUIRED"
    NO_STOCK_MARKET = "NO_STOCK_MARKET"
    # Cancels by the venue.
    NOT_FILLED = "NOT_FILLED"
    AWAY_MARKET = "AWAY_MARKET"
    AUCTION_ENDED = "AUCTION_ENDED"
    RULE_201 = "RULE_201"
    NOS_REFUSED = "NOS_REFUSED"
    EXPIRED = "EXPIRED"
    MASS_CANCEL = "MASS_CANCEL"
    DISCONNECTED = "DISCONNECTED"
    INTERRUPTED = "INTERRUPTED"
    DELISTED = "DELISTED"
    LATE_HALT = "LATE_HALT"
    TRADE_BUSTED = "TRADE_BUSTED"
    TRADE_CORRECTED = "TRADE_CORRECTED"
    # Order types.
    CONFLICTING_TERMS = "CONFLICTING_TERMS"
    INVALID_EXPIRY = "INVALID_EXPIRY"
    STOP_ELECTABLE = "STOP_ELECTABLE"
    POST_ONLY = "POST_ONLY"
    QCC_TOO_SMALL = "QCC_TOO_SMALL"
    SELF_TRADE = "SELF_TRADE"
    # Price protections and risk limits.
    LIMIT_TOO_FAR = "LIMIT_TOO_FAR"
    MARKET_TOO_WIDE = "MARKET_TOO_WIDE"
    TRADE_RANGE = "TRADE_RANGE"
    STRATEGY_PRICE = "STRATEGY_PRICE"
    QUOTE_RISK = "QUOTE_RISK"
    MAX_ORDER_QTY = "MAX_ORDER_QTY"
    MAX_ORDER_VALUE = "MAX_ORDER_VALUE"
    MAX_DAY_VALUE = "MAX_DAY_VALUE"
    MEMBER_BLOCKED = "MEMBER_BLOCKED"
    # The opening and routing.
    PRE_OPEN = "PRE_OPEN"
    OPENING_ONLY = "OPENING_ONLY"
    CHANGE_PENDING = "CHANGE_PENDING"


MEANINGS: dict[Code, str] = {
    Code.MISSING_FIELD: "A required tag is absent. The text names it.",
    Code.INVALID_FIELD: "A tag's value is badly written or not supported. The text names it.",
    Code.MALFORMED_MESSAGE: "A tag is repeated, a group is miscounted or a field is not tag=value.",
    Code.UNSUPPORTED_MESSAGE: "The session's dialect has no such message type.",
    Code.NOT_PERMITTED: "The session's role may not send this message.",
    Code.REQUEST_TOO_LARGE: "A request asks for more trades, positions or series than the limit.",
    Code.DUPLICATE_REQUEST: "The subscription's ID is already in use.",
    Code.UNKNOWN_REQUEST: "The session has no subscription with that ID.",
    Code.DATABASE_UNAVAILABLE: (
        "The stored order or trades could not be read in time. Ask again, or for fewer."
    ),
    Code.UNSUPPORTED_FIELD: "A tag asks for what the venue does not do. The text names it.",
    Code.ALLOCATION_REFUSED: "An allocation does not fit the member's fills. The text says how.",
    Code.MARKET_CLOSED: "The market is closed. Only cancels are taken.",
    Code.HALTED: "The series, a leg or the stock is halted. A halt also removes quotes.",
    Code.UNKNOWN_SYMBOL: "The series or stock is not listed, or has expired.",
    Code.WRONG_PARTITION: "The class trades on another partition, which the text names.",
    Code.UNKNOWN_MEMBER: "The session's member is not in the venue's settings.",
    Code.NOT_MARKET_MAKER: (
        "Only the class's market makers may quote, sweep or send orders as a market maker."
    ),
    Code.INVALID_CLORDID: "A ClOrdID or QuoteID has 1 to 64 characters.",
    Code.DUPLICATE_CLORDID: "The session has used this ClOrdID today, or its order still lives.",
    Code.INVALID_QUANTITY: (
        "The size is not from 1 to 999,999 contracts, or a replace leaves nothing open."
    ),
    Code.INVALID_PRICE: "The price is out of range, or missing from an order that needs a limit.",
    Code.INVALID_INCREMENT: "The price is not in the series' quoting increment.",
    Code.CROSSED_QUOTE: "A quote's bid is not below its offer.",
    Code.THROTTLED: "The session is over its message rate. Cancels still pass.",
    Code.REJECTED_ON_PURPOSE: "An operator set a `reject` fault, to test the session's engine.",
    Code.INTERNAL_ERROR: "The venue failed on this message, and nothing of it was applied.",
    Code.UNKNOWN_ORDER: "The session has no order under that ClOrdID.",
    Code.TOO_LATE: "The order is already filled or cancelled.",
    Code.ORDER_IN_AUCTION: (
        "A PIXL's orders cannot be cancelled or changed, nor a COLA order replaced, in the auction."
    ),
    Code.REPLACE_MISMATCH: "A replace cannot change the instrument or the side.",
    Code.ORDER_MISMATCH: "The OrderID (37) and the OrigClOrdID (41) name different orders.",
    Code.PAIR_MISMATCH: "A PIXL's two orders need one instrument, one size and opposite sides.",
    Code.AUCTION_IN_PROGRESS: "The series or strategy already has an auction.",
    Code.TOO_NEAR_CLOSE: "No PIXL order is taken in the last two seconds of the day.",
    Code.SOLICITED_MARKET_MAKER: (
        "An initiating order cannot be for a market maker other than its sender."
    ),
    Code.STOP_REQUIRED: "The PIXL order has no stop price, and none can be set for it.",
    Code.STOP_BEYOND_LIMIT: "The stop is worse than the PIXL order's own limit.",
    Code.STOP_OUTSIDE_MARKET: (
        "The stop is outside the NBBO (for an ISO, the PBBO), or the legs cannot add up to it."
    ),
    Code.STOP_NOT_IMPROVED: "The stop does not beat the price that the entry rules name.",
    Code.NWT_WORSE_THAN_STOP: "The NWT price is worse for the PIXL order than the stop.",
    Code.NOT_AN_IMPROVEMENT: "A stop or NWT can only be changed in the PIXL order's favour.",
    Code.CROSS_OUTSIDE_MARKET: (
        "A customer cross is outside the NBBO, or a complex one is not strictly inside the cPBBO."
    ),
    Code.CROSS_AT_CUSTOMER_PRICE: "A customer order rests at the price of the cross.",
    Code.OUTSIDE_ACE_BAND: "A Complex PIXL's stop, or a complex cross, is beyond the ACE band.",
    Code.UNKNOWN_AUCTION: "No auction with that ID is running.",
    Code.RESPONSE_WRONG_INSTRUMENT: "The response is not in the auction's series or strategy.",
    Code.RESPONSE_FROM_INITIATOR: "A member may not respond to its own PIXL auction.",
    Code.RESPONSE_WRONG_SIDE: "The response is on the PIXL order's own side.",
    Code.RESPONSE_WORSE_THAN_STOP: "The response is priced worse than the stop.",
    Code.RESPONSE_OUTSIDE_MARKET: (
        "The response is outside the NBBO (for a PIXL ISO the PBBO, for a strategy the cPBBO)."
    ),
    Code.RESPONSE_TOO_LARGE: "A member's responses at one price are larger than the PIXL order.",
    Code.INVALID_LEGS: "A strategy has two to six different legs in one underlying.",
    Code.NONCONFORMING_RATIO: (
        "Ratios are beyond 3:1 or 8 contracts to 100 shares, or are not in lowest terms."
    ),
    Code.NO_NOS_AGREEMENT: "The member lacks the agreement with NOS that a stock leg needs.",
    Code.MARKING_REQUIRED: "A sale of stock is not marked long, short or short exempt.",
    Code.NO_STOCK_MARKET: "The stock has no NBBO, so a stock leg cannot be priced.",
    Code.NOT_FILLED: "What a market, IOC, FOK or ISO order could not trade at once is cancelled.",
    Code.AWAY_MARKET: "The order or quote would lock, cross or trade through an away market.",
    Code.AUCTION_ENDED: "What is left of a response, sweep or initiating order ends with it.",
    Code.RULE_201: "NOS refused a short sale at or below the bid of a restricted stock.",
    Code.NOS_REFUSED: "NOS did not execute the stock leg, for a reason other than Rule 201.",
    Code.EXPIRED: "The trading day is over, or the series has expired.",
    Code.MASS_CANCEL: "Cancelled by the member's mass cancel or quote cancel, or by an operator.",
    Code.DISCONNECTED: "The session disconnected.",
    Code.INTERRUPTED: "The venue stopped or restarted, which removes quotes and responses.",
    Code.DELISTED: "The order's series or member was removed from the venue's settings.",
    Code.LATE_HALT: "A halt stands, but the trades since its time were not busted. It is not sent.",
    Code.TRADE_BUSTED: "An operator or a halt broke the trade. Its contracts do not work again.",
    Code.TRADE_CORRECTED: "An operator or an allocation changed the trade's price or booking.",
    Code.CONFLICTING_TERMS: (
        "The order's terms cannot go together, such as MinQty on an order that could rest."
    ),
    Code.INVALID_EXPIRY: "A good-till order needs one date or one time, which has not passed.",
    Code.STOP_ELECTABLE: "The market has already reached the stop order's StopPx (99).",
    Code.POST_ONLY: "A post-only order would have traded on entry, and is cancelled.",
    Code.QCC_TOO_SMALL: (
        "A qualified contingent cross is for 1,000 contracts or more, in each option leg."
    ),
    Code.SELF_TRADE: "Cancelled so that it would not trade with the same member's order or quote.",
    Code.LIMIT_TOO_FAR: "The limit is too far through the other side of the NBBO.",
    Code.MARKET_TOO_WIDE: "The NBBO is too wide for a market order, or has no other side.",
    Code.TRADE_RANGE: (
        "The rest of the order would trade or rest beyond the acceptable trade range."
    ),
    Code.STRATEGY_PRICE: (
        "A vertical, calendar, butterfly or box is priced outside what it can be worth."
    ),
    Code.QUOTE_RISK: (
        "A market maker's fills passed its limit. It may not quote the class until it is back."
    ),
    Code.MAX_ORDER_QTY: "The order is larger than the member's limit.",
    Code.MAX_ORDER_VALUE: "The order is worth more than the member's limit.",
    Code.MAX_DAY_VALUE: (
        "With this order, the member's trades today and open orders would pass its limit."
    ),
    Code.MEMBER_BLOCKED: (
        "An operator has blocked the member, which cancels its orders and rejects new ones."
    ),
    Code.PRE_OPEN: (
        "Nothing trades before the opening, so IOC, FOK, ISO and auction orders are rejected."
    ),
    Code.OPENING_ONLY: "An at-the-opening order is taken only before an opening, and ends with it.",
    Code.CHANGE_PENDING: (
        "A cancel or replace of this order already waits for contracts that are away."
    ),
}
