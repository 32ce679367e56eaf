"""The [[reactions]] of venue.toml. `venue.operations.reaction` reads their wording."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from venue.config.values import Name, Whole


class ReactionTable(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    session: Name
    when: Annotated[str, Field(max_length=1024)] = ""
    do: Annotated[str, Field(max_length=1024)]
    count: Annotated[Whole, Field(ge=1)] | None = None
