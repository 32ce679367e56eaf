"""The market that these tests share, and the ways to take it down."""

from dataclasses import replace
from decimal import Decimal

from tests.engine.pit import A, B, Pit, legs, market
from venue.engine import Engine
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import Capacity
from venue.model.prices import format_e4
from venue.nos import SimulatedNos

CUSTOMER = {"capacity": Capacity.CUSTOMER}
DOUBLE = legs(("XYZ", 200), (A, -2))
TRIPLE = legs(("XYZ", 300), (A, -3))


def ace_pit(view="plain"):
    return Pit(view, market(ace_percent=Decimal(10)))


def quote_legs(pit, size=100):
    """A less B is then 1.00 to 1.20, so the band is 0.90 to 1.32."""
    pit.quote("MM3", "1.50", "1.60", size, on=A)
    pit.quote("MM3", "0.40", "0.50", size, on=B)


def away_legs(pit):
    pit.away("1.50", "1.60", on=A)
    pit.away("0.40", "0.50", on=B)


def mass_quote(pit, by, *entries, size=100):
    """Each entry is (series, bid, offer)."""
    quotes = []
    for symbol, *prices in entries:
        bid, offer = sorted(pit.sent(price, symbol) for price in prices)
        quotes.append(commands.Quote(by, by, pit.name(), symbol, bid, size, offer, size))
    pit.apply(commands.MassQuote(tuple(quotes)))


def prints(pit):
    trades = (event for event in pit.events if isinstance(event, ev.Trade))
    return sorted((trade.symbol, trade.quantity, format_e4(trade.price_e4)) for trade in trades)


def stop(pit):
    pit.apply(commands.Interrupt())


def crash(pit):
    """A restart from what was stored, which has no quotes."""
    state = pit.engine.state()
    state = replace(state, orders=[order for order in state.orders if order.kind != "quote"])
    pit.engine = Engine(pit.engine.market, SimulatedNos(), state)
    stop(pit)


def halt_a_leg(pit):
    pit.halt(A)
    pit.halt(A, False)


def halt_the_stock(pit):
    pit.halt("XYZ")
    pit.halt("XYZ", False)


def close(pit):
    pit.next_day()


OUTAGES = [stop, crash, halt_a_leg, halt_the_stock, close]
