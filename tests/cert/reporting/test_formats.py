"""A run's verdict, its JUnit file and its page."""

import os
import shutil
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

from tests.cert.helpers import read
from venue.cert.reporting.formats import as_html, as_junit
from venue.cert.runner.results import Outcome, Run

HOSTILE = "<script>document.title='taken'</script>\x1b[2J&"


@pytest.fixture(scope="module")
def run(runner, sandbox):
    order = f'series A = XYZ call 50\nBROKER1 order B1 buy 1 A @ 1.00 Account="{HOSTILE}"\n'
    failing = order + "BROKER1 send H ClOrdID=B1\nBROKER1 expect report Account=OTHER"
    outcomes = [runner.run(read(text, sandbox)) for text in (order, failing)]
    skipped = Outcome("third", "more", "Third", "third.script", skipped="not here")
    return Run("Scripts", {"Venue": HOSTILE}, [*outcomes, skipped])


def test_junit_counts_and_explains(run):
    suite = ElementTree.fromstring(as_junit(run)).find("testsuite")

    assert [suite.get(key) for key in ("tests", "failures", "skipped")] == ["3", "1", "1"]
    passed, failed, skipped = suite.iter("testcase")
    assert list(passed) == []
    assert "my.script:4" in failed.find("failure").text
    assert "</script>\\x1b[2J&, not OTHER" in failed.find("failure").get("message")
    assert skipped.find("skipped").get("message") == "not here"


def test_the_page_opens_on_the_failure_and_text_stays_text(run, tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    (tmp_path / "report.html").write_text(as_html(run))

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.goto((tmp_path / "report.html").as_uri())

        assert page.title() == "Scripts: failed"
        assert page.locator("script").count() == 0
        wrong = page.locator("details[open] tr.wrong td").all_inner_texts()
        assert wrong[:2] == ["Account (1)", "OTHER"]
        assert wrong[2].startswith("<script>")
        assert not page.locator("details.passed .evidence").is_visible()
        page.locator("details.passed summary").click()
        assert "11=B1|" in page.locator("details.passed .evidence").inner_text()


@pytest.mark.parametrize(
    ("outcomes", "complete", "verdict"),
    [([0], True, "passed"), ([0], False, "incomplete"), ([2], True, "incomplete")],
)
def test_a_run_passes_only_if_something_ran_and_nothing_was_left_out(
    run, outcomes, complete, verdict
):
    assert Run("", {}, [run.outcomes[i] for i in outcomes], complete=complete).verdict == verdict
