"""The bundled scripts, which are the test of the market's rules over FIX."""

import os
import sys
from xml.etree import ElementTree

import pytest

from tests.support.forked import run_venue
from venue.cert.language.parser import load
from venue.cert.language.script import Expect
from venue.cert.language.script_files import bundled_scripts
from venue.cert.reporting.formats import evidence_line, failure_lines
from venue.fix.notation.patterns import Field, Test
from venue.model.codes import Code

SCRIPTS = bundled_scripts()

#: The codes that no script can provoke, and why.
BEYOND_SCRIPTS = {
    Code.TOO_NEAR_CLOSE: "it needs the real calendar, and the last two seconds of a trading day",
    Code.WRONG_PARTITION: "it needs a venue of several partitions, and a throw-away one has one",
    Code.UNKNOWN_MEMBER: "the settings make a member of whoever has a session",
    Code.INTERNAL_ERROR: "it needs a bug in the engine",
    Code.DATABASE_UNAVAILABLE: "it needs the database to fail",
    Code.INTERRUPTED: "it needs the venue to stop or restart",
    Code.LATE_HALT: "it is stored, and never sent",
    Code.DELISTED: "it needs a restart under other settings",
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_script_passes(name, runner, sandbox):
    outcome = runner.run(load(SCRIPTS[name], sandbox))

    story = [*map(evidence_line, outcome.evidence), *failure_lines(outcome)]
    assert outcome.failure is None, "\n".join(story)


def test_every_code_is_expected_by_a_script_or_has_a_reason_not_to_be(sandbox):
    expected = {
        part.value
        for path in SCRIPTS.values()
        for _, action in load(path, sandbox).actions
        if isinstance(action, Expect)
        for pattern in action.patterns
        for part in pattern.parts
        if isinstance(part, Field) and part.test is Test.CODE
    }

    assert set(Code) - expected == set(BEYOND_SCRIPTS)


def test_the_suite_is_titled_and_cites_every_filing(sandbox):
    scripts = [load(path, sandbox) for path in SCRIPTS.values()]
    sources = " ".join(script.source for script in scripts)

    assert len(scripts) >= 60
    assert [script.name for script in scripts if not script.title] == []
    for filing in ("2010-108", "2013-46", "2013-72", "2013-87", "2013-88"):
        assert f"SR-Phlx-{filing}" in sources


def test_a_wrong_allocation_fails_the_suite(tmp_path):
    # Python imports sitecustomize as it starts, in the throw-away venue's process too.
    (tmp_path / "sitecustomize.py").write_text(
        "from venue.engine.pixl import allocation\nallocation.SHARE_PERCENT = 45\n"
    )
    scripts = ("pixl/auto-match", "pixl/halt", "complex-pixl/stop-and-nwt")

    result = run_venue(
        *("certify", *scripts, "--junit", "report.xml"),
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])},
    )

    assert result.returncode == 1, result.stderr
    assert "1 passed, 2 failed, 0 skipped" in result.stdout
    failures = ElementTree.parse(tmp_path / "report.xml").iterfind(".//failure")
    # 45% of the filings' 400 and 70, where they give 40%.
    assert [failure.get("message") for failure in failures] == [
        "I1 was filled 100 @ 1.01, 150 @ 1.02, 180 @ 1.03, not 100 @ 1.01, 150 @ 1.02, 160 @ 1.03",
        "I1 was filled 10 @ 0.55, 31 @ 0.60, not 10 @ 0.55, 28 @ 0.60",
    ]
