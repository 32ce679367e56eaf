"""A simulated feed, market makers and order flow, so that one broker alone can trade."""

from venue.model.scenes import Scene
from venue.sim.members import with_simulated_members
from venue.sim.playback import Playback
from venue.sim.recording import Recording
from venue.sim.simulator import Simulator

__all__ = ["Playback", "Recording", "Scene", "Simulator", "with_simulated_members"]
