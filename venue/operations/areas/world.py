"""What a feed would say, and the simulated market."""

import re
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated

from sqlalchemy import select

from venue.errors import VenueError
from venue.model.away import UNNAMED_MARKET, AwayQuote
from venue.model.commands import AwayMarket, StockUpdate
from venue.model.dates import NEW_YORK
from venue.model.events import AwayChanged, StockChanged
from venue.model.orders import Side
from venue.model.prices import Bbo, format_cents, format_e4
from venue.model.scenes import RATE_MAX, RATE_MIN, Scene, parse_speed
from venue.operations.answer import Done, Unchanged, if_changed
from venue.operations.arguments import (
    Argument,
    Notation,
    PriceE4,
    Quantity,
    Stock,
    Symbol,
    label,
    parse_price,
)
from venue.operations.call import Call
from venue.operations.operation import operation
from venue.store.tables import price_sources
from venue.typed import parse_moment

if TYPE_CHECKING:
    from venue.sim import Simulator

_SIZE = Argument("size", Quantity)
_QUOTE = re.compile(r"(?P<price>[^x@ ]+) *(?:x *(?P<size>[^@ ]+))? *(?:@ *(?P<market>.+))?", re.I)
_SIMULATION = "Pause the simulated market"

#: A price, with its size and its exchange where they were given.
_Level = tuple[int, int | None, str | None]


def _exchange(text: str) -> str:
    if not re.fullmatch("[A-Z0-9]{1,8}", text.upper()):
        raise ValueError(f"{text!r} is not an exchange's code, such as XCBO")
    return text.upper()


def _levels(text: str) -> list[_Level]:
    levels: list[_Level] = []
    for part in text.split(","):
        if (found := _QUOTE.fullmatch(part.strip())) is None:
            raise ValueError(f"{part.strip()!r} is not a price; write 1.05, or 1.05x10@XCBO")
        size, market = found["size"], found["market"]
        if price_cents := parse_price(found["price"]):
            parsed = _SIZE.parse(size) if size else None, _exchange(market) if market else None
            levels.append((price_cents, *parsed))
    return levels


def _time(text: str) -> str:
    if parse_moment(text) is None:
        raise ValueError(f"{text!r} is not a time; write 09:31:00, or 2026-03-02 09:31:00")
    return text


_Time = Annotated[str, Notation("a time of the file's day", _time, "09:31:00"), label("Time")]
_Levels = Annotated[
    list[_Level],
    Notation("prices, such as 1.05 or 1.05x10@XCBO,1.06x5@XISX", _levels, "1.05x10@XCBO"),
]
_Exchange = Annotated[str, Notation("an exchange's code", _exchange)]
_Rate = Annotated[Decimal, Notation("a number, or max", parse_speed, "5")]


def _is_anothers(call: Call, symbol: str) -> bool:
    """A feed's or the simulator's market becomes the operator's, even at the same prices."""
    query = select(price_sources.c.source).where(price_sources.c.symbol == symbol)
    source = call.read(lambda connection: connection.scalar(query))
    return source is not None and not source.startswith("operator ")


@operation(
    test_control=True,
    card="A stock's prices",
    button="Set",
)
def set_stock(
    call: Call,
    target: Stock,
    bid: Annotated[PriceE4 | None, label(help="0 for none")] = None,
    offer: Annotated[PriceE4 | None, label(help="0 for none")] = None,
    last: Annotated[PriceE4 | None, label("Last trade")] = None,
    previous_close: PriceE4 | None = None,
) -> str:
    """Sets a stock's prices, as a feed would. What is left out stays as it is."""
    engine = call.sequencer.engine
    if (bid, offer, last, previous_close) == (None,) * 4:
        raise VenueError("give a bid, an offer, a last or a previous_close")
    if last is not None and not engine.day.is_open:
        raise VenueError("the market is not open, so there can be no last trade")
    old = engine.stock(target).nbbo_e4
    nbbo = Bbo(old.bid if bid is None else bid, old.offer if offer is None else offer)
    # A trade or a close alone must not make another source's NBBO the operator's.
    given = None if bid is None and offer is None else nbbo
    takes_over = bool(given or call.primary.simulator) and _is_anothers(call, target)
    update = StockUpdate(target, given, () if last is None else (last,), previous_close)
    has_changed = call.changes(update, StockChanged) or takes_over
    stock = call.sequencer.engine.stock(target)
    prices = (*stock.nbbo_e4, stock.last_e4, stock.previous_close_e4)
    said = "{} is {} to {}, last {}, previous close {}".format(
        target, *(format_e4(each) if each else "none" for each in prices)
    )
    return if_changed(has_changed, said + (", under Rule 201" if stock.restricted else ""))


@operation(
    test_control=True,
    card="An away market",
    button="Set",
)
def set_away(
    call: Call,
    target: Annotated[Symbol, label("Series")],
    bid: Annotated[_Levels | None, label("Bids")] = None,
    offer: Annotated[_Levels | None, label("Offers")] = None,
    size: Annotated[Quantity | None, label(help="for a price with none")] = None,
    exchange: Annotated[_Exchange, label(help="for a price with none")] = UNNAMED_MARKET,
) -> str:
    """Replaces both sides of a series' away market, as a feed would. One left out is empty."""
    quotes = tuple(
        AwayQuote(side, price_cents, own_size or size, market or exchange)
        for side, levels in ((Side.BUY, bid), (Side.SELL, offer))
        for price_cents, own_size, market in levels or ()
    )
    bbo = Bbo(
        max((level[0] for level in bid or ()), default=None),
        min((level[0] for level in offer or ()), default=None),
    )
    takes_over = _is_anothers(call, target)
    has_changed = call.changes(AwayMarket(target, bbo, quotes=quotes), AwayChanged) or takes_over
    prices = " to ".join(format_cents(it) if it else "none" for it in bbo)
    return if_changed(has_changed, f"the away market is {prices}")


@operation(test_control=True, card="Rule 201", button="Trip")
def trip_rule_201(call: Call, target: Stock) -> str:
    """Restricts short sales for today and the next trading day, as the listing market would."""
    engine = call.sequencer.engine
    if engine.day.trade_date is None:
        raise VenueError("no trading day has begun yet")
    if engine.stock(target).triggered_on not in (None, engine.day.trade_date):
        # Word of a restriction that stands would only confirm it, and not add a day.
        call.run(StockUpdate(target, restricted=False))
    has_changed = call.changes(StockUpdate(target, restricted=True), StockChanged)
    return if_changed(has_changed, f"{target} is under Rule 201")


@operation(test_control=True, card="Rule 201", button="Lift")
def lift_rule_201(call: Call, target: Stock) -> str:
    """Lifts the restriction."""
    if not call.sequencer.engine.stock(target).restricted:
        raise Unchanged(f"{target} is not under Rule 201")
    call.run(StockUpdate(target, restricted=False))
    return f"{target} is no longer under Rule 201"


def _simulator(call: Call) -> "Simulator":
    if call.primary.simulator is None:
        raise VenueError("there is no simulated market; start the venue with --simulate")
    return call.primary.simulator


@operation(test_control=True, card=_SIMULATION, button="Pause")
def pause_simulator(call: Call) -> str:
    """Freezes the simulated market. Its quotes stay, and it answers no auction."""
    return if_changed(_simulator(call).pause(), "the simulated market is paused")


@operation(test_control=True, card=_SIMULATION, button="Resume")
def resume_simulator(call: Call) -> str:
    """Lets it go on, also in classes whose prices a feed or an operator has set."""
    return if_changed(_simulator(call).resume(), "the simulated market is running")


@operation(test_control=True, card="The simulated market's rate", button="Set")
def simulator_rate(call: Call, rate: _Rate) -> str:
    """Multiplies the simulated market's activity, by 0.1 to 20. At 1 it sends about one order a
    second. For a recorded day it is any speed, with 0 to wait, or max."""
    simulator = _simulator(call)
    if not simulator.playback and not RATE_MIN <= rate <= RATE_MAX:
        raise VenueError(f"rate: give a number from {RATE_MIN} to {RATE_MAX}")
    pace = f"{rate} times its usual rate" if rate.is_finite() else "full speed"
    return if_changed(simulator.set_rate(rate), f"the simulated market runs at {pace}")


@operation(
    test_control=True, card="Play a recorded day", button="Play", wait_s=600.0, gives_way=True
)
async def play_until(call: Call, target: _Time) -> str:
    """Plays the file at full speed, up to and including this time, and then goes on as before."""
    simulator, today = call.primary.simulator, call.sequencer.engine.day.trade_date
    if simulator is None or (playback := simulator.playback) is None:
        raise VenueError("no file is playing; start the venue with --temporary --play FILE")
    moment = parse_moment(target)
    assert moment is not None
    until = moment.start(today or playback.time.date()).astimezone(NEW_YORK).replace(tzinfo=None)
    await call.primary.simulation.play_until(until)
    played, rows = playback.played, playback.recording.length
    said = f"the file has played to {playback.time}, row {played:,} of {rows:,}"
    today = call.sequencer.engine.day.trade_date
    return Done(said, time=playback.time, rows_played=played, rows=rows, trade_date=today)


@operation(
    "scene",
    test_control=True,
    card="A scene",
    button="Play",
)
def play(
    call: Call,
    scene: Scene,
    target: Annotated[Stock | None, label("Stock", "by default every class")] = None,
) -> str:
    """Makes the simulated market calm or fast, sell off until Rule 201 trips, or halt and resume
    one class after another."""
    if _simulator(call).playback:
        raise VenueError("a recorded day is playing, and has no scenes")
    has_changed = _simulator(call).play(scene, [target] if target else ())
    return if_changed(has_changed, f"the scene is {scene}" + (f", in {target}" if target else ""))
