"""The back office of a running venue: operators' actions, and the FIX behind an order."""

import json
from contextlib import closing

import pytest

from tests.backoffice.office import OPERATOR, bearer, columns, items, record
from tests.support.database import query
from tests.support.wire import Wire, series, until


@pytest.fixture(scope="module")
def wires(live):
    with (
        closing(Wire(live.port, "BROKER1").ready()) as first,
        closing(Wire(live.port, "BROKER2").ready()) as second,
        closing(Wire(live.port, "DROPCOPY").ready()) as copy,
    ):
        yield first, second, copy


def act(live, action, **body):
    return live.http.post(f"/api/operations/{action}", json=body, headers=bearer(OPERATOR))


def cross(wires, name):
    buyer, seller, copy = wires
    seller.order(f"resting-{name}", 2, 5, "1.00", "1=SELLERS")
    seller.sync()
    buyer.order(f"taking-{name}", 1, 5, "1.07", "1=BUYERS")
    trade_id = buyer.sync("8")[-1][527]
    seller.sync()
    copy.sync()
    return trade_id


def test_an_order_shows_its_own_fix_messages_and_never_the_one_that_hit_it(live, wires):
    order_id = record(live.http, f"trades/{cross(wires, 'fix')}")["sell_order_id"]
    accepted, fill = record(live.http, f"orders/{order_id}", "BROKER2")["history"]
    assert "\x0111=resting-fix\x01" in accepted["received"]
    assert "\x01150=0\x01" in accepted["sent"]
    assert (fill["received"], "\x01150=F\x01" in fill["sent"]) == (None, True)
    page = live.http.get(f"/orders/{order_id}", headers=bearer("BROKER2")).text
    assert "SELLERS" in page and "BUYERS" not in page


def test_a_cancel_does_not_show_the_other_members_order_that_caused_it(live, wires):
    initiator, other, _ = wires
    put = series(call=False)
    initiator.order("agency", 1, 60, "2.00", "9373=P|20001=stop|20002=1|20004=2.00", put)
    auction_id = initiator.sync("8")[-1][198]
    other.order("response", 2, 60, "2.00", f"9370={auction_id}|204=1", put)
    other.sync()
    initiator.order("ends-it", 1, 1, "2.01", "1=INITIATORS", put)
    for wire in wires:
        wire.sync()
    (order,) = items(live.http, "orders", clordid="response")
    last = record(live.http, f"orders/{order['order_id']}", "BROKER2")["history"][-1]
    assert (last["kind"], last["received"]) == ("cancelled", None)


def test_a_reject_shows_its_message_and_latin_1_is_found_as_it_is_shown(live, wires):
    wires[0].order("caf\xe9", 1, 5, "1.001")
    wires[0].sync()
    (row,) = items(live.http, "rejects", clordid="café")
    reject = record(live.http, f"rejects/{row['reject_id']}", "BROKER1")
    assert reject["clordid"] == "café"
    assert "\x0144=1.001\x01" in reject["received"]


def test_a_bust_reaches_both_sides_and_drop_copy_once(live, wires):
    trade_id = cross(wires, "bust")
    assert act(live, "bust", target=int(trade_id), reason="obvious\nerror").status_code == 200
    assert [wire.reports(150) for wire in wires] == [[("H",)]] * 3
    bust = record(live.http, f"trades/{trade_id}")["bust"]
    assert (bust["operator"], bust["reason"]) == (OPERATOR, "obvious error")
    again = act(live, "bust", target=trade_id, reason="again")
    assert (again.status_code, again.json()["outcome"]) == (409, "refused")


def test_a_halt_is_journalled_with_who_did_it(live, wires):
    assert act(live, "halt", target=series().lower().replace(" ", "")).json()["outcome"] == "done"
    wires[0].order("halted", 1, 5, "1.00")
    assert wires[0].reports(150) == [("8",)]
    assert record(live.http, "market", "MM1")["halted"] == [series()]
    assert act(live, "resume", target=series(), reason="news is out").status_code == 200
    log = items(live.http, "operations", sort="newest", limit=2)
    assert columns(log, "operator", "action", "reason") == [
        (OPERATOR, "resume", "news is out"),
        (OPERATOR, "halt", ""),
    ]
    halts = query(live.database_url, "SELECT source FROM journal WHERE command LIKE '%halted%'")
    assert [OPERATOR in row.source for row in halts] == [True, True]


def test_a_members_orders_are_cancelled_and_leave_the_book(live, wires):
    wires[1].order("doomed", 1, 7, "0.50")
    wires[1].sync()
    books = until(lambda: items(live.http, "books", "MM1", symbol=series()), "the book")
    assert columns(books, "bids", "offers") == [([{"price": "0.50", "size": 7}], [])]
    assert act(live, "cancel_member", target="BROKER2").status_code == 200
    assert wires[1].reports(11, 150) == [("doomed", "4")]
    until(lambda: not items(live.http, "books", symbol=series()), "the book to empty")


def test_nos_is_made_to_refuse_and_only_operators_see_it(live):
    assert act(live, "nos_refuse", target="xyz").status_code == 200
    stocks = [items(live.http, "stocks", who, underlying="XYZ") for who in (OPERATOR, "MM1")]
    assert [rows[0]["nos_refusing"] for rows in stocks] == [True, None]
    assert act(live, "nos_accept", target="XYZ").status_code == 200


def test_the_market_is_closed_and_opened(live):
    for action, is_open in (("close", False), ("open", True)):
        assert live.http.post(f"/api/operations/{action}", headers=bearer(OPERATOR)).is_success
        assert record(live.http, "market")["partitions"][0]["is_open"] is is_open


@pytest.mark.parametrize(
    ("action", "body", "advice"),
    [
        ("halt", {}, "target: halt needs a series or a stock"),
        ("halt", {"target": "NOPE"}, "'NOPE' is not listed"),
        ("halt", {"symbol": "XYZ"}, "symbol"),
        ("close", {"target": "XYZ"}, "for the whole market"),
        ("bust", {"target": "1"}, "reason: a bust needs one"),
        ("bust", {"target": "1", "reason": "a\x0158=b"}, "control character"),
        ("bust", {"target": "987654", "reason": "x"}, "there is no trade"),
        ("cancel_member", {"target": "\ud800"}, "target"),
        ("explode", {}, "action"),
    ],
)
def test_a_bad_request_says_what_to_change(live, action, body, advice):
    headers = bearer(OPERATOR) | {"Content-Type": "application/json"}
    response = live.http.post(
        f"/api/operations/{action}", content=json.dumps(body), headers=headers
    )
    assert response.status_code == 400
    assert advice in response.json()["detail"]


def test_a_member_sees_its_own_sessions(live, wires):
    sessions = items(live.http, "sessions", "BROKER1")
    assert columns(sessions, "session", "logged_on") == [("BROKER1", True), ("DROPCOPY", True)]


def test_the_venue_is_a_healthy_primary_with_metrics(live, wires):
    def metrics():
        return live.http.get("/metrics", headers=bearer(OPERATOR)).text

    until(lambda: 'venue_sessions_logged_on{partition="main"} 3.0' in metrics(), "the metrics")
    assert "# TYPE venue_trades_total counter" in metrics()
    assert live.http.get("/health/primary").json()["role"] == "primary"
