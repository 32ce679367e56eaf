"""Connections with no token cannot keep out those that have one."""

import asyncio
import socket
import ssl
import subprocess
import threading
from contextlib import ExitStack, contextmanager

import httpx
import uvicorn
from starlette.responses import Response

from tests.backoffice.office import TOKENS, items, reach, spawned, write_settings
from tests.support.caps import capped
from venue.backoffice.web import callers

STALLED_POST = b"POST /sign-in HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n"
STALLED_POST += b"Content-Type: application/x-www-form-urlencoded\r\n\r\ntoken="


def call(stack, port, first_words=b""):
    caller = stack.enter_context(socket.create_connection(("127.0.0.1", port), 30))
    caller.sendall(first_words)
    return caller


def test_a_crowd_of_silent_or_stalled_callers_keeps_nobody_out(tmp_path, days_url, capfd):
    write_settings(tmp_path, TOKENS)
    with spawned(tmp_path, days_url) as process, reach(process.port) as operator:
        for first_words in (STALLED_POST, b"GET /hea", b""):
            with ExitStack() as stack, capped(process.pid):
                crowd = [call(stack, process.port, first_words) for _ in range(520)]
                assert "problem" in operator.get("/health").json()
                assert items(operator, "trades")
                if first_words != STALLED_POST:
                    assert b"too many connections" in crowd[0].recv(999)
    assert "Traceback" not in capfd.readouterr().err


@contextmanager
def small_server(monkeypatch, app, wait_s=10, **options):
    """It has room for two."""
    monkeypatch.setattr(callers, "CONNECTIONS_MAX", 2)
    monkeypatch.setattr(callers, "REQUEST_WAIT_S", wait_s)
    server = uvicorn.Server(uvicorn.Config(app, lifespan="off", log_config=None, **options))
    with socket.create_server(("127.0.0.1", 0)) as listener, ExitStack() as stack:
        thread = threading.Thread(
            target=asyncio.run, args=[callers.Callers(server).serve(listener)]
        )
        thread.start()
        stack.callback(thread.join)
        stack.callback(setattr, server, "should_exit", True)
        yield stack, listener.getsockname()[1]


def test_a_request_in_hand_is_kept_and_one_that_never_comes_is_timed_out(monkeypatch):
    begun, go_on = threading.Event(), threading.Event()

    async def slow(scope, receive, send):
        begun.set()
        await asyncio.to_thread(go_on.wait, 30)
        await Response()(scope, receive, send)

    with small_server(monkeypatch, slow, wait_s=0.5) as (stack, port):
        served = call(stack, port, b"GET / HTTP/1.1\r\nHost: x\r\n\r\n")
        begun.wait(30)
        older, newer = call(stack, port), call(stack, port, b"GET / HT")

        assert older.recv(999).startswith(b"HTTP/1.1 503 ")
        assert newer.recv(999).startswith(b"HTTP/1.1 408 ")
        go_on.set()
        assert served.recv(999).startswith(b"HTTP/1.1 200 ")


def test_a_caller_that_came_before_the_server_began_is_answered_without_delay():
    server = uvicorn.Server(uvicorn.Config(Response(), lifespan="off", log_config=None))
    served = callers.Callers(server)
    with socket.create_server(("127.0.0.1", 0)) as listener, ExitStack() as stack:
        early = call(stack, listener.getsockname()[1], b"GET / HTTP/1.1\r\nHost: x\r\n\r\n")
        thread = threading.Thread(target=asyncio.run, args=[served.serve(listener)])
        thread.start()
        stack.callback(thread.join)
        stack.callback(setattr, server, "should_exit", True)

        assert early.recv(999).startswith(b"HTTP/1.1 200 ")
        (accepted,) = (it.transport.get_extra_info("socket") for it in served.open)
        assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_a_connection_counts_before_its_tls_handshake(monkeypatch, tmp_path):
    request = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out crt -subj /CN=venue"
    request += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(request.split(), cwd=tmp_path, check=True, capture_output=True)
    files = {"ssl_certfile": tmp_path / "crt", "ssl_keyfile": tmp_path / "key"}
    trust = ssl.create_default_context(cafile=tmp_path / "crt")

    with small_server(monkeypatch, Response(), wait_s=60, **files) as (stack, port):
        older, _ = call(stack, port), call(stack, port)

        assert httpx.get(f"https://127.0.0.1:{port}", verify=trust, timeout=30).is_success
        assert older.recv(999) == b""
