"""Messages that come twice, by FIX's order state tables F.1.a and F.1.b."""

import pytest

from tests.fix.market import CALL, DIALECTS, HIGH_CALL, SPREAD
from tests.fix.offline import OfflineVenue, columns
from venue.model.commands import CloseMarket, OpenMarket

ORDER = f"11=A|{CALL}|54=1|38=10|40=2|44=1.00|1=FIRST"
OTHER_ORDER = f"11=A|{HIGH_CALL}|54=2|38=20|40=2|44=2.00|1=SECOND"
REPLACE = "11=B|41=A|38=12"
PAIR = "11=A|38=50|54=1|40=1|67=2|11=B|38=50|54=2|204=1|44=1.02"
PIXLS = [
    ("D", f"11=A|{CALL}|54=1|38=50|40=1|9373=P|20001=B|20002=1|20004=1.02"),
    ("s", f"550=1|552=2|54=1|11=A|38=50|54=2|11=B|38=50|204=1|{CALL}|44=1.02"),
    ("E", f"9373=P|{CALL}|73=2|67=1|{PAIR}"),
    ("EB", f"9373=P|{SPREAD}|73=2|67=1|{PAIR}".replace("1.02", "0.55")),
]
STATE = (39, 38, 14, 151)


@pytest.fixture
def stored(database_url):
    return OfflineVenue(database_url)


def sell(offline, quantity):
    offline.send("MM44", "D", f"11=X{quantity}|{CALL}|54=2|38={quantity}|40=2|44=0.90|59=3")
    offline.sent.clear()


def is_status(report):
    return report[17] == "0" and (report.get(20) == "3" or report[150] == "I")


@pytest.mark.parametrize("flag", ["97=Y", "43=Y"])
def test_a_resent_order_gets_its_status_and_trades_once(offline, dialect, flag):
    broker = f"BROKER{dialect}"
    (ack,) = offline.send(broker, "D", f"{flag}|{ORDER}")
    sell(offline, 4)

    (status,) = offline.send(broker, "D", f"{flag}|{ORDER}")

    assert ack[150] == "0" and is_status(status) and status[37] == ack[37]
    assert columns([status], *STATE) == [("1", "10", "4", "6")]
    assert len(list(offline.engine.live_orders("BROKER"))) == 1 and not offline.take("COPY44")


@pytest.mark.parametrize(
    ("body", "throttled", "code"),
    [
        (OTHER_ORDER, False, "DUPLICATE_CLORDID"),
        (f"97=N|354=6|355=|97=Y||{OTHER_ORDER}", False, "DUPLICATE_CLORDID"),
        (OTHER_ORDER, True, "THROTTLED"),
        ("11=A|38=0", False, "INVALID_QUANTITY"),
    ],
)
def test_a_duplicates_reject_describes_the_live_order(offline, dialect, body, throttled, code):
    (ack,) = offline.send(f"BROKER{dialect}", "D", ORDER)
    sell(offline, 4)

    (reject,) = offline.send(f"BROKER{dialect}", "D", body, throttled)

    assert reject.has({150: "8", 37: ack[37], 54: "1", 44: "1.00", 202: "50", 1: "FIRST"})
    assert reject[58].startswith(code) and reject[17] not in ("0", ack[17])
    assert columns([reject, *offline.take("COPY50")], *STATE) == [("1", "10", "4", "6")] * 2


def test_a_clordid_is_in_use_only_on_its_own_session_and_once_accepted(offline):
    offline.send("BROKER50", "D", ORDER)
    (reject,) = offline.send("BROKER44", "D", f"97=Y|{ORDER}|210=5")
    (ack,) = offline.send("BROKER44", "D", f"97=Y|{ORDER}")

    assert columns([reject, ack], 150, 39) == [("8", "8"), ("0", "0")]


@pytest.mark.parametrize("restart", [False, True])
def test_a_replaced_and_a_finished_order_are_answered_for_too(stored, restart):
    brokers = [f"BROKER{suffix}" for suffix in DIALECTS]
    ids = {}
    for broker in brokers:
        ids[broker] = stored.send(broker, "D", ORDER)[0][37]
        stored.send(broker, "G", REPLACE)
    sell(stored, 16)
    stored.send(brokers[2], "F", "11=C|41=B")
    offline = stored.restarted() if restart else stored
    offline.sent.clear()
    states = [("2", "12", "12", "0"), ("1", "12", "4", "8"), ("4", "12", "0", "0")]

    for broker, state in zip(brokers, [*states, ("0", "12", "0", "12")], strict=True):
        statuses = offline.send(broker, "D", f"97=Y|{ORDER}")
        statuses += offline.send(broker, "G", f"97=Y|{REPLACE}")
        rejects = offline.send(broker, "D", OTHER_ORDER)
        (refused,) = offline.send(broker, "G", REPLACE)

        assert all(map(is_status, statuses)) and columns(rejects, 150, 103) == [("8", "6")]
        assert columns(statuses, 11, 41) == [("A", None), ("B", "A")]
        assert columns(statuses + rejects, 37, *STATE) == [(ids[broker], *state)] * 3
        assert refused.has({35: "9", 37: ids[broker], 39: state[0], 434: "2"})
        assert refused[58].startswith("DUPLICATE_CLORDID")

    (status,) = offline.send(brokers[2], "F", "97=Y|11=C|41=B")
    (refused,) = offline.send(brokers[2], "F", "11=C|41=B")
    assert status.has({150: "I", 11: "C", 41: "B", 39: "4"})
    assert refused.has({35: "9", 37: ids[brokers[2]], 39: "4", 102: "6"})


def test_a_flagged_change_that_was_never_carried_out_is_judged_as_new(offline):
    offline.send("BROKER44", "D", ORDER)
    offline.send("BROKER44", "D", ORDER.replace("11=A", "11=Z"))

    (refused,) = offline.send("BROKER44", "F", "97=Y|11=Z|41=A")
    (replaced,) = offline.send("BROKER44", "G", f"97=Y|{REPLACE}")
    (cancelled,) = offline.send("BROKER44", "F", "97=Y|11=C|41=B")

    assert refused.has({35: "9", 39: "0", 102: "6"})
    assert (replaced[150], cancelled[150]) == ("5", "4")


@pytest.mark.parametrize(("msg_type", "body"), PIXLS, ids=[each[0] for each in PIXLS])
def test_both_orders_of_a_pixl_are_answered_for(stored, msg_type, body):
    offline = stored.quote()
    acks = offline.send("BROKERPH", msg_type, body)

    for state in [("0", "50", "0", "50"), ("2", "50", "50", "0")]:
        offline.sent.clear()
        statuses = offline.send("BROKERPH", msg_type, f"97=Y|{body}")
        rejects = offline.send("BROKERPH", msg_type, body)

        assert all(map(is_status, statuses)) and columns(rejects, 150) == [("8",)] * 2
        assert columns(statuses + rejects, 11, 37, 54) == columns(acks, 11, 37, 54) * 2
        assert columns(statuses + rejects, *STATE) == [state] * 4
        assert not offline.take("MMPH")
        if offline.engine.next_timer_ns:
            offline.run_next_timer()


def test_a_pixl_that_borrows_one_clordid_is_no_resend(offline):
    offline.quote().send("BROKER44", "D", ORDER)

    rejects = offline.send("BROKER44", "D", f"97=Y|{PIXLS[0][1]}")

    assert columns(rejects, 11, 150, 39, 38) == [("A", "8", "0", "10"), ("B", "8", "8", "50")]


@pytest.mark.parametrize(
    ("sold", "state"), [(4, ("1", "12", "4", "8")), (12, ("2", "12", "12", "0"))]
)
def test_a_fill_during_the_look_up_is_in_the_answer(stored, sold, state):
    stored.send("BROKER44", "D", ORDER)
    stored.send("BROKER44", "G", REPLACE)
    stored.begin("BROKER44", "D", f"97=Y|{ORDER}")
    answer = stored.look_up(stored.waiting.pop())

    sell(stored, sold)
    answer()
    while stored.waiting:
        stored.look_up(stored.waiting.pop())()

    assert columns(stored.take("BROKER44"), *STATE) == [state]


def test_an_earlier_days_order_with_the_same_clordid_is_not_taken_for_todays(stored):
    stored.send("BROKER44", "D", OTHER_ORDER)
    stored.apply(CloseMarket())
    stored.now_ns += 86_400 * 10**9
    stored.apply(OpenMarket())
    stored.sent.clear()
    (ack,) = stored.send("BROKER44", "D", f"97=Y|{ORDER}")
    stored.send("BROKER44", "G", REPLACE)

    (status,) = stored.send("BROKER44", "D", f"97=Y|{ORDER}")

    assert ack[150] == "0" and status.has({150: "I", 37: ack[37], 1: "FIRST"})


def test_a_look_up_that_fails_says_nothing_of_the_orders_state(stored):
    for broker in (f"BROKER{suffix}" for suffix in DIALECTS):
        stored.send(broker, "D", f"{ORDER}|59=3")
        stored.begin(broker, "D", ORDER)

        stored.waiting.pop().refuse("DATABASE_UNAVAILABLE", "try again")

        assert columns(stored.take(broker), 35, 372, 379, 380) == [("j", "D", "A", "4")]
