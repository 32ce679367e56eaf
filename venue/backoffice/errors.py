"""The ways in which the back office refuses a request, each with its HTTP status."""

from venue.errors import VenueError


class Refusal(VenueError):
    status = 400


class BadFilter(Refusal):
    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name}: {problem}")
        self.name, self.problem = name, problem


class NotSignedIn(Refusal):
    status = 401


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    """Also for another member's record, so that a member cannot learn which IDs exist."""

    status = 404


class Conflict(Refusal):
    status = 422


class Unavailable(Refusal):
    status = 503
