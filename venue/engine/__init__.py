"""The market as a pure state machine: a command in, events out. docs/rules.md is its rule book."""

from venue.engine.engine import Engine

__all__ = ["Engine"]
