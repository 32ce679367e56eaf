"""Tells a member that has done nothing from a name that is no member's."""

from collections.abc import Collection

from sqlalchemy import Connection, text

from venue.backoffice.queries.listing import Search
from venue.config.problems import suggestion
from venue.files.cells import shown

_NAMED_MAX = 12
# Simulated and former members have no session. Each step along the index finds the next of them.
_MEMBERS = text("""
    WITH RECURSIVE traders AS (
        SELECT min(member) AS member FROM orders
        UNION ALL
        SELECT (SELECT min(member) FROM orders WHERE member > traders.member)
        FROM traders WHERE member IS NOT NULL)
    SELECT member FROM traders UNION SELECT member FROM sessions
""")


def known_members(connection: Connection) -> set[str]:
    return set(filter(None, connection.scalars(_MEMBERS)))


def unknown_member(name: str, known: Collection[str]) -> str | None:
    """What to tell whoever gave this name, unless it is a member's."""
    if name in known:
        return None
    few = 0 < len(known) <= _NAMED_MAX
    others = f"; the members are {', '.join(sorted(known))}" if few else ""
    return f"there is no member {shown(name)}{suggestion(name, known) or others}"


def unknown_member_in(connection: Connection, search: Search) -> str | None:
    """Only operators are told, as a member may name none but itself."""
    if "member" not in search.filters or not search.viewer.is_operator:
        return None
    return unknown_member(search.filters["member"], known_members(connection))
