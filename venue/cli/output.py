"""Where a command's text goes, whatever the terminal's locale can show."""

import io
import sys
from collections.abc import Iterable
from pathlib import Path

from venue.errors import VenueError


def escape_missing_letters() -> None:
    """In an ASCII locale, an accented letter is then printed as its code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def write(text: str | Iterable[str], output: Path | None) -> None:
    # Bytes, so that neither the locale nor the platform's line ends can change the file.
    parts = map(str.encode, [text] if isinstance(text, str) else text)
    if output is None:
        sys.stdout.buffer.writelines(parts)
        return
    try:
        with output.expanduser().open("wb") as file:
            file.writelines(parts)
    except OSError as error:
        raise VenueError(f"cannot write {output}: {error.strerror}") from None
    print(f"wrote {output}", file=sys.stderr)
