"""Operations on the market as a whole, its series and its trades."""

from venue.model import commands
from venue.model.away import AwayConditions
from venue.operations.arguments import STOCK, SYMBOL, TRADE_ID, Argument, target, whole
from venue.operations.call import Call
from venue.operations.operation import operation
from venue.store.reading.busts import load_bust
from venue.store.requests import partition_of_trade

_SYMBOL = target(SYMBOL, "Series or stock")
_STOCK = target(STOCK, "Stock")
_HOURS = "Open or close the market"
_USUAL = AwayConditions()


@operation("halt", _SYMBOL, card="Halt or resume", confirm="Halt {target}?")
def halt(call: Call, target: str) -> None:
    """Halts a series, or a stock's whole class. A halt removes quotes and ends auctions."""
    call.run(commands.SetHalt(target, True))


@operation("resume", _SYMBOL, card="Halt or resume")
def resume(call: Call, target: str) -> None:
    """Ends a halt."""
    call.run(commands.SetHalt(target, False))


@operation("close", card=_HOURS, confirm="Close the whole market?")
def close(call: Call) -> None:
    """Closes every partition. The close expires day orders and quotes."""
    call.run(commands.CloseMarket())


@operation("pre_open", card=_HOURS, button="Pre-open", confirm="Stop all trading until the open?")
def pre_open(call: Call) -> None:
    """Takes orders and quotes, and trades nothing until the open. It needs an opening auction."""
    call.run(commands.PreOpen())


@operation("open", card=_HOURS)
def open_market(call: Call) -> None:
    """Opens every partition."""
    call.run(commands.OpenMarket())


@operation(
    "bust",
    target(TRADE_ID, "Trade ID"),
    card="Bust a trade",
    confirm="Bust trade {target}? This cannot be undone.",
    needs_reason="a bust needs one, and both sides are sent it",
    where=lambda connection, values: partition_of_trade(connection, str(values["target"])),
)
def bust(call: Call, target: int) -> str:
    """Breaks every leg of a trade, and tells both sides and drop copy. The record stays."""
    command = call.read(lambda it: load_bust(it, target, call.operator, call.reason))
    call.run(command)
    return f"busted trade {', '.join(map(str, command.trade_ids))}"


@operation("nos_refuse", _STOCK, card="NOS", button="Refuse", confirm="Make NOS refuse {target}?")
def nos_refuse(call: Call, target: str) -> None:
    """Makes NOS refuse a stock, so that no order with that stock leg trades."""
    call.run(commands.SetNosRefusal(target, True))


@operation("nos_accept", _STOCK, card="NOS", button="Accept")
def nos_accept(call: Call, target: str) -> None:
    """Makes NOS accept the stock again."""
    call.run(commands.SetNosRefusal(target, False))


@operation(
    "away_exchange",
    Argument("delay_ms", whole(0, 60_000), "Delay in ms", f"{_USUAL.delay_ms} by default"),
    Argument("fill_percent", whole(0, 100), "Percent filled", f"{_USUAL.fill_percent} by default"),
    test_control=True,
    card="Away exchanges",
    button="Set",
)
def away_exchange(
    call: Call, delay_ms: int = _USUAL.delay_ms, fill_percent: int = _USUAL.fill_percent
) -> str:
    """Makes the away exchanges answer routed orders slowly, fill them in part, or at 0 percent
    refuse them. With no arguments, they behave again."""
    call.run(commands.SetAwayConditions(AwayConditions(delay_ms, fill_percent)))
    return f"away exchanges answer in {delay_ms} ms and fill {fill_percent}%"
