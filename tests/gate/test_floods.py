"""A session that is held to ten messages a second sends all that it can."""

from itertools import islice

import pytest

from tests.support.caps import capped, listener_on
from tests.support.database import query
from tests.support.wire import series, until

LONG = "x" * 60_000
ORDER = f"55={series()}|54=1|38=1|40=2|44=1.00"
STORED = """SELECT (SELECT sum(length(message)) FROM journal), (SELECT count(*) FROM rejects)"""


@pytest.mark.parametrize(
    ("msg_type", "fields", "code"),
    [
        ("D", f"11=A|{ORDER}|59=9|58={LONG}", "INVALID_FIELD"),
        ("D", f"11=A|{ORDER.replace(series(), series(strike=51))}|58={LONG}", "UNKNOWN_SYMBOL"),
        ("D", f"11={LONG}|{ORDER}", "INVALID_"),
        ("F", f"11=B|41=A|58={LONG}", "UNKNOWN_ORDER"),
        ("H", f"11=A|58={LONG}", "UNKNOWN_ORDER"),
    ],
    ids=["unreadable", "rejected", "echoed", "cancel", "question"],
)
def test_only_the_start_of_a_message_that_did_nothing_is_kept(
    running, wire, msg_type, fields, code
):
    client = wire("BROKER1").ready()
    client.send(msg_type, fields)
    (answer,) = client.sync()

    assert answer[58].startswith(code) and len(str(answer["pairs"])) < 1000
    assert query(running.database_url, STORED)[0][0] == 1024


@pytest.mark.parametrize(
    ("msg_type", "fields", "excess"),
    # A message of 60,000 bytes counts 59 times.
    [("D", f"{ORDER}|58={LONG}", 5000 // 59), ("F", "41=A", 5000)],
    ids=["long orders", "cancels"],
)
def test_a_session_that_keeps_flooding_is_logged_out(running, wire, msg_type, fields, excess):
    flooder, other = wire("SLOW").ready(), wire("BROKER2").ready()

    answers, burst = [], excess // 50
    with capped(listener_on(running.port)):
        while not answers or answers[-1][35] != "5":
            assert len(answers) < excess * 2
            orders = (f"11={len(answers)}.{each}|{fields}" for each in range(burst))
            flooder.socket.sendall(b"".join(flooder.message(msg_type, it) for it in orders))
            answers += islice(iter(flooder.receive, None), burst)

    assert answers[-1][58].startswith("FLOODING: ")
    assert excess < query(running.database_url, STORED)[0][1] < len(answers)
    other.order("A", 1, 1, "1.00")
    assert other.reports(150) == [("0",)]

    def is_let_back():
        flooder.log_on(reset=True)
        flooder.send("1", "112=back")
        return next(it for it in iter(flooder.receive, None) if it[35] in "05")[35] == "0"

    until(is_let_back, every_s=0.2)
