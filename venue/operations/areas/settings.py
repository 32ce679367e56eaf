"""New settings, with no restart."""

from typing import Annotated

from venue.operations.arguments import label
from venue.operations.call import Call
from venue.operations.operation import operation


@operation(card="Reload the settings", wait_s=60.0)
async def reload(
    call: Call,
    cancel_unlisted: Annotated[bool, label("Cancel unlisted orders", "false by default")] = False,
) -> str:
    """Takes up the edited settings files, with nobody disconnected. A bad file changes nothing."""
    return await call.primary.reloader.reload(f"operator {call.operator}", cancel_unlisted)
