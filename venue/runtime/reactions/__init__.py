"""Carries out reactions, from outside the engine and by its ordinary commands."""
