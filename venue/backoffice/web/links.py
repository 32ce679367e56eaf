"""The addresses of instruments' pages."""

from urllib.parse import quote, urlencode

from venue.engine.core.strategy import identify, strategy_legs
from venue.model.instruments import is_stock
from venue.model.orders import Leg, Side


def symbol_url(symbol: str) -> str:
    """A series' page, or a stock's option chain."""
    if is_stock(symbol):
        return f"/chain?{urlencode({'underlying': symbol})}"
    return f"/series/{quote(symbol.replace(' ', ''))}"


def strategy_url(strategy: str) -> str:
    """From a row's `strategy`. However an order wrote the legs, they have one page."""
    parts = (leg.split(" ", 2) for leg in strategy.split(", "))
    name, _ = identify([Leg(symbol, Side(side), int(ratio)) for side, ratio, symbol in parts])
    legs = (
        f"{'+' if leg.side is Side.BUY else '-'}{leg.ratio} {leg.symbol.replace(' ', '')}"
        for leg in strategy_legs(name)
    )
    return f"/strategies/{quote(','.join(legs), safe='+,')}"
