"""A file that has its name only once it is whole and on the disk."""

import errno
import glob
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from venue.errors import VenueError


@contextmanager
def written_aside(file: Path) -> Iterator[Path]:
    """Gives an empty file beside it that only its owner can read, and renames that at the end.
    It never replaces another."""
    prefix, suffix = f"{file.name}.", ".partial"
    try:
        _check_absent(file)
        for left_by_a_kill in file.parent.glob(f"{glob.escape(prefix)}????????{suffix}"):
            left_by_a_kill.unlink(missing_ok=True)
        descriptor, aside = tempfile.mkstemp(suffix, prefix, file.parent)
    except OSError as error:
        raise VenueError(f"cannot create {file}: {error.strerror}") from None
    try:
        yield Path(aside)
        os.fsync(descriptor)
        _check_absent(file)
        os.rename(aside, file)
        folder = os.open(file.parent, os.O_RDONLY)
        os.fsync(folder)
        os.close(folder)
    except OSError as error:
        raise VenueError(f"cannot write {file}: {error.strerror}") from None
    finally:
        os.close(descriptor)
        with suppress(FileNotFoundError):
            os.unlink(aside)


def _check_absent(file: Path) -> None:
    if os.path.lexists(file):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST))
