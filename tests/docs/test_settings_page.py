"""The pages on settings, access and architecture name all that the code has."""

import re
from pathlib import Path

from venue.config import quickfix_keys, sessions, venue_file
from venue.gate.refusals import Cause

ROOT = Path(__file__).parents[2]


def named_in(page):
    quoted = re.findall(r"`([^`\n]+)`", (ROOT / "docs" / page).read_text())
    return set(re.findall(r"\w+", " ".join(quoted)))


def test_the_configuration_page_has_every_key():
    tables = [
        venue_file.VenueFile,
        venue_file.VenueTable,
        venue_file.AuctionsTable,
        venue_file.ClassTable,
        venue_file.MemberTable,
        venue_file.Partition,
        venue_file.TokenTable,
        venue_file.Tls,
    ]
    keys = {key for table in tables for key in table.model_fields}
    keys |= {*sessions.FIELD_OF_KEY, *sessions.FIELD_OF_ACCESS_KEY}
    keys |= {*quickfix_keys.FOR_QUICKFIX, *quickfix_keys.ALIASES}

    assert keys - named_in("reference/configuration.md") == set()


def test_the_access_page_has_every_cause_of_a_refused_logon():
    assert {it.code for it in Cause} - named_in("reference/security.md") == set()


def test_the_architecture_has_every_package():
    packages = {it.parent.name for it in ROOT.glob("venue/*/__init__.py")}

    assert packages
    assert packages - named_in("contributing/architecture.md") == set()
