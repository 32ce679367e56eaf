"""What a client sent, made fit to store and to show."""

import re

from venue.gate.framing import frame
from venue.model.text import from_wire

PASSWORD_TAGS = (554, 925, 1402, 1404)
_PASSWORD = re.compile(rb"\x01(%b)=[^\x01]*" % b"|".join(b"%d" % tag for tag in PASSWORD_TAGS))
#: FIX 4.2 has no Password, so engines put theirs in RawData. Data may hold SOH: it has a length.
_LENGTH_TAGS = {b"91": b"90", b"96": b"95", b"1402": b"1401", b"1404": b"1403"}
_SECRET = re.compile(
    rb"\x01(%b)=[^\x01]*" % b"|".join({*_LENGTH_TAGS, *(b"%d" % tag for tag in PASSWORD_TAGS)})
)
_FRAMED = re.compile(rb"8=([^\x01]*)\x019=[0-9]+\x01(.*\x01)10=[0-9]{3}\x01", re.DOTALL)


def without_passwords(message: bytes) -> bytes:
    return _PASSWORD.sub(_blank, message)


def without_secrets(message: bytes) -> bytes:
    """For showing. Unlike `without_passwords`, it may leave a message that cannot be parsed."""
    kept, at = [], 0
    while secret := _SECRET.search(message, at):
        kept += [message[at : secret.start()], _blank(secret)]
        at = secret.end()
        if tag := _LENGTH_TAGS.get(secret[1]):
            stated = re.search(rb"\x01%b=0*([0-9]{1,9})\x01" % tag, message)
            at = max(at, secret.end(1) + 1 + int(stated[1])) if stated else at
    if not kept:
        return message
    masked = b"".join((*kept, message[at:]))
    # A true BodyLength and CheckSum would tell how long the secret is, and its bytes' sum.
    return _framed_anew(masked) if _framed_anew(message) == message else masked


def _framed_anew(message: bytes) -> bytes:
    parts = _FRAMED.fullmatch(message)
    return frame(parts[1], parts[2]) if parts else message


def quoted(value: bytes) -> str:
    """A stranger's text, made safe for a log line or a Text field."""
    return ascii(from_wire(value[:64]))


def _blank(password: re.Match[bytes]) -> bytes:
    return b"\x01%b=***" % password[1]
