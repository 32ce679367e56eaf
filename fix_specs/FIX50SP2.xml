<fix type="FIX" major="5" minor="0" servicepack="2">
  <!-- Written by `python -m venue.fix.spec`; change venue/fix/spec/ instead. -->
  <header />
  <messages>
    <message name="NewOrderSingle" msgtype="D" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="CFICode" required="N" />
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
      <field name="OrderCapacity" required="N" />
      <field name="OrderRestrictions" required="N" />
      <field name="AccountType" required="N" />
      <field name="CustOrderCapacity" required="N" />
      <field name="TradingCapacity" required="N" />
      <field name="ClearingAccountType" required="N" />
      <field name="ClearingFirm" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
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
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegPutOrCall" required="N" />
        <field name="LegOrderQty" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegRefID" required="N" />
      </group>
      <field name="SecondaryClOrdID" required="N" />
      <field name="ClOrdLinkID" required="N" />
      <field name="Account" required="N" />
      <field name="PositionEffect" required="N" />
      <field name="CustomerOrFirm" required="N" />
      <field name="OrderCapacity" required="N" />
      <field name="OrderRestrictions" required="N" />
      <field name="AccountType" required="N" />
      <field name="CustOrderCapacity" required="N" />
      <field name="TradingCapacity" required="N" />
      <field name="ClearingAccountType" required="N" />
      <field name="ClearingFirm" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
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
      <field name="CFICode" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Side" required="N" />
      <field name="OrderQty" required="N" />
      <field name="TransactTime" required="N" />
    </message>
    <message name="OrderCancelReplaceRequest" msgtype="G" msgcat="app">
      <field name="OrigClOrdID" required="Y" />
      <field name="OrderID" required="N" />
      <field name="ClOrdID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="CFICode" required="N" />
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
      <field name="OrderCapacity" required="N" />
      <field name="OrderRestrictions" required="N" />
      <field name="AccountType" required="N" />
      <field name="CustOrderCapacity" required="N" />
      <field name="TradingCapacity" required="N" />
      <field name="ClearingAccountType" required="N" />
      <field name="ClearingFirm" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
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
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegPutOrCall" required="N" />
        <field name="LegOrderQty" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegRefID" required="N" />
      </group>
      <field name="SecondaryClOrdID" required="N" />
      <field name="ClOrdLinkID" required="N" />
      <field name="Account" required="N" />
      <field name="PositionEffect" required="N" />
      <field name="CustomerOrFirm" required="N" />
      <field name="OrderCapacity" required="N" />
      <field name="OrderRestrictions" required="N" />
      <field name="AccountType" required="N" />
      <field name="CustOrderCapacity" required="N" />
      <field name="TradingCapacity" required="N" />
      <field name="ClearingAccountType" required="N" />
      <field name="ClearingFirm" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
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
      <field name="OrdStatusReqID" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="CFICode" required="N" />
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
        <field name="OrderCapacity" required="N" />
        <field name="OrderRestrictions" required="N" />
        <field name="AccountType" required="N" />
        <field name="CustOrderCapacity" required="N" />
        <field name="TradingCapacity" required="N" />
        <field name="ClearingAccountType" required="N" />
        <field name="ClearingFirm" required="N" />
        <group name="NoPartyIDs" required="N">
          <field name="PartyID" required="N" />
          <field name="PartyIDSource" required="N" />
          <field name="PartyRole" required="N" />
        </group>
      </group>
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="CFICode" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegPutOrCall" required="N" />
        <field name="LegOrderQty" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegRefID" required="N" />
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
    <message name="OrderMassCancelRequest" msgtype="q" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="MassCancelRequestType" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="CFICode" required="N" />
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
      <field name="CFICode" required="N" />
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
      <field name="CFICode" required="N" />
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
          <field name="CFICode" required="N" />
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
        <field name="CFICode" required="N" />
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
        <field name="CFICode" required="N" />
        <field name="SecurityType" required="N" />
        <field name="MaturityMonthYear" required="N" />
        <field name="MaturityDay" required="N" />
        <field name="MaturityDate" required="N" />
        <field name="PutOrCall" required="N" />
        <field name="StrikePrice" required="N" />
        <group name="NoLegs" required="N">
          <field name="LegSymbol" required="N" />
          <field name="LegSecurityID" required="N" />
          <field name="LegCFICode" required="N" />
          <field name="LegSecurityType" required="N" />
          <field name="LegMaturityMonthYear" required="N" />
          <field name="LegMaturityDate" required="N" />
          <field name="LegStrikePrice" required="N" />
          <field name="LegRatioQty" required="N" />
          <field name="LegSide" required="N" />
          <field name="LegPutOrCall" required="N" />
          <field name="LegOrderQty" required="N" />
          <field name="LegQty" required="N" />
          <field name="LegPositionEffect" required="N" />
          <field name="LegRefID" required="N" />
        </group>
      </group>
    </message>
    <message name="SecurityListRequest" msgtype="x" msgcat="app">
      <field name="SecurityReqID" required="Y" />
      <field name="SecurityListRequestType" required="N" />
      <field name="Symbol" required="N" />
    </message>
    <message name="SecurityDefinitionRequest" msgtype="c" msgcat="app">
      <field name="SecurityReqID" required="Y" />
      <field name="SecurityRequestType" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="CFICode" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegPutOrCall" required="N" />
        <field name="LegOrderQty" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegRefID" required="N" />
      </group>
    </message>
    <message name="SecurityStatusRequest" msgtype="e" msgcat="app">
      <field name="SecurityStatusReqID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="CFICode" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegPutOrCall" required="N" />
        <field name="LegOrderQty" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegRefID" required="N" />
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
      <field name="AllocType" required="N" />
      <field name="RefAllocID" required="N" />
      <field name="AllocNoOrdersType" required="N" />
      <group name="NoOrders" required="N">
        <field name="ClOrdID" required="N" />
        <field name="OrderID" required="N" />
      </group>
      <group name="NoExecs" required="N">
        <field name="LastQty" required="N" />
        <field name="ExecID" required="N" />
        <field name="SecondaryExecID" required="N" />
        <field name="LastPx" required="N" />
        <field name="TradeID" required="N" />
      </group>
      <field name="Side" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="CFICode" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegPutOrCall" required="N" />
        <field name="LegOrderQty" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegRefID" required="N" />
      </group>
      <field name="Quantity" required="N" />
      <field name="AvgPx" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="TradeDate" required="Y" />
      <field name="TransactTime" required="N" />
      <field name="PositionEffect" required="N" />
      <group name="NoAllocs" required="N">
        <field name="AllocAccount" required="Y" />
        <field name="AllocPrice" required="N" />
        <field name="AllocQty" required="Y" />
        <field name="AllocPositionEffect" required="N" />
        <group name="NoNestedPartyIDs" required="N">
          <field name="NestedPartyID" required="N" />
          <field name="NestedPartyIDSource" required="N" />
          <field name="NestedPartyRole" required="N" />
        </group>
      </group>
    </message>
    <message name="RequestForPositions" msgtype="AN" msgcat="app">
      <field name="PosReqID" required="Y" />
      <field name="PosReqType" required="N" />
      <field name="SubscriptionRequestType" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Account" required="N" />
      <field name="AccountType" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="CFICode" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegSymbol" required="N" />
        <field name="LegSecurityID" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityMonthYear" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegPutOrCall" required="N" />
        <field name="LegOrderQty" required="N" />
        <field name="LegQty" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegRefID" required="N" />
      </group>
      <field name="ClearingBusinessDate" required="N" />
      <field name="TransactTime" required="N" />
    </message>
    <message name="DontKnowTrade" msgtype="Q" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="ExecID" required="Y" />
      <field name="DKReason" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="CFICode" required="N" />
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
    <message name="TradeCaptureReportRequest" msgtype="AD" msgcat="app">
      <field name="TradeRequestID" required="Y" />
      <field name="TradeRequestType" required="Y" />
      <field name="SubscriptionRequestType" required="N" />
      <field name="OrderID" required="N" />
      <field name="ClOrdID" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="CFICode" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoDates" required="N">
        <field name="TradeDate" required="N" />
        <field name="TransactTime" required="N" />
      </group>
      <field name="Side" required="N" />
    </message>
    <message name="MarketDataSnapshotFullRefresh" msgtype="W" msgcat="app">
      <field name="MDReqID" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="CFICode" required="N" />
      <field name="ShortSaleRestriction" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegSymbol" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
      </group>
      <field name="LastUpdateTime" required="N" />
      <group name="NoMDEntries" required="Y">
        <field name="MDEntryType" required="Y" />
        <field name="MDEntryID" required="N" />
        <field name="MDEntryPx" required="N" />
        <field name="MDEntrySize" required="N" />
        <field name="MDEntryTime" required="N" />
        <field name="MDMkt" required="N" />
        <field name="QuoteCondition" required="N" />
        <field name="TradeCondition" required="N" />
        <field name="OpenCloseSettlFlag" required="N" />
        <field name="ExpireTime" required="N" />
        <field name="TradeID" required="N" />
        <field name="MDEntryPositionNo" required="N" />
        <field name="Text" required="N" />
        <field name="MDPriceLevel" required="N" />
      </group>
    </message>
    <message name="SecurityStatus" msgtype="f" msgcat="app">
      <field name="SecurityStatusReqID" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="CFICode" required="N" />
      <field name="ShortSaleRestriction" required="N" />
      <field name="UnsolicitedIndicator" required="N" />
      <field name="SecurityTradingStatus" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Text" required="N" />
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
      <field name="OrdStatusReqID" required="N" />
      <field name="MassStatusReqID" required="N" />
      <field name="TotNumReports" required="N" />
      <field name="LastRptRequested" required="N" />
      <field name="CrossID" required="N" />
      <field name="ClOrdLinkID" required="N" />
      <field name="ExecID" required="Y" />
      <field name="ExecRefID" required="N" />
      <field name="ExecType" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="WorkingIndicator" required="N" />
      <field name="OrdRejReason" required="N" />
      <field name="Account" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Side" required="Y" />
      <field name="OrderQty" required="N" />
      <field name="OrdType" required="N" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TargetStrategyParameters" required="N" />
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
      <field name="DisplayQty" required="N" />
      <field name="SelfMatchPreventionID" required="N" />
      <field name="SelfMatchPreventionInstruction" required="N" />
      <field name="PositionEffect" required="N" />
      <field name="Text" required="N" />
      <group name="NoMiscFees" required="N">
        <field name="MiscFeeAmt" required="N" />
        <field name="MiscFeeCurr" required="N" />
        <field name="MiscFeeType" required="N" />
      </group>
      <field name="MultiLegReportingType" required="N" />
      <field name="LastLiquidityInd" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <group name="NoLegs" required="N">
        <field name="LegSymbol" required="N" />
        <field name="LegCFICode" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="N" />
        <field name="LegSide" required="N" />
        <field name="LegPositionEffect" required="N" />
        <field name="LegRefID" required="N" />
      </group>
    </message>
    <message name="OrderCancelReject" msgtype="9" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="SecondaryClOrdID" required="N" />
      <field name="ClOrdID" required="Y" />
      <field name="ClOrdLinkID" required="N" />
      <field name="OrigClOrdID" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="TransactTime" required="N" />
      <field name="CxlRejResponseTo" required="Y" />
      <field name="CxlRejReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="OrderMassCancelReport" msgtype="r" msgcat="app">
      <field name="ClOrdID" required="N" />
      <field name="OrderID" required="Y" />
      <field name="MassActionReportID" required="Y" />
      <field name="MassCancelRequestType" required="Y" />
      <field name="MassCancelResponse" required="Y" />
      <field name="MassCancelRejectReason" required="N" />
      <field name="TotalAffectedOrders" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="QuoteStatusReport" msgtype="AI" msgcat="app">
      <field name="QuoteID" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Side" required="N" />
      <field name="BidPx" required="N" />
      <field name="OfferPx" required="N" />
      <field name="BidSize" required="N" />
      <field name="OfferSize" required="N" />
      <field name="QuoteStatus" required="N" />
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
          <field name="MaturityDate" required="N" />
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
        <field name="MaturityDate" required="N" />
        <field name="PutOrCall" required="N" />
        <field name="StrikePrice" required="N" />
        <field name="Side" required="N" />
        <field name="OrderQty" required="N" />
        <group name="NoLegs" required="N">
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
        <field name="MaturityDate" required="N" />
        <field name="PutOrCall" required="N" />
        <field name="StrikePrice" required="N" />
        <group name="NoLegs" required="N">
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
        <field name="OpenCloseSettlFlag" required="N" />
        <field name="ExpireTime" required="N" />
        <field name="TradeID" required="N" />
        <field name="MDEntryPositionNo" required="N" />
        <field name="Text" required="N" />
        <field name="MDPriceLevel" required="N" />
      </group>
    </message>
    <message name="MarketDataRequestReject" msgtype="Y" msgcat="app">
      <field name="MDReqID" required="Y" />
      <field name="MDReqRejReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="SecurityList" msgtype="y" msgcat="app">
      <field name="SecurityReqID" required="Y" />
      <field name="SecurityResponseID" required="Y" />
      <field name="SecurityRequestResult" required="Y" />
      <field name="TotNoRelatedSym" required="N" />
      <field name="LastFragment" required="N" />
      <group name="NoRelatedSym" required="N">
        <field name="Symbol" required="N" />
        <field name="SecurityID" required="N" />
        <field name="SecurityIDSource" required="N" />
        <field name="SecurityType" required="N" />
        <field name="MaturityDate" required="N" />
        <field name="PutOrCall" required="N" />
        <field name="StrikePrice" required="N" />
      </group>
    </message>
    <message name="SecurityDefinition" msgtype="d" msgcat="app">
      <field name="SecurityReqID" required="Y" />
      <field name="SecurityResponseID" required="Y" />
      <field name="SecurityResponseType" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="ContractMultiplier" required="N" />
      <field name="Currency" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="AllocationInstructionAck" msgtype="P" msgcat="app">
      <field name="AllocID" required="Y" />
      <field name="TradeDate" required="N" />
      <field name="TransactTime" required="N" />
      <field name="AllocStatus" required="Y" />
      <field name="AllocRejCode" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="RequestForPositionsAck" msgtype="AO" msgcat="app">
      <field name="PosMaintRptID" required="Y" />
      <field name="PosReqID" required="N" />
      <field name="TotalNumPosReports" required="N" />
      <field name="PosReqResult" required="Y" />
      <field name="PosReqStatus" required="Y" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Account" required="Y" />
      <field name="AccountType" required="Y" />
      <field name="Text" required="N" />
    </message>
    <message name="PositionReport" msgtype="AP" msgcat="app">
      <field name="PosMaintRptID" required="Y" />
      <field name="PosReqID" required="N" />
      <field name="PosReqType" required="N" />
      <field name="TotalNumPosReports" required="N" />
      <field name="LastRptRequested" required="N" />
      <field name="PosReqResult" required="Y" />
      <field name="ClearingBusinessDate" required="Y" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Account" required="Y" />
      <field name="AccountType" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoPositions" required="N">
        <field name="PosType" required="N" />
        <field name="LongQty" required="N" />
        <field name="ShortQty" required="N" />
      </group>
      <group name="NoPosAmt" required="N">
        <field name="PosAmtType" required="N" />
        <field name="PosAmt" required="N" />
      </group>
    </message>
    <message name="TradeCaptureReportRequestAck" msgtype="AQ" msgcat="app">
      <field name="TradeRequestID" required="Y" />
      <field name="TradeRequestType" required="Y" />
      <field name="SubscriptionRequestType" required="N" />
      <field name="TotNumTradeReports" required="N" />
      <field name="TradeRequestResult" required="Y" />
      <field name="TradeRequestStatus" required="Y" />
      <field name="Text" required="N" />
    </message>
    <message name="TradeCaptureReport" msgtype="AE" msgcat="app">
      <field name="TradeReportID" required="Y" />
      <field name="TradeID" required="N" />
      <field name="TradeReportTransType" required="N" />
      <field name="TradeRequestID" required="N" />
      <field name="ExecType" required="N" />
      <field name="TotNumTradeReports" required="N" />
      <field name="LastRptRequested" required="N" />
      <field name="UnsolicitedIndicator" required="N" />
      <field name="TradeReportRefID" required="N" />
      <field name="TrdMatchID" required="N" />
      <field name="SecondaryExecID" required="N" />
      <field name="PreviouslyReported" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="LastQty" required="Y" />
      <field name="LastPx" required="Y" />
      <field name="LastMkt" required="N" />
      <field name="TradeDate" required="Y" />
      <field name="MultiLegReportingType" required="N" />
      <field name="TransactTime" required="Y" />
      <group name="NoSides" required="Y">
        <field name="Side" required="Y" />
        <group name="NoPartyIDs" required="N">
          <field name="PartyID" required="N" />
          <field name="PartyIDSource" required="N" />
          <field name="PartyRole" required="N" />
        </group>
        <field name="Account" required="N" />
        <field name="PositionEffect" required="N" />
        <group name="NoMiscFees" required="N">
          <field name="MiscFeeAmt" required="N" />
          <field name="MiscFeeCurr" required="N" />
          <field name="MiscFeeType" required="N" />
        </group>
        <group name="NoAllocs" required="N">
          <field name="AllocAccount" required="N" />
          <group name="NoNested2PartyIDs" required="N">
            <field name="Nested2PartyID" required="N" />
            <field name="Nested2PartyIDSource" required="N" />
            <field name="Nested2PartyRole" required="N" />
          </group>
          <field name="AllocQty" required="N" />
        </group>
        <field name="OrderID" required="N" />
        <field name="SecondaryOrderID" required="N" />
        <field name="ClOrdID" required="N" />
      </group>
    </message>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="RefSeqNum" required="N" />
      <field name="RefMsgType" required="Y" />
      <field name="BusinessRejectRefID" required="N" />
      <field name="BusinessRejectReason" required="Y" />
      <field name="Text" required="N" />
    </message>
  </messages>
  <trailer />
  <components />
  <fields>
    <field number="1" name="Account" type="STRING" />
    <field number="6" name="AvgPx" type="PRICE" />
    <field number="11" name="ClOrdID" type="STRING" />
    <field number="14" name="CumQty" type="QTY" />
    <field number="15" name="Currency" type="CURRENCY" />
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
    <field number="37" name="OrderID" type="STRING" />
    <field number="38" name="OrderQty" type="QTY" />
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="PARTIALLY_FILLED" />
      <value enum="2" description="FILLED" />
      <value enum="4" description="CANCELED" />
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
    <field number="44" name="Price" type="PRICE" />
    <field number="45" name="RefSeqNum" type="SEQNUM" />
    <field number="48" name="SecurityID" type="STRING" />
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
    <field number="70" name="AllocID" type="STRING" />
    <field number="71" name="AllocTransType" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="REPLACE" />
      <value enum="2" description="CANCEL" />
    </field>
    <field number="72" name="RefAllocID" type="STRING" />
    <field number="73" name="NoOrders" type="NUMINGROUP" />
    <field number="75" name="TradeDate" type="LOCALMKTDATE" />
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
    <field number="99" name="StopPx" type="PRICE" />
    <field number="102" name="CxlRejReason" type="INT">
      <value enum="0" description="TOO_LATE_TO_CANCEL" />
      <value enum="1" description="UNKNOWN_ORDER" />
      <value enum="2" description="EXCHANGE_OPTION" />
      <value enum="3" description="ALREADY_PENDING" />
      <value enum="6" description="DUPLICATE_CL_ORD_ID" />
      <value enum="99" description="OTHER" />
    </field>
    <field number="103" name="OrdRejReason" type="INT">
      <value enum="0" description="EXCHANGE_OPTION" />
      <value enum="1" description="UNKNOWN_SYMBOL" />
      <value enum="2" description="EXCHANGE_CLOSED" />
      <value enum="3" description="ORDER_EXCEEDS_LIMIT" />
      <value enum="4" description="TOO_LATE_TO_ENTER" />
      <value enum="5" description="UNKNOWN_ORDER" />
      <value enum="6" description="DUPLICATE_ORDER" />
      <value enum="11" description="UNSUPPORTED_ORDER_CHARACTERISTIC" />
      <value enum="13" description="INCORRECT_QUANTITY" />
      <value enum="99" description="OTHER" />
    </field>
    <field number="110" name="MinQty" type="QTY" />
    <field number="111" name="MaxFloor" type="QTY" />
    <field number="117" name="QuoteID" type="STRING" />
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
    <field number="146" name="NoRelatedSym" type="NUMINGROUP" />
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="4" description="CANCELED" />
      <value enum="5" description="REPLACED" />
      <value enum="6" description="PENDING_CANCEL" />
      <value enum="8" description="REJECTED" />
      <value enum="A" description="PENDING_NEW" />
      <value enum="C" description="EXPIRED" />
      <value enum="D" description="RESTATED" />
      <value enum="E" description="PENDING_REPLACE" />
      <value enum="F" description="TRADE" />
      <value enum="G" description="TRADE_CORRECT" />
      <value enum="H" description="TRADE_CANCEL" />
      <value enum="I" description="ORDER_STATUS" />
      <value enum="L" description="TRIGGERED" />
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
    <field number="286" name="OpenCloseSettlFlag" type="MULTIPLEVALUESTRING">
      <value enum="3" description="EXPECTED" />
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
      <value enum="6" description="REMOVED_FROM_MARKET" />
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
      <value enum="99" description="OTHER" />
    </field>
    <field number="302" name="QuoteSetID" type="STRING" />
    <field number="304" name="TotNoQuoteEntries" type="INT" />
    <field number="311" name="UnderlyingSymbol" type="STRING" />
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
      <value enum="21" description="PRE_OPEN" />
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
    <field number="366" name="AllocPrice" type="PRICE" />
    <field number="368" name="QuoteEntryRejectReason" type="INT">
      <value enum="1" description="UNKNOWN_SYMBOL" />
      <value enum="2" description="EXCHANGE_CLOSED" />
      <value enum="3" description="EXCEEDS_LIMIT" />
      <value enum="7" description="INVALID_SPREAD" />
      <value enum="8" description="INVALID_PRICE" />
      <value enum="9" description="NOT_AUTHORIZED" />
      <value enum="99" description="OTHER" />
    </field>
    <field number="372" name="RefMsgType" type="STRING" />
    <field number="379" name="BusinessRejectRefID" type="STRING" />
    <field number="380" name="BusinessRejectReason" type="INT">
      <value enum="0" description="OTHER" />
      <value enum="1" description="UNKNOWN_ID" />
      <value enum="2" description="UNKNOWN_SECURITY" />
      <value enum="3" description="UNSUPPORTED_MESSAGE_TYPE" />
      <value enum="4" description="APPLICATION_NOT_AVAILABLE" />
      <value enum="5" description="CONDITIONALLY_REQUIRED_FIELD_MISSING" />
      <value enum="6" description="NOT_AUTHORIZED" />
    </field>
    <field number="393" name="TotNoRelatedSym" type="INT" />
    <field number="432" name="ExpireDate" type="LOCALMKTDATE" />
    <field number="434" name="CxlRejResponseTo" type="CHAR">
      <value enum="1" description="CANCEL" />
      <value enum="2" description="REPLACE" />
    </field>
    <field number="439" name="ClearingFirm" type="STRING" />
    <field number="442" name="MultiLegReportingType" type="CHAR">
      <value enum="1" description="SINGLE" />
      <value enum="2" description="LEG" />
      <value enum="3" description="MULTILEG" />
    </field>
    <field number="447" name="PartyIDSource" type="CHAR">
      <value enum="D" description="PROPRIETARY" />
    </field>
    <field number="448" name="PartyID" type="STRING" />
    <field number="452" name="PartyRole" type="INT">
      <value enum="1" description="EXECUTING_FIRM" />
      <value enum="4" description="CLEARING_FIRM" />
    </field>
    <field number="453" name="NoPartyIDs" type="NUMINGROUP" />
    <field number="461" name="CFICode" type="STRING" />
    <field number="487" name="TradeReportTransType" type="INT">
      <value enum="0" description="NEW" />
      <value enum="1" description="CANCEL" />
      <value enum="2" description="REPLACE" />
    </field>
    <field number="524" name="NestedPartyID" type="STRING" />
    <field number="525" name="NestedPartyIDSource" type="CHAR">
      <value enum="D" description="PROPRIETARY" />
    </field>
    <field number="526" name="SecondaryClOrdID" type="STRING" />
    <field number="527" name="SecondaryExecID" type="STRING" />
    <field number="528" name="OrderCapacity" type="CHAR" />
    <field number="529" name="OrderRestrictions" type="MULTIPLEVALUESTRING" />
    <field number="530" name="MassCancelRequestType" type="CHAR">
      <value enum="1" description="SERIES" />
      <value enum="2" description="UNDERLYING" />
      <value enum="7" description="ALL" />
    </field>
    <field number="531" name="MassCancelResponse" type="CHAR">
      <value enum="0" description="REJECTED" />
      <value enum="1" description="SERIES" />
      <value enum="2" description="UNDERLYING" />
      <value enum="7" description="ALL" />
    </field>
    <field number="532" name="MassCancelRejectReason" type="INT">
      <value enum="1" description="UNKNOWN_SECURITY" />
      <value enum="99" description="OTHER" />
    </field>
    <field number="533" name="TotalAffectedOrders" type="INT" />
    <field number="538" name="NestedPartyRole" type="INT">
      <value enum="4" description="CLEARING_FIRM" />
      <value enum="14" description="GIVE_UP_CLEARING_FIRM" />
    </field>
    <field number="539" name="NoNestedPartyIDs" type="NUMINGROUP" />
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
    <field number="555" name="NoLegs" type="NUMINGROUP" />
    <field number="559" name="SecurityListRequestType" type="INT">
      <value enum="0" description="SYMBOL" />
      <value enum="1" description="SECURITY_TYPE" />
      <value enum="2" description="PRODUCT" />
      <value enum="3" description="TRADING_SESSION" />
      <value enum="4" description="ALL" />
    </field>
    <field number="560" name="SecurityRequestResult" type="INT">
      <value enum="0" description="VALID" />
      <value enum="2" description="NO_INSTRUMENTS_FOUND" />
    </field>
    <field number="564" name="LegPositionEffect" type="CHAR">
      <value enum="O" description="OPEN" />
      <value enum="C" description="CLOSE" />
    </field>
    <field number="568" name="TradeRequestID" type="STRING" />
    <field number="569" name="TradeRequestType" type="INT">
      <value enum="0" description="ALL_TRADES" />
      <value enum="1" description="MATCHED_TRADES" />
    </field>
    <field number="570" name="PreviouslyReported" type="BOOLEAN" />
    <field number="571" name="TradeReportID" type="STRING" />
    <field number="572" name="TradeReportRefID" type="STRING" />
    <field number="580" name="NoDates" type="NUMINGROUP" />
    <field number="581" name="AccountType" type="INT" />
    <field number="582" name="CustOrderCapacity" type="INT" />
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
    <field number="626" name="AllocType" type="INT">
      <value enum="1" description="CALCULATED" />
      <value enum="2" description="PRELIMINARY" />
      <value enum="5" description="READY_TO_BOOK" />
    </field>
    <field number="636" name="WorkingIndicator" type="BOOLEAN" />
    <field number="654" name="LegRefID" type="STRING" />
    <field number="685" name="LegOrderQty" type="QTY" />
    <field number="687" name="LegQty" type="QTY" />
    <field number="702" name="NoPositions" type="NUMINGROUP" />
    <field number="703" name="PosType" type="STRING">
      <value enum="FIN" description="HELD" />
      <value enum="TQ" description="TRADED" />
    </field>
    <field number="704" name="LongQty" type="QTY" />
    <field number="705" name="ShortQty" type="QTY" />
    <field number="707" name="PosAmtType" type="STRING">
      <value enum="CASH" description="NET_CASH" />
    </field>
    <field number="708" name="PosAmt" type="AMT" />
    <field number="710" name="PosReqID" type="STRING" />
    <field number="715" name="ClearingBusinessDate" type="LOCALMKTDATE" />
    <field number="721" name="PosMaintRptID" type="STRING" />
    <field number="724" name="PosReqType" type="INT">
      <value enum="0" description="POSITIONS" />
    </field>
    <field number="727" name="TotalNumPosReports" type="INT" />
    <field number="728" name="PosReqResult" type="INT">
      <value enum="0" description="VALID" />
      <value enum="1" description="INVALID" />
      <value enum="2" description="NO_POSITIONS_FOUND" />
      <value enum="4" description="NOT_SUPPORTED" />
      <value enum="99" description="OTHER" />
    </field>
    <field number="729" name="PosReqStatus" type="INT">
      <value enum="0" description="COMPLETED" />
      <value enum="2" description="REJECTED" />
    </field>
    <field number="748" name="TotNumTradeReports" type="INT" />
    <field number="749" name="TradeRequestResult" type="INT">
      <value enum="0" description="SUCCESSFUL" />
      <value enum="1" description="UNKNOWN_INSTRUMENT" />
      <value enum="99" description="OTHER" />
    </field>
    <field number="750" name="TradeRequestStatus" type="INT">
      <value enum="0" description="ACCEPTED" />
      <value enum="1" description="COMPLETED" />
      <value enum="2" description="REJECTED" />
    </field>
    <field number="753" name="NoPosAmt" type="NUMINGROUP" />
    <field number="756" name="NoNested2PartyIDs" type="NUMINGROUP" />
    <field number="757" name="Nested2PartyID" type="STRING" />
    <field number="758" name="Nested2PartyIDSource" type="CHAR">
      <value enum="D" description="PROPRIETARY" />
    </field>
    <field number="759" name="Nested2PartyRole" type="INT">
      <value enum="4" description="CLEARING_FIRM" />
    </field>
    <field number="779" name="LastUpdateTime" type="UTCTIMESTAMP" />
    <field number="790" name="OrdStatusReqID" type="STRING" />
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
    <field number="851" name="LastLiquidityInd" type="INT">
      <value enum="1" description="ADDED" />
      <value enum="2" description="REMOVED" />
      <value enum="3" description="ROUTED_OUT" />
      <value enum="4" description="AUCTION" />
    </field>
    <field number="857" name="AllocNoOrdersType" type="INT" />
    <field number="880" name="TrdMatchID" type="STRING" />
    <field number="893" name="LastFragment" type="BOOLEAN" />
    <field number="911" name="TotNumReports" type="INT" />
    <field number="912" name="LastRptRequested" type="BOOLEAN" />
    <field number="1003" name="TradeID" type="STRING" />
    <field number="1023" name="MDPriceLevel" type="INT" />
    <field number="1047" name="AllocPositionEffect" type="CHAR">
      <value enum="O" description="OPEN" />
      <value enum="C" description="CLOSE" />
    </field>
    <field number="1138" name="DisplayQty" type="QTY" />
    <field number="1358" name="LegPutOrCall" type="INT">
      <value enum="0" description="PUT" />
      <value enum="1" description="CALL" />
    </field>
    <field number="1369" name="MassActionReportID" type="STRING" />
    <field number="1687" name="ShortSaleRestriction" type="INT">
      <value enum="0" description="NO_RESTRICTION" />
      <value enum="2" description="NOT_AT_OR_BELOW_BEST_BID" />
    </field>
    <field number="1815" name="TradingCapacity" type="INT" />
    <field number="1816" name="ClearingAccountType" type="INT" />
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
    <field number="9377" name="ReversalMarking" type="CHAR">
      <value enum="1" description="BUY" />
      <value enum="2" description="SELL" />
      <value enum="5" description="SELL_SHORT" />
      <value enum="6" description="SELL_SHORT_EXEMPT" />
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
