"""Keeps other people's text from ending a command on a terminal that cannot show it."""

import io
import sys


def escape_missing_letters() -> None:
    """In an ASCII locale, an accented letter is then printed as its code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
