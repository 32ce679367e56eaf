"""Holds a session's profile and dictionary against its dialect, for `venue check`."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from venue.config import SessionSettings
from venue.files.dictionary import Dictionary, Slot
from venue.fix.decode import READERS
from venue.fix.dialects import dialect_of
from venue.fix.edge.echoes import echoed_tags, profile_tags
from venue.fix.edge.fitting import dictionary_of
from venue.fix.spec import FIELDS, MESSAGES, label
from venue.fix.spec.layout import tags_in
from venue.fix.spec.order_fields import ORDER_FIELDS

#: No layout requires these, and yet the message is of little use without them.
_NEEDED = {"8": {11, 41, 19, 55, 31, 32}, "R": {44, 555, 58}, "W": {270, 271}, "X": {270, 271}}
#: These go only to a session that has sent them, or are only ever read.
_UNASKED = {526, 109, 583, 2362, 2964, 461, 1687}
#: A report means nothing without its value of these.
_STATES = (150, 39)


def findings(sessions: Sequence[SessionSettings]) -> Iterator[str]:
    """Sessions that share a file share its notes."""
    names: dict[str, list[str]] = {}
    for session in sessions:
        found = [f"{Path(str(session.profile)).name}: {it}" for it in _of_profile(session)]
        if own := dictionary_of(session):
            found += (f"{own.path.name} {it}" for it in _of_dictionary(session, own))
        for note in found:
            names.setdefault(note, []).append(session.name)
    return (f"{', '.join(named)}: {note}" for note, named in names.items())


def _of_profile(session: SessionSettings) -> Iterator[str]:
    if not (profile := session.profile):
        return
    dialect = dialect_of(session)
    used = {tag for key in MESSAGES if dialect.has(key) for tag in tags_in(dialect.layout(key))}
    for msg_type in profile.required:
        if msg_type not in READERS or not dialect.has(msg_type):
            yield f"required.{msg_type} has no effect, as {dialect.name} takes no such message"
    for tag, meaning in profile.tags.items():
        means = meaning.means or tag
        if means not in used and means not in ORDER_FIELDS:
            yield f"tags.{tag} means {label(means)}, which {dialect.name} does not use"
        known = FIELDS[means].values if means in FIELDS else {}
        if known and (strange := [it for it in meaning.values.values() if it not in known]):
            yield f"tags.{tag} gives {', '.join(strange)}, unknown in {label(means)}"


def _of_dictionary(session: SessionSettings, own: Dictionary) -> Iterator[str]:
    dialect, profile = dialect_of(session), session.profile
    names = {it.means: tag for tag, it in profile.tags.items() if it.means} if profile else {}
    absent, left_out = [], set[int]()
    for msg_type in _sent_types(session):
        name, theirs = f"{MESSAGES[msg_type].name} ({msg_type})", own.layouts.get(msg_type)
        if theirs is None:
            absent.append(name)
            continue
        needed, lacking, unsent = set[int](), set[int](), set[int]()
        for slot, is_ours in _differences(dialect.layout(msg_type), theirs, names):
            is_needed = slot.required or slot.tag in _NEEDED.get(msg_type, ())
            (unsent if not is_ours else needed if is_needed else lacking).add(slot.tag)
        left_out |= lacking
        if msg_type == "8":
            needed |= {*profile_tags(session)} - {slot.tag for slot in theirs}
            unsent -= {*echoed_tags(session)}
        if needed:
            yield f"lacks what {name} needs: {_labels(needed)}"
        if unsent:
            yield f"requires in {name} what the venue does not send: {_labels(unsent)}"
    if absent:
        yield f"lacks messages that the venue sends: {', '.join(absent)}"
    for tag in _STATES:
        if tag in own.fields and (known := own.fields[tag].values):
            meaning = profile and profile.tags.get(tag)
            sent = FIELDS[tag].values.keys() - dialect.stand_ins.get(tag, {}).keys()
            if values := sorted(sent - known - {*(meaning.values.values() if meaning else ())}):
                yield f"lacks values that {label(tag)} needs: {', '.join(values)}"
    if left_out := left_out - _UNASKED:
        yield f"has no place in some messages for {_labels(left_out)}, so those go without"
    if session.strict:
        taken = (
            key for key, it in READERS.items() if session.role in it.roles and dialect.has(key)
        )
        if refused := [key for key in taken if key not in own.layouts]:
            yield f"lacks messages that Strict=Y will therefore refuse: {', '.join(refused)}"


def _sent_types(session: SessionSettings) -> list[str]:
    if session.role == "feed":
        return ["j"]
    return [
        key
        for key, message in MESSAGES.items()
        if dialect_of(session).has(key)
        and message.direction in ("out", "both")
        and (key != "R" or session.auction_notices)
    ]


def _differences(
    ours: tuple[Slot, ...], theirs: tuple[Slot, ...], names: dict[int, int]
) -> Iterator[tuple[Slot, bool]]:
    """Our slots that the dictionary lacks, with True, and its required ones that we lack."""
    places = {slot.tag: slot for slot in theirs}
    for slot in ours:
        tag = names.get(slot.tag, slot.tag)
        if place := places.pop(tag, None):
            yield from _differences(slot.members, place.members, names)
        else:
            yield slot._replace(tag=tag), True
    yield from ((slot, False) for slot in places.values() if slot.required)


def _labels(tags: Iterable[int]) -> str:
    return ", ".join(map(label, sorted(tags)))
