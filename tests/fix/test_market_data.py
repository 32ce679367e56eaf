"""Books and trades."""

from random import Random

import pytest

from tests.fix.market import CALL, CALL_LEG, HIGH_CALL, HIGH_CALL_LEG, OSI, SPREAD
from tests.fix.offline import columns
from venue.fix.services import market_data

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


@pytest.mark.parametrize("depth", [0, 2])
def test_updates_keep_a_subscribers_ladder_equal_to_a_fresh_snapshot(offline, depth):
    request, rng, ladder = SUBSCRIBE.replace("264=1", f"264={depth}"), Random(depth), {}
    offline.send("COPY44", "V", request.replace("267=3", "267=2").replace("|269=2", ""))

    for number in range(60):
        side = rng.choice((1, 2))
        order = f"54={side}|38={rng.randint(1, 9)}|40=2|44=1.{rng.randint(0, 6) + 4 * side:02}"
        offline.send("MM50", "D", f"11={number}|{CALL}|{order}")
        offline.send("MM50", "F", f"11=X{number}|41={rng.randint(0, 60)}")
        for update in offline.take("COPY44"):
            sizes = iter(update.all(271))
            for action, *level in zip(*map(update.all, (279, 269, 270)), strict=True):
                assert (ladder.pop(tuple(level), None) is None) == (action == "0")
                if action != "2":
                    ladder[tuple(level)] = next(sizes)
        (book,) = offline.send("MM44", "V", request.replace("263=1", "263=0"))
        assert ladder == {(kind, price): size for kind, price, size in levels(book)}
