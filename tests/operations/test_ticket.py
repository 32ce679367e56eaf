"""The other side, with no second FIX client."""

import pytest

from tests.backoffice.office import OPERATOR, TOKENS, bearer, office
from tests.support.initiator import Initiator
from tests.support.wire import series

CALL, HIGHER = series(), series(strike=55)
ORDER = {"member": "BROKER2", "side": "sell", "quantity": 4, "symbol": CALL, "price": "1.05"}
NOW = "60=20270101-00:00:00"


@pytest.fixture
def send(venue):
    with office(venue.database_url, TOKENS) as http:

        def send(status=200, who=OPERATOR, **body):
            answer = http.post("/api/orders", json=body, headers=bearer(who))
            assert answer.status_code == status, answer.text
            return answer.json()

        yield send


def test_a_brokers_order_is_traded_with_taken_and_cancelled(venue, send):
    with Initiator(venue.port, "BROKER1") as broker:
        broker.send("D", f"11=bid|55={CALL}|54=1|38=10|40=2|44=1.05|{NOW}")
        order_id = broker.expect("8", {150: "0"})[37]

        assert send(**ORDER)["order"]["status"] == "filled"
        assert "traded 5 with SIM-HOUSE" in send(take=order_id, quantity=5)["detail"]
        assert "has only 1" in send(409, take=order_id, quantity=2)["detail"]
        send(cancel=order_id)
        assert [(it[150], it[14], it[151]) for it in broker.drain() if it[35] == "8"] == [
            ("F", "4", "6"),
            ("F", "9", "1"),
            ("4", "9", "0"),
        ]


def test_no_real_member_is_given_a_fill_that_it_never_sent(venue, send):
    with Initiator(venue.port, "DROPCOPY") as copy_of_broker1:
        assert send(take=send(**ORDER)["order_id"])["order"]["status"] == "filled"

        assert [it for it in copy_of_broker1.drain() if it[35] == "8"] == []


def test_an_order_has_its_members_own_capacity_unless_it_is_given_one(send):
    tickets = (ORDER, ORDER | {"member": "MM1"}, ORDER | {"member": "MM1", "capacity": "firm"})

    orders = [send(**ticket)["order"] for ticket in tickets]

    assert [order["capacity"] for order in orders] == ["customer", "market_maker", "firm"]
    for order in orders:
        send(cancel=order["order_id"])


def test_a_spread_a_pixl_and_a_response(venue, send):
    legs = f"buy 1 {CALL}, sell 1 {HIGHER}"
    spread = {"member": "BROKER2", "quantity": 2, "legs": legs, "do_not_auction": True}
    resting = send(**spread, side="buy", price="0.50")["order_id"]
    assert send(take=resting)["order"]["status"] == "filled"

    pixl = ORDER | {"side": "buy", "quantity": 100, "pair": "pixl", "contra_price": "1.03"}
    auction = send(**pixl)["order"]["auction_id"]
    answer = ORDER | {"member": "MM1", "capacity": "market_maker", "price": "1.01"}
    assert send(**answer, auction_id=auction)["order"]["kind"] == "response"


def test_it_meets_the_same_rules_and_is_for_operators(send):
    assert "INVALID_INCREMENT" in send(409, **ORDER | {"price": "3.01"})["detail"]
    assert "NOBODY" in send(409, **ORDER | {"member": "NOBODY"})["detail"]
    assert send(400, **ORDER | {"quantity": "ten"})["filter"] == "quantity"
    assert "did you mean post_only" in send(400, **ORDER, post_onyl=True)["detail"]
    assert "only a pair" in send(409, **ORDER, nwt="1.00")["detail"]
    send(403, who="BROKER2", **ORDER)


def test_a_tickets_order_outlives_a_restart(site):
    venue = site.serve()
    site.operate("order", **ORDER, time_in_force="gtc")
    venue.kill()
    site.serve()
    broker = site.wire("BROKER1").ready()
    broker.order("lift", 1, 4, "1.05")
    assert broker.reports(39, 14) == [("0", "0"), ("2", "4")]
