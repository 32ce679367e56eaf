"""What an operation answers: a sentence that says what changed, and fields for programs."""

from collections.abc import Iterable
from typing import Any, Self

from venue.errors import VenueError
from venue.model.events import Accepted, AuctionStarted, AwayTrade, Event, Trade

#: An open may make a trade in every series.
_IDS_MAX = 1000


class Done(str):
    """The sentence. Its fields are JSON's values, and can be read as attributes: `done.order_id`.

    IDs are text, as they are in FIX and in the API."""

    fields: dict[str, Any]

    def __new__(cls, detail: str, /, **fields: Any) -> Self:
        done = super().__new__(cls, detail)
        done.fields = {name: _plain(name, value) for name, value in fields.items()}
        return done

    def __getattr__(self, name: str) -> Any:
        if name not in (fields := self.__dict__.get("fields", {})):
            raise AttributeError(f"the answer has no {name}; it has {', '.join(fields) or 'none'}")
        return fields[name]


class Declined(VenueError):
    """A refusal that has fields. Any other VenueError is a refusal too."""

    def __init__(self, detail: str, /, **fields: Any) -> None:
        super().__init__(detail)
        self.fields = Done(detail, **fields).fields


class Unchanged(Declined):
    """It is so already. With several partitions, it is done if any other had to change."""

    def __init__(self, detail: str) -> None:
        super().__init__(detail, unchanged=True)


def if_changed(has_changed: bool, state: str) -> str:
    """The answer of an operation that sets something, from a sentence that says how it now is."""
    if not has_changed:
        raise Unchanged(f"as before, {state}")
    return state


def ids_made(events: Iterable[Event]) -> dict[str, list[int]]:
    """Every answer has those of these lists that are not empty."""
    made: dict[str, list[int]] = {}
    for event in events:
        match event:
            case Accepted():
                made.setdefault("order_ids", []).append(event.order.order_id)
            case Trade() | AwayTrade():
                made.setdefault("trade_ids", []).append(event.trade_id)
            case AuctionStarted():
                made.setdefault("auction_ids", []).append(event.auction_id)
    return {name: ids[:_IDS_MAX] for name, ids in made.items()}


def _plain(name: str, value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(name.removesuffix("s"), each) for each in value]
    if value is None or (isinstance(value, int) and not name.endswith("_id")):
        return value
    return str(value)
