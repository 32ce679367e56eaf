"""One file for each family of rules. A new family is a `Family` added to this list."""

from tests.simulation.checks.ace import Ace
from tests.simulation.checks.at_rest import AtRest
from tests.simulation.checks.away_markets import AwayMarkets
from tests.simulation.checks.balance import Balance
from tests.simulation.checks.book_priority import BookPriority
from tests.simulation.checks.cola import Cola
from tests.simulation.checks.conditions import Conditions
from tests.simulation.checks.entitlements import Entitlements
from tests.simulation.checks.expiry import Expiry
from tests.simulation.checks.leg_prices import LegPrices
from tests.simulation.checks.limits import Limits
from tests.simulation.checks.mass_quotes import MassQuotes
from tests.simulation.checks.opening import Opening
from tests.simulation.checks.pixl import Pixl
from tests.simulation.checks.places import Places
from tests.simulation.checks.protections import PriceProtections
from tests.simulation.checks.reports import Reports
from tests.simulation.checks.risk import MemberLimits, QuoteRisk
from tests.simulation.checks.routing import Routes
from tests.simulation.checks.self_trade import SelfTrades
from tests.simulation.checks.spread_priority import SpreadPriority
from tests.simulation.checks.stock_legs import StockLegs
from tests.simulation.checks.stops import Stops
from tests.simulation.checks.timers import Timers
from tests.simulation.checks.trade_throughs import TradeThroughs
from tests.simulation.checks.transitions import Transitions

FAMILIES = (
    Balance,
    Limits,
    Transitions,
    MassQuotes,
    StockLegs,
    LegPrices,
    Ace,
    AwayMarkets,
    BookPriority,
    Entitlements,
    SpreadPriority,
    TradeThroughs,
    Pixl,
    Cola,
    Timers,
    Stops,
    Conditions,
    SelfTrades,
    PriceProtections,
    QuoteRisk,
    MemberLimits,
    Opening,
    Routes,
    Expiry,
    # These two move the shadow on, so every family that judges an event comes before them.
    Reports,
    Places,
    AtRest,
)
