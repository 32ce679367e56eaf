"""Finds the folder of a venue's settings and data."""

from pathlib import Path

from platformdirs import user_data_path

from venue.errors import VenueError

SESSIONS_FILE = "sessions.cfg"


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
