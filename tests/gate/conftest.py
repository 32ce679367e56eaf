import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from argon2 import PasswordHasher

from tests.support.wire import Wire
from venue.bundled_files import bundled
from venue.runtime.processes.temporary import TemporaryVenue

SESSIONS = """
[SESSION]
TargetCompID=LOCKED
Member=BROKER1
PasswordHash={hash}

[SESSION]
TargetCompID=FORGETFUL
Member=BROKER1
ResetOnDisconnect=Y

[SESSION]
TargetCompID=HUB
TargetSubID=OPTIONS
TargetLocationID=NY
SenderSubID=PHLX

[SESSION]
TargetCompID=HUB
TargetSubID=SPREADS
Member=BROKER2

[SESSION]
TargetCompID=PLAIN
Username=desk
Password=open sesame
AllowedRemoteAddresses=127.0.0.0/8

[SESSION]
TargetCompID=FAR
AllowedRemoteAddresses=192.0.2.1

[SESSION]
TargetCompID=SLOW
MaxMessagesPerSecond=10

[SESSION]
TargetCompID=OLD
BeginString=FIX.4.2

[SESSION]
TargetCompID=NEW
BeginString=FIXT.1.1
"""


@pytest.fixture(scope="session")
def gate_venue():
    cheap_hash = PasswordHasher(time_cost=1, memory_cost=64).hash("open sesame")
    with tempfile.TemporaryDirectory() as folder:
        sessions = bundled("sessions.cfg").read_text() + SESSIONS.format(hash=cheap_hash)
        market = (
            bundled("venue.toml")
            .read_text()
            .replace("# max_connections = 256", "max_connections = 16")
        )
        (Path(folder) / "sessions.cfg").write_text(sessions)
        (Path(folder) / "venue.toml").write_text(market)
        with TemporaryVenue(Path(folder)) as venue:
            yield venue


@pytest.fixture
def running(gate_venue):
    gate_venue.reset()
    return gate_venue


@pytest.fixture
def wire(running):
    with ExitStack() as stack:
        yield lambda *who: stack.enter_context(closing(Wire(running.port, *who)))
