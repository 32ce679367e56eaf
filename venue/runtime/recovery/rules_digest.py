"""A mark of the code that decides how messages trade, kept in each checkpoint.

It is a digest of the source and not a version number, so that nobody has to remember to raise it.
The same digest means the same rules. Another means only that they may differ.
"""

import hashlib
from functools import cache
from pathlib import Path

import venue

_PACKAGES = ("model", "nos", "engine", "fix/decode", "fix/spec")


@cache
def rules_digest() -> str:
    root, digest = Path(venue.__file__).parent, hashlib.sha256()
    for package in _PACKAGES:
        for file in sorted((root / package).rglob("*.py")):
            digest.update(file.read_bytes())
    return digest.hexdigest()[:12]
