"""Operations on the market as a whole, its series and its trades."""

from typing import Annotated

from pydantic import Field

from venue.errors import VenueError
from venue.model import commands
from venue.model.away import AwayConditions
from venue.model.events import AwayConditionsChanged, DayChanged, HaltChanged, StockChanged
from venue.model.instruments import underlying_of
from venue.operations.answer import Done, Unchanged, if_changed
from venue.operations.arguments import Stock, Symbol, TradeId, label
from venue.operations.call import Call
from venue.operations.operation import operation
from venue.store.reading.busts import load_bust
from venue.store.requests import partition_of_trade

_HOURS = "Open or close the market"
_USUAL = AwayConditions()


@operation(card="Halt or resume", confirm="Halt {target}?")
def halt(call: Call, target: Symbol) -> str:
    """Halts a series, or a stock's whole class. A halt removes quotes and ends auctions."""
    if not call.changes(commands.SetHalt(target, True), HaltChanged):
        raise Unchanged(f"{target} is halted already")
    return f"{target} is halted"


@operation(card="Halt or resume")
def resume(call: Call, target: Symbol) -> str:
    """Ends a halt."""
    stock, halted = underlying_of(target), call.sequencer.engine.halted()
    if target != stock and stock in halted:
        raise VenueError(f"the whole of {stock} is halted; resume {stock} first")
    left = sum(underlying_of(each) == target for each in halted - {target})
    but = f"; series with a halt of their own: {left:,}" if left else ""
    if not call.changes(commands.SetHalt(target, False), HaltChanged):
        raise Unchanged(f"{target} is not halted{but}")
    return f"{target} is no longer halted{but}"


@operation(card=_HOURS, confirm="Close the whole market?")
def close(call: Call) -> str:
    """Closes every partition. The close expires day orders and quotes."""
    return _change_day(call, commands.CloseMarket(), "closed")


@operation(card=_HOURS, button="Pre-open", confirm="Stop all trading until the open?")
def pre_open(call: Call) -> str:
    """Takes orders and quotes, and trades nothing until the open. It needs an opening auction."""
    return _change_day(call, commands.PreOpen(), "in pre-open")


@operation("open", card=_HOURS)
def open_market(call: Call) -> str:
    """Opens every partition."""
    return _change_day(call, commands.OpenMarket(), "open")


def _change_day(call: Call, command: commands.Command, state: str) -> str:
    before = call.sequencer.engine.day.trade_date
    if not call.changes(command, DayChanged):
        raise Unchanged(f"the market is {state} already")
    after = call.sequencer.engine.day.trade_date
    now = "" if after == before else "now "
    return Done(f"the market is {state}, and the trade date is {now}{after}", trade_date=after)


@operation(
    card="Bust a trade",
    confirm="Bust trade {target}? This cannot be undone.",
    needs_reason="a bust needs one, and both sides are sent it",
    where=lambda connection, values: partition_of_trade(connection, str(values["target"])),
)
def bust(call: Call, target: TradeId) -> str:
    """Breaks every leg of a trade, and tells both sides and drop copy. The record stays."""
    command = call.read(lambda it: load_bust(it, target, call.operator, call.reason))
    call.run(command)
    ids = command.trade_ids
    return Done(f"busted trade {', '.join(map(str, ids))}", busted_trade_ids=ids)


@operation(card="NOS", button="Refuse", confirm="Make NOS refuse {target}?")
def nos_refuse(call: Call, target: Stock) -> str:
    """Makes NOS refuse a stock, so that no order with that stock leg trades."""
    if not call.changes(commands.SetNosRefusal(target, True), StockChanged):
        raise Unchanged(f"NOS refuses {target} already")
    return f"NOS refuses {target}"


@operation(card="NOS", button="Accept")
def nos_accept(call: Call, target: Stock) -> str:
    """Makes NOS accept the stock again."""
    if not call.changes(commands.SetNosRefusal(target, False), StockChanged):
        raise Unchanged(f"NOS is not refusing {target}")
    return f"NOS accepts {target} again"


@operation(
    test_control=True,
    card="Away exchanges",
    button="Set",
)
def away_exchange(
    call: Call,
    delay_ms: Annotated[
        int, Field(ge=0, le=60_000), label("Delay in ms", f"{_USUAL.delay_ms} by default")
    ] = _USUAL.delay_ms,
    fill_percent: Annotated[
        int, Field(ge=0, le=100), label("Percent filled", f"{_USUAL.fill_percent} by default")
    ] = _USUAL.fill_percent,
) -> str:
    """Makes the away exchanges answer routed orders slowly, fill them in part, or at 0 percent
    refuse them. With no arguments, they behave again."""
    command = commands.SetAwayConditions(AwayConditions(delay_ms, fill_percent))
    said = f"away exchanges answer in {delay_ms} ms and fill {fill_percent}%"
    return if_changed(call.changes(command, AwayConditionsChanged), said)
