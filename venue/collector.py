"""Python's garbage collector, for a process that reads rows by the ten thousand."""

import gc


def collect_seldom() -> None:
    """A batch of rows is then mostly gone before the collector can walk through it."""
    gc.set_threshold(100_000)
