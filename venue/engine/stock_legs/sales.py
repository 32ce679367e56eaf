"""Sending a stock leg to NOS. Rule 1080(n)(ii)(J), SR-Phlx-2013-46."""

from collections.abc import Sequence

from venue.engine.core.exchange import Exchange
from venue.engine.core.strategy import sale_marking, side_traded
from venue.model.codes import Code
from venue.model.instruments import is_stock
from venue.model.orders import Marking, Order, Side
from venue.nos.port import Refusal, Sale


def execute_sales(exchange: Exchange, symbol: str, sales: Sequence[Sale]) -> Refusal | None:
    """All of the sales or none. No broker-dealer may trade a halted stock."""
    if symbol in exchange.halted:
        return Refusal(0, Code.NOS_REFUSED, f"NOS cannot execute {symbol} while it is halted")
    return exchange.nos.execute(exchange.stock(symbol), sales)


def marking_of(seller: Order) -> Marking:
    leg = next(leg for leg in seller.terms.legs if is_stock(leg.symbol))
    marking = sale_marking(seller.terms, leg)
    assert marking is not None and side_traded(seller.terms, leg) is Side.SELL
    return marking
