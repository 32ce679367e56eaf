"""Taking the market down or back up trades nothing but a PIXL's guarantee, or an opening."""

from tests.simulation.checks.family import Family
from tests.simulation.violation import require
from venue.model import commands
from venue.model.orders import OrderKind

#: A stop or restart, a halt or resume, a close, an open or a new date, and new settings.
TRANSITIONS = (
    commands.Interrupt,
    commands.SetHalt,
    commands.CloseMarket,
    commands.PreOpen,
    commands.OpenMarket,
    commands.Reconfigure,
    commands.WithdrawPrices,
)


def is_transition(command):
    return isinstance(command, TRANSITIONS)


class Transitions(Family):
    def on_command(self, command, events):
        self.command = command

    def on_match(self, match):
        shadow = self.shadow
        if match.at_stop and any(p.story.kind is OrderKind.INITIATING for p in match.parties):
            return
        if match.kind == "opening":
            return
        is_still = shadow.is_interrupted or (is_transition(self.command) and not shadow.has_opened)
        require(not is_still, "transition", "{} made a {}", self.command, match)
        trading = all(shadow.is_trading(party.story.instrument) for party in match.parties)
        require(trading, "transition", "is not trading, but made a {}", match)
