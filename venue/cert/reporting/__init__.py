"""Output for people and build servers: a run's progress and reports, and decoded messages."""
