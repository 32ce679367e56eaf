"""Who may log on. It is decided before QuickFIX sees the Logon, which could reset a session."""

import asyncio
import re
import time
from collections import OrderedDict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from venue.config import SessionSettings
from venue.gate import limits
from venue.gate.envelopes import envelope_of
from venue.gate.framing import frame, whole_number
from venue.gate.numbers import bad_number
from venue.gate.redaction import quoted
from venue.gate.refusals import Cause, Reason
from venue.gate.stream import now
from venue.model.text import to_wire

_REMEMBERED_MAX = 4096
_FORGIVEN_AFTER_S = 60.0
_LATENCY_S_DEFAULT = 120
_TIMESTAMP = re.compile(rb"([0-9]{8}-[0-9]{2}:[0-9]{2}):([0-5][0-9]|60)(\.[0-9]{0,9})?")

#: The first value of each of a Logon's tags.
Logon = dict[bytes, bytes]


class LogonRefusedError(Exception):
    """Its text is a code and a sentence."""

    def __init__(self, reason: Reason | str) -> None:
        super().__init__(str(reason))
        self.reason = reason if isinstance(reason, Reason) else Reason(Cause.BAD_FIELD, reason)


def fault_in(logon: Logon, session: SessionSettings) -> Reason | None:
    """Why this Logon cannot begin the session now. QuickFIX would refuse it without saying."""
    at = datetime.now(UTC)
    fault = _bad_field(logon) or _bad_clock(logon, session, at) or _bad_hour(session, at)
    return Reason(*fault, session.name) if fault else None


def _bad_field(logon: Logon) -> tuple[Cause, str] | None:
    if bad := bad_number(logon):
        return Cause.BAD_FIELD, bad.text
    for tag, name in ((b"141", "ResetSeqNumFlag (141)"), (b"43", "PossDupFlag (43)")):
        if logon.get(tag, b"N") not in (b"Y", b"N"):
            return Cause.BAD_FIELD, f"{name} must be Y or N, not {quoted(logon[tag])}"
    if logon[b"8"] == b"FIXT.1.1" and not logon.get(b"1137"):
        return Cause.BAD_FIELD, "DefaultApplVerID (1137) is required on FIXT.1.1; send 9"
    if logon.get(b"141") == b"Y" and (number := whole_number(logon[b"34"])) != 1:
        text = f"with ResetSeqNumFlag (141) Y, MsgSeqNum (34) must be 1, not {number}"
        return Cause.BAD_SEQUENCE_NUMBER, text
    return None


def _bad_clock(logon: Logon, session: SessionSettings, at: datetime) -> tuple[Cause, str] | None:
    given = logon.get(b"52", b"")
    if given and session.quickfix.get("CheckLatency") == "N":
        return None
    sent_at = _timestamp(given)
    if sent_at is None:
        form = f"a UTC time such as {at:%Y%m%d-%H:%M:%S}"
        return Cause.BAD_FIELD, f"SendingTime (52) must be {form}, not {quoted(given)}"
    allowed_s = int(session.quickfix.get("MaxLatency", _LATENCY_S_DEFAULT))
    skew_s = int((sent_at - at.replace(microsecond=0)).total_seconds())
    if abs(skew_s) <= allowed_s:
        return None
    return Cause.CLOCK_SKEW, (
        f"SendingTime (52) is {abs(skew_s)} seconds {'ahead of' if skew_s > 0 else 'behind'} the "
        f"venue's clock, {at:%Y%m%d-%H:%M:%S} UTC, and may be {allowed_s} at most"
    )


def _timestamp(value: bytes) -> datetime | None:
    if match := _TIMESTAMP.fullmatch(value):
        with suppress(ValueError, OverflowError):
            minute = datetime.strptime(match[1].decode(), "%Y%m%d-%H:%M").replace(tzinfo=UTC)
            return minute + timedelta(seconds=int(match[2]))
    return None


def _bad_hour(session: SessionSettings, at: datetime) -> tuple[Cause, str] | None:
    hours = session.hours
    if hours.is_open(at):
        return None
    opens_at = hours.next_open(at)
    when = f"; it opens at {opens_at:%Y%m%d-%H:%M:%S} UTC" if opens_at else ""
    return Cause.OUTSIDE_HOURS, f"it is outside the session's hours{when}"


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
    envelope = envelope_of(b"".join(b"\x01%b=%b" % field for field in logon.items()) + b"\x01")
    rest = to_wire(f"52={now()}\x01{envelope}58={reason}\x01")
    return frame(logon.get(b"8", b"FIX.4.4"), header + rest)


def can_be_told(logon: dict[bytes, bytes]) -> bool:
    """An engine counts any Logout it receives, and would then skip a real report of that number.
    So a client in the middle of its sequence is only disconnected, and the log has the reason."""
    return logon.get(b"141") == b"Y" or logon.get(b"34", b"1") == b"1" or logon.get(b"35") != b"A"
