"""What becomes of QuickFIX's own keys in sessions.cfg.

A file written for another QuickFIX acceptor should work, so keys for things that the venue does
its own way are accepted and have no effect. A key that promises protection is never among them.
"""

import re

from venue.config import sessions_hours
from venue.files.cells import shown

_YES_NO = ("[YN]", "Y or N")
_SECONDS = ("[1-9][0-9]{0,5}", "a whole number of seconds")

#: Keys that QuickFIX is given, each with the form of its value.
FOR_QUICKFIX = {
    "ConnectionType": ("ACCEPTOR", "acceptor (this is the venue's side of the session)"),
    "DefaultApplVerID": (r"9|FIX\.5\.0SP2", "FIX.5.0SP2 or 9"),
    "ResetOnLogon": _YES_NO,
    "ResetOnLogout": _YES_NO,
    "ResetOnDisconnect": _YES_NO,
    "CheckCompID": _YES_NO,
    "CheckLatency": _YES_NO,
    "MaxLatency": _SECONDS,
    "LogoutTimeout": _SECONDS,
    "SendRedundantResendRequests": _YES_NO,
    "SendNextExpectedMsgSeqNum": _YES_NO,
}
#: Every key that takes effect. Those of the schedule are checked together, by `read_hours`.
HONOURED = {
    **dict.fromkeys(sessions_hours.KEYS, (".*", "")),
    "UseLocalTime": _YES_NO,
    "NonStopSession": _YES_NO,
    **FOR_QUICKFIX,
}
#: Other engines' names for keys that the venue has.
ALIASES = {
    "SocketAcceptAddress": "SocketAcceptHost",
    "EnableNextExpectedMsgSeqNum": "SendNextExpectedMsgSeqNum",
}

_STORED = "messages and sequence numbers are kept in PostgreSQL"
_VALIDATED = "the venue validates every message itself"
_INITIATORS = "that is for the broker's side to set"


def _table(reasons: dict[str, str]) -> dict[str, str]:
    return {key: reason for reason, keys in reasons.items() for key in keys.split()}


#: Keys that are accepted and change nothing, each with the reason.
WITHOUT_EFFECT = _table(
    {
        _STORED: (
            "FileStorePath FileLogPath FileLogBackupPath PersistMessages RefreshOnLogon "
            "ScreenLogShowIncoming ScreenLogShowOutgoing ScreenLogShowEvents DebugFileLogPath "
            "DebugLogFilePath ForceResendWhenCorruptedStore LogMessageWhenSessionNotFound"
        ),
        _VALIDATED: (
            "UseDataDictionary "
            "ValidateLengthAndChecksum ValidateFieldsOutOfOrder ValidateFieldsHaveValues "
            "ValidateUserDefinedFields AllowUnknownMsgFields PreserveMessageFieldsOrder "
            "ValidateUnorderedGroupFields ValidateIncomingMessage ValidateChecksum "
            "ValidateSequenceNumbers RejectInvalidMessage RejectGarbledMessage "
            "RejectMessageOnUnhandledException RequiresOrigSendingTime AllowUnknownEnumValues "
            "CheckUserDefinedFields FirstFieldInGroupIsDelimiter"
        ),
        _INITIATORS: (
            "HeartBtInt ReconnectInterval SocketConnectHost SocketConnectPort SendResetSeqNumFlag "
            "SocketConnectSourceHost SocketConnectSourcePort LogonTimeout SocketConnectProtocol "
            "SocketLocalHost SocketLocalPort SocketTimeout DynamicSession HostSelectionPolicy "
            "HostSelectionPolicyPriorityStartOverInterval SocketIgnoreProxy"
        ),
        "the venue's own choice is fixed": (
            "SocketReuseAddress SocketNodelay SocketSendBufferSize SocketReceiveBufferSize "
            "MillisecondsInTimeStamp TimestampPrecision SocketTcpNoDelay SocketKeepAlive "
            "SocketLinger SocketOobInline SocketTrafficClass SocketSynchronousWrites "
            "SocketSynchronousWriteTimeout SocketSendTimeout SocketReceiveTimeout "
            "SocketAcceptProtocol MaxScheduledWriteRequests ResendRequestChunkSize "
            "MaxMessagesInResendRequest ClosedResendInterval EnableLastMsgSeqNumProcessed "
            "IgnorePossDupResendRequests SendLogoutBeforeDisconnectFromTimeout AllowPosDup "
            "TestRequestDelayMultiplier HeartBeatTimeoutMultiplier DisableHeartBeatCheck "
            "HeartBtIntOverride ContinueInitializationOnError Encoding InChanCapacity"
        ),
        "it is only a label": "Description",
    }
)
#: Whole families of such keys.
_FAMILIES = {
    _STORED: re.compile(
        r"(Jdbc|SLF4J|Sleepycat|Mongo|(SQL|MySQL|PostgreSQL|Odbc)(Store|Log)"
        r"|(File|Screen)(Store|Log|Include))\w+",
        re.IGNORECASE,
    ),
    _VALIDATED: re.compile(r"AppDataDictionary\.[\w.]+", re.IGNORECASE),
    _INITIATORS: re.compile(r"SocketConnect(Host|Port)\d+|Proxy\w+|LogonTag\d*", re.IGNORECASE),
}
_SECRET = re.compile("Password|Connection|DataSource|LogonTag", re.IGNORECASE)

#: Keys that stop the start, each with what to do instead.
REFUSED = _table(
    {
        "TLS is set up under [tls] in venue.toml": (
            "ServerCertificateFile ServerCertificateKeyFile SSLProtocol SSLCipherSuite "
            "TLSCipherSuites SocketUseSSL SSLEnable SSLCertificate SocketKeyStore "
            "SocketKeyStorePassword SocketPrivateKeyFile SocketCertificateFile "
            "SSLProtocols SSLCertificatePassword EnabledProtocols CipherSuites KeyStoreType "
            "SocketMinimumTLSVersion"
        ),
        "the venue does not check clients' certificates; use PasswordHash": (
            "ClientCertificateFile ClientCertificateKeyFile CertificationAuthoritiesFile "
            "CertificationAuthoritiesDirectory CertificateRevocationListFile NeedClientAuth "
            "CertificateRevocationListDirectory CertificateVerifyLevel SocketCAFile "
            "SocketTrustStore SocketTrustStorePassword SSLCACertificate SSLRequireClientCertificate"
        ),
        "the console's port is http_port in venue.toml": "HttpAcceptPort",
        "each client needs a [SESSION] of its own": (
            "AcceptorTemplate DynamicSessions DynamicQualifier"
        ),
        "a bad message gets a reject, and the session goes on": "ResetOnError DisconnectOnError",
        "for a daily reset, give StartTime and EndTime the same time": "ResetSeqTime",
        "the venue does not read the PROXY protocol": "UseTCPProxy",
    }
)


def why_no_effect(key: str) -> str | None:
    families = (reason for reason, family in _FAMILIES.items() if family.fullmatch(key))
    return WITHOUT_EFFECT.get(key) or next(families, None)


def checked(key: str, value: str) -> str:
    """The value of one of QuickFIX's keys, as QuickFIX wants it written."""
    if key in REFUSED:
        # A switch that is off asks for nothing.
        if value.upper() == "N":
            return "N"
        raise ValueError(f"is not supported: {REFUSED[key]}")
    if why_no_effect(key):
        return "" if _SECRET.search(key) else value
    pattern, form = HONOURED[key]
    if not form:
        return value
    if not re.fullmatch(pattern, value.upper()):
        raise ValueError(f"must be {form}, not {shown(value)}")
    return value.lower() if key == "ConnectionType" else value.upper()
