"""New settings, with no restart."""

from typing import Annotated

from venue.config.changes import NO_CHANGE
from venue.operations.answer import Done
from venue.operations.arguments import label
from venue.operations.call import Call
from venue.operations.operation import operation


@operation(card="Reload the settings", wait_s=60.0)
async def reload(
    call: Call,
    cancel_unlisted: Annotated[bool, label("Cancel unlisted orders", "false by default")] = False,
) -> str:
    """Takes up the edited settings files, with nobody disconnected. A bad file changes nothing."""
    said = await call.primary.reloader.reload(f"operator {call.operator}", cancel_unlisted)
    # Not refused, since a deploy script reloads whether or not it has edited anything.
    return Done(said, unchanged=True) if said == NO_CHANGE else said
