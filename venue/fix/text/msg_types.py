"""The MsgTypes that each version of FIX defines, whether or not the venue takes them."""

import re

#: 5.0 SP2 has its extension packs. A type that begins with U is private, and valid in any version.
_DEFINED = {
    "4.2": re.compile("[0-9A-HJ-NP-TV-Za-m]|U.*"),
    "4.4": re.compile("[0-9A-HJ-NP-TV-Za-z]|A[A-Z]|B[A-H]|U.*"),
    "5.0": re.compile("[0-9A-HJ-NP-TV-Za-z]|[A-D][A-Z]|E[AB]|U.*"),
}


def is_defined(msg_type: str, traits: frozenset[str]) -> bool:
    """`traits` are a dialect's, which name its version."""
    return any(types.fullmatch(msg_type) for name, types in _DEFINED.items() if name in traits)
