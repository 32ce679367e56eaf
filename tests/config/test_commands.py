import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from argon2 import PasswordHasher

from tests.support.forked import run_venue as venue
from venue.config import load_settings, resolve_directory
from venue.errors import VenueError
from venue.folders import sandbox_directory


def test_init_writes_files_that_check_accepts_and_never_overwrites_them(tmp_path):
    directory = tmp_path / "new" / "market"
    assert venue("init", directory).returncode == 0
    (directory / "series.csv").write_text("underlying,expiry,type,strike\nXYZ,2099-01-16,P,52.5")

    again, checked = venue("init", directory), venue("check", "--dir", directory)

    assert (again.returncode, checked.returncode) == (1, 0)
    assert "nothing was written" in again.stderr
    assert re.search(
        r"DROPCOPY -> VENUE +FIX.4.4 +127.0.0.1:9878 +dropcopy +BROKER1", checked.stdout
    )
    assert re.search(r"XYZ +2099-01-16 +P +52.5\n", checked.stdout)
    # The row, and the classes' eleven strikes as calls and puts at six expiries.
    assert checked.stdout.endswith("OK: 7 sessions, 5 members, 3 classes, 133 series\n")


def test_realistic_settings_turn_on_what_the_sandbox_leaves_off(tmp_path):
    sandbox = load_settings(sandbox_directory())
    assert venue("init", tmp_path, "--realistic").returncode == 0

    checked = venue("check", "--dir", tmp_path).stdout

    assert (sandbox.market.opening, sandbox.test_controls) == ("none", True)
    assert all(it.protections for it in sandbox.market.classes.values())
    assert "Opening by auction, exposure before routing 200 ms\n" in checked
    for root in ("XYZ", "ABC", "QRS"):
        assert re.search(rf"{root} +50%, or 100% up to 1.00 +5.00 +10% or 0.50 +0.10\n", checked)
    limits = "self-trade cancel-resting, quotes 5000 contracts or 500% in 15000 ms\n"
    assert checked.count(limits) == 2
    assert "note:" not in checked


def test_check_names_a_misspelt_threshold_with_no_traceback(folder):
    folder.add("venue.toml", "[surveillance]\nearly_end = 2")

    result = venue("check", "--dir", folder.path)

    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr == (
        f"error: {folder.path}/venue.toml: unknown key 'early_end' in [surveillance]; "
        "did you mean early_ends?\n"
    )


def test_a_password_and_a_token_can_be_appended_to_their_files(folder):
    token = venue("password", "--token", "--member", "BROKER1")
    folder.add("venue.toml", token.stdout)
    folder.add("sessions.cfg", venue("password", input="pass word\r\n").stdout)
    settings = folder.load()

    secret = re.search(r"now\): (\S+)", token.stderr)[1]
    assert PasswordHasher().verify(settings.sessions[0].password_hash, "pass word")
    assert [(t.role, t.member, t.sha256) for t in settings.tokens] == [
        ("member", "BROKER1", hashlib.sha256(secret.encode()).hexdigest())
    ]
    assert venue("password", input="\n").stderr == "error: the password is empty\n"


def test_help_imports_nothing_slow():
    script = "import sys, venue.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()

    assert {"sqlalchemy", "pydantic", "quickfix", "fastapi", "pandas"}.isdisjoint(loaded)


def test_the_folder_is_the_current_one_if_it_has_sessions_and_else_the_sandbox(folder, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", os.fspath(folder.path / "home"))
    monkeypatch.chdir(folder.path)
    assert resolve_directory(None) == folder.path
    with pytest.raises(VenueError, match="there is no folder absent"):
        resolve_directory(Path("absent"))

    (folder.path / "sessions.cfg").unlink()

    assert resolve_directory(None) == sandbox_directory()
    assert [session.name for session in load_settings(sandbox_directory()).sessions] == [
        *("BROKER1", "BROKER2", "BROKER3", "MM1", "MM2", "FEED", "DROPCOPY")
    ]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_named_with_no_traceback():
    command = [sys.executable, "-u", "-m", "venue", "operate"]
    with open("/dev/full", "w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)

    assert (done.returncode, done.stderr) == (1, "error: [Errno 28] No space left on device\n")
