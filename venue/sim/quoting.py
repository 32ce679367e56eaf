"""The simulated market makers' quotes, and the away markets just outside them."""

from collections.abc import Sequence
from random import Random

from venue.engine import Engine
from venue.model.commands import AwayMarket, CancelQuotes, Command, MassQuote, Quote
from venue.model.instruments import Series
from venue.model.prices import Bbo
from venue.sim.classes import SimulatedClass
from venue.sim.members import MAKERS

_HALF_SPREAD_CENTS_MIN = 5
_HALF_SPREAD_CENTS_MAX = 25
_AWAY_MARGIN_CENTS = 5
_SIZES = (50, 100, 150, 200)


def quote(
    home: SimulatedClass,
    series: Sequence[Series],
    quote_id: str,
    random: Random,
    engine: Engine,
    reenter: bool = False,
) -> list[Command]:
    """Both makers' quotes in some series of one class, after the away markets that bound them."""
    commands: list[Command] = []
    for one in series:
        if one in home.flow_series:
            commands.append(AwayMarket(one.symbol, _market(home, one, _AWAY_MARGIN_CENTS)))
        elif _has_only_away_market(engine, one.symbol):
            commands.append(AwayMarket(one.symbol, Bbo()))
    markets = {one.symbol: _market(home, one, 0) for one in series}
    if crossed := tuple(s for s, market in markets.items() if _crosses(market, engine.nbbo(s))):
        # Or the first maker's new quote would trade with the second's old one.
        commands.append(CancelQuotes(MAKERS[1], MAKERS[1], crossed))
    for maker in MAKERS:
        size = random.choice(_SIZES)
        quotes = [
            Quote(maker, maker, quote_id, s, b, size, o, size) for s, (b, o) in markets.items()
        ]
        quotes[0].reenter = reenter
        commands.append(MassQuote(tuple(quotes)))
    return commands


def _crosses(new: Bbo, old: Bbo) -> bool:
    pairs = ((new.bid, old.offer), (old.bid, new.offer))
    return any(bid is not None and offer is not None and bid >= offer for bid, offer in pairs)


def _has_only_away_market(engine: Engine, symbol: str) -> bool:
    """An away market left by an earlier run, or by a feed that has gone, could block a quote."""
    sides = zip(engine.nbbo(symbol), engine.depth(symbol, 1), strict=True)
    return any(best is not None and (not own or own[0][0] != best) for best, own in sides)


def _market(home: SimulatedClass, series: Series, margin_cents: int) -> Bbo:
    """A market around the series' value, rounded outwards to the class's increments."""
    value = home.value_cents(series)
    half = min(max(value // 50, _HALF_SPREAD_CENTS_MIN), _HALF_SPREAD_CENTS_MAX) + margin_cents
    bid, offer = value - half, value + half
    return Bbo(
        bid - bid % home.increment_cents(bid),
        offer + -offer % home.increment_cents(offer),
    )
