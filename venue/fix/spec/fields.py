"""Every field that the venue reads or writes, and those that it commonly sees and ignores.

Standard fields keep their FIX 4.4 names. A field's values are those that the venue knows.
"""

from typing import NamedTuple


class Field(NamedTuple):
    tag: int
    name: str
    type: str
    #: The name of each value, such as {"1": "Buy"}.
    values: dict[str, str]
    note: str


# Tag, name, type and values; after a bar, a note for the reference. An indented line continues.
_TABLE = """
1 Account STRING | Echoed
6 AvgPx PRICE | Of a complex order, the average net price
7 BeginSeqNo SEQNUM
8 BeginString STRING
9 BodyLength LENGTH
10 CheckSum STRING
11 ClOrdID STRING
12 Commission AMT | The fee, in standard FIX 4.2, whose reports have no 136
13 CommType CHAR 3=Absolute
14 CumQty QTY
15 Currency CURRENCY
16 EndSeqNo SEQNUM
17 ExecID STRING
18 ExecInst MULTIPLEVALUESTRING f=IntermarketSweep G=AllOrNone 6=PostOnly 1=NotHeld 2=Work
    5=Held B=OkToCross E=DoNotIncrease F=DoNotReduce g=RoutingAllowed h=RoutingNotAllowed | Only f,
    G, 6 and h have any effect
19 ExecRefID STRING | The fill that is busted or corrected, or its latest correction
20 ExecTransType CHAR 0=New 1=Cancel 2=Correct 3=Status
21 HandlInst CHAR 1=AutomatedPrivate 2=AutomatedPublic 3=Manual | Ignored
22 SecurityIDSource STRING 8=ExchangeSymbol
30 LastMkt EXCHANGE
31 LastPx PRICE
32 LastQty QTY
34 MsgSeqNum SEQNUM
35 MsgType STRING
36 NewSeqNo SEQNUM
37 OrderID STRING
38 OrderQty QTY
39 OrdStatus CHAR 0=New 1=PartiallyFilled 2=Filled 4=Canceled 5=Replaced 6=PendingCancel
    8=Rejected A=PendingNew C=Expired E=PendingReplace
40 OrdType CHAR 1=Market 2=Limit 3=Stop 4=StopLimit
41 OrigClOrdID STRING
43 PossDupFlag BOOLEAN
44 Price PRICE
45 RefSeqNum SEQNUM
47 Rule80A CHAR | Says [whose order it is](fix-fields.md#whose-order-it-is)
48 SecurityID STRING
49 SenderCompID STRING
50 SenderSubID STRING
52 SendingTime UTCTIMESTAMP
53 Quantity QTY
54 Side CHAR 1=Buy 2=Sell 5=SellShort 6=SellShortExempt 7=Undisclosed B=AsDefined C=Opposite | Only
    a stock leg's report has 5 or 6, and only a reject has 7
55 Symbol STRING
56 TargetCompID STRING
57 TargetSubID STRING
58 Text STRING
59 TimeInForce CHAR 0=Day 1=GoodTillCancel 2=AtTheOpening 3=ImmediateOrCancel 4=FillOrKill
    6=GoodTillDate | Day if absent
60 TransactTime UTCTIMESTAMP | Ignored on orders
66 ListID STRING | Echoed. On FIX 4.2 reports, also a CrossID or a mass quote's QuoteEntryID
67 ListSeqNo INT
68 TotNoOrders INT | Ignored
70 AllocID STRING
71 AllocTransType CHAR 0=New 1=Replace 2=Cancel
72 RefAllocID STRING
73 NoOrders NUMINGROUP
75 TradeDate LOCALMKTDATE
76 ExecBroker STRING | A broker's name is ignored on an order
77 PositionEffect CHAR O=Open C=Close | Echoed
78 NoAllocs NUMINGROUP
79 AllocAccount STRING | Ignored on an order on `phlx`
80 AllocQty QTY
87 AllocStatus INT 0=Accepted 1=Rejected
88 AllocRejCode INT 0=UnknownAccount 1=IncorrectQuantity 2=IncorrectAveragePrice 5=UnknownOrderID
    7=Other
89 Signature DATA
90 SecureDataLen LENGTH
91 SecureData DATA
93 SignatureLength LENGTH
95 RawDataLength LENGTH
96 RawData DATA
97 PossResend BOOLEAN
98 EncryptMethod INT 0=None
99 StopPx PRICE
100 ExDestination EXCHANGE
102 CxlRejReason INT 0=TooLateToCancel 1=UnknownOrder 2=ExchangeOption 3=AlreadyPending
    6=DuplicateClOrdID 99=Other
103 OrdRejReason INT 0=ExchangeOption 1=UnknownSymbol 2=ExchangeClosed 3=OrderExceedsLimit
    4=TooLateToEnter 5=UnknownOrder 6=DuplicateOrder 11=UnsupportedOrderCharacteristic
    13=IncorrectQuantity 16=NoOffer 99=Other | 16, on `phlx`, is a market order to buy when nobody
    offers
108 HeartBtInt INT
109 ClientID STRING
110 MinQty QTY
111 MaxFloor QTY | 0 shows all, but 1138 cannot be 0
112 TestReqID STRING
115 OnBehalfOfCompID STRING
116 OnBehalfOfSubID STRING
117 QuoteID STRING
122 OrigSendingTime UTCTIMESTAMP
123 GapFillFlag BOOLEAN
124 NoExecs NUMINGROUP
126 ExpireTime UTCTIMESTAMP
127 DKReason CHAR A=UnknownSymbol B=WrongSide C=QuantityExceedsOrder D=NoMatchingOrder
    E=PriceExceedsLimit F=CalculationDifference G=NoMatchingExecutionReport Z=Other
128 DeliverToCompID STRING
129 DeliverToSubID STRING
131 QuoteReqID STRING
132 BidPx PRICE
133 OfferPx PRICE
134 BidSize QTY
135 OfferSize QTY
136 NoMiscFees NUMINGROUP | Only with a [fee schedule](../how-to/clearing.md#fees)
137 MiscFeeAmt AMT | For the whole fill. A rebate is negative, and a bust reverses the sign
138 MiscFeeCurr CURRENCY | USD
139 MiscFeeType CHAR 4=ExchangeFees
141 ResetSeqNumFlag BOOLEAN
142 SenderLocationID STRING
143 TargetLocationID STRING
144 OnBehalfOfLocationID STRING
145 DeliverToLocationID STRING
146 NoRelatedSym NUMINGROUP
150 ExecType CHAR 0=New 1=PartialFill 2=Fill 4=Canceled 5=Replaced 6=PendingCancel 8=Rejected
    A=PendingNew C=Expired D=Restated E=PendingReplace F=Trade G=TradeCorrect H=TradeCancel
    I=OrderStatus
    L=Triggered
151 LeavesQty QTY
167 SecurityType STRING OPT=Option CS=CommonStock MLEG=Multileg
198 SecondaryOrderID STRING
200 MaturityMonthYear MONTHYEAR
201 PutOrCall INT 0=Put 1=Call
202 StrikePrice PRICE
203 CoveredOrUncovered INT 0=Covered 1=Uncovered | Ignored
204 CustomerOrFirm INT 0=Customer 1=Firm 2=BrokerDealer 4=AwayMarketMaker 5=MarketMaker
    7=JointBackOffice 8=Professional | On `phlx`, 3 stands for 2, and 9 for 5
205 MaturityDay DAYOFMONTH
207 SecurityExchange EXCHANGE | On `phlx`, the two together make 204=3 an away market maker
231 ContractMultiplier FLOAT
262 MDReqID STRING
263 SubscriptionRequestType CHAR 0=Snapshot 1=Subscribe 2=Unsubscribe
264 MarketDepth INT
265 MDUpdateType INT 0=FullRefresh 1=IncrementalRefresh
266 AggregatedBook BOOLEAN Y=OneEntryPerPrice N=OneEntryPerOrder
267 NoMDEntryTypes NUMINGROUP
268 NoMDEntries NUMINGROUP
269 MDEntryType CHAR 0=Bid 1=Offer 2=Trade 4=OpeningPrice 5=ClosingPrice A=Imbalance
270 MDEntryPx PRICE
271 MDEntrySize QTY
273 MDEntryTime UTCTIMEONLY
275 MDMkt EXCHANGE | From a feed, the away exchange that shows the price
276 QuoteCondition MULTIPLEVALUESTRING D=ConsolidatedBest
277 TradeCondition MULTIPLEVALUESTRING P=MoreBuyers Q=MoreSellers
278 MDEntryID STRING
279 MDUpdateAction CHAR 0=New 1=Change 2=Delete
281 MDReqRejReason CHAR 0=UnknownSymbol 1=DuplicateMDReqID 2=InsufficientBandwidth
    4=UnsupportedSubscriptionRequestType 5=UnsupportedMarketDepth 6=UnsupportedMDUpdateType
    7=UnsupportedAggregatedBook 8=UnsupportedMDEntryType
285 DeleteReason CHAR 0=TradeBust
286 OpenCloseSettlFlag MULTIPLEVALUESTRING 3=Expected
290 MDEntryPositionNo INT
295 NoQuoteEntries NUMINGROUP
296 NoQuoteSets NUMINGROUP
297 QuoteStatus INT 0=Accepted 1=CanceledForSymbol 3=CanceledForUnderlying 4=CanceledAll
    5=Rejected 6=RemovedFromMarket
298 QuoteCancelType INT 1=CancelForSymbol 2=CancelForSecurityType 3=CancelForUnderlying 4=CancelAll
299 QuoteEntryID STRING
300 QuoteRejectReason INT 1=UnknownSymbol 2=ExchangeClosed 3=ExceedsLimit 7=InvalidSpread
    8=InvalidPrice 9=NotAuthorized 99=Other
302 QuoteSetID STRING
304 TotNoQuoteEntries INT | Ignored. In b, how many entries of the set were rejected
309 UnderlyingSecurityID STRING
310 UnderlyingSecurityType STRING OPT=Option
311 UnderlyingSymbol STRING
313 UnderlyingMaturityMonthYear MONTHYEAR
314 UnderlyingMaturityDay DAYOFMONTH
315 UnderlyingPutOrCall INT 0=Put 1=Call
316 UnderlyingStrikePrice PRICE
320 SecurityReqID STRING
321 SecurityRequestType INT 0=Specifications 1=Identity 3=ListSecurities 4=Symbol 8=AllSecurities
322 SecurityResponseID STRING
323 SecurityResponseType INT 1=Accepted 4=ListOfSecurities 6=NoMatch
324 SecurityStatusReqID STRING
325 UnsolicitedIndicator BOOLEAN
326 SecurityTradingStatus INT 1=OpeningDelay 2=TradingHalt 3=Resume 17=ReadyToTrade
    18=NotAvailableForTrading 20=UnknownOrInvalid 21=PreOpen
335 TradSesReqID STRING
336 TradingSessionID STRING 1=Day
340 TradSesStatus INT 2=Open 3=Closed 4=PreOpen
342 TradSesOpenTime UTCTIMESTAMP
347 MessageEncoding STRING
354 EncodedTextLen LENGTH
355 EncodedText DATA
366 AllocPrice PRICE
368 QuoteEntryRejectReason INT 1=UnknownSymbol 2=ExchangeClosed 3=ExceedsLimit 7=InvalidSpread
    8=InvalidPrice 9=NotAuthorized 99=Other
369 LastMsgSeqNumProcessed SEQNUM
371 RefTagID INT
372 RefMsgType STRING
373 SessionRejectReason INT 0=InvalidTagNumber 1=RequiredTagMissing 2=TagNotDefinedForMessage
    3=UndefinedTag 4=TagWithoutValue 5=ValueIncorrect 6=IncorrectDataFormat 7=DecryptionProblem
    8=SignatureProblem 9=CompIDProblem 10=SendingTimeAccuracy 11=InvalidMsgType
    13=TagAppearsMoreThanOnce 14=TagOutOfOrder 15=GroupFieldsOutOfOrder 16=IncorrectNumInGroup
    17=DelimiterInValue 18=InvalidApplVerID 99=Other
376 ComplianceID STRING
378 ExecRestatementReason INT 4=BrokerOption 8=ExchangeOption
379 BusinessRejectRefID STRING
380 BusinessRejectReason INT 0=Other 1=UnknownID 2=UnknownSecurity 3=UnsupportedMessageType
    4=ApplicationNotAvailable 5=ConditionallyRequiredFieldMissing 6=NotAuthorized
393 TotNoRelatedSym INT
394 BidType INT | Ignored
432 ExpireDate LOCALMKTDATE
434 CxlRejResponseTo CHAR 1=Cancel 2=Replace
439 ClearingFirm STRING | Echoed
440 ClearingAccount STRING | On `phlx`, the two together make 204=3 an away market maker
442 MultiLegReportingType CHAR 1=Single 2=Leg 3=Multileg
447 PartyIDSource CHAR D=Proprietary
448 PartyID STRING
452 PartyRole INT 1=ExecutingFirm 4=ClearingFirm | Only a clearing firm is read
453 NoPartyIDs NUMINGROUP
461 CFICode STRING | May say what kind of instrument or leg it is, in place of 201 or 608
487 TradeReportTransType INT 0=New 1=Cancel 2=Replace
524 NestedPartyID STRING
525 NestedPartyIDSource CHAR D=Proprietary
526 SecondaryClOrdID STRING
527 SecondaryExecID STRING
528 OrderCapacity CHAR | Says [whose order it is](fix-fields.md#whose-order-it-is)
529 OrderRestrictions MULTIPLEVALUESTRING | Says [whose order it
    is](fix-fields.md#whose-order-it-is)
530 MassCancelRequestType CHAR 1=Series 2=Underlying 7=All 8=Reset
    | With 531=K, 2 says that the member is blocked, and 8 that it no longer is
531 MassCancelResponse CHAR 0=Rejected 1=Series 2=Underlying 7=All K=KillSwitch
532 MassCancelRejectReason INT 1=UnknownSecurity 99=Other
533 TotalAffectedOrders INT
538 NestedPartyRole INT 4=ClearingFirm 14=GiveUpClearingFirm
539 NoNestedPartyIDs NUMINGROUP
541 MaturityDate LOCALMKTDATE
546 Scope MULTIPLEVALUESTRING 1=Local 2=National
548 CrossID STRING | Echoed
549 CrossType INT | Ignored, but 5 to 8 are refused
550 CrossPrioritization INT 0=None 1=BuySide 2=SellSide | 0 is only for a QCC or a cross of two
    customers
552 NoSides NUMINGROUP
553 Username STRING | Checked if the session has a `Username`
554 Password STRING
555 NoLegs NUMINGROUP
559 SecurityListRequestType INT 0=Symbol 1=SecurityType 2=Product 3=TradingSession 4=All
560 SecurityRequestResult INT 0=Valid 2=NoInstrumentsFound
564 LegPositionEffect CHAR O=Open C=Close
568 TradeRequestID STRING
569 TradeRequestType INT 0=AllTrades 1=MatchedTrades
570 PreviouslyReported BOOLEAN
571 TradeReportID STRING | The trade's ID and B or S, and then X for a bust or a correction's number
572 TradeReportRefID STRING
580 NoDates NUMINGROUP
581 AccountType INT | Says [whose order it is](fix-fields.md#whose-order-it-is)
582 CustOrderCapacity INT | Says [whose order it is](fix-fields.md#whose-order-it-is)
583 ClOrdLinkID STRING
584 MassStatusReqID STRING
585 MassStatusReqType INT 1=Series 2=Underlying 7=All
600 LegSymbol STRING
602 LegSecurityID STRING
608 LegCFICode STRING
609 LegSecurityType STRING OPT=Option CS=CommonStock | May say what kind of instrument or leg it is,
    in place of 201 or 608
610 LegMaturityMonthYear MONTHYEAR
611 LegMaturityDate LOCALMKTDATE
612 LegStrikePrice PRICE
623 LegRatioQty FLOAT
624 LegSide CHAR 1=Buy 2=Sell 5=SellShort 6=SellShortExempt
626 AllocType INT 1=Calculated 2=Preliminary 5=ReadyToBook
636 WorkingIndicator BOOLEAN
654 LegRefID STRING | Echoed
685 LegOrderQty QTY | Must be the ratio, or the ratio times 38
687 LegQty QTY | Must be the ratio, or the ratio times 38
702 NoPositions NUMINGROUP
703 PosType STRING FIN=Held TQ=Traded
704 LongQty QTY
705 ShortQty QTY
707 PosAmtType STRING CASH=NetCash
708 PosAmt AMT | Positive when received
710 PosReqID STRING
715 ClearingBusinessDate LOCALMKTDATE
721 PosMaintRptID STRING
724 PosReqType INT 0=Positions
727 TotalNumPosReports INT
728 PosReqResult INT 0=Valid 1=Invalid 2=NoPositionsFound 4=NotSupported 99=Other
729 PosReqStatus INT 0=Completed 2=Rejected
730 SettlPrice PRICE | Always 0. FIX 4.4 requires it, and the venue has none
731 SettlPriceType INT 2=Theoretical
734 PriorSettlPrice PRICE | Always 0. FIX 4.4 requires it, and the venue has none
748 TotNumTradeReports INT
749 TradeRequestResult INT 0=Successful 1=UnknownInstrument 99=Other
750 TradeRequestStatus INT 0=Accepted 1=Completed 2=Rejected
753 NoPosAmt NUMINGROUP
756 NoNested2PartyIDs NUMINGROUP
757 Nested2PartyID STRING
758 Nested2PartyIDSource CHAR D=Proprietary
759 Nested2PartyRole INT 4=ClearingFirm
779 LastUpdateTime UTCTIMESTAMP
789 NextExpectedMsgSeqNum SEQNUM
790 OrdStatusReqID STRING
847 TargetStrategy STRING DNR=DoNotRoute FIND=RouteOnEntry SRCH=RouteWhileResting
848 TargetStrategyParameters STRING DNR=DoNotRoute FIND=RouteOnEntry SRCH=RouteWhileResting | As 847
851 LastLiquidityInd INT 1=Added 2=Removed 3=RoutedOut 4=Auction
857 AllocNoOrdersType INT | Ignored
880 TrdMatchID STRING | The trade's ID; for a leg, that of the whole complex fill
893 LastFragment BOOLEAN
911 TotNumReports INT
912 LastRptRequested BOOLEAN
1003 TradeID STRING
1023 MDPriceLevel INT
1047 AllocPositionEffect CHAR O=Open C=Close
1128 ApplVerID STRING 9=FIX50SP2
1137 DefaultApplVerID STRING 9=FIX50SP2
1138 DisplayQty QTY
1358 LegPutOrCall INT 0=Put 1=Call | May say what kind of instrument or leg it is, in place of 201
    or 608
1369 MassActionReportID STRING
1409 SessionStatus INT
1687 ShortSaleRestriction INT 0=NoRestriction 2=NotAtOrBelowBestBid
1815 TradingCapacity INT | Says [whose order it is](fix-fields.md#whose-order-it-is)
1816 ClearingAccountType INT | Says [whose order it is](fix-fields.md#whose-order-it-is)
2362 SelfMatchPreventionID STRING
2964 SelfMatchPreventionInstruction INT 1=CancelIncoming 2=CancelResting 3=CancelBoth
    | The member's setting if absent
9368 AuctionInstruction CHAR D=DoNotAuction
9370 AuctionID STRING | The auction that an order responds to
9371 NWTType CHAR 1=Market 2=Price
9372 NWTPrice PRICE | The no-worse-than price, with 9371=2
9373 AuctionType CHAR P=PIXL Q=QCC
9374 FromFloor BOOLEAN | Must be N
9375 StockLegShares QTY | Must be 0. The stock leg has its shares in 623
9376 LegContraOpenClose CHAR | Ignored
9377 ReversalMarking CHAR 1=Buy 2=Sell 5=SellShort 6=SellShortExempt | Marks the stock sale of
    reversed legs
9378 CrossSurrender BOOLEAN | Must be N
9882 LiquidityIndicator CHAR A=Added R=Removed N=Neither E=AMEX P=Arca Z=BATS B=BOX 2=C2 W=CBOE
    S=ISE Q=NOM T=BX Y=MIAX H=Gemini | A routed fill has its exchange, if that is one of these
20001 InitiatingClOrdID STRING | Of a PIXL's or a QCC's initiating order
20002 InitiatingCapacity INT 0=Customer 1=Firm 2=BrokerDealer 4=AwayMarketMaker 5=MarketMaker
    7=JointBackOffice 8=Professional
20003 InitiatingAccount STRING | Of a PIXL's or a QCC's initiating order
20004 StopPrice PRICE | A PIXL's stop, or a QCC's price
20005 QuoteReentry BOOLEAN Y=Yes N=No | The market maker is back, after its quotes were pulled
20010 DirectedTo STRING | The market maker to whom a simple order is directed
"""


def _field(row: str) -> Field:
    definition, _, note = row.partition(" | ")
    tag, name, kind, *values = definition.split()
    return Field(int(tag), name, kind, dict(value.split("=") for value in values), note)


FIELDS = {
    field.tag: field for field in map(_field, _TABLE.replace("\n    ", " ").strip().splitlines())
}
