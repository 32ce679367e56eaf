"""A mass quote is applied whole before complex orders and auctions look at it."""

from tests.simulation.checks.family import Family
from tests.simulation.violation import require
from venue.model.events import QuoteAccepted


class MassQuotes(Family):
    def on_command(self, command, events):
        self.entries_to_come = sum(isinstance(event, QuoteAccepted) for event in events)

    def on_QuoteAccepted(self, event):
        self.entries_to_come -= 1

    def on_match(self, match):
        waits = match.complex_parties or match.auction
        require(not (waits and self.entries_to_come), "mass_quote", "between entries: {}", match)

    def on_AuctionEnded(self, event):
        require(not self.entries_to_come, "mass_quote", "between entries: {}", event)
