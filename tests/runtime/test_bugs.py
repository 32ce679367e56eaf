"""A bug, planted here on purpose, costs one message and nothing else."""

from tests.support.wire import series

AFTER_TRADING = """
from venue.engine import Engine
apply = Engine.apply
def faulty(self, command, now_ns):
    events = apply(self, command, now_ns)
    if getattr(command, "clordid", None) == "poison" and not hasattr(command, "code"):
        {bug}
    return events
Engine.apply = faulty
"""
IN_THE_TIMER = """
from venue.engine import Engine
apply = Engine.apply
def faulty(self, command, now_ns):
    events = apply(self, command, now_ns)
    assert type(command).__name__ != "Timer"
    return events
Engine.apply = faulty
"""


def terms(clordid, side, quantity):
    return f"11={clordid}|55={series()}|54={side}|38={quantity}|40=2|44=1.00"


def test_a_half_done_command_is_undone_and_its_neighbours_stand(site):
    venue = site.serve(prelude=AFTER_TRADING.format(bug="raise KeyError('planted')"))
    client, maker = site.wire("BROKER1").ready(), site.wire("MM1").ready()
    maker.send("S", f"117=q|55={series()}|133=2.00|135=10")
    maker.sync()
    orders = [terms("rests", 1, 5), terms("poison", 2, 3), terms("after", 2, 5)]
    client.socket.sendall(b"".join(client.message("D", order) for order in orders))

    reports = client.reports(11, 150, 32, 58)
    assert [report[:2] for report in reports[:3]] == [
        ("rests", "0"),
        ("poison", "8"),
        ("after", "0"),
    ]
    assert reports[1][3].startswith("INTERNAL_ERROR")
    assert site.query("SELECT sell_clordid, quantity FROM trades") == [("after", 5)]
    assert "KeyError: 'planted'" in venue.output
    assert maker.expect("5")[58].startswith("QUOTES_DROPPED")
    assert site.run("replay").stdout.endswith("the same 1 trades\n")


def test_subscribers_see_the_restored_book_and_never_the_half_done_one(site):
    site.serve(prelude=AFTER_TRADING.format(bug="raise KeyError('planted')"))
    client, maker = site.wire("BROKER1").ready(), site.wire("MM1").ready()
    maker.send("S", f"117=q|55={series(strike=55)}|133=2.00|135=10")
    maker.sync()
    books = f"146=2|55={series()}|55={series(strike=55)}"
    client.send("V", f"262=top|263=1|264=1|267=2|269=0|269=1|{books}")
    client.sync()
    orders = [terms("rests", 1, 5), terms("poison", 2, 3)]
    client.socket.sendall(b"".join(client.message("D", order) for order in orders))

    changes = [(it[279], it[270], it.get(271)) for it in client.sync("X") + client.sync("X")]
    assert changes == [("0", "1.00", "5"), ("2", "2.00", None)]


def test_a_bug_at_an_auctions_end_still_leaves_its_guarantee(site):
    site.edit("venue.toml", "pixl_ms = 1000", "pixl_ms = 100")
    site.serve(prelude=IN_THE_TIMER)
    client = site.wire("BROKER1").ready()
    client.order("agency", 1, 100, "1.05", "9373=P|20001=contra|20002=1|20004=1.02")
    assert [client.expect("8")[150] for _ in range(4)] == ["0", "0", "F", "F"]
    assert site.query("SELECT quantity, price::text FROM trades") == [(100, "1.02")]


def test_rows_that_the_database_refuses_do_not_loop_the_venue(site):
    site.serve(prelude=AFTER_TRADING.format(bug="events[0].leaves = 2**40"))
    client = site.wire("BROKER1").ready()
    number = client.next_number
    client.send("D", terms("poison", 1, 1))
    assert client.read_to_end() == []

    client.log_on()
    assert client.expect("2")[7] == str(number)
    client.send("D", terms("poison", 1, 1), number=number, header="43=Y|122=20200101-00:00:00")
    client.order("after", 1, 1, "1.00")
    assert client.reports(11, 150) == [("poison", "8"), ("after", "0")]

    client.log_out()
    client.ready(reset=True)
    assert client.next_number == number
    client.order("same number", 1, 1, "1.00")
    assert client.reports(11, 150) == [("same number", "0")]
