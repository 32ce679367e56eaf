"""What a client sent, made fit to store and to show."""

import re

from venue.model.text import from_wire

PASSWORD_TAGS = (554, 925, 1402, 1404)
_PASSWORD = re.compile(rb"\x01(%b)=[^\x01]*" % b"|".join(b"%d" % tag for tag in PASSWORD_TAGS))


def without_passwords(message: bytes) -> bytes:
    return _PASSWORD.sub(_blank, message)


def quoted(value: bytes) -> str:
    """A stranger's text, made safe for a log line or a Text field."""
    return ascii(from_wire(value[:64]))


def _blank(password: re.Match[bytes]) -> bytes:
    return b"\x01%b=***" % password[1]
