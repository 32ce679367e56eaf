"""Breaking or correcting a trade. House: busted contracts do not work again."""

from dataclasses import replace

from venue.engine.core.exchange import Exchange
from venue.model.commands import Allocate, Bust, Correct
from venue.model.events import FillBusted, FillCorrected, TradeCorrected, TradesBusted
from venue.model.orders import Order, Status
from venue.model.state import Finished, in_brief


def bust(exchange: Exchange, command: Bust) -> None:
    orders: dict[int, Order] = {}
    text = f"the venue broke this trade: {command.reason}"
    # A strategy's fill goes before its legs', whose reports carry the corrected figures.
    for fill in sorted(command.fills, key=lambda fill: fill.exec_id):
        order_id = fill.order.order_id
        order = orders[order_id] = orders.get(order_id) or _present(exchange, fill.order)
        if fill.leg_symbol is None:
            order.filled -= fill.quantity
            order.notional_cents -= fill.notional_cents
            _restate(exchange, order)
        exchange.events.append(FillBusted(*exchange.figures(order), fill, text))
    exchange.events.append(TradesBusted(command.trade_ids, command.operator, command.reason))


def correct(exchange: Exchange, command: Correct) -> None:
    """Only an order's average price follows from a correction. Nothing trades or moves."""
    orders: dict[int, Order] = {}
    for each in command.fills:
        order_id = each.fill.order.order_id
        order = orders[order_id] = orders.get(order_id) or _present(exchange, each.fill.order)
        order.notional_cents += each.change_cents
        exchange.events.append(FillCorrected(*exchange.figures(order), each.fill, each.text))
    exchange.events.append(TradeCorrected(command))


def allocate(exchange: Exchange, command: Allocate) -> None:
    for correction in command.corrections:
        correct(exchange, correction)


def _present(exchange: Exchange, stored: Order) -> Order:
    """The order itself if it lives, or else a copy of its record."""
    terms = stored.terms
    quoted = exchange.quotes.get(terms.member, {}).get(terms.symbol, [])
    for order in (*quoted, exchange.find(terms.session, terms.clordid)):
        if isinstance(order, Order) and order.order_id == stored.order_id:
            return order
    return replace(stored, leaves=0)


def _restate(exchange: Exchange, order: Order) -> None:
    if order.leaves:
        order.restate_quantity()
        order.status = Status.PARTIALLY_FILLED if order.filled else Status.NEW
        return
    if order.status is not Status.EXPIRED:
        order.status = Status.CANCELLED
    terms = order.terms
    known = exchange.find(terms.session, terms.clordid)
    if known is not None and known.order_id == order.order_id:
        ended = Finished(order.order_id, order.status)
        exchange.blotters[terms.session].spent[terms.clordid] = in_brief(ended)
