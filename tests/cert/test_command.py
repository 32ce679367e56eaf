"""`venue certify` as a user runs it: the examples in the docs, and its exit codes."""

import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.cert.helpers import read
from tests.support.caps import capped
from tests.support.forked import run_venue
from venue.cert.language.parser import ScriptError

DOCS = Path(__file__).parents[2] / "docs/how-to"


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
        (["bad.script", "--list"], 2, "bad.script:1: 'sned' is not something a session does"),
        (["--record", "bad.script"], 1, "bad.script has no order or request to record"),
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


def test_a_broken_script_stops_neither_its_folder_nor_the_reports(venue, tmp_path):
    (tmp_path / "a.script").write_text("BROKER1 sned <b>")
    (tmp_path / "b.script").write_text("title Caf\u00e9\nBROKER1 expect nothing", encoding="utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

    result = run_venue(
        *("certify", ".", "--junit", "out.xml", "--html", "out.html"),
        *("--connect", f"{venue.host}:{venue.port}"),
        cwd=tmp_path,
        env=ascii_only,
        fresh=True,
    )

    assert result.returncode == 2
    assert result.stderr.startswith("a.script:1: 'sned' is not")
    assert "2/2 pass b.script  Caf\\xe9" in result.stdout
    suite = ElementTree.parse(tmp_path / "out.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["2", "0", "1"]
    assert suite.find("testcase/error").get("message").startswith("a.script:1: ")
    assert "BROKER1 sned &lt;b&gt;" in (tmp_path / "out.html").read_text()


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


def test_groups_nested_too_deeply_are_a_mistake_in_the_script(sandbox):
    def nested(depth):
        return f"BROKER1 send D {'NoLegs=[' * depth}600=XYZ{']' * depth}"

    assert read(nested(16), sandbox).actions
    for depth in (17, 30_000):
        with capped(), pytest.raises(ScriptError, match=":1: groups may be nested 16 deep at most"):
            read(nested(depth), sandbox)
