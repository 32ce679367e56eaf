"""Shows every command and event to each family of checks, in `checks/`."""

from collections import Counter, defaultdict

from tests.simulation.checks import FAMILIES
from tests.simulation.matches import Match
from tests.simulation.shadow import Shadow
from venue.model import events as ev
from venue.model.events import Filled

_AFTER_OPENING = (
    "OPENING_ONLY",
    "NOT_FILLED",
    "AWAY_MARKET",
    "TRADE_RANGE",
    "SELF_TRADE",
    "POST_ONLY",
)


def shown_open(event, unopened):
    """The series that must have finished opening, if they do so in this command."""
    if isinstance(event, ev.Elected | ev.StockExecution):
        return unopened
    if isinstance(event, ev.PhaseChanged) and not event.is_unopened:
        return unopened if "/" in event.names[0] else event.names
    is_fill = isinstance(event, Filled) and event.liquidity not in ("opening", "routed")
    is_cancel = isinstance(event, ev.Cancelled | ev.QuoteRemoved) and event.code in _AFTER_OPENING
    if is_fill or is_cancel or isinstance(event, ev.OrderExposed):
        return unopened if event.order.terms.legs else [event.order.terms.symbol]
    return ()


class Audit:
    """A family hears what it has a method for, and sees the shadow as it stood just before:

    `on_command(command, events)`, then `on_match(match)` and `on_<Event>(event)` in the order of
    the events, with `on_series_open(symbol)` once an opening is over, and last `on_rest(engine)`.
    `on_next(event)` comes before an event is judged, for what it shows to have happened silently.
    """

    def __init__(self, market, families=FAMILIES):
        self.shadow = Shadow(market)
        #: How often each kind of event, and each rare case that a check needs, has come up.
        self.seen = Counter()
        self.listeners = defaultdict(list)
        for family in families:
            checks = family(self.shadow, self.seen)
            for name in dir(checks):
                if name.startswith("on_"):
                    self.listeners[name.removeprefix("on_")].append(getattr(checks, name))

    def check(self, command, events, engine, now_ns):
        shadow = self.shadow
        shadow.begin_command(now_ns)
        self.tell("command", command, events)
        next_match = 0
        # The end of a day gives up the openings that are left, and that opens nothing.
        days = (n for n, event in enumerate(events) if isinstance(event, ev.DayChanged))
        day_begins = max(days, default=0)
        for position, event in enumerate(events):
            if shadow.unopened and position >= day_begins:
                self.open_series(shown_open(event, shadow.unopened), engine)
            self.tell("next", event)
            if isinstance(event, Filled) and position >= next_match and not event.market:
                match = Match(self.shadow, events[position:])
                next_match = position + match.length
                self.tell("match", match)
            name = type(event).__name__
            self.seen[name, getattr(event, "kind", None) or getattr(event, "code", None)] += 1
            self.tell(name, event)
        self.open_series(shadow.unopened, engine)
        self.tell("rest", engine)

    def open_series(self, symbols, engine):
        """No event says that an empty series has opened, so the engine is asked."""
        for symbol in sorted(self.shadow.unopened.intersection(symbols)):
            if not engine.is_pre_open(symbol):
                self.tell("series_open", symbol)

    def tell(self, name, *news):
        for listener in self.listeners[name]:
            listener(*news)
