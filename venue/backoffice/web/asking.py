"""How every route asks the venue for an operation, and gives its answer."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any
from urllib.parse import parse_qsl, quote

from fastapi import Depends, Header, Request
from fastapi.responses import JSONResponse

from venue.backoffice.errors import BadFilter, Conflict, Refusal
from venue.backoffice.queries.listing import Search
from venue.backoffice.queries.orders import ORDERS
from venue.backoffice.reader import explained, reading
from venue.backoffice.web.visit import Visit
from venue.operations.arguments import BadArgument
from venue.operations.asking import Outcome, ask, ask_again
from venue.store.requests import KeyReused, new_key

_STATUS = {"done": 200, "waiting": 202, "refused": 409, "expired": 503}

IdempotencyKey = Annotated[
    str | None,
    Header(description="However often a request is sent with one key, it is carried out once"),
]


class SentForm:
    """Each form is drawn with a `form_key` of its own. Sent twice it is one request, and changed
    and sent again, as after Back, it is another."""

    def __init__(self, given: dict[str, str]) -> None:
        drawn = given.pop("form_key", None) or new_key()
        self.key = hashlib.sha256(json.dumps([drawn, given]).encode()).hexdigest()[:32]
        self.given = given


async def _form(request: Request) -> SentForm:
    return SentForm(dict(parse_qsl((await request.body()).decode(errors="replace"))))


Form = Annotated[SentForm, Depends(_form)]


def perform(visit: Visit, action: str, given: Mapping[str, object], key: str | None) -> Outcome:
    try:
        with explained():
            return ask(visit.office.primary, visit.viewer.name, action, given, key)
    except BadArgument as error:
        raise BadFilter(error.name, error.problem) from None
    except KeyReused as error:
        raise Conflict(str(error)) from None


def outcome_of(visit: Visit, key: str | None) -> Outcome | None:
    """Only of the viewer's own request."""
    with explained():
        return ask_again(visit.office.primary, visit.viewer.name, key) if key else None


def respond(visit: Visit, outcome: Outcome, *, with_order: bool = False) -> JSONResponse:
    address = f"/api/requests/{quote(outcome.key, safe='')}"
    body: dict[str, Any] = {"outcome": outcome.outcome, "detail": outcome.detail}
    body |= outcome.fields | {"request": address}
    if with_order and "order_id" in body:
        # It is done, and no trouble in reading the order may make it seem otherwise.
        with suppress(Refusal), reading(visit.office.primary) as connection:
            search = Search(ORDERS, visit.viewer, {"order": int(body["order_id"])})
            body["order"] = search.one(connection, "the order")
    headers = {"Location": address, "Retry-After": "1"} if outcome.outcome == "waiting" else None
    return JSONResponse(body, _STATUS[outcome.outcome], headers)
