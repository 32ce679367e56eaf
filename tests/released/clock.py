"""The fixture's day is long past or yet to come, so a venue that runs on it is told the time."""


def starting_at(moment):
    """Python for `Site.serve` to run first."""
    return f"""
import datetime, time
real = time.time_ns
shift = int(datetime.datetime.fromisoformat({moment!r}).timestamp()) * 10**9 - real()
time.time_ns = lambda: real() + shift
"""
