"""Tells a FIX log from a table, by what is in the file and not by its name."""

import re
from itertools import islice
from pathlib import Path

from venue.backoffice.reconcile.fills import Firm, Record, Unreadable
from venue.backoffice.reconcile.from_csv import read_table
from venue.backoffice.reconcile.from_log import read_reports
from venue.backoffice.reconcile.table_layout import NoHeader
from venue.errors import VenueError
from venue.files.text import file_lines, plain_lines

GZIP_MARK = b"\x1f\x8b"
_LINES_SAMPLED = 50
_MESSAGE = re.compile(r"8=FIXT?\.[0-9]|(?<![0-9])35=\w")


def read_record(path: Path, firm: Firm) -> Record:
    try:
        no_header = "it has no whole FIX message"
        top = [line for line in islice(file_lines(path, "\n"), _LINES_SAMPLED) if line.strip()]
        if not (top and _MESSAGE.search(top[0])):
            try:
                return read_table("".join(plain_lines(path)), firm)
            except NoHeader as problem:
                no_header = str(problem)
            except VenueError as problem:
                # A log may hold bytes that no table does.
                if isinstance(problem, Unreadable) or not any(map(_MESSAGE.search, top)):
                    raise
        if (record := read_reports(file_lines(path, "\n"), firm.others_sessions)) is None:
            raise Unreadable(f"this is neither a FIX log nor a table of trades: {no_header}")
        return record
    except VenueError as error:
        text = str(error)
        raise Unreadable(text if str(path) in text else f"{path}: {text}") from None
