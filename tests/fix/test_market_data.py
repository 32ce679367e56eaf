"""Books and trades."""

from decimal import Decimal
from random import Random

import pytest

from tests.fix.market import CALL, CALL_LEG, HIGH_CALL, HIGH_CALL_LEG, OSI, SPREAD
from tests.fix.offline import OfflineVenue, columns
from tests.support.caps import capped
from venue.clearing.corrections import adjust_price, rebook
from venue.fix.services import market_data
from venue.fix.services.tape import stored_prints
from venue.model.commands import CloseMarket, OpenMarket
from venue.model.orders import Side
from venue.store.reading.busts import load_bust
from venue.store.tables import IDS_PER_PARTITION

EVERYTHING = "264=1|267=3|269=0|269=1|269=2"
SUBSCRIBE = f"262=R|263=1|{EVERYTHING}|146=1|{CALL}"


def levels(message):
    return list(zip(message.all(269), message.all(270), message.all(271), strict=True))


def test_a_subscriber_gets_a_snapshot_and_then_each_change_and_trade(offline, dialect):
    offline.quote()
    watcher = f"COPY{dialect}"

    (snapshot,) = offline.send(watcher, "V", SUBSCRIBE)
    offline.send("MM50", "D", f"11=BEHIND|{CALL}|54=1|38=7|40=2|44=0.90")
    offline.send("MM50", "D", f"11=LIFT|{CALL}|54=1|38=20|40=1")
    offline.send("MM50", "D", f"11=JOIN|{CALL}|54=1|38=5|40=2|44=0.97")
    offline.send("MM50", "D", f"11=OFFER|{CALL}|54=2|38=1|40=2|44=1.10")

    assert snapshot.has({35: "W", 262: "R", 48: OSI})
    assert levels(snapshot) == [("0", "0.97", "20"), ("1", "1.03", "20")]
    assert columns(offline.take(watcher), 35, 48, 279, 269, 270, 271) == [
        ("X", OSI, "0", "2", "1.03", "20"),
        ("X", OSI, "2", "1", "1.03", None),
        ("X", OSI, "1", "0", "0.97", "25"),
        ("X", OSI, "0", "1", "1.10", "1"),
    ]


def test_a_strategy_is_priced_as_its_subscriber_wrote_it(offline, dialect):
    offline.quote().send("MM50", "AB", f"11=X|{SPREAD}|38=5|40=2|44=0.55")
    reverse = f"555=2|{HIGH_CALL_LEG}|624=1|{CALL_LEG}|624=2"
    watcher = f"BROKER{dialect}"

    both = offline.send(
        watcher, "V", f"262=R|263=1|{EVERYTHING}|146=2|55=XYZ|{SPREAD}|55=XYZ|{reverse}"
    )
    offline.send("MM44", "AB", f"11=Y|54=2|{SPREAD}|38=2|40=2|44=0.55")

    assert list(map(levels, both)) == [[("0", "0.55", "5")], [("1", "-0.55", "5")]]
    assert list(map(levels, offline.take(watcher))) == [
        [("2", "0.55", "2")],
        [("2", "-0.55", "2")],
        [("0", "0.55", "3")],
        [("1", "-0.55", "3")],
    ]


def test_responses_and_all_or_none_orders_stay_hidden(offline):
    offline.quote().send("BROKER50", "V", SUBSCRIBE)
    pixl = f"11=A|{CALL}|54=1|38=100|40=1|9373=P|20001=B|20002=1|20004=1.02"
    auction = offline.send("BROKER44", "D", pixl)[0][198]

    acks = offline.send("MM44", "D", f"11=R|{CALL}|54=2|38=50|40=2|44=1.00|9370={auction}")[1:]
    acks += offline.send("BROKER44", "D", f"11=AON|{CALL}|54=1|38=50|40=2|44=0.98|18=G")

    assert columns(acks, 11, 150) == [("R", "0"), ("AON", "0")]
    assert offline.take("BROKER50") == []


def test_only_the_entry_types_asked_for_are_sent(offline):
    offline.quote()

    (snapshot,) = offline.send("COPY44", "V", f"262=R|263=1|267=1|269=0|146=1|{CALL}")
    offline.send("MM50", "D", f"11=LIFT|{CALL}|54=1|38=5|40=1")

    assert levels(snapshot) == [("0", "0.97", "20")]
    assert offline.take("COPY44") == []


@pytest.mark.parametrize("ending", ["snapshot only", "unsubscribe", "logout"])
def test_updates_stop(offline, ending):
    request = SUBSCRIBE.replace("263=1", "263=0") if ending == "snapshot only" else SUBSCRIBE
    assert columns(offline.send("COPY44", "V", request), 35, 268) == [("W", "0")]
    if ending == "unsubscribe":
        assert offline.send("COPY44", "V", "262=R|263=2") == []
    elif ending == "logout":
        offline.application.logged_out("COPY44")

    offline.send("MM44", "D", f"11=X|{CALL}|54=1|38=7|40=2|44=0.90")

    assert offline.take("COPY44") == []


@pytest.mark.parametrize(
    ("body", "reason", "code"),
    [
        (SUBSCRIBE, "1", "DUPLICATE_REQUEST"),
        (f"262=S|263=1|146=1|{CALL.replace('202=50', '202=51')}", "0", "UNKNOWN_SYMBOL"),
        (f"262=S|263=1|146=2|{CALL}|{HIGH_CALL}", "2", "REQUEST_TOO_LARGE"),
        (f"262=S|263=1|267=1|269=7|146=1|{CALL}", "8", "INVALID_FIELD"),
        (f"262=S|263=9|146=1|{CALL}", "4", "INVALID_FIELD"),
        (f"262=S|263=1|264=-1|146=1|{CALL}", "5", "INVALID_FIELD"),
        (f"262=S|263=1|265=2|146=1|{CALL}", "6", "INVALID_FIELD"),
        (f"262=S|263=1|266=N|146=1|{CALL}", "7", "INVALID_FIELD"),
        ("262=S|263=1", None, "MISSING_FIELD"),
        ("262=S|263=2", None, "UNKNOWN_REQUEST"),
    ],
)
def test_a_bad_request_is_rejected(offline, dialect, monkeypatch, body, reason, code):
    monkeypatch.setattr(market_data, "WATCHES_MAX", 2)
    offline.send(f"BROKER{dialect}", "V", SUBSCRIBE)

    (reject,) = offline.send(f"BROKER{dialect}", "V", body)

    assert reject.has({35: "Y", 281: reason}) and reject[58].startswith(f"{code}: ")


@pytest.mark.parametrize(
    ("depth", "bids"), [("0", ["0.97", "0.95", "0.90"]), ("1", ["0.97"]), ("2", ["0.97", "0.95"])]
)
def test_a_snapshot_is_as_deep_as_was_asked(offline, dialect, depth, bids):
    for price in ("0.90", "0.95"):
        offline.quote().send("MM50", "D", f"11={price}|{CALL}|54=1|38=7|40=2|44={price}")

    (book,) = offline.send(f"COPY{dialect}", "V", SUBSCRIBE.replace("264=1", f"264={depth}"))

    assert book.all(270) == [*bids, "1.03"]


def entries(message):
    """Those of a W or an X, each as a dict."""
    first, found = 279 if message[35] == "X" else 269, []
    for tag, value in message.pairs:
        if tag == first:
            found.append({})
        if found:
            found[-1][tag] = value
    return found


class Client:
    """Keeps a book twice over, in the two ways that FIX gives: by position and by ID."""

    def __init__(self):
        self.by_position, self.by_id = {"0": [], "1": []}, {}

    def read(self, message):
        if message[35] == "W":
            self.__init__()
        for entry in entries(message):
            action, name = entry.get(279, "0"), entry.get(278) or entry[299]
            side, at = self.by_position[entry[269]], int(entry[290]) - 1
            assert (name in self.by_id) == (action != "0") and at <= len(side)
            assert entry.get(1023, entry[290]) == entry[290]
            if action != "0":
                assert side.pop(at) == self.by_id.pop(name)
            if action != "2":
                self.by_id[name] = entry[269], entry[270], entry[271]
                side.insert(at, self.by_id[name])


def test_updates_keep_each_subscribers_book_equal_to_the_venues(offline, dialect):
    rng, watcher, clients = Random(dialect), f"COPY{dialect}", {}
    asked = [(depth, update_type) for depth in (2, 3, 0, 5) for update_type in (1, 0)]

    for number in range(60):
        # Several commands to a batch, and in the middle of some a new subscriber.
        for each in range(rng.randint(1, 4)):
            side = rng.choice((1, 2))
            order = f"54={side}|38={rng.randint(1, 9)}|40=2|44=1.{rng.randint(0, 9) + 7 * side:02}"
            cancel = f"11=X{number}.{each}|41={rng.randint(0, number)}.{rng.randint(0, 2)}"
            for message in (("D", f"11={number}.{each}|{CALL}|{order}"), ("F", cancel)):
                offline.engine.apply(offline.decode("MM50", *message), offline.now_ns)
        if number % 4 == 0 and asked:
            depth, update_type = asked.pop()
            clients[str(number)] = depth, Client()
            terms = f"263=1|264={depth}|265={update_type}|267=2|269=0|269=1|146=1|{CALL}"
            offline.begin(watcher, "V", f"262={number}|{terms}")
        offline.application.publish(offline.engine.take_changed(), offline.now_ns, offline.engine)
        for message in offline.take(watcher):
            clients[message[262]][1].read(message)
        for depth, client in clients.values():
            for side, book in zip("01", offline.engine.depth(OSI, depth or 99), strict=True):
                expected = [(side, f"{price / 100:.2f}", str(size)) for price, size in book]
                assert client.by_position[side] == expected


def test_a_full_refresh_has_the_whole_book_and_each_trade_since_the_last(offline, dialect):
    offline.quote().send("MM50", "D", f"11=S|{CALL}|54=2|38=9|40=2|44=1.04")
    offline.send(f"COPY{dialect}", "V", SUBSCRIBE.replace("264=1", "264=1|265=0"))
    offline.send("MM50", "D", f"11=BEHIND|{CALL}|54=1|38=7|40=2|44=0.90")
    offline.send("MM50", "D", f"11=SWEEP|{CALL}|54=1|38=24|40=2|44=1.04")
    offline.send("MM50", "D", f"11=JOIN|{CALL}|54=1|38=5|40=2|44=0.97")

    assert [(each[35], levels(each)) for each in offline.take(f"COPY{dialect}")] == [
        ("W", [("0", "0.97", "20"), ("1", "1.04", "5"), ("2", "1.03", "20"), ("2", "1.04", "4")]),
        ("W", [("0", "0.97", "25"), ("1", "1.04", "5"), ("2", "1.04", "4")]),
    ]


def test_a_book_is_read_once_for_all_its_subscribers_of_whom_a_session_may_have_100(
    offline, monkeypatch
):
    for cents in range(1, 201):
        order = f"11={cents}|{CALL}|54=1|38=1|40=2|44={cents / 100:.2f}"
        offline.engine.apply(offline.decode("MM50", "D", order), offline.now_ns)
    reads, depth = [], offline.engine.depth
    monkeypatch.setattr(offline.engine, "depth", lambda *how: reads.append(how) or depth(*how))

    with capped():
        for number in range(1, 102):
            (answer,) = offline.send("COPY44", "V", f"262={number}|263=1|264={number}|146=1|{CALL}")
        reads.clear()
        offline.send("MM50", "D", f"11=TOP|{CALL}|54=1|38=1|40=2|44=2.01")

    assert answer.has({35: "Y", 281: "2"}) and "100 subscriptions to one instrument" in answer[58]
    assert len(offline.take("COPY44")) == 100 and reads == [(OSI, 100)]


def tape(messages):
    found = [entry for message in messages for entry in entries(message)]
    return [(entry.get(279), entry[270], entry[271]) for entry in found if entry[269] == "2"]


def bust(offline, trade_id):
    offline.apply(offline.look_up(lambda db: load_bust(db, int(trade_id), "ops", "error")))


def test_the_last_trade_is_the_last_that_stands_today(database_url):
    offline = OfflineVenue(database_url).quote()
    first, second, third = (
        offline.send("BROKER44", "D", f"11={size}|{CALL}|54=1|38={size}|40=1")[-1][527]
        for size in (1, 2, 3)
    )
    assert tape(offline.send("COPY44", "V", SUBSCRIBE)) == [(None, "1.03", "3")]

    def snapshot():
        return tape(offline.send("COPY50", "V", SUBSCRIBE.replace("263=1", "263=0")))

    offline.apply(
        offline.look_up(lambda db: rebook(db, int(third), Side.BUY, {"account": "A"}, "ops", "x"))
    )
    bust(offline, second)
    assert tape(offline.take("COPY44")) == []
    bust(offline, third)
    assert tape(offline.take("COPY44")) == [("2", "1.03", "3")]
    offline.apply(offline.look_up(lambda db: adjust_price(db, int(first), 101, "ops", "x")))
    assert snapshot() == [(None, "1.01", "1")]

    day = offline.engine.day.trade_date
    (stored,) = offline.look_up(lambda db: stored_prints(db, int(first) // IDS_PER_PARTITION, day))
    assert stored == (OSI, int(first), 10_100, 1, offline.now_ns)
    offline.apply(CloseMarket())
    assert snapshot() == [(None, "1.01", "1")]
    offline.apply(OpenMarket())
    assert snapshot() == []


def test_a_strategys_trade_is_adjusted_and_busted_with_its_legs(database_url):
    offline = OfflineVenue(database_url).quote()
    reverse = f"555=2|{HIGH_CALL_LEG}|624=1|{CALL_LEG}|624=2"
    offline.send("COPY44", "V", f"262=R|263=1|267=1|269=2|146=2|55=XYZ|{SPREAD}|55=XYZ|{reverse}")
    offline.send("MM50", "AB", f"11=X|{reverse}|38=5|40=2|44=-0.55|9368=D")
    fills = offline.send("BROKER44", "AB", f"11=Y|{SPREAD}|38=2|40=2|44=0.55|9368=D")
    leg = next(each for each in fills if each.get(48) == OSI)
    higher = int(Decimal(leg[31]) * 100) + 2

    offline.apply(offline.look_up(lambda db: adjust_price(db, int(leg[527]), higher, "ops", "x")))
    bust(offline, leg[527])

    updates = [each for each in offline.take("COPY44") if each[35] == "X"]
    assert tape(updates) == [
        (action, sign + price, "2")
        for action, price in (("0", "0.55"), ("1", "0.57"), ("2", "0.57"))
        for sign in ("", "-")
    ]
    assert len({each[278] for each in updates}) == 2
