"""Uploads and answers past their limits, against a back office whose memory is capped."""

import asyncio
import gzip
import resource
import select
import socket
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.backoffice.office import TOKENS, bearer, reach, spawned, token, write_settings
from tests.support.wire import until
from venue.backoffice.web import transfers

pytestmark = pytest.mark.timeout(90)
HEADER = b"ClOrdID,Qty,Price\n"
MEMORY_MAX = 2**30
RESIDENT_KB_MAX = 300_000


@pytest.fixture(scope="module")
def http(days_url, tmp_path_factory):
    settings = write_settings(tmp_path_factory.mktemp("settings"), TOKENS)
    with spawned(settings, days_url) as process, reach(process.port) as client:
        resource.prlimit(process.pid, resource.RLIMIT_DATA, (MEMORY_MAX, MEMORY_MAX))
        yield client
        status = Path(f"/proc/{process.pid}/status").read_text()
    assert int(status.partition("VmHWM:")[2].split()[0]) < RESIDENT_KB_MAX


def post(http, content, who="BROKER2", **parameters):
    return http.post("/api/reconcile", content=content, params=parameters, headers=bearer(who))


def packed(start, megabyte, count):
    return gzip.compress(start) + gzip.compress(megabyte) * count


def begin(http, body, length):
    """A request that sends no more than this, and reads nothing."""
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.connect(("127.0.0.1", http.base_url.port))
    head = (
        "POST /api/reconcile?format=csv HTTP/1.1\r\nHost: 127.0.0.1\r\n"
        f"Authorization: Bearer {token('MM1')}\r\nContent-Length: {length}\r\n\r\n"
    )
    connection.sendall(head.encode() + body)
    return connection


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(packed(HEADER, b"a,1,1\n" * 170_000, 400)), "not a text file"),
        (packed(HEADER, b"a,1,1\n" * 170_000, 6), "far more than BROKER2 has"),
        (packed(b"35=8|\n", b"x" * 2**20, 400), "unpacks to over 268,435,456 bytes"),
        (packed(b"35=8|\n", b"\n" * 2**20, 200), "or 4,000,000 lines"),
        (packed(HEADER, b"," * 2**20, 200), "line 2: it has over 1,048,576 characters"),
        (packed(HEADER + b'"', b'\n",' + b"," * 2**19 + b'"', 400), "the row has over"),
    ],
    ids=["gzipped-twice", "tiny-rows", "unpacked", "empty-lines", "long-line", "long-row"],
)
def test_a_file_past_a_limit_is_refused(http, content, cause):
    response = post(http, content)
    assert response.status_code == 400 and cause in response.json()["detail"]


def test_an_answer_lists_so_many_breaks_and_the_csv_has_all(http):
    content = HEADER + b"a,77,7\n" * 10_500
    result = post(http, content, date="2027-04-01").json()
    assert (result["break_count"], len(result["breaks"])) == (10_500, 10_000)
    assert post(http, content, date="2027-04-01", format="csv").text.count("\n") == 1 + 10_500


def test_stalled_uploads_hold_up_only_their_own_token(http):
    content = HEADER + b" " * transfers.LARGE_BYTES
    with ExitStack() as stack:
        stalled = [stack.enter_context(begin(http, HEADER, 2**20)) for _ in range(3)]
        (refused,), _, _ = select.select(stalled, [], [], 60)
        assert refused.recv(12).endswith(b"503")
        assert "2 large uploads" in post(http, content, "MM1").text
        assert post(http, content).status_code == 200
    until(lambda: post(http, content, "MM1").status_code == 200, "the uploads to be let go")


def test_unread_answers_hold_up_only_their_own_token(http):
    """Each is larger than a socket's buffers."""
    content = gzip.compress(
        b"Account," + HEADER + b"%b,%b,77,7\n" % (b"a" * 200, b"c" * 200) * 15_000
    )
    with ExitStack() as stack:
        for _ in range(transfers.DOWNLOADS_MAX):
            assert stack.enter_context(begin(http, content, len(content))).recv(12).endswith(b"200")
        refused = post(http, content, "MM1")
        assert refused.status_code == 503 and "4 large downloads" in refused.text
        assert post(http, content).status_code == 200
    until(lambda: post(http, content, "MM1").status_code == 200, "the answers to be let go")


def test_a_caller_who_stalls_is_given_up(monkeypatch):
    monkeypatch.setattr(transfers, "STALL_S", 0.01)
    steps = []

    async def never(*_):
        await asyncio.Event().wait()

    async def route(scope, receive, send):
        with pytest.raises(transfers.Stalled):
            await receive()
        steps.append("refused")
        await send({"type": "http.response.body", "body": b"x"})
        steps.append("sent")

    asyncio.run(transfers.Transfers(route)({"type": "http", "headers": []}, never, never))
    assert steps == ["refused"]
