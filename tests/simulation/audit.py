"""Shows every command and event to each family of checks, in `checks/`."""

from collections import Counter, defaultdict

from tests.simulation.checks import FAMILIES
from tests.simulation.matches import Match
from tests.simulation.shadow import Shadow
from venue.model.events import Filled


class Audit:
    """A family hears what it has a method for, and sees the shadow as it stood just before:

    `on_command(command, events)`, then `on_match(match)` and `on_<Event>(event)` in the order of
    the events, and last `on_rest(engine)`.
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

    def check(self, command, events, engine):
        self.tell("command", command, events)
        next_match = 0
        for position, event in enumerate(events):
            if isinstance(event, Filled) and position >= next_match:
                match = Match(self.shadow, events[position:])
                next_match = position + match.length
                self.tell("match", match)
            name = type(event).__name__
            self.seen[name, getattr(event, "kind", None) or getattr(event, "code", None)] += 1
            self.tell(name, event)
        self.tell("rest", engine)
        self.shadow.bands_in_use = {}

    def tell(self, name, *news):
        for listener in self.listeners[name]:
            listener(*news)
