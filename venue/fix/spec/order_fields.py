"""What the venue does with every field that an order, a replace, a cross or a quote may have.

The table covers the standard dictionaries of FIX 4.2, 4.4 and 5.0 SP2, and PHLX's layout. A field
that could change how, when, where, for whom or at what price an order trades is read or refused.
Any tag that is not here is user-defined, and harmless.

A message whose form in `venue.fix.decode` reads a tag is exempt from that tag's refusal. So an
order obeys 110, which its form has, and a quote or a cross refuses it.
"""

import re
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

#: In place of a value: the order's whole quantity or more, and the venue's own CompID.
WHOLE_ORDER, OWN_COMP_ID = "all", "us"


class Treatment(StrEnum):
    READ = "read"
    HARMLESS = "harmless"
    REFUSED = "refused"


class OrderField(NamedTuple):
    tag: int
    #: Empty for a harmless field that is listed only by its number.
    name: str
    treatment: Treatment
    reason: str
    #: Of a refused field, the values that ask for nothing, and so pass.
    harmless_values: tuple[str, ...]
    #: If there are any, only these values are refused.
    refused_values: tuple[str, ...]
    even_if_read: bool = False


# A treatment and its reason, and under them its fields. `=` gives a field's harmless values, and
# `!` its only refused ones. After `!!`, they are refused even where the field is read.
_TABLE = """
read: Which order or quote this is
    11:ClOrdID 37:OrderID 41:OrigClOrdID 66:ListID 67:ListSeqNo 73:NoOrders 117:QuoteID
    295:NoQuoteEntries 296:NoQuoteSets 299:QuoteEntryID 302:QuoteSetID 548:CrossID
    550:CrossPrioritization 552:NoSides 20001:InitiatingClOrdID
read: The series
    48:SecurityID 55:Symbol 167:SecurityType 200:MaturityMonthYear 201:PutOrCall 202:StrikePrice
    205:MaturityDay 311:UnderlyingSymbol 461:CFICode 541:MaturityDate
read: A leg
    564:LegPositionEffect 600:LegSymbol 602:LegSecurityID 608:LegCFICode 609:LegSecurityType
    610:LegMaturityMonthYear 611:LegMaturityDate 612:LegStrikePrice 623:LegRatioQty 624:LegSide
    654:LegRefID 685:LegOrderQty 687:LegQty 1358:LegPutOrCall 9377:ReversalMarking
read: Whose order it is. A quote is always a market maker's
    1:Account 47:Rule80A 77:PositionEffect 204:CustomerOrFirm 439:ClearingFirm 448:PartyID
    453:NoPartyIDs 528:OrderCapacity 529:OrderRestrictions 581:AccountType 582:CustOrderCapacity
    1815:TradingCapacity 1816:ClearingAccountType 20002:InitiatingCapacity 20003:InitiatingAccount
read: A quote's prices, and its maker's return
    132:BidPx 133:OfferPx 134:BidSize 135:OfferSize 20005:QuoteReentry
read: Auctions
    9368:AuctionInstruction 9370:AuctionID 9371:NWTType 9372:NWTPrice 9373:AuctionType
    20004:StopPrice
refused: This is a term of an order, and has no place on a quote
    18:ExecInst=1,2,5,B,E,F,g,h 38:OrderQty=0 40:OrdType=2 44:Price=0 54:Side 59:TimeInForce=0
    555:NoLegs=0
refused: This is a term of an order sent alone, and has no place on a quote, a cross or a list
    76:ExecBroker!FIND,POST,SEEK,SRCH 99:StopPx=0 110:MinQty=0,1 111:MaxFloor=0,all 126:ExpireTime
    432:ExpireDate 847:TargetStrategy=DNR 848:TargetStrategyParameters=DNR 1138:DisplayQty=all
    2362:SelfMatchPreventionID 2964:SelfMatchPreventionInstruction 20010:DirectedTo
refused: The only triggered order is a stop, with StopPx (99)
    1100:TriggerType 1101:TriggerAction 1102:TriggerPrice=0 1103:TriggerSymbol
    1104:TriggerSecurityID 1105:TriggerSecurityIDSource 1106:TriggerSecurityDesc
    1107:TriggerPriceType 1108:TriggerPriceTypeScope 1109:TriggerPriceDirection
    1110:TriggerNewPrice=0 1111:TriggerOrderType 1112:TriggerNewQty=0 1113:TriggerTradingSessionID
    1114:TriggerTradingSessionSubID 1628:TriggerScope
refused: An order works from its arrival for as long as TimeInForce (59) says, and a quote until it
  is replaced
    62:ValidUntilTime 168:EffectiveTime 336:TradingSessionID=1,DAY
    367:QuoteSetValidUntilTime 433:ListExecInstType=1 625:TradingSessionSubID=3
    962:SideTimeInForce 1629:ExposureDuration=0 1685:ThrottleInst=0 1916:ExposureDurationUnit
refused: The only minimum is an order's MinQty (110), which several fills may make up
    647:MinBidSize=0,1 648:MinOfferSize=0,1 1089:MatchIncrement=0,1 1822:MinQtyMethod=1
refused: Some size is always shown, and a reserve order shows the same size whenever that runs out
    210:MaxShow=0,all 1082:SecondaryDisplayQty=0 1083:DisplayWhen=2 1084:DisplayMethod=1
    1085:DisplayLowQty=0 1086:DisplayHighQty=0 1087:DisplayMinIncr=0 1088:RefreshQty=0
    1608:InitialDisplayQty=all 1749:TotalBidSize=0 1750:TotalOfferSize=0 2594:OrderAttributeType!9
refused: The venue chooses where an order is routed, and has no strategies but DNR, FIND and SRCH
    100:ExDestination=us,PHLX,XPHL,XPHO,PH,X 215:NoRoutingIDs=0 216:RoutingType 217:RoutingID
    849:ParticipationRate=0 957:NoStrategyParameters=0 958:StrategyParameterName
    959:StrategyParameterType 960:StrategyParameterValue 1810:ReleaseInstruction 1811:ReleaseQty=0
    2704:ExDestinationType=0
refused: The venue has no pegged or discretionary orders
    211:PegOffsetValue=0 388:DiscretionInst 389:DiscretionOffsetValue=0 835:PegMoveType
    836:PegOffsetType 837:PegLimitType 838:PegRoundDirection 840:PegScope 841:DiscretionMoveType
    842:DiscretionOffsetType 843:DiscretionLimitType 844:DiscretionRoundDirection
    846:DiscretionScope 1094:PegPriceType 1096:PegSecurityIDSource 1097:PegSecurityID 1098:PegSymbol
    1099:PegSecurityDesc
refused: Every order and quote is firm, public, and open to any other side
    452:PartyRole!!56,57 537:QuoteType=1 695:QuoteQualifier 735:NoQuoteQualifiers=0 1080:RefOrderID
    1171:PrivateQuote=N 1390:TradePublishIndicator=1,3 1461:NoTargetPartyIDs=0 1462:TargetPartyID
    1624:NoMatchInst=0 1625:MatchInst 1626:MatchAttribTagID 1627:MatchAttribValue
    1673:MatchInstMarketID 1806:RefClOrdID 2403:QuoteModelType=1
refused: The venue applies its own price checks and no others
    1090:MaxPriceLevels=0 1092:PriceProtectionScope=0,2 1868:NoValueChecks=0 1869:ValueCheckType
    1870:ValueCheckAction 2676:MaximumPriceDeviation=0
refused: Auctions are asked for with 9373 and declined with 9368, and follow the rule book
    549:CrossType!5,6,7,8 828:TrdType=0 1803:AuctionType=0 1804:AuctionAllocationPct=0
    1805:AuctionInstruction=0 9374:FromFloor=N 9378:CrossSurrender=N
refused: Orders do not depend on each other, and legs have no terms of their own
    566:LegPrice=0 681:LegBidPx=0 684:LegOfferPx=0 690:LegSwapType 1017:LegOptionRatio=0
    1384:LegExecInst 1385:ContingencyType 1829:NoCrossLegs=0 9375:StockLegShares=0
refused: A size is a number of contracts, in OrderQty (38) or on each side of a quote
    152:CashOrderQty=0 192:OrderQty2=0 293:DefBidSize=0 294:DefOfferSize=0 516:OrderPercent=0
    854:QtyType=0,1
refused: A price is in dollars for one share, and a strategy's is the net of its legs
    15:Currency=USD 188:BidSpotRate=0 189:BidForwardPoints=0 190:OfferSpotRate=0
    191:OfferForwardPoints=0 218:Spread=0 236:Yield=0 423:PriceType=2 556:LegCurrency=USD
    632:BidYield=0 634:OfferYield=0 640:Price2=0 642:BidForwardPoints2=0 643:OfferForwardPoints2=0
    645:MktBidPx=0 646:MktOfferPx=0 686:LegPriceType=2 1065:BidSwapPoints=0 1066:OfferSwapPoints=0
    1067:LegBidForwardPoints=0 1068:LegOfferForwardPoints=0 1069:SwapPoints=0
    1378:MultilegPriceMethod=0 1379:LegVolatility=0 1740:TradePriceNegotiationMethod
    1742:UpfrontPrice=0 2533:BidSpread=0 2534:OfferSpread=0
refused: An order has one Account (1), and its fills are split afterwards by an allocation (35=J)
    78:NoAllocs=0 79:AllocAccount 80:AllocQty=0 670:NoLegAllocs=0 671:LegAllocAccount
    673:LegAllocQty=0
refused: Trades settle in the regular way, in dollars, and the venue locates no stock
    63:SettlType=0,2 64:SettlDate 114:LocateReqd=N 120:SettlCurrency=USD 121:ForexReq=N
    193:SettlDate2 587:LegSettlType=0,2 588:LegSettlDate 675:LegSettlCurrency=USD 775:BookingType=0
refused: The venue lists only standard options: American, on 100 shares, named by their root
    65:SymbolSfx 206:OptAttribute=0,A 231:ContractMultiplier=1,100 232:NoStipulations=0
    233:StipulationType 234:StipulationValue 601:LegSymbolSfx 613:LegOptAttribute=0,A
    614:LegContractMultiplier=1,100 683:NoLegStipulations=0 688:LegStipulationType
    689:LegStipulationValue 942:LegStrikeCurrency=USD 947:StrikeCurrency=USD 1193:SettlMethod=P
    1194:ExerciseStyle=1 1244:FlexibleIndicator=N 1420:LegExerciseStyle=1 1483:NoComplexEvents=0
    2192:LegSettlMethod=P 2202:LegFlexibleIndicator=N 2218:NoLegComplexEvents=0
harmless: References, times and free text
    23:IOIID 50:SenderSubID 58:Text 60:TransactTime 68:TotNoOrders 69:ListExecInst 75:TradeDate
    131:QuoteReqID 229:TradeOriginationDate 304:TotNoQuoteEntries 352:EncodedListExecInstLen
    353:EncodedListExecInst 354:EncodedTextLen 355:EncodedText 390:BidID 391:ClientBidID
    443:StrikeTime 483:TransBkdTime 526:SecondaryClOrdID 583:ClOrdLinkID 586:OrigOrdModTime
    693:QuoteRespID 797:CopyMsgIndicator 893:LastFragment 1081:RefOrderIDSource 1166:QuoteMsgID
    1751:SecondaryQuoteID 1867:OfferID 1937:TradeContinuation 2371:EncodedTradeContinuationText
    2372:EncodedTradeContinuationTextLen 2374:TradeContinuationText 2422:OrderRequestID
    2829:DuplicateClOrdIDIndicator
harmless: How the sender would like to be answered. The venue always answers in full
    301:QuoteResponseLevel 414:ProgRptReqs 415:ProgPeriodInterval 563:MultiLegRptTypeReq
    1091:PreTradeAnonymity 1812:NoDisclosureInstructions 1813:DisclosureType
    1814:DisclosureInstruction
harmless: Handling that an electronic exchange has no choice in
    21:HandlInst 386:NoTradingSessions 394:BidType 401:SideValueInd 468:RoundingDirection
    469:RoundingModulus 765:AllowableOneSidednessPct 766:AllowableOneSidednessValue
    767:AllowableOneSidednessCurr 1133:ExDestinationIDSource 1300:MarketSegmentID
    1377:MultilegModel 2115:NegotiationMethod 2837:SingleQuoteIndicator
harmless: Other parties, and what the sender records for its regulators
    109:ClientID 376:ComplianceID 377:SolicitedFlag 447:PartyIDSource 480:CancellationRights
    481:MoneyLaunderingStatus 494:Designation 513:RegistID 522:OwnerType 523:PartySubID
    659:SideComplianceID 768-771 802:NoPartySubIDs 803:PartySubIDType 1028:ManualOrderIndicator
    1029:CustDirectedOrder 1030:ReceivedDeptID 1031:CustOrderHandlingInst
    1032:OrderHandlingInstSource 1033-1035 1116-1122 1463:TargetPartyIDSource 1464:TargetPartyRole
    1688:ShortSaleExemptionReason 1689:LegShortSaleExemptionReason 1690:SideShortSaleExemptionReason
    1724:OrderOrigination 1725:OriginatingDeptID 1726:ReceivingDeptID 1727:InformationBarrierID
    1818:TargetPartyRoleQualifier 1934:RegulatoryReportType 2102:ShortMarkingExemptIndicator
    2351:EncodedComplianceTextLen 2352:EncodedComplianceText 2376:PartyRoleQualifier
    2388:RootPartyRoleQualifier 2401:ListManualOrderIndicator 2404:ComplianceText 2433-2435
    2524:TradeReportingIndicator 2525:AffiliatedFirmsTradeIndicator 2593:NoOrderAttributes
    2595:OrderAttributeValue 2668-2670 2679:OrderOwnershipIndicator 2706-2708 2831-2834
    2839:TrdRegTimestampManualIndicator 2882-2884
harmless: Booking, allocation and clearing, which follow the trade
    70:AllocID 81:ProcessCode 160:SettlInstMode
    203:CoveredOrUncovered 427:GTBookingInst 440:ClearingAccount 544:CashMargin
    565:LegCoveredOrUncovered 589:DayBookingInst 590:BookingUnit 591:PreallocMethod
    635:ClearingFeeIndicator 660:AcctIDSource 2680:LegAccount 9376:LegContraOpenClose
harmless: Allocations and their parties
    209 467 524-525 538-539 545 661 672 674 736 756-760 804-807 948-954 1366-1367 1752-1759 1817
    2381-2382 2384 2727 2927-2928
harmless: Commissions
    12-13 479 497 1233 1238 2639-2652 2725 2922-2924
harmless: Descriptions of an underlying. The series says which stock it is
    241-247 256 305-310 312-318 362-365 435-436 457-459 462-463 542 592-595 711 763 810 877-879
    882-889 941 972-975 998 1000 1038-1039 1044-1046 1058-1064 1213 1419 1423-1425 1437 1441
    1453-1456 1459-1460 1526 1718-1719 1837 1874-1876 1981-2000 2003-2058 2071-2073 2080-2083
    2261-2299 2312-2315 2342 2363 2391 2419-2420 2491 2611-2617 2619-2631 2683 2687 2720-2724 2742
    2744-2745 2756-2757 2874 2881 2885-2886 2894 2916-2921 2947-2949 2959
harmless: Descriptions of a leg's instrument, which its symbol already gives
    248-254 257 596-599 603-607 615-622 739-740 764 955-956 999 1001 1212 1224 1421-1422 1436 1440
    1528 1594 1720-1721 1788 1871-1873 2059-2070 2074-2079 2146-2191 2193-2201 2203-2209 2211-2215
    2219-2260 2308-2311 2341 2348 2354 2379-2380 2409-2410 2604-2610 2682 2686 2717-2719 2739-2740
    2743 2754-2755 2880 2893 2898 2908-2911 2944-2946 2958
harmless: Descriptions of the instrument, which its symbol already gives
    22 106-107 207 223-228 239-240 255 348-351 454-456 460 470-472 543 667 691 762 864-868 873-876
    965-971 996-997 1018-1019 1049-1054 1079 1145-1147 1151 1184-1186 1191-1192 1195-1200 1227 1242
    1435 1439 1449-1452 1457-1458 1478-1482 1484-1496 1524 1575 1577-1581 1678 1687 1697-1698
    1716-1717 1739 1787 1826-1827 1866 1938-1960 1976-1979 2001-2002 2117-2145 2210 2304-2307 2340
    2353 2378 2385 2407-2408 2574-2579 2597-2603 2681 2685 2714-2716 2735 2737 2741 2752-2753 2879
    2891 2904-2907 2941-2943 2957 2962
harmless: Reference prices, and details of bonds, currencies and financing that mean nothing alone
    140 156 220-222 235 631 633 656-657 662-663 676-680 696-699 701 761 788 898 913-919 1190 1381
    1383 1445-1448 1513 1525 1527 1741 1819-1821 1961-1970 2346 2412 2493-2514 2529-2532 2709-2710
    2795-2796 2828 2838 2897 2899-2900 2950-2953
harmless: The terms of swaps and other private contracts
    40000-43123
"""

_SECTION = re.compile(r"^(\w+): (.*(?:\n  \S.*)*)((?:\n    .*)+)", re.MULTILINE)
_ENTRY = re.compile(r"(\d+)(?:-(\d+)|:(\w+)(?:=(\S+)|!!?(\S+))?)?")


def _fields() -> Iterator[OrderField]:
    for word, heading, entries in _SECTION.findall(_TABLE):
        treatment, reason = Treatment(word), " ".join(heading.split())
        for entry in entries.split():
            match = _ENTRY.fullmatch(entry)
            assert match, f"{entry} is no entry of the table"
            first, last, name, *lists = match.groups("")
            harmless, refused = (tuple(filter(None, values.split(","))) for values in lists)
            for tag in range(int(first), int(last or first) + 1):
                yield OrderField(tag, name, treatment, reason, harmless, refused, "!!" in entry)


ORDER_FIELDS = {field.tag: field for field in _fields()}
