"""The pre-open, the opening and routed orders, in every dialect."""

import pytest

from tests.fix.market import CALL, SPREAD
from tests.fix.offline import OfflineVenue, columns
from tests.support.database import query
from venue.model.away import AwayConditions
from venue.model.commands import SetAwayConditions
from venue.model.orders import Order

EVERYTHING = f"262=R|263=1|264=1|267=5|269=0|269=1|269=2|269=4|269=A|146=1|{CALL}"
OFFERS = f"{CALL}|268=2|269=1|270=1.00|271=4|275=CBOE|269=1|270=1.01|271=3|275=XISX"
BUY = f"{CALL}|54=1|38=10|40=2|44=1.01"


def entries(messages):
    """Each as its action, type, price and size."""
    found = []
    for tag, value in (pair for message in messages for pair in message.pairs):
        if tag == 279:
            found.append([])
        if tag in (279, 269, 270, 271):
            found[-1].append(value)
    return [" ".join(each) for each in found]


def send_away(offline, broker, feed="FEED44"):
    """A bid for 10, of which 7 are on their way to two exchanges."""
    assert offline.send(feed, "W", OFFERS) == []
    offline.send(broker, "D", f"11=A|{BUY}|{'76' if broker == 'BROKERPH' else '847'}=FIND")
    offline.run_next_timer()
    assert offline.take(broker) == []


def test_the_feed_begins_a_pre_open_and_subscribers_see_how_it_would_open(dialect):
    offline = OfflineVenue(realistic=True)
    feed, broker, watcher = (name + dialect for name in ("FEED", "BROKER", "COPY"))
    assert offline.send(feed, "h", "340=4") == []
    assert columns(offline.take(broker), 35, 340) == [("h", "4")]
    offline.send("MM44", "D", f"11=S|{CALL}|54=2|38=4|40=2|44=1.00")
    offline.send(watcher, "V", EVERYTHING)

    (waiting,) = offline.send(broker, "D", f"11=B|{CALL}|54=1|38=10|40=2|44=1.00|59=2")

    assert waiting.has({150: "0", 59: "2"})
    (update,) = (each for each in offline.take(watcher) if each[35] == "X")
    assert entries([update]) == ["0 0 1.00 10", "0 4 1.00 4", "0 A 1.00 6"]
    assert update.has({277: "P", 58: "OPENING"})
    (snapshot,) = offline.send("MM50", "V", EVERYTHING.replace("263=1", "263=0"))[-1:]
    assert snapshot.all(269) == ["0", "1", "4", "A"] and snapshot[286] == "3"
    (ioc,) = offline.send(broker, "D", f"11=I|{BUY}|59=3")
    assert ioc.has({39: "8", 103: "2"}) and ioc[58].startswith("PRE_OPEN")

    offline.send(feed, "h", "340=2")

    status, fill, rest = offline.take(broker)
    assert status[340] == "2" and rest.has({150: "4", 14: "4", 151: "0"})
    assert fill.has({32: "4", 31: "1.00", 851: "4" if dialect == "50" else None}) and fill[198]
    assert entries(each for each in offline.take(watcher) if each[35] == "X") == [
        "0 2 1.00 4",
        *(f"2 {entry_type} 1.00" for entry_type in "014A"),
    ]


def test_a_pre_open_is_refused_where_there_is_no_opening_auction(offline, dialect):
    (reject,) = offline.send(f"FEED{dialect}", "h", "340=4")

    assert reject[35] in "3j" and reject[372] == "h" and "opening" in reject[58]


def test_a_halt_is_announced_as_a_pre_open_too(dialect):
    offline = OfflineVenue(realistic=True)

    offline.send("FEED44", "f", "55=XYZ|167=CS|326=2")

    pre_open = "21" if dialect in ("44", "50") else "1"
    assert columns(offline.take(f"BROKER{dialect}"), 35, 326) == [("f", "2"), ("f", pre_open)]


def test_away_fills_name_their_exchange_to_the_owner_and_the_drop_copy(offline, dialect):
    offline.send("MM50", "V", EVERYTHING)
    send_away(offline, f"BROKER{dialect}", f"FEED{dialect}")
    exposure = next(each for each in offline.take("MM50") if each.get(58) == "EXPOSED")

    offline.run_next_timer()

    fills, copies = offline.take(f"BROKER{dialect}"), offline.take(f"COPY{dialect}")[1:]
    assert exposure.has({269: "A", 270: "1.00", 271: "10", 277: "P"})
    assert columns(fills, 30, 32, 31, 151) == [
        ("CBOE", "4", "1.00", "6"),
        ("XISX", "3", "1.01", "3"),
    ]
    assert [fill.text for fill in fills] == [copy.text for copy in copies]
    marks = {"PH": [(None, "W"), (None, "S")], "42": [(None, None)] * 2}
    assert columns(fills, 851, 9882) == marks.get(dialect, [("3", None)] * 2)
    assert not any(entry.startswith("0 2") for entry in entries(offline.take("MM50")))


@pytest.mark.parametrize("session", ["COPY44", "COPY50"])
def test_trade_capture_marks_away_fills_as_they_happen_and_later(database_url, session):
    offline = OfflineVenue(database_url)
    offline.send(session, "AD", "568=LIVE|569=0|263=1")
    send_away(offline, "BROKER42")

    offline.run_next_timer()

    live = [each for each in offline.take(session) if each[35] == "AE"]
    stored = offline.send(session, "AD", "568=PAST|569=0")[1:]
    expected = [("CBOE", "4", "1"), ("XISX", "3", "1")]
    assert columns(live, 30, 32, 54) == columns(stored, 30, 32, 54) == expected


def test_a_cancel_is_pending_until_the_contracts_are_back(offline, dialect):
    broker = f"BROKER{dialect}"
    send_away(offline, broker)

    replies = offline.send(broker, "F", "11=B|41=A")
    replies += offline.send(broker, "F", "97=Y|11=B|41=A")
    replies += offline.send(broker, "H", "11=A")
    replies += offline.send(broker, "AF", "584=M|585=7")
    (second,) = offline.send(broker, "F", "11=C|41=A")
    offline.run_next_timer()

    assert replies[0].has({150: "6", 41: "A"})
    assert columns(replies, 35, 11, 39, 151) == [("8", each, "6", "10") for each in "BBAA"]
    assert second.has({35: "9", 39: "6", 102: "3"})
    assert columns(offline.take(broker), 11, 39, 14, 151) == [
        ("A", "6", "4", "6"),
        ("A", "6", "7", "3"),
        ("B", "4", "7", "0"),
    ]


@pytest.mark.parametrize(
    ("quantity", "answer"),
    [(20, ("8", "B", "1", "20", "0.90", "13")), (7, ("9", "B", "1", None, None, None))],
)
def test_fills_before_a_pending_replace_have_the_old_terms(offline, dialect, quantity, answer):
    broker = f"BROKER{dialect}"
    send_away(offline, broker)

    reports = offline.send(broker, "G", f"11=B|41=A|38={quantity}|40=2|44=0.90")
    offline.run_next_timer()

    assert columns(reports + offline.take(broker), 35, 11, 39, 38, 44, 151) == [
        ("8", "B", "E", "10", "1.01", "10"),
        ("8", "A", "E", "10", "1.01", "6"),
        ("8", "A", "E", "10", "1.01", "3"),
        answer,
    ]


def test_a_held_orders_fill_just_before_its_replace_is_on_the_old_terms(database_url, dialect):
    offline, broker = OfflineVenue(database_url), f"BROKER{dialect}"
    offline.send("FEED44", "W", f"{CALL}|268=1|269=1|270=1.00|271=4")
    offline.send("MM44", "D", f"11=S|{CALL}|54=2|38=2|40=2|44=1.01")
    offline.send(broker, "D", f"11=A|{BUY}|1=OLD|{'76' if dialect == 'PH' else '847'}=DNR")
    offline.send("FEED44", "f", f"{CALL}|326=2")
    offline.send("FEED44", "W", f"{CALL}|268=0")
    offline.send("FEED44", "f", f"{CALL}|326=3")
    offline.take(broker)

    reports = offline.send(broker, "G", "11=B|41=A|38=20|40=2|44=0.95|1=NEW")

    assert columns(reports, 11, 38, 44, 1, 14) == [
        ("A", "10", "1.01", "OLD", "2"),
        ("B", "20", "0.95", "NEW", "2"),
    ]
    offline.restarted()
    assert query(database_url, "SELECT buy_clordid, buy_account FROM trades") == [("A", "OLD")]


def test_a_fill_after_a_replace_is_settled_has_the_new_terms(offline):
    offline.apply(SetAwayConditions(AwayConditions(fill_percent=0)))
    send_away(offline, "BROKER44")
    offline.send("BROKER44", "G", "11=B|41=A|38=10|40=2|44=1.05|847=DNR")
    offline.send("FEED44", "W", f"{CALL}|268=0")
    offline.send("MM44", "D", f"11=S|{CALL}|54=2|38=1|40=2|44=1.01")
    offline.send("MM44", "D", f"11=T|{CALL}|54=2|38=2|40=2|44=1.05")

    offline.run_next_timer()

    assert columns(offline.take("BROKER44"), 11, 150, 39, 14) == [
        ("B", "5", "0", "0"),
        ("B", "F", "1", "1"),
        ("B", "F", "1", "3"),
    ]


@pytest.mark.parametrize(
    ("default", "tags", "routing"),
    [
        ("SRCH", "", "SRCH"),
        ("SRCH", "|847=FIND", "FIND"),
        ("SRCH", "|76=DNR", "DNR"),
        ("SRCH", "|18=h", "DNR"),
        ("SRCH", "|18=G", None),
        ("FIND", "|59=3", None),
        ("DNR", "", "DNR"),
    ],
)
def test_a_sessions_default_routing_holds_where_it_can(dialect, default, tags, routing):
    offline = OfflineVenue(broker_keys=f"DefaultRouting={default}")
    offline.send("FEED44", "W", OFFERS)

    ack = offline.send(f"BROKER{dialect}", "D", f"11=A|{BUY}{tags}")[0]
    spread = offline.send(f"BROKER{dialect}", "AB", f"11=B|{SPREAD}|38=1|40=2|44=0.1|9368=D")[0]

    echo = {"PH": {76: None}, "42": {76: routing}}.get(dialect, {848: routing})
    assert ack.has({150: "0"} | echo)
    assert spread[150] == "0"
    assert isinstance(offline.engine.order(f"BROKER{dialect}", "A"), Order) == bool(routing)
    assert (offline.engine.next_timer_ns is not None) == (routing in ("FIND", "SRCH"))
