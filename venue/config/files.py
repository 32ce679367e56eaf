"""Finds the settings files."""

from pathlib import Path

from venue.bundled_files import bundled
from venue.errors import VenueError
from venue.files.text import plain_lines
from venue.folders import SESSIONS_FILE as SESSIONS_FILE
from venue.folders import sandbox_directory

VENUE_FILE, SERIES_FILE = "venue.toml", "series.csv"
FILE_NAMES = SESSIONS_FILE, VENUE_FILE, SERIES_FILE


def settings_file(directory: Path, name: str) -> Path:
    """One of a folder's three files. The sandbox's are part of the package."""
    built_in = directory == sandbox_directory() and not (directory / SESSIONS_FILE).exists()
    return bundled(name) if built_in else directory / name


def is_present(path: Path) -> bool:
    """Notepad adds `.txt` and Windows ignores case. Neither may pass for an absent file."""
    if path.exists():
        return True
    for other in path.parent.glob("*"):
        if other.name.lower() in (path.name, f"{path.name}.txt", path.name + path.suffix):
            raise VenueError(f"{path} is missing; is {other.name} misnamed, or a broken link?")
    return False


def read_text(path: Path) -> str:
    """Empty if the file is absent."""
    return "".join(plain_lines(path)) if is_present(path) else ""
