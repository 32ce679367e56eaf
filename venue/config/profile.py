"""A profile: how one client's FIX differs from its dialect. `venue.fix.edge` applies it."""

import re
import tomllib
from os.path import expanduser, isfile
from pathlib import Path
from typing import Annotated, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from venue.bundled_files import bundled
from venue.config.problems import cause, refusal, suggestion
from venue.errors import VenueError
from venue.files.cells import shown
from venue.files.text import plain_lines
from venue.model.codes import Code
from venue.model.envelope_tags import ENVELOPE_TAGS
from venue.model.wire import DATA_AFTER

#: The header, the trailer and the credentials, which the gate reads before any profile.
_OF_THE_SESSION = {8, 9, 10, 34, 35, 43, 49, 52, 56, 97, 122, 553, 554, 925, 1128, *ENVELOPE_TAGS}
_DATA = {int(tag) for pair in DATA_AFTER.items() for tag in pair}


def _tag(value: object) -> int:
    if not re.fullmatch("[1-9][0-9]{0,8}", str(value)):
        raise ValueError(f"must be a tag's number, not {shown(value)}")
    return int(str(value))


def _of_a_body(tag: int) -> int:
    if tag in _OF_THE_SESSION or tag in _DATA:
        raise ValueError(f"cannot be {tag}, which is a session's field or a data field")
    return tag


def _value(value: object) -> str:
    if type(value) not in (str, int) or not re.fullmatch("[^\x00-\x1f\x7f]+", str(value)):
        raise ValueError(f"must be one line of text in quotes, not {shown(value)}")
    return str(value)


def _code(code: str) -> str:
    if code not in Code.__members__:
        raise ValueError(f"is not one of the venue's codes{suggestion(code, Code.__members__)}")
    return code


Tag = Annotated[int, BeforeValidator(_tag)]
BodyTag = Annotated[Tag, AfterValidator(_of_a_body)]
Value = Annotated[str, BeforeValidator(_value)]


class Meaning(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    #: The venue's tag. By default it is the client's own.
    means: BodyTag | None = None
    #: The venue's value for each of the client's. Of two that mean the same, the first goes back.
    values: dict[Value, Value] = {}


class Profile(BaseModel):
    """It is stored whole with the sessions, so a replay reads messages as they were read."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    path: str
    echo: tuple[BodyTag, ...] = ()
    #: By MsgType, in the client's own tags.
    required: dict[str, tuple[Tag, ...]] = {}
    tags: dict[BodyTag, Meaning] = {}
    #: By the venue's code, the fields that its rejects are to have.
    rejects: dict[Annotated[str, AfterValidator(_code)], dict[BodyTag, Value]] = {}

    def __str__(self) -> str:
        return self.path

    @model_validator(mode="after")
    def _one_tag_for_each(self) -> Self:
        first: dict[int, int] = {}
        for tag, meaning in self.tags.items():
            means = meaning.means or tag
            if first.setdefault(means, tag) != tag:
                raise ValueError(f"tags.{first[means]} and tags.{tag} both mean {means}")
        return self


def read_profile(name: str, folder: Path) -> Profile:
    """`name` is a file's, or else one of the examples'."""
    examples = {path.stem: path for path in sorted(bundled("profiles").glob("*.toml"))}
    path = (folder / expanduser(name)).absolute()
    if not isfile(path):
        if name.lower() not in examples:
            raise VenueError(f"{path} is missing, and the examples are {' and '.join(examples)}")
        path = examples[name.lower()]
    try:
        table = tomllib.loads("".join(plain_lines(path)))
        if "path" in table:
            raise VenueError(f"{path}: unknown key 'path'")
        return Profile.model_validate(table | {"path": str(path)})
    except tomllib.TOMLDecodeError as error:
        raise VenueError(f"{path}: {error}") from None
    except RecursionError:
        raise VenueError(f"{path}: its lists or tables are nested too deeply") from None
    except ValidationError as error:
        raise refusal([f"{path}: {_problem(finding)}" for finding in error.errors()]) from None


def _problem(finding: ErrorDetails) -> str:
    keys = [key for key in finding["loc"] if isinstance(key, str) and key != "[key]"]
    if finding["type"] != "extra_forbidden":
        return f"{'.'.join(keys)} {cause(finding)}".strip()
    *table, key = keys
    if not table:
        return f"unknown key {shown(key)}; the keys are echo, required, tags and rejects"
    advice = "its keys are means and values, and echo and required go above the first [heading]"
    return f"unknown key {shown(key)} in [{'.'.join(table)}]; {advice}"
