"""Starting a temporary venue afresh."""

from typing import Annotated

from pydantic import Field

from venue.operations.answer import Done
from venue.operations.arguments import label
from venue.operations.call import Call
from venue.operations.operation import operation

_AS_STARTED = "as it was started by default"


@operation(card="Reset a temporary venue", confirm="Delete every order and trade?", wait_s=60.0)
async def reset(
    call: Call,
    simulate: Annotated[bool | None, label("Simulated market", _AS_STARTED)] = None,
    seed: Annotated[int | None, Field(ge=0, le=2**31 - 1), label(help=_AS_STARTED)] = None,
) -> str:
    """Empties a temporary venue, drops every connection, starts every number at 1 and reads the
    settings again. Any other venue refuses."""
    given = {"simulate": simulate, "seed": seed}
    await call.primary.reset(call.request_id, {k: it for k, it in given.items() if it is not None})
    await call.committer.committed()
    trade_date = call.sequencer.engine.day.trade_date
    return Done("the venue is as new", trade_date=trade_date)
