"""The SQL views, and the role that reads them."""

import re
from decimal import Decimal
from pathlib import Path

import psycopg
import pytest

from tests.backoffice.office import items
from tests.support.database import query
from venue.store.database import connect, migrate, parameters


def as_in_json(value, like):
    if isinstance(value, Decimal):
        return like if value == Decimal(like) else value
    return value if isinstance(like, int | None) else str(value)


@pytest.mark.parametrize(
    ("view", "name", "order"),
    [
        ("trade_blotter", "trades", "time, trade_id"),
        ("order_blotter", "orders", "time, order_id"),
        ("positions", "positions", "member, account, symbol"),
        ("daily_summary", "summary", "trade_date, member"),
        ("stock_legs", "stock-executions", "stock_execution_id"),
        ("reject_log", "rejects", "reject_id"),
        ("auction_results", "auctions", "auction_id"),
    ],
)
def test_a_view_agrees_with_the_api(client, days_url, view, name, order):
    rows = query(days_url, f"SELECT * FROM {view} ORDER BY {order}")
    expected = [row for row in items(client, name) if row.get("ended_at", True)]
    shared = (set(rows[0]._fields) & set(expected[0])) - {"time", "due_at", "ended_at"}
    assert len(shared) >= 8
    for row, item in zip(rows, expected, strict=True):
        in_sql = {key: as_in_json(getattr(row, key), item[key]) for key in shared}
        assert in_sql == {key: item[key] for key in shared}


def test_the_role_reads_the_documented_views_and_nothing_else(days_url):
    page = (Path(__file__).parents[2] / "docs/reference/sql.md").read_text()
    views = "SELECT viewname FROM pg_views WHERE schemaname = 'public'"
    views += " AND viewname !~ '_(amounts|parts|fills)$'"  # Those are the venue's own.
    with psycopg.connect(**parameters(days_url), autocommit=True) as connection:
        connection.execute("SET ROLE venue_reader")
        documented = dict(re.findall(r"^\| `(\w+)` \|(.*)", page, re.MULTILINE))
        assert {view for (view,) in connection.execute(views)} == documented.keys()
        for view, text in documented.items():
            columns = ", ".join(re.findall(r"`(\w+)`", text))
            rows = connection.execute(f"SELECT {columns} FROM {view}").rowcount
            # These days have no opening auction, route, correction or expiry.
            unused = ("opening_", "order_routes", "trade_history", "expiry_log")
            assert rows > 0 or view.startswith(unused)
        for statement in ("TABLE journal", "TABLE checkpoints", "DELETE FROM order_blotter"):
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                connection.execute(statement)


@pytest.mark.parametrize("role_exists", [True, False])
def test_a_user_who_may_not_create_roles_can_migrate(postgres, new_database, role_exists):
    url, user = new_database(migrated=False), f"plain_{role_exists}".lower()
    query(url, f"CREATE ROLE {user}; GRANT CREATE ON SCHEMA public TO {user}")
    database = connect(f"{url}&options=-crole%3D{user}")
    if not role_exists:
        query(url, "ALTER ROLE venue_reader RENAME TO set_aside")
    try:
        migrate(database)
    finally:
        database.dispose()
        if not role_exists:
            query(url, "ALTER ROLE set_aside RENAME TO venue_reader")
    owner = "SELECT viewowner FROM pg_views WHERE viewname = 'positions'"
    granted = "SELECT has_table_privilege('venue_reader', 'positions', 'SELECT')"
    assert (query(url, owner), query(url, granted)) == ([(user,)], [(role_exists,)])
