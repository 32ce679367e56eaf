"""The API's single records, alerts and reports, against the days in days.py."""

import pytest

from tests.backoffice.days import CALL, COLA, HIGHER, PIXL
from tests.backoffice.office import OPERATOR, bearer, columns, items, record
from venue.backoffice.queries import orders
from venue.backoffice.web.auction_story import Story


def order_called(client, clordid):
    return f"orders/{items(client, 'orders', clordid=clordid)[0]['order_id']}"


def test_an_order_has_its_whole_history(client):
    order = record(client, order_called(client, "BROKER2~first"))
    assert columns(order["history"], "kind", "clordid", "quantity", "price", "filled") == [
        ("accepted", "BROKER2~first", 10, "1.06", 0),
        ("replaced", "BROKER2~second", 10, "1.05", 0),
        ("fill", "BROKER2~second", 4, "1.05", 4),
        ("fill", "BROKER2~second", 6, "1.05", 10),
        ("bust", "BROKER2~second", 6, "1.05", 4),
    ]
    assert columns(order["rejects"], "kind", "clordid") == [("cancel", "BROKER2~late")]
    assert (order["filled"], order["average_price"], order["next"]) == (4, "1.05", None)


def test_a_long_history_is_paged(client, monkeypatch):
    monkeypatch.setattr(orders, "HISTORY_PAGE", 3)
    path = order_called(client, "BROKER2~first")
    rest = record(client, f"{path}?after={record(client, path)['next']}")
    assert (columns(rest["history"], "kind"), rest["next"]) == ([("fill",), ("bust",)], None)


def test_a_complex_order_has_its_legs(client):
    order = record(client, order_called(client, "BROKER1~spread"))
    assert columns(order["legs"], "side", "ratio", "symbol") == [
        ("buy", 1, CALL),
        ("sell", 1, HIGHER),
    ]
    assert order["strategy"] == f"buy 1 {CALL}, sell 1 {HIGHER}"


def test_a_busted_trade_keeps_its_record_and_says_who_and_why(client):
    (row,) = items(client, "trades", busted="yes")
    trade = record(client, f"trades/{row['trade_id']}")
    assert (trade["quantity"], trade["price"], trade["busted"]) == (6, "1.05", True)
    assert columns([trade["bust"]], "operator", "reason") == [("night-desk", "obvious error")]


def test_a_package_id_finds_all_its_legs(client):
    package_id = items(client, "trades", auction=COLA)[0]["package_id"]
    package = record(client, f"trades/{package_id}")["package"]
    assert columns(package, "symbol", "price") == [(CALL, "1.00"), (HIGHER, "0.50")]


def test_an_auction_explains_each_step(client):
    auction = record(client, f"auctions/{PIXL}")
    assert columns(auction["allocation"], "price", "tier", "member", "quantity") == [
        ("1.00", "market_maker", "MM1", 20),
        ("1.01", "initiator", "BROKER1", 10),
        ("1.01", "market_maker", "MM2", 10),
        ("1.02", "customer", "BROKER3", 20),
        ("1.02", "initiator", "BROKER1", 16),
        ("1.02", "market_maker", "MM1", 24),
        ("1.02", "broker_dealer", "BROKER2", 0),
    ]
    assert auction["allocation"][4]["explanation"] == "40% of the 40 left after customers: 16"
    assert (auction["filled"], auction["average_price"]) == (100, "1.014")


def test_an_auctions_story(client):
    story = Story(record(client, f"auctions/{PIXL}"))
    assert [level[:2] for level in story.levels()] == [("1.00", 20), ("1.01", 20), ("1.02", 60)]
    # Against an offer of 1.10: 20 at 0.10, 20 at 0.09 and 60 at 0.08, of 100 shares each.
    assert story.auction["improvement"] == "860.00"
    told = [(moment.offset_ms, moment.title, moment.detail) for moment in story.timeline()]
    assert told[:4] + told[-1:] == [
        (0, "BROKER1 began the auction", "buy 100, guaranteed at 1.03, matching as far as 1.02"),
        (50, "The initiator improved its terms", "guaranteed at 1.03, matching as far as 1.01"),
        (100, "The initiator improved its terms", "guaranteed at 1.02, matching as far as 1.01"),
        (150, "MM1 responded", "sell 20 at 1.00"),
        (1000, "The timer ran out", "100 filled"),
    ]


def test_a_price_at_which_nothing_traded_is_not_drawn(client):
    cola = record(client, f"auctions/{COLA}")
    assert columns(cola["allocation"], "price", "quantity") == [("0.50", 5), ("0.57", 0)]
    assert [level[:2] for level in Story(cola).levels()] == [("0.50", 5)]


@pytest.mark.parametrize("kind", ["trades", "orders", "auctions", "rejects"])
@pytest.mark.parametrize("wanted", ["999", "abc", "-1", "9" * 30])
def test_an_unknown_record_is_not_found(client, kind, wanted):
    for path in (f"/api/{kind}/{wanted}", f"/{kind}/{wanted}"):
        response = client.get(path, headers=bearer(OPERATOR))
        assert response.status_code == 404
        assert f"here is no {kind[:-1]}" in response.text


def test_an_alert_links_to_its_evidence(client):
    (alert,) = items(client, "alerts")
    assert (alert["member"], alert["trade_date"]) == ("BROKER1", "2027-03-01")
    found = [client.get(it["url"], headers=bearer(OPERATOR)).json() for it in alert["evidence"]]
    assert [it["auction_id"] for it in found] == ["1", "1"]
    assert found[1]["clordid"] == "BROKER1~own"
    assert items(client, "alerts", member="MM1") == items(client, "alerts", date="2-Mar-27") == []
    assert items(client, "alerts", member="broker1") == [alert]
    assert "no member 'BROKR1'" in record(client, "alerts?member=BROKR1")["notice"]


def test_the_pilot_report_is_of_the_present_month_unless_told(client):
    def report(**parameters):
        return client.get("/api/reports/pilot", params=parameters, headers=bearer(OPERATOR))

    assert "March 2027" in report().text
    assert report(month="2027-02", format="csv").text.splitlines()[1].startswith("2027-02,PIXL")
    assert report(month="March").json()["filter"] == "month"
    assert report(mnth="2027-02").json()["filter"] == "mnth"


def test_an_orders_page_says_which_rule_gave_each_fill(client):
    path = order_called(client, "BROKER2~first")

    page = client.get(f"/{path}", headers=bearer(OPERATOR)).text

    assert (
        columns(record(client, path)["history"], "kind", "rule")[2:4] == [("fill", "customer")] * 2
    )
    assert page.count("By customer priority, in time order") == 2
