import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.backoffice import days
from tests.backoffice.office import TOKENS, office, reach, write_settings
from venue.runtime.processes.temporary import TemporaryVenue

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="session")
def days_url(new_database):
    """Shared by the tests that only read."""
    url = new_database()
    days.play(url)
    return url


@pytest.fixture(scope="session")
def client(days_url):
    with office(days_url, TOKENS) as client:
        yield client


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    """A running venue with tokens, and as its `http` a client of its back office."""
    settings = write_settings(tmp_path_factory.mktemp("settings"), TOKENS)
    rules = settings / "venue.toml"
    rules.write_text(rules.read_text().replace("pixl_ms = 1000", "pixl_ms = 60000"))
    with (
        TemporaryVenue(settings, backoffice=True) as venue,
        reach(venue.http_port) as venue.http,
    ):
        yield venue


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_QUIET)
