import pytest
from argon2 import PasswordHasher

from venue.config import SessionSettings
from venue.model.orders import Capacity

CFG = "sessions.cfg"
HASH = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1).hash("secret")


def test_the_minimal_file_gives_the_documented_defaults(folder):
    (session,) = folder.load().sessions

    assert session.model_dump() == {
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
        "host": "127.0.0.1",
        "port": 9878,
        "quickfix": {},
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
        ("[SESSION]\nTargetCompID=B2", "session B2 needs a Member"),
        ("[SESSION]\nMember=B2", "TargetCompID is required"),
        ("[SESSION]\nTargetCompID=BROKER1\nMember=B", "session FIX.4.4:VENUE->BROKER1 is already"),
        ("AllowedRemoteAddresses=127.0.0.1", "AllowedRemoteAddresses is not supported"),
        ("SocketUseSSL=Y", "SocketUseSSL is not supported: TLS is set up under [tls]"),
        ("CertificateVerifyLevel=1", "CertificateVerifyLevel is not supported"),
    ],
)
def test_a_mistake_is_named_with_its_line(folder, line, cause):
    assert folder.add(CFG, line).error().startswith(f"sessions.cfg, line 9: {cause}")


@pytest.mark.parametrize(
    "line", ["Password=hunter2", "PasswordHash=hunter2", "PasswordHash hunter2", "PasswordHash="]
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
