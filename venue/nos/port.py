"""What the engine needs of a broker-dealer. Rule 1080(n)(ii)(J), SR-Phlx-2013-46.

The engine keeps each stock's state, so that it is stored and restored with everything else, and
hands it over with every call.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from venue.model.codes import Code
from venue.model.market import Member
from venue.model.orders import Marking
from venue.model.state import StockState, TradingDay


class Sale(NamedTuple):
    shares: int
    price_e4: int
    marking: Marking


class Refusal(NamedTuple):
    #: Which of the sales was refused.
    position: int
    code: Code
    text: str


class BrokerDealer(Protocol):
    def missing_agreement(self, member: Member) -> str | None:
        """The agreement that a member must still sign to send stock legs, if any."""

    def after_trade(self, stock: StockState, price_e4: int, day: TradingDay) -> StockState:
        """The stock's state once this trade has printed."""

    def on_new_day(self, stock: StockState, day: TradingDay) -> StockState:
        """The stock's state as this trading day begins."""

    def lowest_price_e4(self, stock: StockState, marking: Marking) -> int | None:
        """The lowest price at which such a sale is lawful now, where there is one to aim for."""

    def is_executing(self, stock: StockState) -> bool:
        """False while it refuses every sale in the stock, whoever makes it and at any price."""

    def execute(self, stock: StockState, sales: Sequence[Sale]) -> Refusal | None:
        """Executes all of the sales, or none and says which one stood in the way."""
