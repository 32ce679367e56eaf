"""Saying in advance what happens to a session's orders."""

from typing import Annotated

from pydantic import Field

from venue.errors import VenueError
from venue.operations.answer import Done, Unchanged
from venue.operations.areas.sessions import Partition, session_named, where_session_is
from venue.operations.arguments import Notation, SessionName, label
from venue.operations.call import Call
from venue.operations.operation import operation
from venue.operations.reaction import Reaction, Step, When, parse_steps, parse_when

_Steps = Annotated[
    tuple[Step, ...], Notation("steps", parse_steps, "fill 3; wait 200ms; fill rest", 1024)
]
_When = Annotated[
    When | None,
    Notation("fields as a script has them", parse_when, length_max=1024),
    label(help="any new order by default"),
]


@operation(where=where_session_is, test_control=True, card="React to a session", button="Add")
def react(
    call: Call,
    target: SessionName,
    do: _Steps,
    when: _When = None,
    count: Annotated[int | None, Field(ge=1, le=1_000_000), label(help="always by default")] = None,
    partition: Partition = "",
) -> str:
    """Says what happens to a session's coming orders, cancels or replaces. The steps are reject,
    fill, wait, cancel, bust, adjust and respond. The newest reaction that matches wins."""
    if session_named(call, target).settings.role != "trading":
        raise VenueError(f"{target} is not a trading session, and sends no orders")
    reaction = Reaction(target, when or When(), do, count)
    call.primary.reactor.add(reaction)
    which = f"what matches {when.written}" if when else "new orders"
    return f"{target}: for {which}{f', {count:,} at most' if count else ''}, {reaction.do}"


@operation(test_control=True, button="Clear")
def clear_reactions(
    call: Call, target: Annotated[SessionName | None, label("Session", "all by default")] = None
) -> str:
    """Takes back reactions, and stops any that are under way. Those of venue.toml come back with a
    reload or a reset."""
    if target is not None:
        session_named(call, target)
    if not (cleared := call.primary.reactor.clear(target)):
        raise Unchanged(f"{target or 'the venue'} has no reactions to clear")
    return Done(f"{target or 'the venue'} has no reactions; {cleared:,} cleared", cleared=cleared)
