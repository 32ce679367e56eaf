"""The error that a user can put right."""


class VenueError(Exception):
    """A mistake in settings, arguments or surroundings. It is shown with no traceback."""
