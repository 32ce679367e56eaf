"""What the simulator knows of a class: its stock's price, and what its options are worth."""

from dataclasses import dataclass, field
from datetime import date
from math import isqrt
from random import Random

from venue.engine import Engine
from venue.engine.core.increments import INCREMENT_BREAK_CENTS, INCREMENTS_CENTS
from venue.model.commands import StockUpdate
from venue.model.instruments import Series
from venue.model.market import OptionClass
from venue.model.prices import E4_PER_CENT, Bbo

_FLOW_SERIES_MAX = 6
#: The stock stays within this many thousandths of where it began, far from a Rule 201 trigger.
_DRIFT_E3_MAX = 3
#: A fast market's largest step and drift, and a sell-off's step, in the same unit.
_FAST_STEP_E3, _FAST_DRIFT_E3, _FALL_E3 = 1, 30, 10
_STOCK_CENTS_MIN = 5
_VALUE_CENTS_MIN = 15


@dataclass(slots=True)
class SimulatedClass:
    option_class: OptionClass
    today: date
    series: list[Series]
    stock_cents: int
    anchor_cents: int = field(init=False)
    #: The stock's price when the whole class was last due to be quoted.
    quoted_cents: int = field(init=False)
    #: Where background orders go: the series that a newcomer is least likely to try.
    flow_series: list[Series] = field(init=False)

    def __post_init__(self) -> None:
        self.anchor_cents = self.quoted_cents = self.stock_cents
        size = min(_FLOW_SERIES_MAX, max(1, len(self.series) // 4))
        self.flow_series = sorted(self.series, key=self._popularity)[:size]

    @property
    def underlying(self) -> str:
        return self.option_class.underlying

    def increment_cents(self, price_cents: int) -> int:
        return INCREMENTS_CENTS[self.option_class.increments][price_cents >= INCREMENT_BREAK_CENTS]

    def move(self, random: Random, is_fast: bool = False) -> None:
        """A step of a random walk."""
        drift_max = self.anchor_cents * (_FAST_DRIFT_E3 if is_fast else _DRIFT_E3_MAX) // 1000
        step = random.choice((-1, 1))
        if is_fast:
            step *= random.randint(1, max(1, self.anchor_cents * _FAST_STEP_E3 // 1000))
        if abs(self.stock_cents + step - self.anchor_cents) <= drift_max:
            self.stock_cents += step

    def fall(self) -> None:
        step = max(1, self.stock_cents * _FALL_E3 // 1000)
        self.anchor_cents = self.stock_cents = max(2, self.stock_cents - step)

    def has_outrun_quotes(self) -> bool:
        """True once, each time that the stock has gone further than a calm one can."""
        if (
            abs(self.stock_cents - self.quoted_cents) * 1000
            <= self.quoted_cents * 2 * _DRIFT_E3_MAX
        ):
            return False
        self.quoted_cents = self.stock_cents
        return True

    def stock_update(self, engine: Engine) -> StockUpdate:
        price_e4 = self.stock_cents * E4_PER_CENT
        close_known = engine.stock(self.underlying).previous_close_e4 is not None
        return StockUpdate(
            self.underlying,
            nbbo_e4=Bbo(price_e4 - E4_PER_CENT, price_e4 + E4_PER_CENT),
            trades_e4=(price_e4,),
            previous_close_e4=None if close_known else price_e4,
        )

    def value_cents(self, series: Series) -> int:
        """A hyperbola over the payoff. It needs only integers, and keeps put-call parity.

        At the money it gives 0.4 x volatility x price x sqrt(years), at a volatility of 25%.
        """
        days = (series.expiry - self.today).days + 1
        in_the_money = (self.stock_cents - series.strike_e3 // 10) * (1 if series.is_call else -1)
        width_squared = self.stock_cents**2 * days // (25 * 365)
        value = (in_the_money + isqrt(in_the_money**2 + width_squared)) // 2
        return max(value, _VALUE_CENTS_MIN)

    def _popularity(self, series: Series) -> tuple[int, bool, int]:
        distance = abs(series.strike_e3 // 10 - self.stock_cents)
        return -series.expiry.toordinal(), series.is_call, distance


def take_up(engine: Engine, series: list[Series]) -> SimulatedClass:
    """Carries on from the stock's last known price, or else from the middle strike."""
    option_class = engine.market.classes[series[0].underlying]
    today = engine.day.trade_date or min(one.expiry for one in series)
    stock = engine.stock(option_class.underlying)
    middle_strike_e4 = sorted(one.strike_e3 for one in series)[len(series) // 2] * 10
    price_e4 = stock.last_e4 or stock.previous_close_e4 or middle_strike_e4
    return SimulatedClass(
        option_class, today, series, max(price_e4 // E4_PER_CENT, _STOCK_CENTS_MIN)
    )
