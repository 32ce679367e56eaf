"""What is kept of a session's messages: no secrets, and no more than the limit."""

import pytest

from tests.support.database import query
from tests.support.wire import framed, until
from venue.gate import limits
from venue.gate.message_log import MessageLog
from venue.gate.redaction import without_secrets
from venue.store.formats.session_messages import unpack


def logon(fields):
    return framed(f"35=A|34=1|{fields}|108=30|".replace("|", "\x01").encode())


@pytest.mark.parametrize(
    ("sent", "kept"),
    [
        ("553=desk|554=secret|925=newer", "553=desk|554=***|925=***"),
        ("95=9|96=sec|1=ret", "95=9|96=***"),
        ("1401=3|1402=a|b", "1401=3|1402=***"),
        ("1554=5|58=554=plain", "1554=5|58=554=plain"),
    ],
)
def test_secrets_are_masked(sent, kept):
    assert without_secrets(logon(sent)) == logon(kept)


def test_a_garbled_message_is_masked_and_keeps_what_was_wrong_with_it():
    garbled = logon("554=secret")[:-4] + b"999\x01"
    assert without_secrets(garbled) == garbled.replace(b"secret", b"***")


def test_a_flood_keeps_its_end_and_says_so():
    log, sent = MessageLog(), [logon(f"58={number:01000}") for number in range(3000)]
    for message in sent:
        log.sent(message)
    notice, *kept = log.take()
    assert "too fast" in notice.note and not list(log.take())
    assert [it.message for it in kept] == sent[-(limits.LOG_WAITING_BYTES_MAX // len(sent[0])) :]


def test_the_stored_log_is_bounded_and_goes_on_after_a_restart(site):
    small = "from venue.gate import limits as it; it.LOG_BYTES_MAX = it.LOG_BYTES_PER_S = 10**5"

    def stored():
        rows = query(site.url, "SELECT messages FROM session_messages ORDER BY number")
        return [entry.message for row in rows for _, entry in unpack(row.messages)]

    def talk(word):
        broker.send("1", f"112={word}{'x' * 15_000}")
        until(lambda: any(word.encode() in it for it in stored()), word, every_s=0.1)

    venue, broker = site.serve(prelude=small), site.wire("BROKER1").ready()
    for number in range(8):
        talk(f"before{number}")
    venue.kill()
    site.serve(prelude=small)
    broker.ready()
    talk("after")
    kept = b"".join(stored())
    assert b"before0" not in kept and kept.index(b"before7") < kept.index(b"after")
    assert len(kept) < 200_000


def test_busy_sessions_hold_up_neither_a_quiet_ones_log_nor_a_refused_logon(site):
    slow = "from venue.runtime.commits import message_keeper as it; it._MESSAGES_PER_S = 50"

    def logged(session):
        rows = site.query("SELECT messages FROM session_messages WHERE session = %s", session)
        return b"".join(entry.message for row in rows for _, entry in unpack(row.messages))

    site.serve(prelude=slow)
    busy, quiet = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
    for number in range(3000):
        busy.send("0", f"112=busy{number}.")
    until(lambda: b"busy9." in logged("BROKER1"), "the busy session's log to begin")

    quiet.send("0", "112=quiet")
    site.wire("NOBODY").connect().send("A", "98=0|108=30")

    until(lambda: b"quiet" in logged("BROKER2"), "the quiet session's log")
    until(lambda: site.query("SELECT 1 FROM refused_logons"), "the refusal")
    assert b"busy2999." not in logged("BROKER1")
