"""Operations on a member."""

from venue.model import commands
from venue.model.events import Cancelled, Event, QuoteRemoved
from venue.operations.answer import Unchanged
from venue.operations.arguments import MemberName
from venue.operations.call import Call
from venue.operations.operation import operation


@operation(
    card="Cancel a member's orders",
    button="Cancel all",
    confirm="Cancel all orders and quotes of {target}?",
)
def cancel_member(call: Call, target: MemberName) -> str:
    """Cancels a member's orders and quotes, on every session."""
    call.check_member(target)
    if not (events := call.run(commands.MassCancel(target, by_operator=True))):
        raise Unchanged(f"{target} has no order or quote that can be cancelled")
    return _cancelled(call, target, events)


@operation(
    card="Kill switch",
    button="Block",
    confirm="Cancel all that {target} has, and reject whatever it sends?",
)
def block_member(call: Call, target: MemberName) -> str:
    """Cancels a member's orders and quotes, and rejects its new ones until it is unblocked."""
    call.check_member(target)
    if call.sequencer.engine.member(target).blocked:
        raise Unchanged(f"{target} is blocked already")
    events = call.run(commands.BlockMember(target, True))
    return f"{target} is blocked; {_cancelled(call, target, events)}"


@operation(card="Kill switch", button="Unblock")
def unblock_member(call: Call, target: MemberName) -> str:
    """Lets a blocked member trade again."""
    call.check_member(target)
    if not call.sequencer.engine.member(target).blocked:
        raise Unchanged(f"{target} is not blocked")
    call.run(commands.BlockMember(target, False))
    return f"{target} may trade again"


def _cancelled(call: Call, member: str, events: list[Event]) -> str:
    orders, sides = (sum(isinstance(it, of) for it in events) for of in (Cancelled, QuoteRemoved))
    quotes = f", and sides of quotes: {sides}" if sides else ""
    away = sum(bool(order.routed) for order in call.sequencer.engine.live_orders(member))
    later = f"; to be cancelled when their routed contracts return: {away}" if away else ""
    return f"orders cancelled: {orders}{quotes}{later}"
