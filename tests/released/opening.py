"""What the tests of every release's data share."""

import shutil
from contextlib import closing, contextmanager
from datetime import date

from tests.support.served import Site
from venue.config import FILE_NAMES
from venue.runtime.recovery.replay import replay
from venue.store.copies.backup import restore
from venue.store.database import open_database

#: BodyLength, CheckSum, PossDupFlag, SendingTime and OrigSendingTime.
CHANGED_BY_RESEND = {9, 10, 43, 52, 122}


@contextmanager
def restored_from(fixture, url):
    with closing(Site(url)) as site:
        for name in FILE_NAMES:
            shutil.copyfile(fixture / name, site.directory / name)
        site.edit("sessions.cfg", "SocketAcceptPort=9878", f"SocketAcceptPort={site.port}")
        restore(site.url, fixture / "venue.backup")
        yield site


def assert_rows_are_kept(site, rows_by_table):
    """Each in the columns that it had."""
    for table, rows in rows_by_table.items():
        now = [row for (row,) in site.query(f"SELECT to_jsonb(t) FROM {table} t")]
        kept = [{column: row[column] for column in rows[0]} for row in now] if rows else now
        assert sorted(kept, key=str) == sorted(rows, key=str), table


def resend_everything(client, seen):
    """Logs on with no reset, checks the reports against those first sent, and gives them all."""
    client.next_number = seen["next_numbers"][client.name]
    assert client.log_on()[35] == "A"
    assert client.sync("2") == []
    client.send("2", "7=1|16=0")
    resent = client.sync("8")
    # A report that was never received is not compared.
    first_sent = {dict(it)[34]: _lasting(it) for it in seen["reports"][client.name]}
    assert {it[34]: _lasting(it["pairs"]) for it in resent if it[34] in first_sent} == first_sent
    return resent


def replayed(site, day):
    with open_database(site.directory, url=site.url) as database, database.connect() as connection:
        return replay(connection, date(2027, 1, day))


def _lasting(pairs):
    return [(tag, value) for tag, value in pairs if tag not in CHANGED_BY_RESEND]
