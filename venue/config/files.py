"""Finds the settings files."""

from pathlib import Path

from platformdirs import user_data_path

from venue.bundled_files import bundled
from venue.errors import VenueError
from venue.files.text import plain_lines

SESSIONS_FILE, VENUE_FILE, SERIES_FILE = FILE_NAMES = ("sessions.cfg", "venue.toml", "series.csv")


def sandbox_directory() -> Path:
    """Where the built-in sandbox keeps its data."""
    return user_data_path("venue", appauthor=False) / "sandbox"


def resolve_directory(given: Path | None) -> Path:
    """The folder that holds `data/`: the one given, the current one, or the sandbox's."""
    if given is None:
        return Path.cwd() if Path(SESSIONS_FILE).exists() else sandbox_directory()
    directory = given.expanduser().resolve()
    if directory.is_file():
        raise VenueError(f"{given} is a file; give its folder, {directory.parent}")
    if not directory.is_dir():
        raise VenueError(f"there is no folder {given}; `venue init {given}` makes one")
    return directory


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
