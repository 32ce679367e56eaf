"""The console's templates, and what they may call."""

from typing import Any
from urllib.parse import urlencode

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader

from venue.backoffice import wording
from venue.backoffice.queries.filters import FILTERS
from venue.backoffice.queries.totals import position_totals_of
from venue.backoffice.web import links
from venue.backoffice.web.opening_story import left_over
from venue.backoffice.web.visit import office_of
from venue.engine.core.strategy import strategy_legs
from venue.fix.text.explain import explain
from venue.store.requests import new_key

_TEMPLATES = Environment(
    loader=PackageLoader("venue.backoffice.web"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
    finalize=lambda value: "" if value is None else value,
)
_TEMPLATES.filters.update(
    words=wording.words,
    instrument=wording.instrument,
    leg_lines=wording.leg_lines,
    clock=wording.clock,
    day_and_clock=wording.day_and_clock,
    thousands=wording.thousands,
    day=wording.day,
    left_over=left_over,
    dollars=wording.dollars,
    duration=wording.duration,
    step_in_words=wording.step_in_words,
    book_strategy=lambda name: wording.strategy_text(strategy_legs(name)),
    symbol_url=links.symbol_url,
    strategy_url=links.strategy_url,
    explain=explain,
    position_totals=position_totals_of,
)
_TEMPLATES.globals.update(FILTERS=FILTERS, form_key=new_key)


def changed_url(request: Request, /, **changes: str | None) -> str:
    """This page with some parameters changed or removed. Unless told otherwise, from its start."""
    parameters = {**request.query_params, "after": None, **changes}
    query = urlencode({name: value for name, value in parameters.items() if value})
    return f"{request.url.path}?{query}" if query else request.url.path


def render(request: Request, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    office = office_of(request)
    html = _TEMPLATES.get_template(template).render(
        context,
        path=request.url.path,
        given={name: text for name, text in request.query_params.items() if text},
        url=lambda **changes: changed_url(request, **changes),
        viewer=getattr(request.state, "viewer", None),
        is_open=office.access.is_open,
        feed=office.feed,
        status=status,
    )
    return HTMLResponse(html, status)
