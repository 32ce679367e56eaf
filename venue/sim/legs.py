"""Strategies as the simulated members write them."""

from dataclasses import replace

from venue.model.instruments import is_stock
from venue.model.orders import Leg, Marking, NewOrder, Side


def marked_long(order: NewOrder) -> NewOrder:
    """The order with any sale of stock marked long, which Rule 201 never refuses."""
    stock = next((leg for leg in order.legs if is_stock(leg.symbol)), None)
    legs = tuple(
        Leg(
            leg.symbol,
            leg.side,
            leg.ratio,
            Marking.LONG if leg is stock and leg.side is Side.SELL else None,
        )
        for leg in order.legs
    )
    reverses_purchase = stock is not None and stock.side is Side.BUY and order.side is Side.SELL
    return replace(order, legs=legs, reversal_marking=Marking.LONG if reverses_purchase else None)
