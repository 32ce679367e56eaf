"""A session's messages and the refused logons, in the API and the console."""

from fastapi import APIRouter, Response

from venue.backoffice.queries.filters import parse_value, stored
from venue.backoffice.queries.reactions import standing
from venue.backoffice.queries.session_log import messages, refusals, session_record
from venue.backoffice.queries.values import Row
from venue.backoffice.web.openapi import parameter
from venue.backoffice.web.rendering import render
from venue.backoffice.web.visit import AnyVisit, OperatorsVisit, Visit
from venue.typed import parse_id

api = APIRouter(prefix="/api", tags=["Records"])
pages = APIRouter()

_PARAMETERS = [
    parameter("limit", "How many messages: the last 100 by default"),
    parameter(
        "after", "The `next` of an earlier answer, for what has come since; 0 for the oldest"
    ),
    parameter("before", "A message's `id`, for those before it"),
    parameter("heartbeats", "Whether to show heartbeats and test requests", ("show", "hide")),
    parameter("partition", "By default, the one where the session is logged on"),
]


def _log(visit: Visit, name: str) -> Row:
    visit.filters((), besides=[each["name"] for each in _PARAMETERS])
    name = parse_value("session", name, stored)
    after, before = (_id(visit, bound) for bound in ("after", "before"))
    brief = visit.choice("heartbeats", "show", "hide") == "hide"
    viewer = visit.viewer
    with visit.reading() as connection:
        session = session_record(connection, viewer, name, visit.option("partition"))
        items = messages(
            connection, viewer, session, visit.limit(), after=after, before=before, brief=brief
        )
        refused = refusals(connection, viewer, name)
    following = items[-1]["id"] if items else str(after or 0)
    return {"session": session, "items": items, "next": following, "refused_logons": refused}


def _id(visit: Visit, name: str) -> int | None:
    text = visit.option(name)
    return None if text is None else int(parse_value(name, text, parse_id))


@api.get("/sessions/{name:path}/messages", openapi_extra={"parameters": _PARAMETERS})
def session_messages(visit: AnyVisit, name: str) -> Row:
    """A session's latest messages as `items`, oldest first. Each has a `direction` (in, out, or
    event), the `message` with passwords masked, its decoded `fields`, and a `note` if something
    happened to it. Also the `session` itself, and its `refused_logons`."""
    return _log(visit, name)


@api.get("/refused-logons")
def refused_logons(visit: AnyVisit) -> Row:
    """The latest connections that were turned away, newest first, each with its `cause`."""
    visit.filters(())
    with visit.reading() as connection:
        return {"items": refusals(connection, visit.viewer)}


@api.get("/reactions", openapi_extra={"parameters": [parameter("session", "Only this one's")]})
def reactions(visit: OperatorsVisit) -> Row:
    """The reactions that stand, as `items`, each session's newest first. For operators."""
    session = visit.filters(["session"]).get("session")
    with visit.reading() as connection:
        return {"items": standing(connection, session)}


@pages.get("/sessions/{name:path}")
def session_page(visit: AnyVisit, name: str) -> Response:
    log, shown = _log(visit, name), []
    if visit.viewer.is_operator:
        with visit.reading() as connection:
            found = standing(connection, log["session"]["session"])
        shown = [it for it in found if it["partition"] == log["session"]["partition"]]
    return render(visit.request, "session.html", log=log, limit=visit.limit(), reactions=shown)
