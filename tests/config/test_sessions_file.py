import pytest
from argon2 import PasswordHasher

from venue.config import SessionSettings
from venue.model.orders import Capacity

CFG = "sessions.cfg"
HASH = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1).hash("secret")


def test_the_minimal_file_gives_the_documented_defaults(folder):
    (session,) = folder.load().sessions

    assert session.model_dump() == {
        "profile": None,
        "name": "BROKER1",
        "begin_string": "FIX.4.4",
        "sender_comp_id": "VENUE",
        "target_comp_id": "BROKER1",
        "member": "BROKER1",
        "role": "trading",
        "dialect": "standard",
        "auction_notices": False,
        "default_capacity": Capacity.CUSTOMER,
        "cancel_on_disconnect": False,
        "password_hash": None,
        "max_messages_per_second": 20_000,
        "default_routing": None,
        "pending_reports": False,
        "strict": False,
        "host": "127.0.0.1",
        "port": 9878,
        "quickfix": {},
        "sender_sub_id": None,
        "sender_location_id": None,
        "target_sub_id": None,
        "target_location_id": None,
        "qualifier": None,
        "username": None,
        "allowed_addresses": (),
    }


def test_a_session_overrides_the_defaults_and_survives_json(folder):
    folder.add(
        CFG,
        "beginstring = FIX.4.2\nDialect=PHLX ; theirs\nAuctionNotices=y\nDefaultCapacity=8\n"
        f'CancelOnDisconnect=Y\nMaxMessagesPerSecond=0\nPasswordHash="{HASH}"\nResetOnLogon=y',
    )
    (session,) = folder.load().sessions

    assert (session.begin_string, session.dialect) == ("FIX.4.2", "phlx")
    assert (session.auction_notices, session.cancel_on_disconnect) == (True, True)
    assert (session.default_capacity, session.max_messages_per_second) == (Capacity.PROFESSIONAL, 0)
    assert (session.password_hash, session.quickfix) == (HASH, {"ResetOnLogon": "Y"})
    assert SessionSettings.model_validate_json(session.model_dump_json()) == session


def test_a_second_session_with_the_same_comp_id_is_named_in_full(folder):
    folder.add(CFG, "[SESSION]\nTargetCompID=BROKER1\nMember=BROKER1\nBeginString=FIX.4.2")

    assert [s.name for s in folder.load().sessions] == ["BROKER1", "FIX.4.2:VENUE->BROKER1"]


def test_another_acceptors_keys_are_accepted_and_those_without_effect_are_noted(folder):
    folder.add(
        CFG,
        "ConnectionType=acceptor\nFileStorePath=C:\\store\nDataDictionary=FIX44.xml\nHeartBtInt=30\n"
        "StartTime=00:00:00\nEndTime=00:00:00\nPostgreSQLStorePassword=hunter2",
    )
    settings = folder.load()

    noted = " ".join(settings.notes)
    assert all(key in noted for key in ("FileStorePath", "DataDictionary", "HeartBtInt"))
    assert "StartTime" not in noted
    assert "hunter2" not in settings.sessions[0].model_dump_json()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("AuctionNotice=Y", "unknown key 'AuctionNotice'; did you mean AuctionNotices?"),
        ("AuctionNotices=maybe", "AuctionNotices must be Y or N, not 'maybe'"),
        ("Role=admin", "Role must be 'trading', 'feed' or 'dropcopy', not 'admin'"),
        ("SocketAcceptPort=98780", "SocketAcceptPort must be less than or equal to 65535"),
        ("SocketAcceptPort=abc", "SocketAcceptPort must be a whole number, not 'abc'"),
        ("SocketAcceptHost=127.0.0.1:9878", "SocketAcceptHost must be an address"),
        ("DefaultCapacity=3", "DefaultCapacity must be one of 0 (customer), 1 (firm)"),
        ("BeginString=FIX.4.1", "BeginString must be 'FIX.4.2', 'FIX.4.4' or 'FIXT.1.1'"),
        ("Dialect=phlx", "Dialect=phlx needs BeginString=FIX.4.2"),
        ("SenderCompID=SIM-MM1", "SenderCompID may not begin with SIM-"),
        ("ConnectionType=initiator", "ConnectionType must be acceptor"),
        ("StartTime=8am", "StartTime must be a time such as 08:00:00"),
        ("StartTime=08:00:00", "StartTime needs EndTime too"),
        ("Member=BROKER2", "Member was already set on line 8"),
        ("Role feed", "expected Key=Value"),
        ("[SESION]", "'[SESION]' must be [DEFAULT] or [SESSION]"),
        ("[SESSION]\nTargetCompID=B2\nRole=dropcopy", "session B2 needs a Member"),
        ("SenderCompID=*", "SenderCompID=* is not supported"),
        ("StartDay=Mon\nEndDay=Fri", "StartDay needs StartTime too"),
        ("Weekdays=Mon,Tue", "Weekdays needs StartTime too"),
        ("Weekdays=Mon,Xy\nStartTime=08:00:00\nEndTime=17:00:00", "Weekdays must be a day"),
        ("TimeZone=America/NewYork", "TimeZone must name a zone such as America/New_York"),
        ("TimeZone=UTC\nUseLocalTime=Y", "TimeZone names a time zone, and UseLocalTime=Y"),
        ("EndTime=17:00:00\nStartTime=08:00:00 US/Eastern", "EndTime is in UTC, but StartTime"),
        (
            "LogonTime=18:00:00\nLogoutTime=19:00:00\nStartTime=08:00:00\nEndTime=17:00:00",
            "LogonTime leaves no time to log on",
        ),
        ("AcceptorTemplate=Y", "AcceptorTemplate is not supported: each client needs a [SESSION]"),
        ("Password=", "Password is empty"),
        (
            "[SESSION]\nTargetCompID=BROKER1\nSessionQualifier=Q",
            "session FIX.4.4:VENUE->BROKER1 is also on line 6",
        ),
        ("[SESSION]\nMember=B2", "TargetCompID is required"),
        ("[SESSION]\nTargetCompID=BROKER1\nMember=B", "session FIX.4.4:VENUE->BROKER1 is already"),
        ("AllowedRemoteAddresses=10.0.0.1,gateway", "AllowedRemoteAddresses must be addresses"),
        ("SocketUseSSL=Y", "SocketUseSSL is not supported: TLS is set up under [tls]"),
        ("CertificateVerifyLevel=1", "CertificateVerifyLevel is not supported"),
    ],
)
def test_a_mistake_is_named_with_its_line(folder, line, cause):
    assert folder.add(CFG, line).error().startswith(f"sessions.cfg, line 9: {cause}")


@pytest.mark.parametrize(
    "line",
    [
        f"Password=hunter2\nPasswordHash={HASH}",
        "PasswordHash=hunter2",
        "PasswordHash hunter2",
        "PasswordHash=",
    ],
)
def test_a_password_that_is_not_a_hash_is_refused_and_not_repeated(folder, line):
    error = folder.add(CFG, line).error()

    assert error.startswith("sessions.cfg, line 9:")
    assert "hunter2" not in error


def test_one_exposed_session_needs_a_password_on_every_session(folder):
    folder.add(CFG, f"SocketAcceptHost=0.0.0.0\nPasswordHash={HASH}")
    folder.add(CFG, "[SESSION]\nTargetCompID=FEED\nRole=feed")

    assert "line 11: session FEED needs a PasswordHash" in folder.error()
    assert len(folder.add(CFG, f"PasswordHash={HASH}").load().sessions) == 2


@pytest.mark.parametrize("host", ["localhost", "::1", "127.0.0.2"])
def test_loopback_needs_no_password(folder, host):
    (session,) = folder.add(CFG, f"SocketAcceptHost={host}").load().sessions

    assert session.host == host.replace("localhost", "127.0.0.1")


def test_a_missing_or_empty_file_says_what_to_do(folder):
    assert "there is no [SESSION]" in folder.write(CFG, "").error()
    (folder.path / CFG).unlink()
    assert "`venue init" in folder.error()


def test_any_comp_id_is_refused_with_what_to_do(folder):
    assert folder.add(CFG, "[SESSION]\nTargetCompID=*").error() == (
        "sessions.cfg, line 10: TargetCompID=* is not supported: each client needs a [SESSION] of "
        "its own, with both CompIDs"
    )


def test_a_session_with_no_member_is_its_own_with_a_note(folder):
    settings = folder.add(CFG, "[SESSION]\nTargetCompID=B2").load()

    assert settings.sessions[1].member == "B2" and "B2" in settings.market.members
    assert "sessions.cfg: B2: no Member, so its own member" in settings.notes


def test_a_plain_password_is_kept_only_as_a_hash(folder):
    settings = folder.add(
        CFG, "Password=hunter2\nJdbcPassword=hunter2\nLogonTag=554=hunter2"
    ).load()

    assert PasswordHasher().verify(settings.sessions[0].password_hash, "hunter2")
    assert "hunter2" not in settings.sessions[0].model_dump_json() + repr(settings)


def test_harmless_keys_of_other_engines_are_noted(folder):
    keys = [
        "SLF4JLogHeartbeats=N",
        "JdbcURL=jdbc:x",
        "FileIncludeMilliseconds=Y",
        "SocketTcpNoDelay=Y",
        "AppDataDictionary.FIX.4.4=a.xml",
        "SocketConnectHost1=b",
        "MaxMessagesInResendRequest=2500",
        "SQLStoreDriver=pgx",
        "RejectInvalidMessage=N",
        "SocketUseSSL=N",
        "DynamicSessions=N",
    ]
    noted = " ".join(folder.add(CFG, "\n".join(keys)).load().notes)

    assert [key for key in keys if key.partition("=")[0] not in noted] == []


def test_other_engines_names_for_a_key_take_effect(folder):
    folder.add(CFG, "SocketAcceptAddress=127.0.0.2\nEnableNextExpectedMsgSeqNum=Y")
    (session,) = folder.load().sessions

    assert (session.host, session.quickfix) == ("127.0.0.2", {"SendNextExpectedMsgSeqNum": "Y"})


def test_sub_ids_and_qualifiers_tell_sessions_apart(folder):
    twin = "[SESSION]\nTargetCompID=BROKER1\n"
    folder.add(CFG, f"{twin}TargetSubID=DESK\nTargetLocationID=NY\nSenderSubID=*")
    folder.add(CFG, f"{twin}SessionQualifier=BACKUP\nSocketAcceptPort=9879")

    assert [(s.name, s.client_ids) for s in folder.load().sessions] == [
        ("BROKER1", {}),
        ("FIX.4.4:VENUE->BROKER1/DESK/NY", {50: "DESK", 142: "NY"}),
        ("FIX.4.4:VENUE->BROKER1:BACKUP", {}),
    ]


def test_allowed_addresses_may_be_networks(folder):
    folder.add(CFG, "AllowedRemoteAddresses=10.1.2.3, 10.2.0.0/16,localhost")
    (session,) = folder.load().sessions
    tried = ("10.1.2.3", "10.1.2.4", "10.2.9.9", "::1", "::2", "unknown")

    assert list(filter(session.admits, tried)) == ["10.1.2.3", "10.2.9.9", "::1"]


def test_a_market_makers_session_has_its_capacity_unless_it_says_otherwise(folder):
    folder.add(CFG, "[SESSION]\nTargetCompID=MM1\n[SESSION]\nTargetCompID=AGENCY\nMember=MM1")
    folder.add(CFG, "DefaultCapacity=0")

    capacities = [session.default_capacity for session in folder.load().sessions]

    assert capacities == [Capacity.CUSTOMER, Capacity.MARKET_MAKER, Capacity.CUSTOMER]
