"""Who may come in.

On loopback with no tokens, whoever can connect is an operator. A web page in that person's browser
can connect too, so a foreign Host (DNS rebinding) and a cross-site post are refused. Anywhere
else a request needs a token, or the cookie that signing in with one gave.
"""

import hashlib
import re
import secrets
import time
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from venue.backoffice.errors import Forbidden, NotSignedIn, Refusal
from venue.backoffice.queries.viewer import LOCAL_OPERATOR, Viewer
from venue.config import Token
from venue.config.values import is_loopback

SIGN_IN_S = 12 * 3600
SIGN_INS_PER_TOKEN_MAX = 100
BODY_BYTES_MAX = 16_384
UPLOAD_BYTES_MAX = 256 * 2**20
_TAKE_FILES = ("/reconcile", "/api/reconcile")
_HOST = re.compile(r"(?:\[(?P<v6>[0-9a-f:.]+)\]|(?P<name>[^:]+))(?::[0-9]+)?")


class _SignIn(NamedTuple):
    viewer: Viewer
    expires_at: float


class Access:
    def __init__(self, tokens: Iterable[Token], host: str) -> None:
        self._host = host
        self._viewers: dict[str, Viewer] = {}
        self._sign_ins: dict[str, _SignIn] = {}
        self.admit(tokens)

    def admit(self, tokens: Iterable[Token]) -> None:
        """Replaces the tokens. Whoever signed in with one that has gone is signed out."""
        # Looked up by digest, so the time that a comparison takes says nothing about a token.
        viewers = {token.sha256: Viewer(token.name, token.member) for token in tokens}
        kept = [viewer for digest, viewer in viewers.items() if self._viewers.get(digest) == viewer]
        self._viewers = viewers
        self._sign_ins = {c: it for c, it in self._sign_ins.copy().items() if it.viewer in kept}
        self.is_open = not viewers and is_loopback(self._host)

    def screen(self, method: str, headers: Mapping[str, str], path: str = "") -> None:
        """Refuses what no route should see."""
        host = headers.get("host", "").lower()
        if self.is_open and not _names_loopback(host):
            raise Forbidden("with no tokens configured, the Host must be localhost or 127.0.0.1")
        if method in ("GET", "HEAD"):
            return
        page = headers.get("origin") or headers.get("referer") or f"//{host}"
        origin = page.lower().partition("//")[2].partition("/")[0]
        if origin != host or headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
            raise Forbidden("a page on another site may not post here")
        length = headers.get("content-length", "0")
        most = UPLOAD_BYTES_MAX if path in _TAKE_FILES else BODY_BYTES_MAX
        if "transfer-encoding" in headers or int(length) > most:
            raise Refusal(f"a request needs a Content-Length of at most {most} bytes")

    def identify(self, authorization: str | None, cookie: str | None) -> Viewer:
        if self.is_open:
            return LOCAL_OPERATOR
        scheme, _, token = (authorization or "").partition(" ")
        if scheme.lower() == "bearer":
            return self._holder(token)
        sign_in = self._sign_ins.get(cookie or "")
        if sign_in is None or sign_in.expires_at < time.monotonic():
            raise NotSignedIn("send a token as `Authorization: Bearer TOKEN`, or sign in")
        return sign_in.viewer

    def sign_in(self, token: str) -> str:
        """A cookie that stands for the token, which the browser then need not keep."""
        viewer = self._holder(token)
        earlier = [cookie for cookie, other in self._sign_ins.items() if other.viewer == viewer]
        if len(earlier) >= SIGN_INS_PER_TOKEN_MAX:
            self.sign_out(earlier[0])
        cookie = secrets.token_urlsafe(32)
        self._sign_ins[cookie] = _SignIn(viewer, time.monotonic() + SIGN_IN_S)
        return cookie

    def sign_out(self, cookie: str) -> None:
        self._sign_ins.pop(cookie, None)

    def _holder(self, token: str) -> Viewer:
        viewer = self._viewers.get(hashlib.sha256(token.strip().encode()).hexdigest())
        if viewer is None:
            raise NotSignedIn("that token is not one of this venue's")
        return viewer


def _names_loopback(host: str) -> bool:
    match = _HOST.fullmatch(host)
    name = (match["v6"] or match["name"]) if match else ""
    return name == "localhost" or is_loopback(name)
