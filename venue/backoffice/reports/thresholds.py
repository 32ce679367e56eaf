"""The `[surveillance]` table of venue.toml: how much of each pattern raises an alert."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

_Count = Annotated[int, Field(ge=1, le=1_000_000)]


class Thresholds(BaseModel):
    """Every count is one member's, over `window_days`. Reaching it raises the alert."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)

    #: Calendar days, ending with the day of the alert.
    window_days: Annotated[int, Field(ge=1, le=366)] = 7
    own_responses: _Count = 1
    oversize_responses: _Count = 3
    early_ends: _Count = 3
    split_orders: _Count = 1
    #: An order is taken as split at this many PIXLs, each begun within the gap of the last.
    split_pieces: Annotated[int, Field(ge=2, le=1_000_000)] = 3
    split_gap_seconds: Annotated[int, Field(ge=1, le=86_400)] = 10
    customer_crosses: _Count = 3
    cola_auctions: _Count = 5
    #: The least share of the COLAs it joined that must hold its same-side or far-off interest.
    cola_percent: Annotated[int, Field(ge=0, le=100)] = 50
    cola_far_cents: _Count = 25
    unexposed_trades: _Count = 1
    #: How long one of the two orders must have rested.
    exposure_ms: _Count = 1000
    late_halts: _Count = 1
