"""Signing in to the console with a token, and out again."""

import re

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from venue.backoffice.errors import NotSignedIn
from venue.backoffice.web.asking import Form
from venue.backoffice.web.rendering import render
from venue.backoffice.web.visit import cookie_name, office_of

router = APIRouter()

# A browser reads //host and /\host as another site.
_PAGE_OF_OURS = re.compile(r"/(?![/\\])[!-~]*")


@router.get("/sign-in")
async def form(request: Request) -> Response:
    if office_of(request).access.is_open:
        return RedirectResponse("/", 303)
    return render(request, "sign_in.html", back=request.query_params.get("next", "/"))


@router.post("/sign-in")
async def sign_in(request: Request, form: Form) -> Response:
    back = form.given.get("next", "/")
    try:
        cookie = office_of(request).access.sign_in(form.given.get("token", ""))
    except NotSignedIn as refusal:
        return render(request, "sign_in.html", refusal.status, back=back, problem=str(refusal))
    response = RedirectResponse(back if _PAGE_OF_OURS.fullmatch(back) else "/", 303)
    secure = request.url.scheme == "https"
    response.set_cookie(cookie_name(request), cookie, httponly=True, samesite="lax", secure=secure)
    return response


@router.post("/sign-out")
async def sign_out(request: Request) -> Response:
    office_of(request).access.sign_out(request.cookies.get(cookie_name(request), ""))
    response = RedirectResponse("/sign-in", 303)
    response.delete_cookie(cookie_name(request))
    return response
