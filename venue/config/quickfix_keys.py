"""What becomes of QuickFIX's own keys in sessions.cfg.

A file written for another QuickFIX acceptor should work, so keys for things that the venue does
its own way are accepted and have no effect. A key that promises protection is never among them.
"""

import re

from venue.config.problems import shown

_YES_NO = ("[YN]", "Y or N")
_SECONDS = ("[1-9][0-9]{0,5}", "a whole number of seconds")
_TIME = ("([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]", "a time such as 08:00:00")
_DAY = ("(SU|MO|TU|WE|TH|FR|SA)[A-Z]*", "a day such as Monday")

#: Keys that take effect, each with the form of its value.
HONOURED = {
    "ConnectionType": ("ACCEPTOR", "acceptor (this is the venue's side of the session)"),
    "DefaultApplVerID": (r"9|FIX\.5\.0SP2", "FIX.5.0SP2 or 9"),
    "StartTime": _TIME,
    "EndTime": _TIME,
    "StartDay": _DAY,
    "EndDay": _DAY,
    "LogonTime": _TIME,
    "LogoutTime": _TIME,
    "LogonDay": _DAY,
    "LogoutDay": _DAY,
    "UseLocalTime": _YES_NO,
    "NonStopSession": _YES_NO,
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


def _table(reasons: dict[str, str]) -> dict[str, str]:
    return {key: reason for reason, keys in reasons.items() for key in keys.split()}


#: Keys that are accepted and change nothing, each with the reason.
WITHOUT_EFFECT = _table(
    {
        "messages and sequence numbers are kept in PostgreSQL": (
            "FileStorePath FileLogPath FileLogBackupPath PersistMessages RefreshOnLogon "
            "ScreenLogShowIncoming ScreenLogShowOutgoing ScreenLogShowEvents "
            + " ".join(
                f"{product}{use}{part}"
                for product in ("MySQL", "PostgreSQL", "Odbc")
                for use in ("Store", "Log")
                for part in ("Database", "User", "Password", "Host", "Port", "ConnectionString")
            )
        ),
        "the venue validates every message itself": (
            "UseDataDictionary DataDictionary TransportDataDictionary AppDataDictionary "
            "ValidateLengthAndChecksum ValidateFieldsOutOfOrder ValidateFieldsHaveValues "
            "ValidateUserDefinedFields AllowUnknownMsgFields PreserveMessageFieldsOrder"
        ),
        "that is for the broker's side to set": (
            "HeartBtInt ReconnectInterval SocketConnectHost SocketConnectPort SendResetSeqNumFlag "
            "SocketConnectSourceHost SocketConnectSourcePort LogonTimeout"
        ),
        "the venue's own choice is fixed": (
            "SocketReuseAddress SocketNodelay SocketSendBufferSize SocketReceiveBufferSize "
            "MillisecondsInTimeStamp TimestampPrecision"
        ),
    }
)

#: Keys that stop the start, each with what to do instead.
REFUSED = _table(
    {
        "the venue does not filter by address; use a firewall, and PasswordHash": (
            "AllowedRemoteAddresses"
        ),
        "TLS is set up under [tls] in venue.toml": (
            "ServerCertificateFile ServerCertificateKeyFile SSLProtocol SSLCipherSuite "
            "TLSCipherSuites SocketUseSSL SSLEnable SSLCertificate SocketKeyStore "
            "SocketKeyStorePassword SocketPrivateKeyFile SocketCertificateFile"
        ),
        "the venue does not check clients' certificates; use PasswordHash": (
            "ClientCertificateFile ClientCertificateKeyFile CertificationAuthoritiesFile "
            "CertificationAuthoritiesDirectory CertificateRevocationListFile NeedClientAuth "
            "CertificateRevocationListDirectory CertificateVerifyLevel SocketCAFile"
        ),
        "a logon is checked against PasswordHash, which `venue password` makes": (
            "Password Username"
        ),
        "the address to listen on is SocketAcceptHost": "SocketAcceptAddress",
        "the console's port is http_port in venue.toml": "HttpAcceptPort",
        "an acceptor tells its sessions apart by their CompIDs alone": (
            "SessionQualifier SenderSubID TargetSubID SenderLocationID TargetLocationID"
        ),
    }
)

#: QuickFIX needs both of each pair or neither.
PAIRS = (("StartTime", "EndTime"), ("StartDay", "EndDay"))


def checked(key: str, value: str) -> str:
    """The value of one of QuickFIX's keys, as QuickFIX wants it written."""
    if key in REFUSED:
        raise ValueError(f"is not supported: {REFUSED[key]}")
    if key in WITHOUT_EFFECT:
        return "" if key.endswith(("Password", "ConnectionString")) else value
    pattern, form = HONOURED[key]
    if not re.fullmatch(pattern, value.upper()):
        raise ValueError(f"must be {form}, not {shown(value)}")
    return value.lower() if key == "ConnectionType" else value.upper()
