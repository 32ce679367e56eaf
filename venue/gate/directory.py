"""Finds the session that a Logon names, or the one slip that keeps it from naming one."""

from collections.abc import Iterator, Sequence

from venue.config import SessionSettings
from venue.gate.logon import Logon, LogonRefusedError
from venue.gate.redaction import quoted
from venue.gate.refusals import Cause, Reason

_NAMES = {50: "SenderSubID", 57: "TargetSubID", 142: "SenderLocationID", 143: "TargetLocationID"}


def find_session(
    sessions: Sequence[SessionSettings], logon: Logon, address: str, port: int
) -> SessionSettings:
    """Of several that match, the one with the most sub and location IDs is meant."""
    named = [it for it in sessions if _has_comp_ids(it, logon) and not any(_slips(it, logon, port))]
    named.sort(key=lambda session: -len(session.client_ids))
    if not named:
        # A stranger learns nothing of a session that its address could not use.
        reachable = [session for session in sessions if session.admits(address)]
        raise LogonRefusedError(_nearest(reachable, logon, port))
    if len(named) > 1 and len(named[0].client_ids) == len(named[1].client_ids):
        text = f"this Logon fits both {named[0].session_id} and {named[1].session_id} on this port"
        raise LogonRefusedError(Reason(Cause.UNKNOWN_SESSION, text))
    if not named[0].admits(address):
        text = f"{address} is not in {named[0].name}'s AllowedRemoteAddresses"
        raise LogonRefusedError(Reason(Cause.ADDRESS_NOT_ALLOWED, text, named[0].name))
    return named[0]


def _has_comp_ids(session: SessionSettings, logon: Logon) -> bool:
    return _comp_ids(session) == (logon.get(b"49"), logon.get(b"56"))


def _comp_ids(session: SessionSettings) -> tuple[bytes, bytes]:
    """SenderCompID and TargetCompID as the client sends them."""
    return session.target_comp_id.encode(), session.sender_comp_id.encode()


def _nearest(sessions: Sequence[SessionSettings], logon: Logon, port: int) -> Reason:
    sender, target = logon.get(b"49", b""), logon.get(b"56", b"")
    near = []
    for session in sessions:
        ours = _comp_ids(session)
        advice = f"send SenderCompID (49) {quoted(ours[0])} and TargetCompID (56) {quoted(ours[1])}"
        slips = list(_slips(session, logon, port))
        if ours == (sender, target):
            pass
        elif ours == (target, sender):
            slips.insert(0, (Cause.SWAPPED_COMP_IDS, f"the CompIDs are swapped: {advice}"))
        elif (ours[0].lower(), ours[1].lower()) == (sender.lower(), target.lower()):
            slips.insert(0, (Cause.WRONG_CASE, f"a CompID is in another case: {advice}"))
        elif ours[0] == sender:
            text = f"TargetCompID (56) must be {quoted(ours[1])}, not {quoted(target)}"
            slips.insert(0, (Cause.WRONG_TARGET, text))
        else:
            continue
        near.append((len(slips), Reason(*slips[0], session.name)))
    if near:
        return min(near, key=lambda found: found[0])[1]
    wanted = f"{quoted(logon[b'8'])} session from {quoted(sender)} to {quoted(target)}"
    return Reason(Cause.UNKNOWN_SESSION, f"this port has no {wanted}")


def _slips(session: SessionSettings, logon: Logon, port: int) -> Iterator[tuple[Cause, str]]:
    """How a Logon differs from a session, CompIDs aside."""
    if logon[b"8"] != session.begin_string.encode():
        text = f"BeginString (8) must be {session.begin_string}, not {quoted(logon[b'8'])}"
        yield Cause.WRONG_VERSION, text
    if port != session.port:
        yield Cause.WRONG_PORT, f"this session is on port {session.port}, not {port}"
    for tag, value in session.client_ids.items():
        if (given := logon.get(b"%d" % tag)) != value.encode():
            instead = f"not {quoted(given)}" if given else "and is missing"
            yield Cause.WRONG_SUB_ID, f"{_NAMES[tag]} ({tag}) must be {value!r}, {instead}"
