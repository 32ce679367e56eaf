"""Operations on a member."""

from venue.model import commands
from venue.model.events import Cancelled, Event
from venue.operations.arguments import MEMBER, target
from venue.operations.call import Call
from venue.operations.operation import operation

_MEMBER = target(MEMBER, "Member")


@operation(
    "cancel_member",
    _MEMBER,
    card="Cancel a member's orders",
    button="Cancel all",
    confirm="Cancel all orders and quotes of {target}?",
)
def cancel_member(call: Call, target: str) -> str:
    """Cancels a member's orders and quotes, on every session."""
    call.check_member(target)
    return _cancelled(call.run(commands.MassCancel(target, by_operator=True)))


@operation(
    "block_member",
    _MEMBER,
    card="Kill switch",
    button="Block",
    confirm="Cancel all that {target} has, and reject whatever it sends?",
)
def block_member(call: Call, target: str) -> str:
    """Cancels a member's orders and quotes, and rejects its new ones until it is unblocked."""
    call.check_member(target)
    return f"{target} is blocked; {_cancelled(call.run(commands.BlockMember(target, True)))}"


@operation("unblock_member", _MEMBER, card="Kill switch", button="Unblock")
def unblock_member(call: Call, target: str) -> None:
    """Lets a blocked member trade again."""
    call.check_member(target)
    call.run(commands.BlockMember(target, False))


def _cancelled(events: list[Event]) -> str:
    return f"orders cancelled: {sum(isinstance(event, Cancelled) for event in events)}"
