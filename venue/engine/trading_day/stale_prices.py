"""Away markets and stocks' NBBOs go when their day or their source does. House.

Like any outage it trades nothing. A stock's prints and close stay, since nobody can trade at them.
"""

from collections.abc import Iterable

from venue.engine.complex_orders.cbook import cancel_unprotected
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.opening import rotation
from venue.engine.orders.placing import stand_down
from venue.engine.routing.away_markets import store_away_market
from venue.engine.stock_legs.news import store_stock
from venue.model.codes import Code
from venue.model.commands import WithdrawPrices


def forget(exchange: Exchange, symbols: Iterable[str]) -> None:
    for symbol in sorted(symbols):
        if symbol in exchange.away:
            store_away_market(exchange, symbol, EMPTY)
        elif symbol in exchange.stocks:
            store_stock(exchange, exchange.stocks[symbol]._replace(nbbo_e4=EMPTY))


def forget_all(exchange: Exchange) -> None:
    forget(exchange, (*exchange.away, *exchange.stocks))


def withdraw(exchange: Exchange, command: WithdrawPrices) -> None:
    series = sorted(exchange.away.keys() & command.symbols)
    forget(exchange, command.symbols)
    names = (cbook.name for symbol in series for cbook in exchange.strategies_with(symbol))
    cancel_unprotected(exchange, names, Code.INTERRUPTED, "its legs' prices have gone")
    stand_down(exchange, series)
    # These may have been waiting for their away markets to uncross.
    rotation.queue(exchange, (name for name in series if name in exchange.unopened))
    rotation.go_on(exchange)
