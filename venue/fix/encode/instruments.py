"""The fields that name a series, a stock or a strategy."""

from datetime import date
from functools import lru_cache

from venue.fix.dialects import Dialect
from venue.fix.encode.compose import Values, compose
from venue.fix.text.vocabulary import MARKINGS, SIDES, values_of
from venue.model.instruments import parse_osi
from venue.model.orders import Leg, Marking, Side

_SIDES = values_of(SIDES)
_MARKINGS = values_of(MARKINGS)


def side_value(side: Side, marking: Marking | None = None) -> str:
    return _MARKINGS[marking] if marking and side is Side.SELL else _SIDES[side]


def instrument(symbol: str, legs: tuple[Leg, ...] = ()) -> Values:
    if legs:
        return {55: symbol, 167: "MLEG", 555: [_leg(*leg) for leg in enumerate(legs, 1)]}
    series = parse_osi(symbol)
    if series is None:
        return {55: symbol, 167: "CS"}
    expiry = _date(series.expiry)
    return {
        55: series.root,
        48: series.osi,
        22: "8",
        167: "OPT",
        200: expiry[:6],
        205: series.expiry.day,
        541: expiry,
        201: int(series.is_call),
        202: _strike(series.strike_e3),
    }


def public_legs(legs: tuple[Leg, ...]) -> tuple[Leg, ...]:
    """Without what is the sender's own business: markings, references, open or close."""
    return tuple(Leg(leg.symbol, leg.side, leg.ratio) for leg in legs)


@lru_cache(maxsize=131_072)
def instrument_fields(dialect: Dialect, symbol: str) -> str:
    """A series or a stock, as every message of a dialect writes it."""
    return compose(dialect, "8", instrument(symbol))


@lru_cache(maxsize=4096)
def strategy_fields(dialect: Dialect, underlying: str, legs: tuple[Leg, ...]) -> str:
    """A strategy, as an execution report writes it."""
    return compose(dialect, "8", instrument(underlying, legs) | {442: "3"})


def _leg(number: int, leg: Leg) -> Values:
    values: Values = {
        600: leg.symbol,
        608: "ES",
        623: leg.ratio,
        624: side_value(leg.side, leg.marking),
        564: leg.open_close,
        # PHLX's legs begin with this tag, so every leg needs one.
        654: leg.ref_id or number,
    }
    if series := parse_osi(leg.symbol):
        values[600] = series.root
        values[608] = "OC" if series.is_call else "OP"
        values[611] = _date(series.expiry)
        values[612] = _strike(series.strike_e3)
    return values


@lru_cache(maxsize=4096)
def _date(day: date) -> str:
    return f"{day:%Y%m%d}"


@lru_cache(maxsize=4096)
def _strike(strike_e3: int) -> str:
    return f"{strike_e3 // 1000}.{strike_e3 % 1000:03d}".rstrip("0").rstrip(".")
