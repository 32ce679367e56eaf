"""Who may come in, and from where."""

import pytest

from tests.backoffice.office import OPERATOR, TOKENS, bearer, office, token
from venue.backoffice.web import access

HALT = "/api/operations/halt"


@pytest.fixture(scope="module")
def open_client(days_url):
    with office(days_url) as client:
        yield client


@pytest.fixture
def visitor(days_url):
    """A client whose cookies no other test shares."""
    with office(days_url, TOKENS) as client:
        yield client


@pytest.mark.parametrize("host", ["127.0.0.1:8780", "localhost", "LOCALHOST:1", "[::1]:8780"])
def test_loopback_with_no_tokens_is_open(open_client, host):
    assert open_client.get("/api/operations", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize(
    "host", ["evil.example", "localhost.evil.example", "127.0.0.1.evil.example:8780", "", "[::"]
)
@pytest.mark.parametrize("path", ["/", "/api/trades", "/health", "/static/console.css"])
def test_a_foreign_host_is_refused(open_client, host, path):
    assert open_client.get(path, headers={"Host": host}).status_code == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://evil.example"},
        {"Origin": "http://127.0.0.1:9999"},
        {"Origin": "null"},
        {"Referer": "http://evil.example/page"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_a_cross_site_post_is_refused(open_client, client, headers):
    assert open_client.post(HALT, headers=headers).status_code == 403
    assert client.post("/operations", headers=headers | bearer(OPERATOR)).status_code == 403


@pytest.mark.parametrize("headers", [{}, {"Origin": "http://127.0.0.1:8780"}])
def test_a_post_from_a_program_or_our_own_page_passes(open_client, headers):
    assert open_client.post(HALT, headers=headers).json()["filter"] == "target"


def test_a_large_post_is_refused_unread(client):
    assert "at most 16384" in client.post("/sign-in", content=b"x" * 20_000).json()["detail"]


def test_off_loopback_nothing_is_open(days_url):
    with office(days_url, host="0.0.0.0") as client:
        assert client.get("/api/trades").status_code == 401


def test_every_route_but_health_needs_a_token(client):
    paths = client.get("/openapi.json").json()["paths"]
    statuses = {
        path: client.request(method, path.replace("{action}", "open")).status_code
        for path, methods in paths.items()
        for method in methods
    }
    assert [path for path in paths if statuses[path] != 401] == ["/health", "/health/primary"]
    assert client.get("/api/trades", headers=bearer("stranger")).status_code == 401
    assert client.get("/trades?member=A").headers["location"].startswith("/sign-in?next=%2Ftrades")


def test_only_an_operator_acts_or_oversees(client):
    member = bearer("BROKER1")
    paths = "/api/operations /operations /api/alerts /alerts /api/reports/pilot /reports/pilot"
    for path in [*paths.split(), "/reports", "/metrics", "/api/operations?format=csv"]:
        assert client.get(path, headers=member).status_code == 403, path
    assert client.post(HALT, json={"target": "XYZ"}, headers=member).status_code == 403
    assert client.post("/operations", data={"action": "close"}, headers=member).status_code == 403


def test_signing_out_ends_the_cookie_even_if_it_was_copied(visitor):
    response = visitor.post("/sign-in", data={"token": token("MM1"), "next": "/orders?side=buy"})
    cookie = response.headers["set-cookie"]
    assert response.headers["location"] == "/orders?side=buy"
    assert "HttpOnly" in cookie and token("MM1") not in cookie
    copied = {"Cookie": cookie.partition(";")[0]}
    assert visitor.get("/api/trades", headers=copied).status_code == 200
    visitor.post("/sign-out")
    assert visitor.get("/api/trades", headers=copied).status_code == 401


def test_a_sign_in_expires(visitor, monkeypatch):
    monkeypatch.setattr(access, "SIGN_IN_S", -1)
    assert visitor.post("/sign-in", data={"token": token("MM1")}).status_code == 303
    assert visitor.get("/api/trades").status_code == 401


def test_signing_in_leads_to_no_other_site(visitor):
    for target in ("//evil.example", "/\\evil.example", "http://evil.example", "/\t/evil.example"):
        response = visitor.post("/sign-in", data={"token": token("MM1"), "next": target})
        assert response.headers["location"] == "/"
