"""Puts the routes together, behind one guard, and answers each failure in its caller's format."""

import logging
from pathlib import Path
from urllib.parse import urlencode

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from venue.backoffice.errors import BadFilter, NotSignedIn, Refusal, Unavailable
from venue.backoffice.web import (
    api,
    health,
    market_routes,
    operator_routes,
    oversight,
    pages,
    reconciling,
    session_routes,
    sign_in,
    statements,
    ticket,
)
from venue.backoffice.web.access import Access
from venue.backoffice.web.rendering import render
from venue.backoffice.web.transfers import Transfers
from venue.backoffice.web.visit import Office
from venue.errors import VenueError

log = logging.getLogger(__name__)

_HEADERS = [
    (
        b"content-security-policy",
        b"default-src 'self'; style-src 'self' 'unsafe-inline'; base-uri 'none';"
        b" form-action 'self'; frame-ancestors 'none'",
    ),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
]
_FOR_PROGRAMS = ("/api/", "/health", "/metrics", "/openapi.json")
_ADVICE = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "2"}}


def create_app(office: Office) -> FastAPI:
    # FastAPI's own pages of documentation load scripts from the internet, so /docs is ours.
    app = FastAPI(
        title="venue back office",
        description="IDs and prices are strings, quantities are numbers, and times are in UTC.",
        version="1",
        docs_url=None,
        redoc_url=None,
    )
    app.state.office = office
    for router in (
        health.router,
        api.router,
        market_routes.api,
        operator_routes.api,
        oversight.api,
        reconciling.api,
        session_routes.api,
        statements.api,
        ticket.api,
    ):
        app.include_router(router)
    for router in (
        pages.router,
        market_routes.pages,
        operator_routes.pages,
        oversight.pages,
        reconciling.pages,
        session_routes.pages,
        sign_in.router,
        statements.pages,
        ticket.pages,
    ):
        app.include_router(router, include_in_schema=False)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for failure in (VenueError, HTTPException, RequestValidationError):
        app.add_exception_handler(failure, _explain)
    app.add_middleware(Transfers)
    app.add_middleware(_Guard, access=office.access)
    return app


class _Guard:
    """Screens every request, and gives every response the headers that keep text from running."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        caching = b"no-cache" if scope["path"].startswith("/static/") else b"no-store"

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_HEADERS, (b"cache-control", caching)]
            await send(message)

        app = self._app
        try:
            self._access.screen(scope["method"], Headers(scope=scope), scope["path"])
        except Refusal as refusal:
            app = JSONResponse({"detail": str(refusal)}, refusal.status)
        try:
            return await app(scope, receive, send_guarded)
        except ClientDisconnect:
            # Anyone can begin a post and leave, and that is nothing to fill the log with.
            return None
        except RuntimeError as error:
            if not isinstance(error.__cause__, Unavailable):
                raise
            # Too late for a 503. The connection is dropped, so the client knows it has only part.
            log.error("an export was broken off: %s", error.__cause__)
            return None


async def _explain(request: Request, error: Exception) -> Response:
    status, detail = _status_and_detail(error)
    if request.url.path.startswith(_FOR_PROGRAMS):
        named = {"filter": error.name} if isinstance(error, BadFilter) else {}
        return JSONResponse({"detail": detail} | named, status, _ADVICE.get(status))
    if isinstance(error, NotSignedIn):
        page = f"{request.url.path}?{request.url.query}".rstrip("?")
        back = urlencode({"next": page if request.method == "GET" else "/"})
        return RedirectResponse(f"/sign-in?{back}", 303)
    return render(request, "error.html", status, detail=detail)


def _status_and_detail(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return (
            error.status_code,
            "there is no such page" if error.status_code == 404 else error.detail,
        )
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        names = [part for part in first["loc"] if isinstance(part, str)]
        return 400, f"{names[-1]!a}: {first['msg']}"
    return (error.status if isinstance(error, Refusal) else 400), str(error)
