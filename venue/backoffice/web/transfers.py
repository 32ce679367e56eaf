"""Keeps a caller who is slow to send or to read from holding the venue's disk and memory."""

import asyncio
from collections import Counter

from fastapi.responses import JSONResponse
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from venue.backoffice.errors import Refusal, Unavailable

#: A request or an answer of this size is a transfer. Each token may have a few at once.
LARGE_BYTES = 256 * 1024
UPLOADS_MAX, DOWNLOADS_MAX = 2, 4
STALL_S = 30
#: The server buffers whatever it is given, and waits only before it takes more.
_PIECE_BYTES = 64 * 1024


class Stalled(Refusal):
    status = 408


class _Abandoned(Exception):
    """Ends the route, whose answer is not to be sent."""


class Transfers:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._running: Counter[tuple[object, str]] = Counter()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        state, held = scope.setdefault("state", {}), set[tuple[object, str]]()
        is_large = int(Headers(scope=scope).get("content-length", 0)) >= LARGE_BYTES
        is_received, start = False, list[Message]()

        def take_turn(what: str, most: int) -> None:
            if (key := (state.get("viewer"), what)) not in held:
                if self._running[key] >= most:
                    raise Unavailable(f"this token has {most} large {what} under way; try again")
                held.add(key)
                self._running[key] += 1

        async def receive_in_time() -> Message:
            nonlocal is_received
            if is_large:
                take_turn("uploads", UPLOADS_MAX)
            try:
                message = await asyncio.wait_for(receive(), None if is_received else STALL_S)
            except TimeoutError:
                raise Stalled(f"nothing more of the request came for {STALL_S} seconds") from None
            is_received = not message.get("more_body")
            return message

        async def send_in_time(message: Message) -> None:
            if message["type"] == "http.response.start":
                return start.append(message)
            body = message.get("body", b"")
            try:
                if start and len(body) >= LARGE_BYTES:
                    take_turn("downloads", DOWNLOADS_MAX)
                if start:
                    await send(start.pop())
                for at in range(0, len(body) or 1, _PIECE_BYTES):
                    more = message.get("more_body", False) or at + _PIECE_BYTES < len(body)
                    piece = {"body": body[at : at + _PIECE_BYTES], "more_body": more}
                    async with asyncio.timeout(STALL_S):
                        await send({**message, **piece})
            except Unavailable as busy:
                refusal = JSONResponse({"detail": str(busy)}, busy.status, {"Retry-After": "2"})
                await refusal(scope, receive, send)
                raise _Abandoned from None
            except TimeoutError:
                raise _Abandoned from None

        try:
            return await self._app(scope, receive_in_time, send_in_time)
        except _Abandoned:
            return None
        finally:
            self._running -= Counter(held)
