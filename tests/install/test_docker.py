"""The container files, as far as they can be tried with no Docker engine."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from argon2 import PasswordHasher

from venue.config import load_settings

ROOT = Path(__file__).parents[2]


def compose_config(password):
    if not shutil.which("docker-compose") and not os.environ.get("CI"):
        pytest.skip("docker-compose is not installed")
    return subprocess.run(
        ["docker-compose", "--profile", "cluster", "config"],
        cwd=ROOT,
        env=os.environ | {"POSTGRES_PASSWORD": password},
        capture_output=True,
        text=True,
    )


def test_compose_has_no_password_of_its_own():
    result = compose_config("")

    assert result.returncode != 0
    assert "choose a database password" in result.stderr


def test_compose_publishes_ports_only_on_loopback():
    result = compose_config("chosen")
    written = (ROOT / "docker-compose.yml").read_text()
    published = "".join(re.findall(r"ports:\n((?: +- .*\n)+)", written)).split()[1::2]

    assert result.returncode == 0, result.stderr
    assert len(set(published)) == 10
    assert all(port.startswith("127.0.0.1:") for port in published)


def test_a_containers_settings_have_a_new_secret_for_everyone_and_are_kept(tmp_path):
    def prepare():
        command = [sys.executable, ROOT / "docker/prepare.py", tmp_path, "--partitions"]
        subprocess.run(command, check=True)
        lines = (tmp_path / "credentials.txt").read_text().splitlines()
        return dict(line.split(": ") for line in lines)

    secrets = prepare()
    settings = load_settings(tmp_path)

    assert prepare() == secrets
    assert len(set(secrets.values())) == len(settings.sessions) + 1
    assert (tmp_path / "credentials.txt").stat().st_mode & 0o077 == 0
    assert {settings.http_host, *(session.host for session in settings.sessions)} == {"0.0.0.0"}
    assert PasswordHasher().verify(settings.sessions[0].password_hash, secrets["BROKER1 password"])
    token_digest = hashlib.sha256(secrets["operator token"].encode()).hexdigest()
    assert [token.sha256 for token in settings.tokens] == [token_digest]
    assert list(settings.for_partition("east").market.classes) == ["XYZ"]
