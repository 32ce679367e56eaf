"""Back offices to test: in this process, or in their own as the venue starts them."""

import hashlib
import os
import subprocess
import sys
from contextlib import contextmanager

import httpx
from fastapi.testclient import TestClient

from tests.backoffice.days import MEMBERS
from tests.support.wire import until
from venue.backoffice.reports.thresholds import Thresholds
from venue.backoffice.status_feed import StatusFeed
from venue.backoffice.web.access import Access
from venue.backoffice.web.app import create_app
from venue.backoffice.web.visit import Office
from venue.bundled_files import bundled
from venue.config import FILE_NAMES, Token
from venue.runtime.processes.temporary import free_port
from venue.store.database import connect

OPERATOR = "desk"


def token(name):
    return f"secret-of-{name}"


def bearer(name):
    return {"Authorization": f"Bearer {token(name)}"}


def tokens_for(*members):
    """With the operator's."""
    return [
        Token(
            name=name,
            role="operator" if name == OPERATOR else "member",
            member=None if name == OPERATOR else name,
            sha256=hashlib.sha256(token(name).encode()).hexdigest(),
        )
        for name in (OPERATOR, *members)
    ]


TOKENS = tokens_for(*MEMBERS)


@contextmanager
def office(url, tokens=(), host="127.0.0.1", market=None):
    database = connect(url)
    app = create_app(
        Office(database, database, Access(tokens, host), Thresholds(), StatusFeed(), market)
    )
    with TestClient(app, base_url="http://127.0.0.1:8780", follow_redirects=False) as client:
        yield client
    database.dispose()


def items(client, path, who=OPERATOR, **filters):
    response = client.get(f"/api/{path}", params=filters, headers=bearer(who))
    assert response.status_code == 200, response.text
    return response.json()["items"]


def record(client, path, who=OPERATOR):
    response = client.get(f"/api/{path}", headers=bearer(who))
    assert response.status_code == 200, response.text
    return response.json()


def columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def write_settings(directory, tokens=(), more=""):
    """The sandbox's files, with tokens."""
    for name in FILE_NAMES:
        (directory / name).write_bytes(bundled(name).read_bytes())
    with (directory / "venue.toml").open("a") as file:
        for it in tokens:
            member = f'member = "{it.member}"\n' if it.member else ""
            file.write(
                f'\n[tokens.{it.name}]\nrole = "{it.role}"\nsha256 = "{it.sha256}"\n{member}'
            )
        file.write(more)
    return directory


@contextmanager
def spawned(directory, url, port=None, flags=(), **environment):
    """The process, with its `port`. Closing its input stops it."""
    port = port or free_port()
    command = [sys.executable, "-m", "venue.backoffice", "--dir", directory, "--port", str(port)]
    environment = os.environ | {"VENUE_DATABASE_URL": url} | environment
    with subprocess.Popen([*command, *flags], stdin=subprocess.PIPE, env=environment) as process:
        process.port = port
        yield process


@contextmanager
def reach(port, scheme="http", **options):
    """A client of a back office's process, once that answers."""

    def answers():
        try:
            return client.get("/health")
        except httpx.ConnectError:
            return None

    with httpx.Client(base_url=f"{scheme}://127.0.0.1:{port}", timeout=60, **options) as client:
        until(answers, "the back office", wait_s=60)
        yield client
