"""NOS, the broker-dealer that executes stock legs away from the venue."""

from venue.nos.port import BrokerDealer
from venue.nos.simulated import SimulatedNos

__all__ = ["BrokerDealer", "SimulatedNos"]
