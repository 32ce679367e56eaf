"""The [fees] tables of venue.toml."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from venue.config.problems import suggestion
from venue.model.clearing import FeeKind, FeeSchedule
from venue.model.orders import Capacity

#: The table for whatever a capacity's own leaves out.
DEFAULT = "default"
PAYERS = (*(capacity.value for capacity in Capacity), DEFAULT)

Rate = Annotated[Decimal, Field(gt=-100, lt=100, decimal_places=4)]


def _payer(name: str) -> str:
    if name not in PAYERS:
        hint = suggestion(name, PAYERS) or f"; the tables are {', '.join(PAYERS)}"
        raise ValueError(f"is not a capacity{hint}")
    return name


Payer = Annotated[str, AfterValidator(_payer)]


class FeeTable(BaseModel):
    """Dollars a contract, for each `FeeKind`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    simple_add: Rate | None = None
    simple_remove: Rate | None = None
    complex_add: Rate | None = None
    complex_remove: Rate | None = None
    pixl_order: Rate | None = None
    pixl_initiator: Rate | None = None
    pixl_responder: Rate | None = None
    cross: Rate | None = None
    qcc: Rate | None = None
    opening: Rate | None = None
    routed: Rate | None = None
    #: For every kind that this table does not name.
    other: Rate | None = None


def fee_schedule(tables: Mapping[str, FeeTable]) -> FeeSchedule | None:
    def rate_e4(capacity: Capacity, kind: FeeKind) -> int:
        for table in filter(None, map(tables.get, (capacity.value, DEFAULT))):
            for rate in (getattr(table, kind), table.other):
                if rate is not None:
                    return int(rate.scaleb(4))
        return 0

    if not tables:
        return None
    return {capacity: {kind: rate_e4(capacity, kind) for kind in FeeKind} for capacity in Capacity}
