"""The kinds of value that more than one settings file holds."""

import re
from ipaddress import ip_address
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from venue.files.cells import shown

LOOPBACK = "127.0.0.1"
#: The simulator's members and sessions begin with this, so no real one may.
SIMULATED_PREFIX = "SIM-"


def _name(text: str) -> str:
    if not re.fullmatch(r"[!-~]([ -~]{0,62}[!-~])?", text):
        raise ValueError(f"must be 1 to 64 plain ASCII characters, not {shown(text)}")
    if text.startswith(SIMULATED_PREFIX):
        raise ValueError(f"may not begin with {SIMULATED_PREFIX}, which the simulator uses")
    return text


def ticker(text: str) -> str:
    symbol = text.strip().upper()
    if not (text.isascii() and re.fullmatch(r"[A-Z0-9.]{1,6}", symbol)):
        raise ValueError(f"must be a ticker of 1 to 6 letters, digits or dots, not {shown(text)}")
    return symbol


def _host(text: str) -> str:
    if text.lower() == "localhost":
        return LOOPBACK
    try:
        return str(ip_address(text.strip("[]")))
    except ValueError:
        if re.fullmatch(r"[A-Za-z][A-Za-z0-9._-]*", text):
            return text
        raise ValueError(f"must be an address such as {LOOPBACK}, not {shown(text)}") from None


def is_loopback(host: str) -> bool:
    """Whether only this machine can reach an address. A name may resolve to anything."""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return False


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


def _lower(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _upper(value: object) -> object:
    return value.strip().upper() if isinstance(value, str) else value


Lower = BeforeValidator(_lower)
Upper = BeforeValidator(_upper)
Name = Annotated[str, AfterValidator(_name)]
Ticker = Annotated[str, AfterValidator(ticker)]
Host = Annotated[str, AfterValidator(_host)]
Whole = Annotated[int, BeforeValidator(_not_boolean)]
Port = Annotated[Whole, Field(ge=1, le=65_535)]
#: 0 turns the back office off.
HttpPort = Annotated[Whole, Field(ge=0, le=65_535)]
