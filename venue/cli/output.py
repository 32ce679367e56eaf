"""Where a command's text goes, whatever the terminal's locale can show."""

import io
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from venue.errors import VenueError


def escape_missing_letters() -> None:
    """In an ASCII locale, an accented letter is then printed as its code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def names_a_folder(given: str) -> bool:
    """It takes the text, because a Path forgets a final slash."""
    return os.path.basename(given) in ("", ".") or os.path.isdir(os.path.expanduser(given))


def one_file(given: str) -> Path:
    if names_a_folder(given):
        raise VenueError(f"--output: {given} is a folder; name a file")
    return Path(given)


def make_folder(folder: Path) -> None:
    try:
        folder.expanduser().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise VenueError(f"cannot make the folder {folder}: {error.strerror}") from None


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
