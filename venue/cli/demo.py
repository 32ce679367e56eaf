"""`venue demo`: a tour of the market."""


def command() -> None:
    """Start a throw-away venue, trade on it over FIX, and tell what happened."""
    from venue.demo import run_demo

    run_demo()
