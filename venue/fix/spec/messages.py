"""Every message's layout, in every dialect.

A layout lists tags in the standard's order. `!` marks a required tag, `555[ ... ]` is a repeating
group, and `@trait` limits a tag or a group to the dialects that have that trait. A name stands for
one of the `COMPONENTS`.
"""

from typing import NamedTuple


class Message(NamedTuple):
    msg_type: str
    name: str
    #: "session", "in", "out" or "both".
    direction: str
    layout: str
    #: The trait of the dialects that have this message.
    trait: str = "any"


HEADER = (
    "8! 9! 35! 1128@5.0 49! 56! 115 128 34! 50 142 57 143 116 144 129 145 43 97 52! 122 347 369"
)
TRAILER = "10!"

COMPONENTS = {
    "SeriesIn": "55 48 461@4.4+ 167 200 205 541 201 202",
    "SeriesOut": "55 48 22 167 200@4.2 205@4.2 541@4.4+ 201 202",
    "LegIn": (
        "654@phlx 600 602 608 609 610 611 612 623 624 1358@5.0 685@5.0 687 564 9376@phlx "
        "654@standard"
    ),
    "LegOut": "654@phlx 600 608 611 612 623 624",
    "Instrument": "SeriesIn 555[ LegIn ]",
    "Parties": "453@4.4+[ 448 447 452 ]",
    "Booking": (
        "1 77 204 47@4.2 528@4.4+ 529@4.4+ 581@4.4+ 582@4.4+ 1815@5.0 1816@5.0 439 Parties "
        "440@phlx 207@phlx 109@phlx 79@phlx"
    ),
    "Handling": "526@legs 583@legs 109@plain-4.2 Booking 203@phlx 21 18 54",
    "Terms": "44 59 99 432 126 110 111 1138 2362 2964 76@4.2 847 848 20010 60 58",
    "Auction": "9370 9371 9372 9373 20001 20002 20003 20004",
    "ListEntry": "67! 11! 50 Booking 21 18 38! 40! 44 59 60 58",
}

_REPORT = (
    "37! 198 526@legs 527@legs 11 41 790@4.4+ 584@4.4+ 911@4.4+ 912@4.4+ 66@4.2 548@4.4+ "
    "583@legs 109@4.2 17! 20!@4.2 19 "
    "150! 39! 636@4.4+ 103 378@4.2 378@4.4 1 SeriesOut 54! 38 40 44 99 76@plain-4.2 848@4.4+ 59 "
    "432 126 18 376@plain-4.2 32 31 30 151! 14! 6! 60 110 111 1138@5.0 2362@5.0 2964@5.0 2362@phlx "
    "2964@phlx 77 58 12@plain-4.2 13@plain-4.2 136@legs[ 137 138 139 ] "
    "439@4.2 442 851@4.4+ 204@phlx 654@phlx 9370@phlx 9373@phlx 9882@phlx 20010@phlx "
    "Parties 555@legs[ LegOut 564 654@standard ]"
)
_ALLOCATION = (
    "70! 71! 626@4.4+ 72 857@4.4+ 73[ 11 37 ] 124[ 32 17 527@4.4+ 31 1003@5.0 ] 54! "
    "Instrument 53 6 Parties 75! 60 77 "
    "78[ 79! 366 80! 1047@5.0 539@4.4+[ 524 525 538 ] 76@4.2 439@4.2 ]"
)
_TRADE = (
    "571! 1003@5.0 487 568 150 748 912 325 572 880 527 570! SeriesOut 32! 31! 30 75! 442 60! "
    "552![ 54! 37!@4.4 198@4.4 11@4.4 Parties 1 77 136[ 137 138 139 ] "
    "78[ 79 756[ 757 758 759 ] 80 ] 37@5.0 198@5.0 11@5.0 ]"
)

_MESSAGES = (
    Message("0", "Heartbeat", "session", "112"),
    Message("1", "TestRequest", "session", "112!"),
    Message("2", "ResendRequest", "session", "7! 16!"),
    Message("3", "Reject", "session", "45! 371 372 373 58"),
    Message("4", "SequenceReset", "session", "123 36!"),
    Message("5", "Logout", "session", "1409@5.0 58"),
    Message("A", "Logon", "session", "98! 108! 95 96 141 789@4.4+ 553 554 1137!@5.0"),
    Message("D", "NewOrderSingle", "in", "11! SeriesIn Handling 38! 40! Terms 9368 Auction"),
    Message(
        "AB",
        "NewOrderMultileg",
        "in",
        "11! 55 167 555[ LegIn ] Handling 38! 40! Terms 9368 9377 Auction",
    ),
    Message(
        "F",
        "OrderCancelRequest",
        "in",
        "41! 37 11! SeriesIn 54 38 60 1@phlx 204@phlx 555@phlx[ LegIn ]",
    ),
    Message(
        "G",
        "OrderCancelReplaceRequest",
        "in",
        "41! 37 11! SeriesIn Handling 38 40 Terms 9371 9372 9370",
    ),
    Message(
        "AC",
        "MultilegOrderCancelReplace",
        "in",
        "41! 37 11! 55 167 555[ LegIn ] Handling 38 40 Terms 9371 9372 9368 9370 9377",
    ),
    Message("H", "OrderStatusRequest", "in", "37 11! 790@4.4+ SeriesIn 54"),
    Message(
        "s",
        "NewOrderCross",
        "in",
        "548! 549 550! 552![ 54! 11! 38! Booking 203@phlx ] Instrument 21 18 60 40 44 59 "
        "9371 9372 9373 9377",
    ),
    Message(
        "E",
        "NewOrderList",
        "in",
        "66 394 68 73![ ListEntry SeriesIn 54! ] 9371 9372 9373! 9378",
        "phlx",
    ),
    Message(
        "EB",
        "NewOrderListMultileg",
        "in",
        "66 394 68 73![ ListEntry 54 ] 555![ LegIn ] 9371 9372 9373! 9374 9375 9377 9378",
        "phlx",
    ),
    Message("q", "OrderMassCancelRequest", "in", "11! 530! SeriesIn 311 54 60"),
    Message("AF", "OrderMassStatusRequest", "in", "584! 585! 1 SeriesIn 311 54"),
    Message("S", "Quote", "in", "117! SeriesIn 132 133 134 135 60 20005"),
    Message(
        "i",
        "MassQuote",
        "in",
        "117! 20005 296![ 302! 311 304 295![ 299! SeriesIn 132 133 134 135 ] ]",
    ),
    Message("Z", "QuoteCancel", "in", "117 298! 295[ SeriesIn 311 ]"),
    Message(
        "V",
        "MarketDataRequest",
        "in",
        "262! 263! 264 265 266 546 267[ 269! ] 146[ Instrument ]",
    ),
    Message("x", "SecurityListRequest", "in", "320! 559 55", "4.4+"),
    Message("c", "SecurityDefinitionRequest", "in", "320! 321 Instrument"),
    Message("e", "SecurityStatusRequest", "in", "324! Instrument 263"),
    Message("g", "TradingSessionStatusRequest", "in", "335! 336 263"),
    Message("J", "AllocationInstruction", "in", _ALLOCATION),
    Message(
        "AN",
        "RequestForPositions",
        "in",
        "710! 724 263 Parties 1 581 Instrument 715 60",
        "4.4+",
    ),
    Message("Q", "DontKnowTrade", "in", "37! 17! 127! SeriesIn 54 38 32 31 58"),
    Message(
        "AD",
        "TradeCaptureReportRequest",
        "in",
        "568! 569! 263 37 11 SeriesIn 580[ 75 60 ] 54",
        "4.4+",
    ),
    Message(
        "W",
        "MarketDataSnapshotFullRefresh",
        "both",
        "262 SeriesOut 461@4.4+ 1687 555@legs[ LegOut ] 779@5.0 268![ 269! 278@5.0 270 "
        "271 273 275 276 277 286@4.4+ 126 299@4.2 299@4.4 1003@5.0 290 58 1023@5.0 ]",
    ),
    Message("f", "SecurityStatus", "both", "324 SeriesOut 461@4.4+ 1687 325 326 60 58@4.4+"),
    Message("h", "TradingSessionStatus", "both", "335 336 325 340! 342"),
    Message("8", "ExecutionReport", "out", _REPORT),
    Message(
        "9", "OrderCancelReject", "out", "37! 526@legs 11! 583@legs 41! 39! 109@4.2 60 434! 102 58"
    ),
    Message("r", "OrderMassCancelReport", "out", "11 37! 1369!@5.0 530! 531! 532 533 60 58", "r"),
    Message("AI", "QuoteStatusReport", "out", "117! SeriesOut 54 132 133 134 135 297 58", "4.4+"),
    Message(
        "b",
        "MassQuoteAcknowledgement",
        "out",
        "117 297! 300 58 296[ 302 311 304 295[ 299 SeriesOut 368 ] ]",
    ),
    Message(
        "R",
        "QuoteRequest",
        "out",
        "131! 146![ SeriesOut 54 38 555[ LegOut ] 126 60 44 ] 58",
    ),
    Message(
        "X",
        "MarketDataIncrementalRefresh",
        "out",
        "262 268![ 279! 285 269 278 SeriesOut 555@legs[ LegOut ] 270 271 273 276 277 286@4.4+ "
        "126 1003@5.0 290 58 1023@5.0 ]",
    ),
    Message("Y", "MarketDataRequestReject", "out", "262! 281 58"),
    Message("y", "SecurityList", "out", "320! 322! 560! 393 893 146[ SeriesOut ]", "4.4+"),
    Message(
        "d",
        "SecurityDefinition",
        "out",
        "320! 322! 323 393!@4.2 SeriesOut 231 15 58 146@4.2[ 311 309 310 313 314 315 316 ]",
    ),
    Message("P", "AllocationInstructionAck", "out", "70! 75 60 87! 88 58"),
    Message(
        "AO",
        "RequestForPositionsAck",
        "out",
        "721! 710 727 728! 729! Parties 1! 581! 58",
        "4.4+",
    ),
    Message(
        "AP",
        "PositionReport",
        "out",
        "721! 710 724 727 912@5.0 728! 715! Parties 1! 581! SeriesOut 730!@4.4 731!@4.4 "
        "734!@4.4 702[ 703 704 705 ] 753[ 707 708 ]",
        "4.4+",
    ),
    Message("AQ", "TradeCaptureReportRequestAck", "out", "568! 569! 263 748 749! 750! 58", "4.4+"),
    Message("AE", "TradeCaptureReport", "out", _TRADE, "4.4+"),
    Message("j", "BusinessMessageReject", "out", "45 372! 379 380! 58"),
)

MESSAGES = {message.msg_type: message for message in _MESSAGES}
