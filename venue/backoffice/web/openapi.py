"""Describes a list to OpenAPI from its own filters and columns, so that the two cannot differ."""

from collections.abc import Iterable
from typing import Any

from venue.backoffice.queries.filters import FILTERS
from venue.backoffice.queries.listing import Listing
from venue.backoffice.queries.values import Kind, kinds_of
from venue.backoffice.queries.viewer import LOCAL_OPERATOR
from venue.backoffice.web.visit import PAGE_SIZE, PAGE_SIZE_MAX

Schema = dict[str, Any]

_SCHEMAS: dict[Kind, Schema] = {
    "id": {"type": ["string", "null"], "format": "id"},
    "price": {"type": ["string", "null"], "format": "decimal"},
    "count": {"type": ["integer", "null"]},
    "flag": {"type": ["boolean", "null"]},
    "time": {"type": ["string", "null"], "format": "date-time"},
    "date": {"type": ["string", "null"], "format": "date"},
    "levels": {"type": ["array"], "items": {"type": "object"}},
    "text": {"type": ["string", "null"]},
}


def parameter(name: str, description: str, choices: Iterable[str] = ()) -> Schema:
    schema = {"type": "string"} | ({"enum": list(choices)} if choices else {})
    return {"name": name, "in": "query", "description": description, "schema": schema}


def filter_parameters(names: Iterable[str]) -> list[Schema]:
    return [parameter(name, FILTERS[name].help, FILTERS[name].choices) for name in names]


AFTER = parameter("after", "The `next` of the page before")
_PAGING = [
    parameter("limit", f"Rows in a page: {PAGE_SIZE} by default, {PAGE_SIZE_MAX} at most"),
    AFTER,
    parameter("sort", "The order of the rows; oldest first by default", ("oldest", "newest")),
    parameter("format", "csv streams every row, whatever the limit", ("json", "csv")),
]


def describe(listing: Listing) -> Schema:
    kinds = kinds_of(listing.query(LOCAL_OPERATOR))
    row = {"type": "object", "properties": {name: _SCHEMAS[kind] for name, kind in kinds.items()}}
    page = {"items": {"type": "array", "items": row}, "next": _SCHEMAS["text"]}
    page["notice"] = {"type": "string", "description": "Only if the member is unknown"}
    content = {
        "application/json": {"schema": {"type": "object", "properties": page}},
        "text/csv": {"schema": {"type": "string"}},
    }
    return {
        "parameters": filter_parameters(listing.filter_names) + _PAGING,
        "responses": {
            "200": {"description": "A page; `next` is null on the last", "content": content},
            "400": {"description": "A bad filter, which `filter` names and `detail` explains"},
        },
    }
