"""A log's messages, each with its session and direction, in the order the venue dealt with them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from venue.cert.runner.inbox import PENDING
from venue.files.fix_log import LoggedMessage
from venue.fix.notation.message import HEADER_TAGS, Message
from venue.fix.spec import MESSAGES
from venue.model.codes import Code

NEW_ORDERS = frozenset({"D", "AB", "s", "E", "EB"})
QUOTES = frozenset({"S", "i"})
#: The runner keeps the session alive, and fills gaps, by itself.
_UPKEEP = frozenset("0124")
#: The tags by which a request names itself, and by which its answer names it.
_REQUEST_IDS = frozenset({11, 117, 262, 320, 568, 584, 20001})
_CODES = frozenset(code.value for code in Code)


class Session(NamedTuple):
    """Its CompIDs, as the broker sends them."""

    sender: str
    target: str


@dataclass(frozen=True, eq=False)
class Turn:
    session: Session
    to_venue: bool
    message: Message
    line_number: int


class Conversation(NamedTuple):
    turns: list[Turn]
    #: The messages about orders that were entered before the log begins.
    left_out: list[Turn]


def conversation(log: Iterable[LoggedMessage]) -> Conversation:
    messages = [
        (Session(each.get(49) or "", each.get(56) or ""), Message(each.pairs), each.line_number)
        for each in log
        if each.get(49) and each.get(56) and each.get(35) not in (None, *_UPKEEP)
    ]
    sessions = _sessions((ids, message) for ids, message, _ in messages)
    turns = [
        Turn(ids if ids in sessions else Session(*ids[::-1]), ids in sessions, message, number)
        for ids, message, number in messages
        if (ids in sessions or ids[::-1] in sessions) and message.get(150) not in PENDING
    ]
    turns = _as_dealt_with(list(_once_each(turns)))
    earlier = _about_earlier_orders(turns)
    return Conversation([t for t in turns if t not in earlier], [t for t in turns if t in earlier])


def values(message: Message, *tags: int) -> list[str]:
    return [value for tag, value in message.pairs if tag in tags]


def code_of(reply: Message) -> str | None:
    """The code that begins the text of one of this venue's rejects or cancels."""
    code = (reply.get(58) or "").partition(":")[0]
    return code if code in _CODES else None


def answers(reply: Message, request: Message) -> bool:
    if reply.type in ("3", "j"):
        return reply.get(45) == request.get(34)
    if request.type == "H" and reply.get(150) != "I":
        # It bears its order's own ClOrdID, as does a fill that crosses it.
        return False
    return not set(values(request, *_REQUEST_IDS)).isdisjoint(values(reply, *_REQUEST_IDS))


def _sessions(messages: Iterable[tuple[Session, Message]]) -> set[Session]:
    """The side that sends requests is the broker, so either side's log will do."""
    sessions: set[Session] = set()
    for ids, message in messages:
        known = MESSAGES.get(message.type)
        # A venue's snapshot answers a request, and a feed's does not.
        is_feed = message.type == "W" and not message.get(262)
        if (is_feed or (known and known.direction == "in")) and ids[::-1] not in sessions:
            sessions.add(ids)
    return sessions


def _once_each(turns: Iterable[Turn]) -> Iterator[Turn]:
    """A resent message counts only if the log lacks the original."""
    seen = set()
    for turn in turns:
        body = frozenset(pair for pair in turn.message.pairs if pair[0] not in HEADER_TAGS)
        key = (turn.session, turn.to_venue, turn.message.get(34), body)
        if turn.message.get(43) != "Y" or key not in seen:
            yield turn
        seen.add(key)


def _as_dealt_with(turns: list[Turn]) -> list[Turn]:
    """Moves each request below whatever its session received before the answer.

    An engine sends without waiting, so its log may show a cancel above the fill that beat it.
    """
    places = {turn: (place, 0) for place, turn in enumerate(turns)}
    waiting: dict[Session, list[Turn]] = defaultdict(list)
    last_reply: dict[Session, int] = {}
    for place, turn in enumerate(turns):
        requests = waiting[turn.session]
        if turn.to_venue:
            if values(turn.message, *_REQUEST_IDS) or turn.message.type == "5" or requests:
                requests.append(turn)
            continue
        found = (n for n, each in enumerate(requests, 1) if answers(turn.message, each.message))
        count = len(requests) if turn.message.type in ("A", "5") else next(found, 0)
        for request in requests[:count]:
            places[request] = max(places[request], (last_reply.get(turn.session, -1), 1))
        del requests[:count]
        last_reply[turn.session] = place
    return sorted(turns, key=places.__getitem__)


def _about_earlier_orders(turns: list[Turn]) -> set[Turn]:
    entered = {
        (turn.session, name)
        for turn in turns
        if turn.to_venue and turn.message.type in NEW_ORDERS | QUOTES
        for name in values(turn.message, 11, 20001, 117, 299)
    }
    replies = [
        (turn, order_id)
        for turn in turns
        if turn.message.type in ("8", "9") and (order_id := turn.message.get(37)) != "NONE"
    ]
    ours = {
        order_id
        for turn, order_id in replies
        if any((turn.session, name) in entered for name in values(turn.message, 11, 41))
    }
    earlier = {turn for turn, order_id in replies if order_id not in ours}
    names = {(turn.session, turn.message.get(11)) for turn in earlier}
    return earlier | {t for t in turns if t.to_venue and (t.session, t.message.get(11)) in names}
