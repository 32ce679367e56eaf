"""The server's settings that the venue depends on. Each connection sets them, or checks them.

An administrator may have changed any default for the cluster, the database or the role, and may
change it again while the venue runs. What a session has set for itself outranks them all.
"""

from collections.abc import Iterator
from typing import Any

import psycopg

#: A server that is too old to have one of these has no such behaviour either.
REQUIRED = {
    # The venue bounds its own waits: a commit takes as long as it takes, and a restart must finish.
    "statement_timeout": "0",
    "lock_timeout": "0",
    "transaction_timeout": "0",
    "idle_in_transaction_session_timeout": "0",
    "idle_session_timeout": "0",
    # How values are written and read.
    "client_encoding": "UTF8",
    "DateStyle": "ISO, MDY",
    "IntervalStyle": "postgres",
    "TimeZone": "UTC",
    "bytea_output": "hex",
    "extra_float_digits": "1",
    "standard_conforming_strings": "on",
    "array_nulls": "on",
    "transform_null_equals": "off",
    "quote_all_identifiers": "off",
    # Whoever has waited for a lock must then see what its holder committed.
    "default_transaction_isolation": "read committed",
    "default_transaction_deferrable": "off",
    "exit_on_error": "off",
}

# In every kind of synchronous_commit but off, a confirmed commit is on the disk.
_SYNCHRONOUS = "coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on')"
#: The first schema on the search path that holds a venue, or else where new tables would go.
_SCHEMA = """coalesce(
    (SELECT relnamespace::regnamespace::text FROM pg_class
     WHERE oid = to_regclass('operator_requests')),
    quote_ident(current_schema()))"""
# With one schema on the path, a migration cannot put new tables apart from the old ones.
_SET = f"""
SELECT set_config(name, value, false) FROM (VALUES
    {", ".join(f"('{name}', '{value}')" for name, value in REQUIRED.items())},
    ('synchronous_commit', {_SYNCHRONOUS}),
    ('search_path', {_SCHEMA})
) wanted (name, value) WHERE value IS NOT NULL AND current_setting(name, true) IS NOT NULL
"""
_RISKS = {
    "current_setting('fsync') = 'off'": (
        "the database has fsync off, so a power cut can lose trades that were reported"
    ),
    "current_setting('synchronous_commit') = 'local'"
    " AND current_setting('synchronous_standby_names') <> ''": (
        "the database has synchronous_commit = local, so reports do not wait for its replica"
    ),
}


def apply(connection: psycopg.Connection[Any]) -> None:
    """For a new connection in autocommit."""
    # The first statement is the shortest, since the server's own time limit holds for it.
    connection.execute(b"SET statement_timeout = 0; SET client_encoding = 'UTF8'")
    connection.execute(_SET)


def check_schema(connection: psycopg.Connection[Any]) -> None:
    schema, path = _ask(connection, "current_schema(), current_setting('search_path')")
    if schema is None:
        raise psycopg.OperationalError(
            f"its search_path ({path}) names no schema that exists and that this role may use"
        )


def check_writable(connection: psycopg.Connection[Any]) -> None:
    """Read-only is obeyed and never overridden: it is how a former primary server is fenced off."""
    replica, read_only = _ask(
        connection, "pg_is_in_recovery(), current_setting('default_transaction_read_only')::bool"
    )
    if replica:
        raise psycopg.OperationalError("it is a replica; name the primary server in the URL")
    if read_only:
        raise psycopg.OperationalError(
            "default_transaction_read_only is on for the server, this database or this role"
        )


def risks(connection: psycopg.Connection[Any]) -> Iterator[str]:
    """What an administrator may have chosen on purpose, but that weakens commit before report."""
    found = _ask(connection, ", ".join(_RISKS))
    return (risk for risk, holds in zip(_RISKS.values(), found, strict=True) if holds)


def program_options(connection: psycopg.Connection[Any]) -> str:
    """libpq's `options` that give another program, such as pg_dump, this connection's settings.

    Only those that the server would set otherwise are named, since a pooler may refuse options.
    """
    changed = connection.execute(
        "SELECT name, setting FROM pg_settings WHERE name = ANY(%s) AND setting <> reset_val",
        # These programs choose for themselves how values are written.
        [[*(name for name in REQUIRED if "timeout" in name), "synchronous_commit"]],
    )
    return " ".join(f"-c {name}={value}" for name, value in changed)


def _ask(connection: psycopg.Connection[Any], values: str) -> tuple[Any, ...]:
    return connection.execute(f"SELECT {values}").fetchone() or ()
