"""Reads the standard's own dictionaries, which are installed with QuickFIX."""

import site
import sysconfig
from functools import cache
from pathlib import Path

from venue.errors import VenueError
from venue.files.dictionary import Dictionary, read_dictionary


@cache
def standard(name: str) -> Dictionary:
    """`name` is a dictionary's, such as FIX44.xml."""
    return read_dictionary(_path(name))


def _path(name: str) -> Path:
    roots = sysconfig.get_path("data"), site.getuserbase()
    paths = [Path(root, "share", "quickfix", name) for root in roots]
    for path in paths:
        if path.exists():
            return path
    raise VenueError(f"{paths[0]}, a standard dictionary, is missing; install quickfix again")
