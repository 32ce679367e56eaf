"""What clearing adds to a command that the engine has run, in that command's own commit."""

from collections.abc import Iterable, Sequence

from venue.clearing.expiry import late_settlements, settlements
from venue.clearing.fees import charge
from venue.engine import Engine
from venue.model.commands import CloseMarket, Command, OpenMarket, PreOpen, Timer
from venue.model.events import Event
from venue.model.state import TradingDay
from venue.store.writing.bulk import Row, Write

_DAY_CHANGES = (CloseMarket, PreOpen, OpenMarket)


def clear(
    engine: Engine, before: TradingDay, command: Command, events: Sequence[Event], now_ns: int
) -> Iterable[tuple[Write, Row]]:
    """Puts the fees on its events, and gives the writes that settle what it let expire."""
    if fees := engine.market.fees:
        charge(fees, events)
    if isinstance(command, _DAY_CHANGES):
        return settlements(engine, before, events, now_ns)
    return late_settlements(engine, events, now_ns) if isinstance(command, Timer) else ()
