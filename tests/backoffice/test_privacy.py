"""A member's token sees only that member's business."""

import re

import pytest

from tests.backoffice.days import COLA, MEMBERS, PIXL, REFUSED_PIXL, RUNNING
from tests.backoffice.office import OPERATOR, bearer, columns, items, record
from venue.backoffice.queries.catalog import LISTINGS

_MARK = re.compile(rf"({'|'.join(MEMBERS)})(?:~|%7E)")
_ORDER_ID = re.compile(r'order_id":"([0-9]+)"|/orders/([0-9]+)')
_RECORDS = {"trades": "trade_id", "orders": "order_id", "auctions": "auction_id"}


@pytest.fixture(scope="module")
def every_path(client):
    records = [
        f"{name}/{row[key]}"
        for name, key in (_RECORDS | {"rejects": "reject_id"}).items()
        for row in items(client, name)
    ]
    lists = [f"{name}{form}" for name in LISTINGS for form in ("", "?format=csv")]
    paths = [*records, *lists, "alerts", "reports/pilot"]
    return ["/", "/api/market", *(f"{root}{path}" for path in paths for root in ("/", "/api/"))]


def crawl(client, paths, who):
    responses = [client.get(path, headers=bearer(who)) for path in paths]
    assert {response.status_code for response in responses} <= {200, 403, 404}
    return "".join(response.text for response in responses if response.is_success)


@pytest.mark.parametrize("member", ["BROKER1", "BROKER2", "MM1"])
def test_no_route_shows_anothers_clordid_account_or_order_id(client, every_path, member):
    seen = crawl(client, every_path, member)
    assert set(_MARK.findall(seen)) == {member}
    own = {order["order_id"] for order in items(client, "orders", member=member)}
    assert {"".join(found) for found in _ORDER_ID.findall(seen)} == own
    assert "night-desk" not in seen


def test_the_same_crawl_shows_an_operator_everyone(client, every_path):
    assert set(_MARK.findall(crawl(client, every_path, OPERATOR))) == set(MEMBERS)


@pytest.mark.parametrize(
    "name", ["trades", "trade-sides", "orders", "auctions", "stock-executions", "positions"]
)
def test_no_filter_probes_the_other_side(client, name):
    """BROKER2 has met BROKER1's orders on the book, in an auction and at NOS."""
    agency = items(client, "orders", clordid="BROKER1~taker")[0]["order_id"]
    probes = {"account": "BROKER1~account", "capacity": "professional"}
    probes |= {"clordid": "BROKER1~taker", "order": agency}
    assert items(client, name, account=probes["account"])
    for key in probes.keys() & LISTINGS[name].filter_names:
        assert items(client, name, "BROKER2", **{key: probes[key]}) == []
    search = client.get(f"/{name}?q=BROKER1~account", headers=bearer("BROKER2"))
    assert "Nothing matches" in search.text
    refused = client.get(f"/api/{name}?member=BROKER1", headers=bearer("BROKER2"))
    assert refused.status_code == 403


def test_a_member_has_its_own_trades_with_the_other_sides_name_only(client):
    trades = items(client, "trades", "MM2", auction=PIXL)
    names = ("quantity", "sell_clordid", "buy_member", "buy_clordid", "buy_capacity")
    assert columns(trades, *names) == [(10, "MM2~next", "BROKER1", None, None)]


def test_a_responder_sees_the_notices_and_its_own_part(client):
    auction = record(client, f"auctions/{PIXL}", "BROKER2")
    private = ("member", "order_id", "initiating_order_id", "nwt", "nwt_at_market", "average_price")
    assert {auction[name] for name in private} == {None}
    assert columns(auction["events"], "kind", "member", "price", "nwt") == [
        ("improved", None, "1.02", None),
        ("response", "BROKER2", "1.02", None),
    ]
    assert columns(auction["allocation"], "size", "explanation") == [
        (77, "nothing was left for broker-dealers: 0")
    ]
    page = client.get(f"/auctions/{PIXL}", headers=bearer("BROKER2")).text
    assert not re.search(r"1\.09|1\.01|NWT|MM1|BROKER1", page)


def test_the_initiator_sees_who_filled_its_order_but_no_response(client):
    auction = record(client, f"auctions/{PIXL}", "BROKER1")
    assert {event["kind"] for event in auction["events"]} == {"improved"}
    others = [step for step in auction["allocation"] if step["member"] != "BROKER1"]
    assert [step["quantity"] for step in others] == [20, 10, 20, 24]
    assert set(columns(others, "size", "tier", "rule", "explanation")) == {(None,) * 4}


def test_a_running_auction_shows_nothing_beyond_the_notice(client):
    assert columns(record(client, f"auctions/{RUNNING}")["events"], "price") == [("0.93",)]
    assert record(client, f"auctions/{RUNNING}", "BROKER1")["events"] == []
    assert "1.07" not in str(record(client, f"auctions/{RUNNING}", "MM1"))
    assert client.get(f"/api/auctions/{RUNNING}", headers=bearer("MM2")).status_code == 404


def test_a_colas_midpoint_does_not_name_the_sweeps_limit(client):
    assert "0.57" in record(client, f"auctions/{COLA}")["allocation"][0]["explanation"]
    (step,) = record(client, f"auctions/{COLA}", "BROKER3")["allocation"]
    assert step["explanation"].startswith("at the midpoint of its limit and the best other price;")
    assert "0.57" not in str(record(client, f"auctions/{COLA}", "BROKER1"))


def test_a_refused_stock_sale_is_known_only_to_its_seller(client):
    def refusals(who):
        rows = items(client, "stock-executions", who, auction=REFUSED_PIXL)
        return columns(rows, "buy_member", "sell_member")

    assert ("BROKER1", "BROKER2") in refusals(OPERATOR)
    assert refusals("BROKER2") == [(None, "BROKER2")]
    assert ("BROKER1", "BROKER2") not in refusals("BROKER1")


def test_the_overview_counts_only_the_members_trades(client):
    def contracts(who):
        return re.search(
            "Contracts</span><strong>([0-9]+)", client.get("/", headers=bearer(who)).text
        )

    assert [contracts(who)[1] for who in (OPERATOR, "BROKER3", "MM1")] == ["20", "10", "0"]
