"""New settings, with no restart."""

from venue.operations.arguments import FLAG, Argument
from venue.operations.call import Call
from venue.operations.operation import operation


@operation(
    "reload",
    Argument("cancel_unlisted", FLAG, "Cancel unlisted orders", "false by default"),
    card="Reload the settings",
    wait_s=60.0,
)
async def reload(call: Call, cancel_unlisted: bool = False) -> str:
    """Takes up the edited settings files, with nobody disconnected. A bad file changes nothing."""
    return await call.primary.reloader.reload(f"operator {call.operator}", cancel_unlisted)
