"""The other options exchanges, to which orders are routed."""

from venue.away.port import AwayExchange
from venue.away.simulated import SimulatedAway

__all__ = ["AwayExchange", "SimulatedAway"]
