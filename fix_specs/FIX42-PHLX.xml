<fix type="FIX" major="4" minor="2" servicepack="0">
  <!-- Written by `python -m venue.fix.spec`; change venue/fix/spec/ instead. -->
  <header>
    <field name="BeginString" required="Y" />
    <field name="BodyLength" required="Y" />
    <field name="MsgType" required="Y" />
    <field name="SenderCompID" required="Y" />
    <field name="TargetCompID" required="Y" />
    <field name="OnBehalfOfCompID" required="N" />
    <field name="DeliverToCompID" required="N" />
    <field name="MsgSeqNum" required="Y" />
    <field name="SenderSubID" required="N" />
    <field name="SenderLocationID" required="N" />
    <field name="TargetSubID" required="N" />
    <field name="TargetLocationID" required="N" />
    <field name="OnBehalfOfSubID" required="N" />
    <field name="OnBehalfOfLocationID" required="N" />
    <field name="DeliverToSubID" required="N" />
    <field name="DeliverToLocationID" required="N" />
    <field name="PossDupFlag" required="N" />
    <field name="PossResend" required="N" />
    <field name="SendingTime" required="Y" />
    <field name="OrigSendingTime" required="N" />
    <field name="MessageEncoding" required="N" />
    <field name="LastMsgSeqNumProcessed" required="N" />
  </header>
  <messages>
    <message name="Heartbeat" msgtype="0" msgcat="admin">
      <field name="TestReqID" required="N" />
    </message>
    <message name="TestRequest" msgtype="1" msgcat="admin">
      <field name="TestReqID" required="Y" />
    </message>
    <message name="ResendRequest" msgtype="2" msgcat="admin">
      <field name="BeginSeqNo" required="Y" />
      <field name="EndSeqNo" required="Y" />
    </message>
    <message name="Reject" msgtype="3" msgcat="admin">
      <field name="RefSeqNum" required="Y" />
      <field name="RefTagID" required="N" />
      <field name="RefMsgType" required="N" />
      <field name="SessionRejectReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="SequenceReset" msgtype="4" msgcat="admin">
      <field name="GapFillFlag" required="N" />
      <field name="NewSeqNo" required="Y" />
    </message>
    <message name="Logout" msgtype="5" msgcat="admin">
      <field name="Text" required="N" />
    </message>
    <message name="Logon" msgtype="A" msgcat="admin">
      <field name="EncryptMethod" required="Y" />
      <field name="HeartBtInt" required="Y" />
      <field name="RawDataLength" required="N" />
      <field name="RawData" required="N" />
      <field name="ResetSeqNumFlag" required="N" />
      <field name="Username" required="N" />
      <field name="Password" required="N" />
    </message>
    <message name="NewOrderSingle" msgtype="D" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <field name="ClOrdLinkID" required="N" />
      <field name="Account" required="N" />
      <field name="PositionEffect" required="N" />
      <field name="CustomerOrFirm" required="N" />
      <field name="Rule80A" required="N" />
      <field name="ClearingFirm" required="N" />
      <field name="ClearingAccount" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ClientID" required="N" />
      <field name="AllocAccount" required="N" />
      <field name="CoveredOrUncovered" required="N" />
      <field name="HandlInst" required="N" />
      <field name="ExecInst" required="N" />
      <field name="Side" required="N" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="Y" />
      <field name="Price" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="StopPx" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="DisplayQty" required="N" />
      <field name="SelfMatchPreventionID" required="N" />
      <field name="SelfMatchPreventionInstruction" required="N" />
      <field name="ExecBroker" required="N" />
      <field name="TargetStrategy" required="N" />
      <field name="TargetStrategyParameters" required="N" />
      <field name="DirectedTo" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Text" required="N" />
      <field name="AuctionInstruction" required="N" />
      <field name="AuctionID" required="N" />
      <field name="NWTType" required="N" />
      <field name="NWTPrice" required="N" />
      <field name="AuctionType" required="N" />
      <field name="InitiatingClOrdID" required="N" />
      <field name="InitiatingCapacity" required="N" />
      <field name="InitiatingAccount" required="N" />
      <field name="StopPrice" required="N" />
    </message>
    <message name="NewOrderMultileg" msgtype="AB" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityType" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="N" />
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegContraOpenClose" required="N" />
      </group>
      <field name="SecondaryClOrdID" required="N" />
      <field name="ClOrdLinkID" required="N" />
      <field name="Account" required="N" />
      <field name="PositionEffect" required="N" />
      <field name="CustomerOrFirm" required="N" />
      <field name="Rule80A" required="N" />
      <field name="ClearingFirm" required="N" />
      <field name="ClearingAccount" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ClientID" required="N" />
      <field name="AllocAccount" required="N" />
      <field name="CoveredOrUncovered" required="N" />
      <field name="HandlInst" required="N" />
      <field name="ExecInst" required="N" />
      <field name="Side" required="N" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="Y" />
      <field name="Price" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="StopPx" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="DisplayQty" required="N" />
      <field name="SelfMatchPreventionID" required="N" />
      <field name="SelfMatchPreventionInstruction" required="N" />
      <field name="ExecBroker" required="N" />
      <field name="TargetStrategy" required="N" />
      <field name="TargetStrategyParameters" required="N" />
      <field name="DirectedTo" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Text" required="N" />
      <field name="AuctionInstruction" required="N" />
      <field name="ReversalMarking" required="N" />
      <field name="AuctionID" required="N" />
      <field name="NWTType" required="N" />
      <field name="NWTPrice" required="N" />
      <field name="AuctionType" required="N" />
      <field name="InitiatingClOrdID" required="N" />
      <field name="InitiatingCapacity" required="N" />
      <field name="InitiatingAccount" required="N" />
      <field name="StopPrice" required="N" />
    </message>
    <message name="OrderCancelRequest" msgtype="F" msgcat="app">
      <field name="OrigClOrdID" required="Y" />
      <field name="OrderID" required="N" />
      <field name="ClOrdID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Side" required="N" />
      <field name="OrderQty" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Account" required="N" />
      <field name="CustomerOrFirm" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="N" />
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegContraOpenClose" required="N" />
      </group>
    </message>
    <message name="OrderCancelReplaceRequest" msgtype="G" msgcat="app">
      <field name="OrigClOrdID" required="Y" />
      <field name="OrderID" required="N" />
      <field name="ClOrdID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <field name="ClOrdLinkID" required="N" />
      <field name="Account" required="N" />
      <field name="PositionEffect" required="N" />
      <field name="CustomerOrFirm" required="N" />
      <field name="Rule80A" required="N" />
      <field name="ClearingFirm" required="N" />
      <field name="ClearingAccount" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ClientID" required="N" />
      <field name="AllocAccount" required="N" />
      <field name="CoveredOrUncovered" required="N" />
      <field name="HandlInst" required="N" />
      <field name="ExecInst" required="N" />
      <field name="Side" required="N" />
      <field name="OrderQty" required="N" />
      <field name="OrdType" required="N" />
      <field name="Price" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="StopPx" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="DisplayQty" required="N" />
      <field name="SelfMatchPreventionID" required="N" />
      <field name="SelfMatchPreventionInstruction" required="N" />
      <field name="ExecBroker" required="N" />
      <field name="TargetStrategy" required="N" />
      <field name="TargetStrategyParameters" required="N" />
      <field name="DirectedTo" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Text" required="N" />
      <field name="NWTType" required="N" />
      <field name="NWTPrice" required="N" />
      <field name="AuctionID" required="N" />
    </message>
    <message name="MultilegOrderCancelReplace" msgtype="AC" msgcat="app">
      <field name="OrigClOrdID" required="Y" />
      <field name="OrderID" required="N" />
      <field name="ClOrdID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityType" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="N" />
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegContraOpenClose" required="N" />
      </group>
      <field name="SecondaryClOrdID" required="N" />
      <field name="ClOrdLinkID" required="N" />
      <field name="Account" required="N" />
      <field name="PositionEffect" required="N" />
      <field name="CustomerOrFirm" required="N" />
      <field name="Rule80A" required="N" />
      <field name="ClearingFirm" required="N" />
      <field name="ClearingAccount" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ClientID" required="N" />
      <field name="AllocAccount" required="N" />
      <field name="CoveredOrUncovered" required="N" />
      <field name="HandlInst" required="N" />
      <field name="ExecInst" required="N" />
      <field name="Side" required="N" />
      <field name="OrderQty" required="N" />
      <field name="OrdType" required="N" />
      <field name="Price" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="StopPx" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="DisplayQty" required="N" />
      <field name="SelfMatchPreventionID" required="N" />
      <field name="SelfMatchPreventionInstruction" required="N" />
      <field name="ExecBroker" required="N" />
      <field name="TargetStrategy" required="N" />
      <field name="TargetStrategyParameters" required="N" />
      <field name="DirectedTo" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Text" required="N" />
      <field name="NWTType" required="N" />
      <field name="NWTPrice" required="N" />
      <field name="AuctionInstruction" required="N" />
      <field name="AuctionID" required="N" />
      <field name="ReversalMarking" required="N" />
    </message>
    <message name="OrderStatusRequest" msgtype="H" msgcat="app">
      <field name="OrderID" required="N" />
      <field name="ClOrdID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Side" required="N" />
    </message>
    <message name="NewOrderCross" msgtype="s" msgcat="app">
      <field name="CrossID" required="Y" />
      <field name="CrossType" required="N" />
      <field name="CrossPrioritization" required="Y" />
      <group name="NoSides" required="Y">
        <field name="Side" required="Y" />
        <field name="ClOrdID" required="Y" />
        <field name="OrderQty" required="Y" />
        <field name="Account" required="N" />
        <field name="PositionEffect" required="N" />
        <field name="CustomerOrFirm" required="N" />
        <field name="Rule80A" required="N" />
        <field name="ClearingFirm" required="N" />
        <field name="ClearingAccount" required="N" />
        <field name="SecurityExchange" required="N" />
        <field name="ClientID" required="N" />
        <field name="AllocAccount" required="N" />
        <field name="CoveredOrUncovered" required="N" />
      </group>
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="N" />
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegContraOpenClose" required="N" />
      </group>
      <field name="HandlInst" required="N" />
      <field name="ExecInst" required="N" />
      <field name="TransactTime" required="N" />
      <field name="OrdType" required="N" />
      <field name="Price" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="NWTType" required="N" />
      <field name="NWTPrice" required="N" />
      <field name="AuctionType" required="N" />
      <field name="ReversalMarking" required="N" />
    </message>
    <message name="NewOrderList" msgtype="E" msgcat="app">
      <field name="ListID" required="N" />
      <field name="BidType" required="N" />
      <field name="TotNoOrders" required="N" />
      <group name="NoOrders" required="Y">
        <field name="ListSeqNo" required="Y" />
        <field name="ClOrdID" required="Y" />
        <field name="SenderSubID" required="N" />
        <field name="Account" required="N" />
        <field name="PositionEffect" required="N" />
        <field name="CustomerOrFirm" required="N" />
        <field name="Rule80A" required="N" />
        <field name="ClearingFirm" required="N" />
        <field name="ClearingAccount" required="N" />
        <field name="SecurityExchange" required="N" />
        <field name="ClientID" required="N" />
        <field name="AllocAccount" required="N" />
        <field name="HandlInst" required="N" />
        <field name="ExecInst" required="N" />
        <field name="OrderQty" required="Y" />
        <field name="OrdType" required="Y" />
        <field name="Price" required="N" />
        <field name="TimeInForce" required="N" />
        <field name="TransactTime" required="N" />
        <field name="Text" required="N" />
        <field name="Symbol" required="N" />
        <field name="SecurityID" required="N" />
        <field name="SecurityType" required="N" />
        <field name="MaturityMonthYear" required="N" />
        <field name="MaturityDay" required="N" />
        <field name="MaturityDate" required="N" />
        <field name="PutOrCall" required="N" />
        <field name="StrikePrice" required="N" />
        <field name="Side" required="Y" />
      </group>
      <field name="NWTType" required="N" />
      <field name="NWTPrice" required="N" />
      <field name="AuctionType" required="Y" />
      <field name="CrossSurrender" required="N" />
    </message>
    <message name="NewOrderListMultileg" msgtype="EB" msgcat="app">
      <field name="ListID" required="N" />
      <field name="BidType" required="N" />
      <field name="TotNoOrders" required="N" />
      <group name="NoOrders" required="Y">
        <field name="ListSeqNo" required="Y" />
        <field name="ClOrdID" required="Y" />
        <field name="SenderSubID" required="N" />
        <field name="Account" required="N" />
        <field name="PositionEffect" required="N" />
        <field name="CustomerOrFirm" required="N" />
        <field name="Rule80A" required="N" />
        <field name="ClearingFirm" required="N" />
        <field name="ClearingAccount" required="N" />
        <field name="SecurityExchange" required="N" />
        <field name="ClientID" required="N" />
        <field name="AllocAccount" required="N" />
        <field name="HandlInst" required="N" />
        <field name="ExecInst" required="N" />
        <field name="OrderQty" required="Y" />
        <field name="OrdType" required="Y" />
        <field name="Price" required="N" />
        <field name="TimeInForce" required="N" />
        <field name="TransactTime" required="N" />
        <field name="Text" required="N" />
        <field name="Side" required="N" />
      </group>
      <group name="NoLegs" required="Y">
        <field name="LegRefID" required="N" />
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegContraOpenClose" required="N" />
      </group>
      <field name="NWTType" required="N" />
      <field name="NWTPrice" required="N" />
      <field name="AuctionType" required="Y" />
      <field name="FromFloor" required="N" />
      <field name="StockLegShares" required="N" />
      <field name="ReversalMarking" required="N" />
      <field name="CrossSurrender" required="N" />
    </message>
    <message name="OrderMassCancelRequest" msgtype="q" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="MassCancelRequestType" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="UnderlyingSymbol" required="N" />
      <field name="Side" required="N" />
      <field name="TransactTime" required="N" />
    </message>
    <message name="OrderMassStatusRequest" msgtype="AF" msgcat="app">
      <field name="MassStatusReqID" required="Y" />
      <field name="MassStatusReqType" required="Y" />
      <field name="Account" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="UnderlyingSymbol" required="N" />
      <field name="Side" required="N" />
    </message>
    <message name="Quote" msgtype="S" msgcat="app">
      <field name="QuoteID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="BidPx" required="N" />
      <field name="OfferPx" required="N" />
      <field name="BidSize" required="N" />
      <field name="OfferSize" required="N" />
      <field name="TransactTime" required="N" />
      <field name="QuoteReentry" required="N" />
    </message>
    <message name="MassQuote" msgtype="i" msgcat="app">
      <field name="QuoteID" required="Y" />
      <field name="QuoteReentry" required="N" />
      <group name="NoQuoteSets" required="Y">
        <field name="QuoteSetID" required="Y" />
        <field name="UnderlyingSymbol" required="N" />
        <field name="TotNoQuoteEntries" required="N" />
        <group name="NoQuoteEntries" required="Y">
          <field name="QuoteEntryID" required="Y" />
          <field name="Symbol" required="N" />
          <field name="SecurityID" required="N" />
          <field name="SecurityType" required="N" />
          <field name="MaturityMonthYear" required="N" />
          <field name="MaturityDay" required="N" />
          <field name="MaturityDate" required="N" />
          <field name="PutOrCall" required="N" />
          <field name="StrikePrice" required="N" />
          <field name="BidPx" required="N" />
          <field name="OfferPx" required="N" />
          <field name="BidSize" required="N" />
          <field name="OfferSize" required="N" />
        </group>
      </group>
    </message>
    <message name="QuoteCancel" msgtype="Z" msgcat="app">
      <field name="QuoteID" required="N" />
      <field name="QuoteCancelType" required="Y" />
      <group name="NoQuoteEntries" required="N">
        <field name="Symbol" required="N" />
        <field name="SecurityID" required="N" />
        <field name="SecurityType" required="N" />
        <field name="MaturityMonthYear" required="N" />
        <field name="MaturityDay" required="N" />
        <field name="MaturityDate" required="N" />
        <field name="PutOrCall" required="N" />
        <field name="StrikePrice" required="N" />
        <field name="UnderlyingSymbol" required="N" />
      </group>
    </message>
    <message name="MarketDataRequest" msgtype="V" msgcat="app">
      <field name="MDReqID" required="Y" />
      <field name="SubscriptionRequestType" required="Y" />
      <field name="MarketDepth" required="N" />
      <field name="MDUpdateType" required="N" />
      <field name="AggregatedBook" required="N" />
      <field name="Scope" required="N" />
      <group name="NoMDEntryTypes" required="N">
        <field name="MDEntryType" required="Y" />
      </group>
      <group name="NoRelatedSym" required="N">
        <field name="Symbol" required="N" />
        <field name="SecurityID" required="N" />
        <field name="SecurityType" required="N" />
        <field name="MaturityMonthYear" required="N" />
        <field name="MaturityDay" required="N" />
        <field name="MaturityDate" required="N" />
        <field name="PutOrCall" required="N" />
        <field name="StrikePrice" required="N" />
        <group name="NoLegs" required="N">
          <field name="LegRefID" required="N" />
          <field name="LegSymbol" required="N" />
          <field name="LegSecurityID" required="N" />
          <field name="LegCFICode" required="N" />
          <field name="LegSecurityType" required="N" />
          <field name="LegMaturityMonthYear" required="N" />
          <field name="LegMaturityDate" required="N" />
          <field name="LegStrikePrice" required="N" />
          <field name="LegRatioQty" required="N" />
          <field name="LegSide" required="N" />
          <field name="LegQty" required="N" />
          <field name="LegPositionEffect" required="N" />
          <field name="LegContraOpenClose" required="N" />
        </group>
      </group>
    </message>
    <message name="SecurityDefinitionRequest" msgtype="c" msgcat="app">
      <field name="SecurityReqID" required="Y" />
      <field name="SecurityRequestType" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="N" />
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegContraOpenClose" required="N" />
      </group>
    </message>
    <message name="SecurityStatusRequest" msgtype="e" msgcat="app">
      <field name="SecurityStatusReqID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="N" />
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegContraOpenClose" required="N" />
      </group>
      <field name="SubscriptionRequestType" required="N" />
    </message>
    <message name="TradingSessionStatusRequest" msgtype="g" msgcat="app">
      <field name="TradSesReqID" required="Y" />
      <field name="TradingSessionID" required="N" />
      <field name="SubscriptionRequestType" required="N" />
    </message>
    <message name="AllocationInstruction" msgtype="J" msgcat="app">
      <field name="AllocID" required="Y" />
      <field name="AllocTransType" required="Y" />
      <field name="RefAllocID" required="N" />
      <group name="NoOrders" required="N">
        <field name="ClOrdID" required="N" />
        <field name="OrderID" required="N" />
      </group>
      <group name="NoExecs" required="N">
        <field name="LastQty" required="N" />
        <field name="ExecID" required="N" />
        <field name="LastPx" required="N" />
      </group>
      <field name="Side" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="N" />
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegContraOpenClose" required="N" />
      </group>
      <field name="Quantity" required="N" />
      <field name="AvgPx" required="N" />
      <field name="TradeDate" required="Y" />
      <field name="TransactTime" required="N" />
      <field name="PositionEffect" required="N" />
      <group name="NoAllocs" required="N">
        <field name="AllocAccount" required="Y" />
        <field name="AllocPrice" required="N" />
        <field name="AllocQty" required="Y" />
        <field name="ExecBroker" required="N" />
        <field name="ClearingFirm" required="N" />
      </group>
    </message>
    <message name="DontKnowTrade" msgtype="Q" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="ExecID" required="Y" />
      <field name="DKReason" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Side" required="N" />
      <field name="OrderQty" required="N" />
      <field name="LastQty" required="N" />
      <field name="LastPx" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="MarketDataSnapshotFullRefresh" msgtype="W" msgcat="app">
      <field name="MDReqID" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="ShortSaleRestriction" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="N" />
        <field name="LegSymbol" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
      </group>
      <group name="NoMDEntries" required="Y">
        <field name="MDEntryType" required="Y" />
        <field name="MDEntryPx" required="N" />
        <field name="MDEntrySize" required="N" />
        <field name="MDEntryTime" required="N" />
        <field name="MDMkt" required="N" />
        <field name="QuoteCondition" required="N" />
        <field name="TradeCondition" required="N" />
        <field name="ExpireTime" required="N" />
        <field name="QuoteEntryID" required="N" />
        <field name="MDEntryPositionNo" required="N" />
        <field name="Text" required="N" />
      </group>
    </message>
    <message name="SecurityStatus" msgtype="f" msgcat="app">
      <field name="SecurityStatusReqID" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="ShortSaleRestriction" required="N" />
      <field name="UnsolicitedIndicator" required="N" />
      <field name="SecurityTradingStatus" required="N" />
      <field name="TransactTime" required="N" />
    </message>
    <message name="TradingSessionStatus" msgtype="h" msgcat="app">
      <field name="TradSesReqID" required="N" />
      <field name="TradingSessionID" required="N" />
      <field name="UnsolicitedIndicator" required="N" />
      <field name="TradSesStatus" required="Y" />
      <field name="TradSesOpenTime" required="N" />
    </message>
    <message name="ExecutionReport" msgtype="8" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="SecondaryOrderID" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <field name="SecondaryExecID" required="N" />
      <field name="ClOrdID" required="N" />
      <field name="OrigClOrdID" required="N" />
      <field name="ListID" required="N" />
      <field name="ClOrdLinkID" required="N" />
      <field name="ClientID" required="N" />
      <field name="ExecID" required="Y" />
      <field name="ExecTransType" required="Y" />
      <field name="ExecRefID" required="N" />
      <field name="ExecType" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="OrdRejReason" required="N" />
      <field name="ExecRestatementReason" required="N" />
      <field name="Account" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Side" required="Y" />
      <field name="OrderQty" required="N" />
      <field name="OrdType" required="N" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="ExecInst" required="N" />
      <field name="LastQty" required="N" />
      <field name="LastPx" required="N" />
      <field name="LastMkt" required="N" />
      <field name="LeavesQty" required="Y" />
      <field name="CumQty" required="Y" />
      <field name="AvgPx" required="Y" />
      <field name="TransactTime" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="SelfMatchPreventionID" required="N" />
      <field name="SelfMatchPreventionInstruction" required="N" />
      <field name="PositionEffect" required="N" />
      <field name="Text" required="N" />
      <group name="NoMiscFees" required="N">
        <field name="MiscFeeAmt" required="N" />
        <field name="MiscFeeCurr" required="N" />
        <field name="MiscFeeType" required="N" />
      </group>
      <field name="ClearingFirm" required="N" />
      <field name="MultiLegReportingType" required="N" />
      <field name="CustomerOrFirm" required="N" />
      <field name="LegRefID" required="N" />
      <field name="AuctionID" required="N" />
      <field name="AuctionType" required="N" />
      <field name="LiquidityIndicator" required="N" />
      <field name="DirectedTo" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="N" />
        <field name="LegSymbol" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegPositionEffect" required="N" />
      </group>
    </message>
    <message name="OrderCancelReject" msgtype="9" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="SecondaryClOrdID" required="N" />
      <field name="ClOrdID" required="Y" />
      <field name="ClOrdLinkID" required="N" />
      <field name="OrigClOrdID" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="ClientID" required="N" />
      <field name="TransactTime" required="N" />
      <field name="CxlRejResponseTo" required="Y" />
      <field name="CxlRejReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="OrderMassCancelReport" msgtype="r" msgcat="app">
      <field name="ClOrdID" required="N" />
      <field name="OrderID" required="Y" />
      <field name="MassCancelRequestType" required="Y" />
      <field name="MassCancelResponse" required="Y" />
      <field name="MassCancelRejectReason" required="N" />
      <field name="TotalAffectedOrders" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="MassQuoteAcknowledgement" msgtype="b" msgcat="app">
      <field name="QuoteID" required="N" />
      <field name="QuoteStatus" required="Y" />
      <field name="QuoteRejectReason" required="N" />
      <field name="Text" required="N" />
      <group name="NoQuoteSets" required="N">
        <field name="QuoteSetID" required="N" />
        <field name="UnderlyingSymbol" required="N" />
        <field name="TotNoQuoteEntries" required="N" />
        <group name="NoQuoteEntries" required="N">
          <field name="QuoteEntryID" required="N" />
          <field name="Symbol" required="N" />
          <field name="SecurityID" required="N" />
          <field name="SecurityIDSource" required="N" />
          <field name="SecurityType" required="N" />
          <field name="MaturityMonthYear" required="N" />
          <field name="MaturityDay" required="N" />
          <field name="PutOrCall" required="N" />
          <field name="StrikePrice" required="N" />
          <field name="QuoteEntryRejectReason" required="N" />
        </group>
      </group>
    </message>
    <message name="QuoteRequest" msgtype="R" msgcat="app">
      <field name="QuoteReqID" required="Y" />
      <group name="NoRelatedSym" required="Y">
        <field name="Symbol" required="N" />
        <field name="SecurityID" required="N" />
        <field name="SecurityIDSource" required="N" />
        <field name="SecurityType" required="N" />
        <field name="MaturityMonthYear" required="N" />
        <field name="MaturityDay" required="N" />
        <field name="PutOrCall" required="N" />
        <field name="StrikePrice" required="N" />
        <field name="Side" required="N" />
        <field name="OrderQty" required="N" />
        <group name="NoLegs" required="N">
          <field name="LegRefID" required="N" />
          <field name="LegSymbol" required="N" />
          <field name="LegCFICode" required="N" />
          <field name="LegMaturityDate" required="N" />
          <field name="LegStrikePrice" required="N" />
          <field name="LegRatioQty" required="N" />
          <field name="LegSide" required="N" />
        </group>
        <field name="ExpireTime" required="N" />
        <field name="TransactTime" required="N" />
        <field name="Price" required="N" />
      </group>
      <field name="Text" required="N" />
    </message>
    <message name="MarketDataIncrementalRefresh" msgtype="X" msgcat="app">
      <field name="MDReqID" required="N" />
      <group name="NoMDEntries" required="Y">
        <field name="MDUpdateAction" required="Y" />
        <field name="DeleteReason" required="N" />
        <field name="MDEntryType" required="N" />
        <field name="MDEntryID" required="N" />
        <field name="Symbol" required="N" />
        <field name="SecurityID" required="N" />
        <field name="SecurityIDSource" required="N" />
        <field name="SecurityType" required="N" />
        <field name="MaturityMonthYear" required="N" />
        <field name="MaturityDay" required="N" />
        <field name="PutOrCall" required="N" />
        <field name="StrikePrice" required="N" />
        <group name="NoLegs" required="N">
          <field name="LegRefID" required="N" />
          <field name="LegSymbol" required="N" />
          <field name="LegCFICode" required="N" />
          <field name="LegMaturityDate" required="N" />
          <field name="LegStrikePrice" required="N" />
          <field name="LegRatioQty" required="N" />
          <field name="LegSide" required="N" />
        </group>
        <field name="MDEntryPx" required="N" />
        <field name="MDEntrySize" required="N" />
        <field name="MDEntryTime" required="N" />
        <field name="QuoteCondition" required="N" />
        <field name="TradeCondition" required="N" />
        <field name="ExpireTime" required="N" />
        <field name="MDEntryPositionNo" required="N" />
        <field name="Text" required="N" />
      </group>
    </message>
    <message name="MarketDataRequestReject" msgtype="Y" msgcat="app">
      <field name="MDReqID" required="Y" />
      <field name="MDReqRejReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="SecurityDefinition" msgtype="d" msgcat="app">
      <field name="SecurityReqID" required="Y" />
      <field name="SecurityResponseID" required="Y" />
      <field name="SecurityResponseType" required="N" />
      <field name="TotNoRelatedSym" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="ContractMultiplier" required="N" />
      <field name="Currency" required="N" />
      <field name="Text" required="N" />
      <group name="NoRelatedSym" required="N">
        <field name="UnderlyingSymbol" required="N" />
        <field name="UnderlyingSecurityID" required="N" />
        <field name="UnderlyingSecurityType" required="N" />
        <field name="UnderlyingMaturityMonthYear" required="N" />
        <field name="UnderlyingMaturityDay" required="N" />
        <field name="UnderlyingPutOrCall" required="N" />
        <field name="UnderlyingStrikePrice" required="N" />
      </group>
    </message>
    <message name="AllocationInstructionAck" msgtype="P" msgcat="app">
      <field name="AllocID" required="Y" />
      <field name="TradeDate" required="N" />
      <field name="TransactTime" required="N" />
      <field name="AllocStatus" required="Y" />
      <field name="AllocRejCode" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="RefSeqNum" required="N" />
      <field name="RefMsgType" required="Y" />
      <field name="BusinessRejectRefID" required="N" />
      <field name="BusinessRejectReason" required="Y" />
      <field name="Text" required="N" />
    </message>
  </messages>
  <trailer>
    <field name="CheckSum" required="Y" />
  </trailer>
  <components />
  <fields>
    <field number="1" name="Account" type="STRING" />
    <field number="6" name="AvgPx" type="PRICE" />
    <field number="7" name="BeginSeqNo" type="SEQNUM" />
    <field number="8" name="BeginString" type="STRING" />
    <field number="9" name="BodyLength" type="LENGTH" />
    <field number="10" name="CheckSum" type="STRING" />
    <field number="11" name="ClOrdID" type="STRING" />
    <field number="14" name="CumQty" type="QTY" />
    <field number="15" name="Currency" type="CURRENCY" />
    <field number="16" name="EndSeqNo" type="SEQNUM" />
    <field number="17" name="ExecID" type="STRING" />
    <field number="18" name="ExecInst" type="MULTIPLEVALUESTRING">
      <value enum="f" description="INTERMARKET_SWEEP" />
      <value enum="G" description="ALL_OR_NONE" />
      <value enum="6" description="POST_ONLY" />
      <value enum="1" description="NOT_HELD" />
      <value enum="2" description="WORK" />
      <value enum="5" description="HELD" />
      <value enum="B" description="OK_TO_CROSS" />
      <value enum="E" description="DO_NOT_INCREASE" />
      <value enum="F" description="DO_NOT_REDUCE" />
      <value enum="g" description="ROUTING_ALLOWED" />
      <value enum="h" description="ROUTING_NOT_ALLOWED" />
    </field>
    <field number="19" name="ExecRefID" type="STRING" />
    <field number="20" name="ExecTransType" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="CANCEL" />
      <value enum="2" description="CORRECT" />
      <value enum="3" description="STATUS" />
    </field>
    <field number="21" name="HandlInst" type="CHAR">
      <value enum="1" description="AUTOMATED_PRIVATE" />
      <value enum="2" description="AUTOMATED_PUBLIC" />
      <value enum="3" description="MANUAL" />
    </field>
    <field number="22" name="SecurityIDSource" type="STRING">
      <value enum="8" description="EXCHANGE_SYMBOL" />
    </field>
    <field number="30" name="LastMkt" type="EXCHANGE" />
    <field number="31" name="LastPx" type="PRICE" />
    <field number="32" name="LastQty" type="QTY" />
    <field number="34" name="MsgSeqNum" type="SEQNUM" />
    <field number="35" name="MsgType" type="STRING">
      <value enum="0" description="HEARTBEAT" />
      <value enum="1" description="TEST_REQUEST" />
      <value enum="2" description="RESEND_REQUEST" />
      <value enum="3" description="REJECT" />
      <value enum="4" description="SEQUENCE_RESET" />
      <value enum="5" description="LOGOUT" />
      <value enum="A" description="LOGON" />
      <value enum="D" description="NEW_ORDER_SINGLE" />
      <value enum="AB" description="NEW_ORDER_MULTILEG" />
      <value enum="F" description="ORDER_CANCEL_REQUEST" />
      <value enum="G" description="ORDER_CANCEL_REPLACE_REQUEST" />
      <value enum="AC" description="MULTILEG_ORDER_CANCEL_REPLACE" />
      <value enum="H" description="ORDER_STATUS_REQUEST" />
      <value enum="s" description="NEW_ORDER_CROSS" />
      <value enum="E" description="NEW_ORDER_LIST" />
      <value enum="EB" description="NEW_ORDER_LIST_MULTILEG" />
      <value enum="q" description="ORDER_MASS_CANCEL_REQUEST" />
      <value enum="AF" description="ORDER_MASS_STATUS_REQUEST" />
      <value enum="S" description="QUOTE" />
      <value enum="i" description="MASS_QUOTE" />
      <value enum="Z" description="QUOTE_CANCEL" />
      <value enum="V" description="MARKET_DATA_REQUEST" />
      <value enum="c" description="SECURITY_DEFINITION_REQUEST" />
      <value enum="e" description="SECURITY_STATUS_REQUEST" />
      <value enum="g" description="TRADING_SESSION_STATUS_REQUEST" />
      <value enum="J" description="ALLOCATION_INSTRUCTION" />
      <value enum="Q" description="DONT_KNOW_TRADE" />
      <value enum="W" description="MARKET_DATA_SNAPSHOT_FULL_REFRESH" />
      <value enum="f" description="SECURITY_STATUS" />
      <value enum="h" description="TRADING_SESSION_STATUS" />
      <value enum="8" description="EXECUTION_REPORT" />
      <value enum="9" description="ORDER_CANCEL_REJECT" />
      <value enum="r" description="ORDER_MASS_CANCEL_REPORT" />
      <value enum="b" description="MASS_QUOTE_ACKNOWLEDGEMENT" />
      <value enum="R" description="QUOTE_REQUEST" />
      <value enum="X" description="MARKET_DATA_INCREMENTAL_REFRESH" />
      <value enum="Y" description="MARKET_DATA_REQUEST_REJECT" />
      <value enum="d" description="SECURITY_DEFINITION" />
      <value enum="P" description="ALLOCATION_INSTRUCTION_ACK" />
      <value enum="j" description="BUSINESS_MESSAGE_REJECT" />
    </field>
    <field number="36" name="NewSeqNo" type="SEQNUM" />
    <field number="37" name="OrderID" type="STRING" />
    <field number="38" name="OrderQty" type="QTY" />
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="PARTIALLY_FILLED" />
      <value enum="2" description="FILLED" />
      <value enum="4" description="CANCELED" />
      <value enum="5" description="REPLACED" />
      <value enum="6" description="PENDING_CANCEL" />
      <value enum="8" description="REJECTED" />
      <value enum="A" description="PENDING_NEW" />
      <value enum="C" description="EXPIRED" />
      <value enum="E" description="PENDING_REPLACE" />
    </field>
    <field number="40" name="OrdType" type="CHAR">
      <value enum="1" description="MARKET" />
      <value enum="2" description="LIMIT" />
      <value enum="3" description="STOP" />
      <value enum="4" description="STOP_LIMIT" />
    </field>
    <field number="41" name="OrigClOrdID" type="STRING" />
    <field number="43" name="PossDupFlag" type="BOOLEAN" />
    <field number="44" name="Price" type="PRICE" />
    <field number="45" name="RefSeqNum" type="SEQNUM" />
    <field number="47" name="Rule80A" type="CHAR" />
    <field number="48" name="SecurityID" type="STRING" />
    <field number="49" name="SenderCompID" type="STRING" />
    <field number="50" name="SenderSubID" type="STRING" />
    <field number="52" name="SendingTime" type="UTCTIMESTAMP" />
    <field number="53" name="Quantity" type="QTY" />
    <field number="54" name="Side" type="CHAR">
      <value enum="1" description="BUY" />
      <value enum="2" description="SELL" />
      <value enum="5" description="SELL_SHORT" />
      <value enum="6" description="SELL_SHORT_EXEMPT" />
      <value enum="7" description="UNDISCLOSED" />
      <value enum="B" description="AS_DEFINED" />
      <value enum="C" description="OPPOSITE" />
    </field>
    <field number="55" name="Symbol" type="STRING" />
    <field number="56" name="TargetCompID" type="STRING" />
    <field number="57" name="TargetSubID" type="STRING" />
    <field number="58" name="Text" type="STRING" />
    <field number="59" name="TimeInForce" type="CHAR">
      <value enum="0" description="DAY" />
      <value enum="1" description="GOOD_TILL_CANCEL" />
      <value enum="2" description="AT_THE_OPENING" />
      <value enum="3" description="IMMEDIATE_OR_CANCEL" />
      <value enum="4" description="FILL_OR_KILL" />
      <value enum="6" description="GOOD_TILL_DATE" />
    </field>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP" />
    <field number="66" name="ListID" type="STRING" />
    <field number="67" name="ListSeqNo" type="INT" />
    <field number="68" name="TotNoOrders" type="INT" />
    <field number="70" name="AllocID" type="STRING" />
    <field number="71" name="AllocTransType" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="REPLACE" />
      <value enum="2" description="CANCEL" />
    </field>
    <field number="72" name="RefAllocID" type="STRING" />
    <field number="73" name="NoOrders" type="NUMINGROUP" />
    <field number="75" name="TradeDate" type="LOCALMKTDATE" />
    <field number="76" name="ExecBroker" type="STRING" />
    <field number="77" name="PositionEffect" type="CHAR">
      <value enum="O" description="OPEN" />
      <value enum="C" description="CLOSE" />
    </field>
    <field number="78" name="NoAllocs" type="NUMINGROUP" />
    <field number="79" name="AllocAccount" type="STRING" />
    <field number="80" name="AllocQty" type="QTY" />
    <field number="87" name="AllocStatus" type="INT">
      <value enum="0" description="ACCEPTED" />
      <value enum="1" description="REJECTED" />
    </field>
    <field number="88" name="AllocRejCode" type="INT">
      <value enum="0" description="UNKNOWN_ACCOUNT" />
      <value enum="1" description="INCORRECT_QUANTITY" />
      <value enum="2" description="INCORRECT_AVERAGE_PRICE" />
      <value enum="5" description="UNKNOWN_ORDER_ID" />
      <value enum="7" description="OTHER" />
    </field>
    <field number="95" name="RawDataLength" type="LENGTH" />
    <field number="96" name="RawData" type="DATA" />
    <field number="97" name="PossResend" type="BOOLEAN" />
    <field number="98" name="EncryptMethod" type="INT">
      <value enum="0" description="NONE" />
    </field>
    <field number="99" name="StopPx" type="PRICE" />
    <field number="102" name="CxlRejReason" type="INT">
      <value enum="0" description="TOO_LATE_TO_CANCEL" />
      <value enum="1" description="UNKNOWN_ORDER" />
      <value enum="2" description="EXCHANGE_OPTION" />
      <value enum="3" description="ALREADY_PENDING" />
    </field>
    <field number="103" name="OrdRejReason" type="INT">
      <value enum="0" description="EXCHANGE_OPTION" />
      <value enum="1" description="UNKNOWN_SYMBOL" />
      <value enum="2" description="EXCHANGE_CLOSED" />
      <value enum="3" description="ORDER_EXCEEDS_LIMIT" />
      <value enum="4" description="TOO_LATE_TO_ENTER" />
      <value enum="5" description="UNKNOWN_ORDER" />
      <value enum="6" description="DUPLICATE_ORDER" />
      <value enum="16" description="NO_OFFER" />
    </field>
    <field number="108" name="HeartBtInt" type="INT" />
    <field number="109" name="ClientID" type="STRING" />
    <field number="110" name="MinQty" type="QTY" />
    <field number="111" name="MaxFloor" type="QTY" />
    <field number="112" name="TestReqID" type="STRING" />
    <field number="115" name="OnBehalfOfCompID" type="STRING" />
    <field number="116" name="OnBehalfOfSubID" type="STRING" />
    <field number="117" name="QuoteID" type="STRING" />
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP" />
    <field number="123" name="GapFillFlag" type="BOOLEAN" />
    <field number="124" name="NoExecs" type="NUMINGROUP" />
    <field number="126" name="ExpireTime" type="UTCTIMESTAMP" />
    <field number="127" name="DKReason" type="CHAR">
      <value enum="A" description="UNKNOWN_SYMBOL" />
      <value enum="B" description="WRONG_SIDE" />
      <value enum="C" description="QUANTITY_EXCEEDS_ORDER" />
      <value enum="D" description="NO_MATCHING_ORDER" />
      <value enum="E" description="PRICE_EXCEEDS_LIMIT" />
      <value enum="F" description="CALCULATION_DIFFERENCE" />
      <value enum="G" description="NO_MATCHING_EXECUTION_REPORT" />
      <value enum="Z" description="OTHER" />
    </field>
    <field number="128" name="DeliverToCompID" type="STRING" />
    <field number="129" name="DeliverToSubID" type="STRING" />
    <field number="131" name="QuoteReqID" type="STRING" />
    <field number="132" name="BidPx" type="PRICE" />
    <field number="133" name="OfferPx" type="PRICE" />
    <field number="134" name="BidSize" type="QTY" />
    <field number="135" name="OfferSize" type="QTY" />
    <field number="136" name="NoMiscFees" type="NUMINGROUP" />
    <field number="137" name="MiscFeeAmt" type="AMT" />
    <field number="138" name="MiscFeeCurr" type="CURRENCY" />
    <field number="139" name="MiscFeeType" type="CHAR">
      <value enum="4" description="EXCHANGE_FEES" />
    </field>
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN" />
    <field number="142" name="SenderLocationID" type="STRING" />
    <field number="143" name="TargetLocationID" type="STRING" />
    <field number="144" name="OnBehalfOfLocationID" type="STRING" />
    <field number="145" name="DeliverToLocationID" type="STRING" />
    <field number="146" name="NoRelatedSym" type="NUMINGROUP" />
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="PARTIAL_FILL" />
      <value enum="2" description="FILL" />
      <value enum="4" description="CANCELED" />
      <value enum="5" description="REPLACED" />
      <value enum="6" description="PENDING_CANCEL" />
      <value enum="8" description="REJECTED" />
      <value enum="A" description="PENDING_NEW" />
      <value enum="C" description="EXPIRED" />
      <value enum="D" description="RESTATED" />
      <value enum="E" description="PENDING_REPLACE" />
    </field>
    <field number="151" name="LeavesQty" type="QTY" />
    <field number="167" name="SecurityType" type="STRING">
      <value enum="OPT" description="OPTION" />
      <value enum="CS" description="COMMON_STOCK" />
      <value enum="MLEG" description="MULTILEG" />
    </field>
    <field number="198" name="SecondaryOrderID" type="STRING" />
    <field number="200" name="MaturityMonthYear" type="MONTHYEAR" />
    <field number="201" name="PutOrCall" type="INT">
      <value enum="0" description="PUT" />
      <value enum="1" description="CALL" />
    </field>
    <field number="202" name="StrikePrice" type="PRICE" />
    <field number="203" name="CoveredOrUncovered" type="INT">
      <value enum="0" description="COVERED" />
      <value enum="1" description="UNCOVERED" />
    </field>
    <field number="204" name="CustomerOrFirm" type="INT">
      <value enum="0" description="CUSTOMER" />
      <value enum="1" description="FIRM" />
      <value enum="2" description="BROKER_DEALER" />
      <value enum="4" description="AWAY_MARKET_MAKER" />
      <value enum="5" description="MARKET_MAKER" />
      <value enum="7" description="JOINT_BACK_OFFICE" />
      <value enum="8" description="PROFESSIONAL" />
    </field>
    <field number="205" name="MaturityDay" type="DAYOFMONTH" />
    <field number="207" name="SecurityExchange" type="EXCHANGE" />
    <field number="231" name="ContractMultiplier" type="FLOAT" />
    <field number="262" name="MDReqID" type="STRING" />
    <field number="263" name="SubscriptionRequestType" type="CHAR">
      <value enum="0" description="SNAPSHOT" />
      <value enum="1" description="SUBSCRIBE" />
      <value enum="2" description="UNSUBSCRIBE" />
    </field>
    <field number="264" name="MarketDepth" type="INT" />
    <field number="265" name="MDUpdateType" type="INT">
      <value enum="0" description="FULL_REFRESH" />
      <value enum="1" description="INCREMENTAL_REFRESH" />
    </field>
    <field number="266" name="AggregatedBook" type="BOOLEAN">
      <value enum="Y" description="ONE_ENTRY_PER_PRICE" />
      <value enum="N" description="ONE_ENTRY_PER_ORDER" />
    </field>
    <field number="267" name="NoMDEntryTypes" type="NUMINGROUP" />
    <field number="268" name="NoMDEntries" type="NUMINGROUP" />
    <field number="269" name="MDEntryType" type="CHAR">
      <value enum="0" description="BID" />
      <value enum="1" description="OFFER" />
      <value enum="2" description="TRADE" />
      <value enum="4" description="OPENING_PRICE" />
      <value enum="5" description="CLOSING_PRICE" />
      <value enum="A" description="IMBALANCE" />
    </field>
    <field number="270" name="MDEntryPx" type="PRICE" />
    <field number="271" name="MDEntrySize" type="QTY" />
    <field number="273" name="MDEntryTime" type="UTCTIMEONLY" />
    <field number="275" name="MDMkt" type="EXCHANGE" />
    <field number="276" name="QuoteCondition" type="MULTIPLEVALUESTRING">
      <value enum="D" description="CONSOLIDATED_BEST" />
    </field>
    <field number="277" name="TradeCondition" type="MULTIPLEVALUESTRING">
      <value enum="P" description="MORE_BUYERS" />
      <value enum="Q" description="MORE_SELLERS" />
    </field>
    <field number="278" name="MDEntryID" type="STRING" />
    <field number="279" name="MDUpdateAction" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="CHANGE" />
      <value enum="2" description="DELETE" />
    </field>
    <field number="281" name="MDReqRejReason" type="CHAR">
      <value enum="0" description="UNKNOWN_SYMBOL" />
      <value enum="1" description="DUPLICATE_MDREQ_ID" />
      <value enum="2" description="INSUFFICIENT_BANDWIDTH" />
      <value enum="4" description="UNSUPPORTED_SUBSCRIPTION_REQUEST_TYPE" />
      <value enum="5" description="UNSUPPORTED_MARKET_DEPTH" />
      <value enum="6" description="UNSUPPORTED_MDUPDATE_TYPE" />
      <value enum="7" description="UNSUPPORTED_AGGREGATED_BOOK" />
      <value enum="8" description="UNSUPPORTED_MDENTRY_TYPE" />
    </field>
    <field number="285" name="DeleteReason" type="CHAR">
      <value enum="0" description="TRADE_BUST" />
    </field>
    <field number="290" name="MDEntryPositionNo" type="INT" />
    <field number="295" name="NoQuoteEntries" type="NUMINGROUP" />
    <field number="296" name="NoQuoteSets" type="NUMINGROUP" />
    <field number="297" name="QuoteStatus" type="INT">
      <value enum="0" description="ACCEPTED" />
      <value enum="1" description="CANCELED_FOR_SYMBOL" />
      <value enum="3" description="CANCELED_FOR_UNDERLYING" />
      <value enum="4" description="CANCELED_ALL" />
      <value enum="5" description="REJECTED" />
    </field>
    <field number="298" name="QuoteCancelType" type="INT">
      <value enum="1" description="CANCEL_FOR_SYMBOL" />
      <value enum="2" description="CANCEL_FOR_SECURITY_TYPE" />
      <value enum="3" description="CANCEL_FOR_UNDERLYING" />
      <value enum="4" description="CANCEL_ALL" />
    </field>
    <field number="299" name="QuoteEntryID" type="STRING" />
    <field number="300" name="QuoteRejectReason" type="INT">
      <value enum="1" description="UNKNOWN_SYMBOL" />
      <value enum="2" description="EXCHANGE_CLOSED" />
      <value enum="3" description="EXCEEDS_LIMIT" />
      <value enum="7" description="INVALID_SPREAD" />
      <value enum="8" description="INVALID_PRICE" />
      <value enum="9" description="NOT_AUTHORIZED" />
    </field>
    <field number="302" name="QuoteSetID" type="STRING" />
    <field number="304" name="TotNoQuoteEntries" type="INT" />
    <field number="309" name="UnderlyingSecurityID" type="STRING" />
    <field number="310" name="UnderlyingSecurityType" type="STRING">
      <value enum="OPT" description="OPTION" />
    </field>
    <field number="311" name="UnderlyingSymbol" type="STRING" />
    <field number="313" name="UnderlyingMaturityMonthYear" type="MONTHYEAR" />
    <field number="314" name="UnderlyingMaturityDay" type="DAYOFMONTH" />
    <field number="315" name="UnderlyingPutOrCall" type="INT">
      <value enum="0" description="PUT" />
      <value enum="1" description="CALL" />
    </field>
    <field number="316" name="UnderlyingStrikePrice" type="PRICE" />
    <field number="320" name="SecurityReqID" type="STRING" />
    <field number="321" name="SecurityRequestType" type="INT">
      <value enum="0" description="SPECIFICATIONS" />
      <value enum="1" description="IDENTITY" />
      <value enum="3" description="LIST_SECURITIES" />
      <value enum="4" description="SYMBOL" />
      <value enum="8" description="ALL_SECURITIES" />
    </field>
    <field number="322" name="SecurityResponseID" type="STRING" />
    <field number="323" name="SecurityResponseType" type="INT">
      <value enum="1" description="ACCEPTED" />
      <value enum="4" description="LIST_OF_SECURITIES" />
      <value enum="6" description="NO_MATCH" />
    </field>
    <field number="324" name="SecurityStatusReqID" type="STRING" />
    <field number="325" name="UnsolicitedIndicator" type="BOOLEAN" />
    <field number="326" name="SecurityTradingStatus" type="INT">
      <value enum="1" description="OPENING_DELAY" />
      <value enum="2" description="TRADING_HALT" />
      <value enum="3" description="RESUME" />
      <value enum="17" description="READY_TO_TRADE" />
      <value enum="18" description="NOT_AVAILABLE_FOR_TRADING" />
      <value enum="20" description="UNKNOWN_OR_INVALID" />
    </field>
    <field number="335" name="TradSesReqID" type="STRING" />
    <field number="336" name="TradingSessionID" type="STRING">
      <value enum="1" description="DAY" />
    </field>
    <field number="340" name="TradSesStatus" type="INT">
      <value enum="2" description="OPEN" />
      <value enum="3" description="CLOSED" />
      <value enum="4" description="PRE_OPEN" />
    </field>
    <field number="342" name="TradSesOpenTime" type="UTCTIMESTAMP" />
    <field number="347" name="MessageEncoding" type="STRING" />
    <field number="366" name="AllocPrice" type="PRICE" />
    <field number="368" name="QuoteEntryRejectReason" type="INT">
      <value enum="1" description="UNKNOWN_SYMBOL" />
      <value enum="2" description="EXCHANGE_CLOSED" />
      <value enum="3" description="EXCEEDS_LIMIT" />
      <value enum="7" description="INVALID_SPREAD" />
      <value enum="8" description="INVALID_PRICE" />
      <value enum="9" description="NOT_AUTHORIZED" />
    </field>
    <field number="369" name="LastMsgSeqNumProcessed" type="SEQNUM" />
    <field number="371" name="RefTagID" type="INT" />
    <field number="372" name="RefMsgType" type="STRING" />
    <field number="373" name="SessionRejectReason" type="INT">
      <value enum="0" description="INVALID_TAG_NUMBER" />
      <value enum="1" description="REQUIRED_TAG_MISSING" />
      <value enum="2" description="TAG_NOT_DEFINED_FOR_MESSAGE" />
      <value enum="3" description="UNDEFINED_TAG" />
      <value enum="4" description="TAG_WITHOUT_VALUE" />
      <value enum="5" description="VALUE_INCORRECT" />
      <value enum="6" description="INCORRECT_DATA_FORMAT" />
      <value enum="7" description="DECRYPTION_PROBLEM" />
      <value enum="8" description="SIGNATURE_PROBLEM" />
      <value enum="9" description="COMP_IDPROBLEM" />
      <value enum="10" description="SENDING_TIME_ACCURACY" />
      <value enum="11" description="INVALID_MSG_TYPE" />
    </field>
    <field number="378" name="ExecRestatementReason" type="INT">
      <value enum="4" description="BROKER_OPTION" />
    </field>
    <field number="379" name="BusinessRejectRefID" type="STRING" />
    <field number="380" name="BusinessRejectReason" type="INT">
      <value enum="0" description="OTHER" />
      <value enum="1" description="UNKNOWN_ID" />
      <value enum="2" description="UNKNOWN_SECURITY" />
      <value enum="3" description="UNSUPPORTED_MESSAGE_TYPE" />
      <value enum="4" description="APPLICATION_NOT_AVAILABLE" />
      <value enum="5" description="CONDITIONALLY_REQUIRED_FIELD_MISSING" />
    </field>
    <field number="393" name="TotNoRelatedSym" type="INT" />
    <field number="394" name="BidType" type="INT" />
    <field number="432" name="ExpireDate" type="LOCALMKTDATE" />
    <field number="434" name="CxlRejResponseTo" type="CHAR">
      <value enum="1" description="CANCEL" />
      <value enum="2" description="REPLACE" />
    </field>
    <field number="439" name="ClearingFirm" type="STRING" />
    <field number="440" name="ClearingAccount" type="STRING" />
    <field number="442" name="MultiLegReportingType" type="CHAR">
      <value enum="1" description="SINGLE" />
      <value enum="2" description="LEG" />
      <value enum="3" description="MULTILEG" />
    </field>
    <field number="526" name="SecondaryClOrdID" type="STRING" />
    <field number="527" name="SecondaryExecID" type="STRING" />
    <field number="530" name="MassCancelRequestType" type="CHAR">
      <value enum="1" description="SERIES" />
      <value enum="2" description="UNDERLYING" />
      <value enum="7" description="ALL" />
      <value enum="8" description="RESET" />
    </field>
    <field number="531" name="MassCancelResponse" type="CHAR">
      <value enum="0" description="REJECTED" />
      <value enum="1" description="SERIES" />
      <value enum="2" description="UNDERLYING" />
      <value enum="7" description="ALL" />
      <value enum="K" description="KILL_SWITCH" />
    </field>
    <field number="532" name="MassCancelRejectReason" type="INT">
      <value enum="1" description="UNKNOWN_SECURITY" />
      <value enum="99" description="OTHER" />
    </field>
    <field number="533" name="TotalAffectedOrders" type="INT" />
    <field number="541" name="MaturityDate" type="LOCALMKTDATE" />
    <field number="546" name="Scope" type="MULTIPLEVALUESTRING">
      <value enum="1" description="LOCAL" />
      <value enum="2" description="NATIONAL" />
    </field>
    <field number="548" name="CrossID" type="STRING" />
    <field number="549" name="CrossType" type="INT" />
    <field number="550" name="CrossPrioritization" type="INT">
      <value enum="0" description="NONE" />
      <value enum="1" description="BUY_SIDE" />
      <value enum="2" description="SELL_SIDE" />
    </field>
    <field number="552" name="NoSides" type="NUMINGROUP" />
    <field number="553" name="Username" type="STRING" />
    <field number="554" name="Password" type="STRING" />
    <field number="555" name="NoLegs" type="NUMINGROUP" />
    <field number="564" name="LegPositionEffect" type="CHAR">
      <value enum="O" description="OPEN" />
      <value enum="C" description="CLOSE" />
    </field>
    <field number="583" name="ClOrdLinkID" type="STRING" />
    <field number="584" name="MassStatusReqID" type="STRING" />
    <field number="585" name="MassStatusReqType" type="INT">
      <value enum="1" description="SERIES" />
      <value enum="2" description="UNDERLYING" />
      <value enum="7" description="ALL" />
    </field>
    <field number="600" name="LegSymbol" type="STRING" />
    <field number="602" name="LegSecurityID" type="STRING" />
    <field number="608" name="LegCFICode" type="STRING" />
    <field number="609" name="LegSecurityType" type="STRING">
      <value enum="OPT" description="OPTION" />
      <value enum="CS" description="COMMON_STOCK" />
    </field>
    <field number="610" name="LegMaturityMonthYear" type="MONTHYEAR" />
    <field number="611" name="LegMaturityDate" type="LOCALMKTDATE" />
    <field number="612" name="LegStrikePrice" type="PRICE" />
    <field number="623" name="LegRatioQty" type="FLOAT" />
    <field number="624" name="LegSide" type="CHAR">
      <value enum="1" description="BUY" />
      <value enum="2" description="SELL" />
      <value enum="5" description="SELL_SHORT" />
      <value enum="6" description="SELL_SHORT_EXEMPT" />
    </field>
    <field number="654" name="LegRefID" type="STRING" />
    <field number="687" name="LegQty" type="QTY" />
    <field number="847" name="TargetStrategy" type="STRING">
      <value enum="DNR" description="DO_NOT_ROUTE" />
      <value enum="FIND" description="ROUTE_ON_ENTRY" />
      <value enum="SRCH" description="ROUTE_WHILE_RESTING" />
    </field>
    <field number="848" name="TargetStrategyParameters" type="STRING">
      <value enum="DNR" description="DO_NOT_ROUTE" />
      <value enum="FIND" description="ROUTE_ON_ENTRY" />
      <value enum="SRCH" description="ROUTE_WHILE_RESTING" />
    </field>
    <field number="1138" name="DisplayQty" type="QTY" />
    <field number="1687" name="ShortSaleRestriction" type="INT">
      <value enum="0" description="NO_RESTRICTION" />
      <value enum="2" description="NOT_AT_OR_BELOW_BEST_BID" />
    </field>
    <field number="2362" name="SelfMatchPreventionID" type="STRING" />
    <field number="2964" name="SelfMatchPreventionInstruction" type="INT">
      <value enum="1" description="CANCEL_INCOMING" />
      <value enum="2" description="CANCEL_RESTING" />
      <value enum="3" description="CANCEL_BOTH" />
    </field>
    <field number="9368" name="AuctionInstruction" type="CHAR">
      <value enum="D" description="DO_NOT_AUCTION" />
    </field>
    <field number="9370" name="AuctionID" type="STRING" />
    <field number="9371" name="NWTType" type="CHAR">
      <value enum="1" description="MARKET" />
      <value enum="2" description="PRICE" />
    </field>
    <field number="9372" name="NWTPrice" type="PRICE" />
    <field number="9373" name="AuctionType" type="CHAR">
      <value enum="P" description="PIXL" />
      <value enum="Q" description="QCC" />
    </field>
    <field number="9374" name="FromFloor" type="BOOLEAN" />
    <field number="9375" name="StockLegShares" type="QTY" />
    <field number="9376" name="LegContraOpenClose" type="CHAR" />
    <field number="9377" name="ReversalMarking" type="CHAR">
      <value enum="1" description="BUY" />
      <value enum="2" description="SELL" />
      <value enum="5" description="SELL_SHORT" />
      <value enum="6" description="SELL_SHORT_EXEMPT" />
    </field>
    <field number="9378" name="CrossSurrender" type="BOOLEAN" />
    <field number="9882" name="LiquidityIndicator" type="CHAR">
      <value enum="A" description="ADDED" />
      <value enum="R" description="REMOVED" />
      <value enum="N" description="NEITHER" />
      <value enum="E" description="AMEX" />
      <value enum="P" description="ARCA" />
      <value enum="Z" description="BATS" />
      <value enum="B" description="BOX" />
      <value enum="2" description="C2" />
      <value enum="W" description="CBOE" />
      <value enum="S" description="ISE" />
      <value enum="Q" description="NOM" />
      <value enum="T" description="BX" />
      <value enum="Y" description="MIAX" />
      <value enum="H" description="GEMINI" />
    </field>
    <field number="20001" name="InitiatingClOrdID" type="STRING" />
    <field number="20002" name="InitiatingCapacity" type="INT">
      <value enum="0" description="CUSTOMER" />
      <value enum="1" description="FIRM" />
      <value enum="2" description="BROKER_DEALER" />
      <value enum="4" description="AWAY_MARKET_MAKER" />
      <value enum="5" description="MARKET_MAKER" />
      <value enum="7" description="JOINT_BACK_OFFICE" />
      <value enum="8" description="PROFESSIONAL" />
    </field>
    <field number="20003" name="InitiatingAccount" type="STRING" />
    <field number="20004" name="StopPrice" type="PRICE" />
    <field number="20005" name="QuoteReentry" type="BOOLEAN">
      <value enum="Y" description="YES" />
      <value enum="N" description="NO" />
    </field>
    <field number="20010" name="DirectedTo" type="STRING" />
  </fields>
</fix>
