"""The suites of "In your CI", run as the page says."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
#: `make test` has installed jspurefix there.
MODULES = ROOT / "tests/fix/node/node_modules"


def run(suite, tmp_path, *command, **environment):
    folder = shutil.copytree(ROOT / "examples/ci" / suite, tmp_path / suite)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path} | environment
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_the_pytest_suite_passes(tmp_path):
    assert "3 passed" in run("pytest", tmp_path, sys.executable, "-m", "pytest")


def test_the_node_suite_passes(tmp_path):
    if not (shutil.which("npm") and (MODULES / "jspurefix").is_dir()):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Node, and `make node-client`")
    quiet = {"npm_config_update_notifier": "false"}
    assert "pass 2" in run("node", tmp_path, "npm", "test", NODE_PATH=str(MODULES), **quiet)
