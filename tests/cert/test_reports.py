"""The command's exit codes, and its reports."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

from tests.cert.helpers import read, run_venue
from venue.cert.reports import as_html, as_junit
from venue.cert.results import Outcome, Run

DOCS = Path(__file__).parents[2] / "docs"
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
    passed, failed, skipped = suite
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


def examples(page):
    return re.findall(r"```script\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def test_the_scripts_of_the_tutorial_pass(tmp_path):
    for number, text in enumerate(examples("scripts.md")):
        (tmp_path / f"{number}.script").write_text(text)

    result = run_venue("certify", ".", "--html", "out/report.html", cwd=tmp_path)

    assert result.returncode == 0, result.stdout + result.stderr
    assert "4 passed, 0 failed" in result.stdout
    assert "<b>passed</b>" in (tmp_path / "out" / "report.html").read_text()


def test_the_checklist_in_the_docs_can_be_read(sandbox):
    (text,) = examples("certification.md")

    assert [step.section for step in read(text, sandbox, "BROKER1").steps] == ["house-rules"]


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        (["bad.script"], 2, "bad.script:1: 'sned' is not something a session does"),
        (["--broker", "BROKER9"], 2, "'BROKER9' is not a trading session"),
        (["--connect", "nowhere"], 1, "--connect takes HOST:PORT"),
        (["ace", "--html", "bad.script/report.html"], 1, "cannot write bad.script/report.html"),
    ],
)
def test_a_mistake_stops_the_command_before_anything_runs(arguments, code, said, tmp_path):
    (tmp_path / "bad.script").write_text("BROKER1 sned D")

    result = run_venue("certify", *arguments, cwd=tmp_path)

    assert (result.returncode, result.stdout) == (code, "")
    assert said in result.stderr
    assert "Traceback" not in result.stderr


def test_connect_fails_if_a_named_script_could_not_be_run(venue, tmp_path):
    (tmp_path / "own.script").write_text("auctions pixl_ms=5\nBROKER1 expect nothing")
    address = f"{venue.host}:{venue.port}"

    result = run_venue(
        "certify", "rejects/orders", "own.script", "--connect", address, cwd=tmp_path
    )

    assert result.returncode == 1
    assert "A running venue cannot be reset" in result.stdout
    assert "1 passed, 0 failed, 1 skipped" in result.stdout


def test_the_plugin_imports_little():
    code = "import sys, venue.cert.pytest_plugin; print(*sys.modules)"

    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()

    ours = {name for name in loaded if name.partition(".")[0] == "venue"}
    assert ours == {"venue", "venue.cert", "venue.cert.pytest_plugin"}
