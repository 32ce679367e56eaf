"""Tells a FIX log from a table, by what is in the file and not by its name."""

import re
from collections.abc import Mapping
from itertools import islice
from pathlib import Path

from venue.backoffice.reconcile.columns import NoHeader
from venue.backoffice.reconcile.fills import Firm, Record
from venue.backoffice.reconcile.from_csv import read_table
from venue.backoffice.reconcile.from_log import read_reports
from venue.files.fix_log import NEWLINE
from venue.files.table import Table
from venue.files.text import NotText, Unreadable, file_lines

_LINES_SAMPLED = 50
_MESSAGE = re.compile(r"8=FIXT?\.[0-9]|(?<![0-9])35=\w")


def read_record(path: Path, firm: Firm, headings: Mapping[str, str]) -> Record:
    """Its fills are read as they are asked for. `headings` are the user's, by column."""
    top = islice(file_lines(path, NEWLINE), _LINES_SAMPLED)
    has_message = [bool(_MESSAGE.search(line)) for line in top if line.strip()]
    no_table = "it has no whole FIX message"
    if not (has_message and has_message[0]):
        try:
            return read_table(Table(path, size_max=firm.size_max), firm, headings)
        except NoHeader as problem:
            no_table = str(problem)
        except NotText:
            # A log may hold bytes that no table does.
            if not any(has_message):
                raise
    if headings:
        raise Unreadable(f"{path}: columns can be named only in a table, and this is none")
    return read_reports(path, firm, f"this is neither a FIX log nor a table of trades: {no_table}")
