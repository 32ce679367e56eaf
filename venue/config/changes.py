"""How new settings differ from those that a venue is running on."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import fields

from venue.config.sessions import FIELD_OF_KEY, SessionSettings
from venue.config.settings import Settings
from venue.errors import VenueError

#: These say what a session is. The others can change under a client that is logged on.
_DEFINING_KEYS = (
    *("BeginString", "SenderCompID", "TargetCompID", "SessionQualifier"),
    *("SenderSubID", "SenderLocationID", "TargetSubID", "TargetLocationID"),
    *("Member", "Role", "Dialect", "SocketAcceptHost", "SocketAcceptPort"),
)
_FIXED_AT_START = {
    "http_host": "venue.http_host",
    "http_port": "venue.http_port",
    "tls": "[tls]",
}
_NAMED_MAX = 5
NO_CHANGE = "nothing has changed"


def check_no_restart_is_needed(old: Settings, new: Settings) -> None:
    if reasons := list(_needing_restart(old, new)):
        raise VenueError(f"{'; '.join(reasons)}, which needs a restart")


def _needing_restart(old: Settings, new: Settings) -> Iterator[str]:
    for field, key in _FIXED_AT_START.items():
        if getattr(old, field) != getattr(new, field):
            yield f"{key} has changed"
    for host, port in sorted(old.addresses - new.addresses):
        yield f"no session is left on {host}, port {port}"
    for root in old.market.classes.keys() & new.market.elsewhere.keys():
        yield f"class {root} has moved to partition {new.partition_of(root)}"
    for root in old.market.elsewhere.keys() & new.market.classes.keys():
        yield f"class {root} has moved from partition {old.partition_of(root)}"


def redefined(old: Settings, new: Settings) -> dict[str, str]:
    """The sessions that cannot go on as they are, each with what has become of it."""
    now = {session.name: session for session in new.sessions}
    fates = {}
    for session in old.sessions:
        if session.name not in now:
            fates[session.name] = "is gone from sessions.cfg"
        elif keys := _defining_changes(session, now[session.name]):
            fates[session.name] = f"has a new {', '.join(keys)}"
    return fates


def _defining_changes(old: SessionSettings, new: SessionSettings) -> list[str]:
    named = ((key, FIELD_OF_KEY[key]) for key in _DEFINING_KEYS)
    keys = [key for key, field in named if getattr(old, field) != getattr(new, field)]
    return keys + sorted({key for key, _ in old.quickfix.items() ^ new.quickfix.items()})


def describe(
    old: Settings, new: Settings, was_listed: Collection[str], listed: Collection[str]
) -> str:
    """Names no value, since one may be a secret."""
    said = [
        *_differences("sessions", *({s.name: s for s in it.sessions} for it in (old, new))),
        *_differences("members", old.market.members, new.market.members),
        *_differences("tokens", *({t.name: t for t in it.tokens} for it in (old, new))),
        *_differences("classes", old.market.classes, new.market.classes),
    ]
    for verb, symbols in (
        ("added", {*listed} - {*was_listed}),
        ("removed", {*was_listed} - {*listed}),
    ):
        if symbols:
            said.append(f"series {verb}: {len(symbols)}")
    pairs = ((old, new), (old.market, new.market))
    covered = (
        "sessions",
        "market",
        "tokens",
        "notes",
        "main_ports",
        "classes",
        "series",
        "members",
    )
    others = [
        field.name
        for before, after in pairs
        for field in fields(before)
        if field.name not in covered and getattr(before, field.name) != getattr(after, field.name)
    ]
    if others:
        said.append(f"settings changed: {', '.join(others)}")
    return "; ".join(said) or NO_CHANGE


def _differences(what: str, old: Mapping[str, object], new: Mapping[str, object]) -> Iterator[str]:
    by_verb = {
        "added": [name for name in new if name not in old],
        "changed": [name for name in new if name in old and old[name] != new[name]],
        "removed": [name for name in old if name not in new],
    }
    for verb, names in by_verb.items():
        if names:
            more = f" and {len(names) - _NAMED_MAX} more" if len(names) > _NAMED_MAX else ""
            yield f"{what} {verb}: {', '.join(names[:_NAMED_MAX])}{more}"
