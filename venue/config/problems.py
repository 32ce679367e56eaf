"""Says what is wrong with a setting, in an operator's words."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from pydantic_core import ErrorDetails

from venue.errors import VenueError
from venue.files.cells import shown

_PROBLEMS_SHOWN_MAX = 10
_WORDING = {
    "missing": "is required",
    "int_parsing": "must be a whole number",
    "int_type": "must be a whole number",
    "int_from_float": "must be a whole number",
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
    "decimal_parsing": "must be a number such as 12.50",
    "decimal_type": "must be a number such as 12.50",
    "string_type": "must be text in quotes",
    "tuple_type": "must be a list in [brackets]",
    "dict_type": "must be a table, under its own [heading]",
    "model_type": "must be a table, under its own [heading]",
}


def suggestion(word: str, known: Iterable[str]) -> str:
    """`; did you mean X?` if one of the known words is close, else nothing."""
    by_lower = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower, n=1, cutoff=0.65)
    return f"; did you mean {by_lower[close[0]]}?" if close else ""


def cause(error: ErrorDetails) -> str:
    """One of pydantic's findings, as the rest of a sentence that begins with the key."""
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    wording = _WORDING.get(error["type"]) or "must" + error["msg"].partition("should")[2]
    return wording if error["type"] == "missing" else f"{wording}, not {shown(error['input'])}"


def refusal(problems: Sequence[str]) -> VenueError:
    """One error for all that is wrong with a file, so that it can be put right in one go."""
    distinct = list(dict.fromkeys(problems))
    more = len(distinct) - _PROBLEMS_SHOWN_MAX
    lines = distinct[:_PROBLEMS_SHOWN_MAX] + ([f"and {more} more"] if more > 0 else [])
    return VenueError("\n".join(lines))
