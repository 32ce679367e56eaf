"""Taking the market down or bringing it back trades nothing but a PIXL's guarantee."""

from tests.simulation.checks.family import Family
from tests.simulation.violation import require
from venue.model import commands
from venue.model.orders import OrderKind

#: A stop or restart, a halt or resume, a close, and an open or a new date.
TRANSITIONS = commands.Interrupt, commands.SetHalt, commands.CloseMarket, commands.OpenMarket


class Transitions(Family):
    def on_command(self, command, events):
        self.command = command

    def on_match(self, match):
        if match.at_stop and any(p.story.kind is OrderKind.INITIATING for p in match.parties):
            return
        is_transition = isinstance(self.command, TRANSITIONS)
        require(not is_transition, "transition", "{} made a {}", self.command, match)
        trading = all(self.shadow.is_trading(party.story.instrument) for party in match.parties)
        require(trading, "transition", "halted or closed, but made a {}", match)
