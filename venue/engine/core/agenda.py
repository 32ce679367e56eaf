"""The work that a command has set off and that has yet to be done. `orders/work.py` does it."""

from enum import IntEnum, auto
from heapq import heapify, heappop, heappush
from itertools import count
from typing import Any


class Step(IntEnum):
    """The kinds of task, in the order in which they are taken. No task trades for two orders."""

    #: The next entry of a mass quote.
    QUOTE = auto()
    #: A COLA's order has filled, and the quotes that it took too much of are pulled first.
    COLA_REMAINDERS = auto()
    #: A resting complex order takes its share of what there is for the orders at its price.
    SHARE = auto()
    #: The orders that an away market has freed leave their book, to return by rank.
    FOLLOW = auto()
    #: The next of the orders that are coming back to a book. Nothing looks at a book before it.
    RETURN = auto()
    END_AUCTION = auto()
    RETRY_ALL_OR_NONE = auto()
    FIND_ALL_OR_NONE = auto()
    RETRY_STRATEGY = auto()
    #: An order that joined a COLA, and cannot rest, has had its chance.
    CLEAR_COLA = auto()
    UNCROSS_MULTIPLES = auto()
    #: The orders that were for an opening only have had theirs.
    CLEAR_OPENING = auto()
    #: From here on the market is at rest, so ACE's bands are read anew.
    FIND_STOPS = auto()
    ELECT = auto()
    #: The next expiry, route or end of an auction that is due.
    CLOCK = auto()
    #: These may outlast a command, so that sessions are answered during a large opening.
    OPEN_SERIES = auto()
    OPEN_STRATEGIES = auto()
    FIND_STOPS_AFTER_OPENING = auto()


class Agenda:
    """Tasks by step, then by their own key, then by when they were added. None is here twice."""

    __slots__ = ("_numbers", "_subjects", "tasks")

    def __init__(self) -> None:
        #: A heap, only to be read.
        self.tasks: list[tuple[Step, Any, int, Any]] = []
        self._subjects: dict[Step, set[Any]] = {step: set() for step in Step}
        self._numbers = count()

    def add(self, step: Step, subject: Any = None, key: Any = 0) -> None:
        subjects = self._subjects[step]
        if subject not in subjects:
            subjects.add(subject)
            heappush(self.tasks, (step, key, next(self._numbers), subject))

    def take(self) -> Any:
        """The subject of the first task."""
        step, _, _, subject = heappop(self.tasks)
        self._subjects[step].remove(subject)
        return subject

    def has(self, step: Step) -> bool:
        return bool(self._subjects[step])

    def drop_from(self, first: Step) -> None:
        self.tasks[:] = [task for task in self.tasks if task[0] < first]
        heapify(self.tasks)
        self._subjects |= {step: set() for step in Step if step >= first}
