"""The Makefile's advice, in a folder of its own with nothing to install."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def make(tmp_path):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)

    def run(*arguments):
        # An empty MAKEFLAGS keeps out the options of a `make test` that is running this.
        command = ["env", "MAKEFLAGS=", "make", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_an_old_python_is_named(make, tmp_path):
    old = tmp_path / "old-python"
    old.write_text('#!/bin/sh\n[ "$1" = -V ] && echo Python 3.9.2\n')
    old.chmod(0o755)

    result = make("install", f"PYTHON={old}")

    assert result.returncode != 0
    assert f"needs Python 3.11 or later; {old} is Python 3.9.2" in result.stderr
    assert not (tmp_path / ".venv").exists()


def test_a_missing_compiler_is_named_with_a_way_round(make, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / ".venv"], check=True)
    (tmp_path / ".venv/bin/pip").touch()

    result = make("install", "CXX=no-such-compiler")

    assert result.returncode != 0
    assert "there is no compiler (no-such-compiler)" in result.stderr
    assert "QUICKFIX=quickfix-tls" in result.stderr


def test_every_dependency_is_pinned_to_a_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["dev"]
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [line for line in lines if not line.startswith("#")]

    def names(requirements):
        return {re.match(r"[\w.-]+", one)[0].lower().replace("_", "-") for one in requirements}

    assert [pin for pin in pins if not re.fullmatch(r"[\w.-]+==[\w.]+", pin)] == []
    assert names(wanted) - names(pins) == set()
