"""News of a stock: its NBBO, its prints and close, and whether NOS is executing it."""

from venue.engine.core import checks
from venue.engine.core.exchange import Exchange
from venue.engine.core.reject import Reject
from venue.model.codes import Code
from venue.model.commands import SetNosRefusal, StockUpdate
from venue.model.events import StockChanged
from venue.model.prices import E4_PER_CENT, PRICE_CENTS_MAX, format_cents, format_e4
from venue.model.state import StockState


def update_stock(exchange: Exchange, update: StockUpdate) -> None:
    checks.check_stock(exchange, update.symbol)
    nbbo_e4 = None if update.nbbo_e4 is None else update.nbbo_e4.without_zeros()
    for price_e4 in (*(nbbo_e4 or ()), *update.trades_e4, update.previous_close_e4):
        if price_e4 is not None and not 0 < price_e4 <= PRICE_CENTS_MAX * E4_PER_CENT:
            raise Reject(
                Code.INVALID_PRICE,
                f"send a price above 0 and up to {format_cents(PRICE_CENTS_MAX)}, "
                f"not {format_e4(price_e4)}",
            )
    stock = exchange.stock(update.symbol)
    if nbbo_e4 is not None and nbbo_e4 != stock.nbbo_e4:
        stock = stock._replace(nbbo_e4=nbbo_e4)
        exchange.moved[stock.symbol] = None
    if update.previous_close_e4 is not None:
        stock = _with_close(exchange, stock, update.previous_close_e4)
    for price_e4 in update.trades_e4 if _is_in_hours(exchange) else ():
        stock = exchange.nos.after_trade(stock, price_e4, exchange.day)
        stock = stock._replace(low_e4=min(price_e4, stock.low_e4 or price_e4))
    if update.restricted and not stock.restricted:
        # One that stands is only being confirmed, and must not last a day longer for that.
        stock = stock._replace(restricted=True, triggered_on=exchange.day.trade_date)
    elif update.restricted is False and stock.restricted:
        stock = stock._replace(restricted=False, triggered_on=None, low_e4=None)
    store_stock(exchange, stock)


def _is_in_hours(exchange: Exchange) -> bool:
    """A stock trades on through a pre-open that the calendar did not begin."""
    day = exchange.day
    return day.is_open or (day.is_pre_open and day.open_ns is None)


def _with_close(exchange: Exchange, stock: StockState, close_e4: int) -> StockState:
    if not _is_in_hours(exchange):
        # A close given overnight is the next day's, and the last trade must not displace it.
        return stock._replace(previous_close_e4=close_e4, last_e4=None)
    stock = stock._replace(previous_close_e4=close_e4)
    if (low_e4 := stock.low_e4 or stock.last_e4) is None:
        return stock
    return exchange.nos.after_trade(stock, low_e4, exchange.day)._replace(last_e4=stock.last_e4)


def begin_day(exchange: Exchange) -> None:
    for symbol in sorted(exchange.stocks):
        old = exchange.stocks[symbol]
        stock = exchange.nos.on_new_day(old, exchange.day)
        store_stock(exchange, stock._replace(low_e4=None), old.last_e4)


def set_nos_refusal(exchange: Exchange, command: SetNosRefusal) -> None:
    checks.check_stock(exchange, command.symbol)
    stock = exchange.stock(command.symbol)
    if stock.nos_refusing != command.refusing:
        store_stock(exchange, stock._replace(nos_refusing=command.refusing))
        exchange.moved[stock.symbol] = None


def store_stock(exchange: Exchange, stock: StockState, closing_print_e4: int | None = None) -> None:
    if stock != exchange.stock(stock.symbol):
        exchange.stocks[stock.symbol] = stock
        exchange.events.append(StockChanged(stock, closing_print_e4))
