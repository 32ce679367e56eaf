<fix type="FIXT" major="1" minor="1" servicepack="0">
  <!-- Written by `python -m venue.fix.spec`; change venue/fix/spec/ instead. -->
  <header>
    <field name="BeginString" required="Y" />
    <field name="BodyLength" required="Y" />
    <field name="MsgType" required="Y" />
    <field name="ApplVerID" required="N" />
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
      <field name="SessionStatus" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="Logon" msgtype="A" msgcat="admin">
      <field name="EncryptMethod" required="Y" />
      <field name="HeartBtInt" required="Y" />
      <field name="RawDataLength" required="N" />
      <field name="RawData" required="N" />
      <field name="ResetSeqNumFlag" required="N" />
      <field name="NextExpectedMsgSeqNum" required="N" />
      <field name="Username" required="N" />
      <field name="Password" required="N" />
      <field name="DefaultApplVerID" required="Y" />
    </message>
  </messages>
  <trailer>
    <field name="CheckSum" required="Y" />
  </trailer>
  <components />
  <fields>
    <field number="7" name="BeginSeqNo" type="SEQNUM" />
    <field number="8" name="BeginString" type="STRING" />
    <field number="9" name="BodyLength" type="LENGTH" />
    <field number="10" name="CheckSum" type="STRING" />
    <field number="16" name="EndSeqNo" type="SEQNUM" />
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
      <value enum="q" description="ORDER_MASS_CANCEL_REQUEST" />
      <value enum="AF" description="ORDER_MASS_STATUS_REQUEST" />
      <value enum="S" description="QUOTE" />
      <value enum="i" description="MASS_QUOTE" />
      <value enum="Z" description="QUOTE_CANCEL" />
      <value enum="V" description="MARKET_DATA_REQUEST" />
      <value enum="x" description="SECURITY_LIST_REQUEST" />
      <value enum="c" description="SECURITY_DEFINITION_REQUEST" />
      <value enum="e" description="SECURITY_STATUS_REQUEST" />
      <value enum="g" description="TRADING_SESSION_STATUS_REQUEST" />
      <value enum="J" description="ALLOCATION_INSTRUCTION" />
      <value enum="AN" description="REQUEST_FOR_POSITIONS" />
      <value enum="Q" description="DONT_KNOW_TRADE" />
      <value enum="AD" description="TRADE_CAPTURE_REPORT_REQUEST" />
      <value enum="W" description="MARKET_DATA_SNAPSHOT_FULL_REFRESH" />
      <value enum="f" description="SECURITY_STATUS" />
      <value enum="h" description="TRADING_SESSION_STATUS" />
      <value enum="8" description="EXECUTION_REPORT" />
      <value enum="9" description="ORDER_CANCEL_REJECT" />
      <value enum="r" description="ORDER_MASS_CANCEL_REPORT" />
      <value enum="AI" description="QUOTE_STATUS_REPORT" />
      <value enum="b" description="MASS_QUOTE_ACKNOWLEDGEMENT" />
      <value enum="R" description="QUOTE_REQUEST" />
      <value enum="X" description="MARKET_DATA_INCREMENTAL_REFRESH" />
      <value enum="Y" description="MARKET_DATA_REQUEST_REJECT" />
      <value enum="y" description="SECURITY_LIST" />
      <value enum="d" description="SECURITY_DEFINITION" />
      <value enum="P" description="ALLOCATION_INSTRUCTION_ACK" />
      <value enum="AO" description="REQUEST_FOR_POSITIONS_ACK" />
      <value enum="AP" description="POSITION_REPORT" />
      <value enum="AQ" description="TRADE_CAPTURE_REPORT_REQUEST_ACK" />
      <value enum="AE" description="TRADE_CAPTURE_REPORT" />
      <value enum="j" description="BUSINESS_MESSAGE_REJECT" />
    </field>
    <field number="36" name="NewSeqNo" type="SEQNUM" />
    <field number="43" name="PossDupFlag" type="BOOLEAN" />
    <field number="45" name="RefSeqNum" type="SEQNUM" />
    <field number="49" name="SenderCompID" type="STRING" />
    <field number="50" name="SenderSubID" type="STRING" />
    <field number="52" name="SendingTime" type="UTCTIMESTAMP" />
    <field number="56" name="TargetCompID" type="STRING" />
    <field number="57" name="TargetSubID" type="STRING" />
    <field number="58" name="Text" type="STRING" />
    <field number="95" name="RawDataLength" type="LENGTH" />
    <field number="96" name="RawData" type="DATA" />
    <field number="97" name="PossResend" type="BOOLEAN" />
    <field number="98" name="EncryptMethod" type="INT">
      <value enum="0" description="NONE" />
    </field>
    <field number="108" name="HeartBtInt" type="INT" />
    <field number="112" name="TestReqID" type="STRING" />
    <field number="115" name="OnBehalfOfCompID" type="STRING" />
    <field number="116" name="OnBehalfOfSubID" type="STRING" />
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP" />
    <field number="123" name="GapFillFlag" type="BOOLEAN" />
    <field number="128" name="DeliverToCompID" type="STRING" />
    <field number="129" name="DeliverToSubID" type="STRING" />
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN" />
    <field number="142" name="SenderLocationID" type="STRING" />
    <field number="143" name="TargetLocationID" type="STRING" />
    <field number="144" name="OnBehalfOfLocationID" type="STRING" />
    <field number="145" name="DeliverToLocationID" type="STRING" />
    <field number="347" name="MessageEncoding" type="STRING" />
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
      <value enum="13" description="TAG_APPEARS_MORE_THAN_ONCE" />
      <value enum="14" description="TAG_OUT_OF_ORDER" />
      <value enum="15" description="GROUP_FIELDS_OUT_OF_ORDER" />
      <value enum="16" description="INCORRECT_NUM_IN_GROUP" />
      <value enum="17" description="DELIMITER_IN_VALUE" />
      <value enum="18" description="INVALID_APPL_VER_ID" />
      <value enum="99" description="OTHER" />
    </field>
    <field number="553" name="Username" type="STRING" />
    <field number="554" name="Password" type="STRING" />
    <field number="789" name="NextExpectedMsgSeqNum" type="SEQNUM" />
    <field number="1128" name="ApplVerID" type="STRING">
      <value enum="9" description="FIX50SP2" />
    </field>
    <field number="1137" name="DefaultApplVerID" type="STRING">
      <value enum="9" description="FIX50SP2" />
    </field>
    <field number="1409" name="SessionStatus" type="INT" />
  </fields>
</fix>
