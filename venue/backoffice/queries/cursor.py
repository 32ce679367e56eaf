"""The `next` of a page: the key of its last row, in a form that is safe in a URL."""

import base64
import json
from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Any

from sqlalchemy import ColumnElement

from venue.backoffice.errors import BadFilter
from venue.typed import parse_id


def _text(text: str) -> str:
    if 0 in text.encode():
        raise ValueError("PostgreSQL's text has no NUL")
    return text


def _time(text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    if moment.tzinfo is None:
        raise ValueError("a time has a zone")
    return moment


_READ: dict[type, Callable[[str], Any]] = {
    int: parse_id,
    str: _text,
    date: date.fromisoformat,
    datetime: _time,
}


def encode(key: Sequence[Any]) -> str:
    text = json.dumps([str(value) for value in key], separators=(",", ":"))
    return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")


def decode(cursor: str, columns: Sequence[ColumnElement[Any]]) -> tuple[Any, ...]:
    try:
        texts = json.loads(base64.urlsafe_b64decode(cursor + "=="))
        pairs = zip(columns, texts, strict=True)
        return tuple(_READ[column.type.python_type](text) for column, text in pairs)
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise BadFilter("after", "pass back the `next` of a page of this same list") from None
