"""Finds the settings files, and reads them however an editor or a spreadsheet saved them."""

import codecs
from pathlib import Path

from platformdirs import user_data_path

from venue.bundled_files import bundled
from venue.errors import VenueError

SESSIONS_FILE, VENUE_FILE, SERIES_FILE = FILE_NAMES = ("sessions.cfg", "venue.toml", "series.csv")

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# No-break spaces, zero-width spaces, byte-order marks and DOS's end of file.
_INVISIBLE = {"\xa0": " ", "\u202f": " ", "\u200b": "", "\ufeff": "", "\x1a": ""}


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


def read_text(path: Path) -> str:
    """A file's text with plain line ends and no invisible characters. Empty if it is absent."""
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        _refuse_misnamed(path)
        return ""
    except OSError as error:
        raise VenueError(f"{path}: cannot be read: {error.strerror}") from None
    if data.startswith(_WORKBOOK_MARKS):
        raise VenueError(f"{path}: this is a workbook or a document; save it as CSV or plain text")
    text = _decode(data).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise VenueError(f"{path}: this is not a text file; save it as UTF-8")
    for invisible, plain in _INVISIBLE.items():
        text = text.replace(invisible, plain)
    return text


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    if 0 in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", errors="replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Names and figures must be ASCII, so a wrong guess at the code page cannot change one.
        return data.decode("cp1252", errors="replace")


def _refuse_misnamed(path: Path) -> None:
    """Notepad adds `.txt` and Windows ignores case. Neither may pass for an absent file."""
    for other in path.parent.glob("*"):
        if other.name.lower() in (path.name, f"{path.name}.txt", path.name + path.suffix):
            raise VenueError(f"{path} is missing; is {other.name} misnamed, or a broken link?")
