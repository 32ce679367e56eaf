"""Carrying on from what was stored: after a start, after a fault, and in a replay."""
