"""Who may log on. It is settled before QuickFIX sees the Logon, which could reset a session."""

import asyncio
import time
from collections import OrderedDict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from venue.gate import limits
from venue.gate.framing import frame
from venue.gate.stream import now
from venue.model.text import to_wire

_REMEMBERED_MAX = 4096
_FORGIVEN_AFTER_S = 60.0


class LogonRefusedError(Exception):
    """Its text is a code and a sentence."""


class Passwords:
    """Checks passwords one at a time, off the trading thread, and slows those who guess."""

    def __init__(self) -> None:
        self._checker = ThreadPoolExecutor(1, "passwords")
        self._failures: OrderedDict[tuple[str, str], tuple[float, float]] = OrderedDict()

    async def check(self, address: str, session: str, password_hash: str, given: bytes) -> bool:
        key = (address, session)
        delay_s, failed_at_s = self._failures.get(key, (0.0, 0.0))
        if time.monotonic() - failed_at_s > _FORGIVEN_AFTER_S:
            delay_s = 0.0
        await asyncio.sleep(delay_s)
        correct = await asyncio.wrap_future(self._checker.submit(_verify, password_hash, given))
        self._failures.pop(key, None)
        if not correct:
            delay_s = min(max(delay_s * 2, limits.LOGON_DELAY_S_MIN), limits.LOGON_DELAY_S_MAX)
            self._failures[key] = (delay_s, time.monotonic())
            if len(self._failures) > _REMEMBERED_MAX:
                self._failures.popitem(last=False)
        return correct

    def close(self) -> None:
        self._checker.shutdown(wait=False, cancel_futures=True)


def _verify(password_hash: str, given: bytes) -> bool:
    with suppress(VerificationError, InvalidHashError):
        return PasswordHasher().verify(password_hash, given)
    return False


def refusal(logon: dict[bytes, bytes], reason: str) -> bytes:
    """A Logout that belongs to no session, addressed as the client would expect."""
    sender, target = (logon.get(tag, b"")[:64] or b"UNKNOWN" for tag in (b"56", b"49"))
    header = b"35=5\x0134=1\x0149=%b\x0156=%b\x01" % (sender, target)
    return frame(logon.get(b"8", b"FIX.4.4"), header + to_wire(f"52={now()}\x0158={reason}\x01"))


def can_be_told(logon: dict[bytes, bytes]) -> bool:
    """An engine counts any Logout it receives, and would then skip a real report of that number.
    So a client in the middle of its sequence is only disconnected, and the log has the reason."""
    return logon.get(b"141") == b"Y" or logon.get(b"34", b"1") == b"1" or logon.get(b"35") != b"A"
