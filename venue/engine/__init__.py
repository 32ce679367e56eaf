"""The market as a pure state machine: a command in, events out. See docs/reference/rules.md."""

from venue.engine.engine import Engine

__all__ = ["Engine"]
