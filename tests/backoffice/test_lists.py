"""The API's lists, against the days in days.py."""

import csv
import io
from dataclasses import replace

import pytest

from tests.backoffice.days import ABC, CALL, COLA, HIGHER, HOSTILE, PIXL, STOCK_PIXL
from tests.backoffice.office import OPERATOR, bearer, columns, items, record
from venue.backoffice import export
from venue.backoffice.queries import cursor
from venue.backoffice.queries.catalog import LISTINGS
from venue.backoffice.queries.listing import Search
from venue.backoffice.queries.viewer import LOCAL_OPERATOR
from venue.store.database import connect

TRADES = 15
AUCTION_SIZES = [10, 10, 16, 20, 20, 24]


def get(client, path, **parameters):
    return client.get(f"/api/{path}", params=parameters, headers=bearer(OPERATOR))


def test_a_trade_has_strings_for_ids_and_prices_and_numbers_for_quantities(client):
    assert items(client, "trades", clordid="BROKER1~taker") == [
        {
            "trade_id": "1",
            "trade_date": "2027-03-01",
            "time": "2027-03-01T14:30:00.300000+00:00",
            "underlying": "XYZ",
            "symbol": CALL,
            "price": "1.05",
            "quantity": 4,
            "kind": "book",
            "auction_id": None,
            "package_id": None,
            "busted": False,
            "buy_member": "BROKER1",
            "buy_clordid": "BROKER1~taker",
            "buy_order_id": record(client, "trades/1")["buy_order_id"],
            "buy_account": "BROKER1~account",
            "buy_capacity": "professional",
            "sell_member": "BROKER2",
            "sell_clordid": "BROKER2~second",
            "sell_order_id": items(client, "orders", clordid="BROKER2~first")[0]["order_id"],
            "sell_account": "BROKER2~account",
            "sell_capacity": "customer",
            "market": None,
            **{
                f"{side}_{name}": None
                for side in ("buy", "sell")
                for name in ("open_close", "clearing_firm", "fee_kind", "fee")
            },
            "version": 0,
        }
    ]


@pytest.mark.parametrize(
    ("filters", "quantities"),
    [
        ({"date": "2-Mar-27"}, [5, 5, 10, 1000]),
        ({"from": "2 Mar 2027"}, [5, 5, 10, 1000]),
        ({"to": "2027-03-01", "underlying": "abc"}, [1, 2, 3]),
        ({"date": "2027-03", "member": "MM2"}, [1, 2, 3, 10]),
        ({"date": "2027-02-28"}, []),
        ({"from": "2027-03-03"}, []),
        ({"symbol": "xyz"}, [1000]),
        ({"series": "XYZ 3/19/27 55 call"}, [5]),
        ({"underlying": "XY"}, []),
        ({"underlying": "XYZ", "date": "2027-03-02"}, [5, 5, 10, 1000]),
        ({"member": "BROKER3"}, [5, 5, 6, 20]),
        ({"member": "BROKER3", "busted": "no"}, [5, 5, 20]),
        ({"busted": "yes"}, [6]),
        ({"account": "BROKER1~house"}, [10, 10, 16, 1000]),
        ({"clordid": "BROKER2~first"}, [4, 6]),
        ({"clordid": "BROKER2~second"}, [4, 6]),
        ({"clordid": "BROKER1~covered"}, [10, 1000]),
        ({"clordid": HOSTILE}, [6]),
        ({"clordid": "' OR 1=1 --"}, []),
        ({"clordid": "%"}, []),
        ({"account": "a\x00b"}, []),
        ({"auction": PIXL}, AUCTION_SIZES),
        ({"capacity": "Market maker"}, [1, 2, 3, 10, 20, 24]),
        ({"trade_kind": "cola"}, [5, 5]),
        # Both must hold for one side: BROKER1 traded with market makers, but never as one.
        ({"member": "BROKER1", "capacity": "market_maker"}, []),
        ({"member": "", "auction_id": PIXL}, AUCTION_SIZES),
    ],
)
def test_trades_are_filtered(client, filters, quantities):
    assert sorted(trade["quantity"] for trade in items(client, "trades", **filters)) == quantities


@pytest.mark.parametrize(
    ("filters", "clordids"),
    [
        ({"clordid": "BROKER1~nwt"}, ["BROKER1~better"]),
        ({"symbol": HIGHER}, ["BROKER1~spread", "MM2~sweep", "BROKER3~joined"]),
        ({"auction": COLA}, ["BROKER1~spread", "MM2~sweep", "BROKER3~joined"]),
        ({"symbol": "XYZ", "member": "BROKER2"}, ["BROKER2~short"]),
        ({"status": "live", "date": "2027-03-01"}, ["BROKER2~abc"]),
        ({"date": "2027-02-28"}, []),
        ({"from": "2027-03-03"}, []),
        ({"underlying": "ABC"}, ["BROKER2~abc", "MM2~abc1", "MM2~abc2", "MM2~abc3"]),
        ({"underlying": "XY"}, []),
        ({"underlying": "XYZ", "auction": COLA}, ["BROKER1~spread", "MM2~sweep", "BROKER3~joined"]),
        ({"capacity": "firm", "order_kind": "response"}, ["BROKER2~unlucky"]),
        ({"session": "BROKER3", "side": "buy"}, [HOSTILE]),
    ],
)
def test_orders_are_filtered(client, filters, clordids):
    assert [order["clordid"] for order in items(client, "orders", **filters)] == clordids


@pytest.mark.parametrize(
    ("filters", "ids"),
    [
        ({"member": "MM2"}, "1 4"),
        ({"clordid": "BROKER1~covered-stop"}, "2"),
        ({"account": "BROKER1~house", "date": "2027-03-02"}, "2 3 5"),
        ({"symbol": "XYZ"}, "2 3"),
        ({"symbol": CALL, "auction_kind": "cola"}, "4"),
        ({"underlying": "ABC"}, ""),
    ],
)
def test_auctions_are_filtered(client, filters, ids):
    assert [row["auction_id"] for row in items(client, "auctions", **filters)] == ids.split()


def test_stock_executions_and_rejects_are_filtered(client):
    executed = items(client, "stock-executions", account="BROKER1~house", auction=STOCK_PIXL)
    assert columns(executed, "shares", "price", "marking", "code") == [
        (1000, "50.00", "short", None)
    ]
    assert items(client, "stock-executions", account="MM1~account") == []
    rejects = items(client, "rejects", code="response_from_initiator")
    assert columns(rejects, "clordid", "auction_id") == [("BROKER1~own", "1")]


def test_positions_leave_out_the_bust(client):
    names = ("account", "symbol", "bought", "sold", "net", "net_cash")
    assert columns(items(client, "positions", member="BROKER2"), *names) == [
        ("BROKER2~account", ABC, 0, 6, -6, "1200.00"),
        ("BROKER2~account", CALL, 0, 4, -4, "420.00"),
    ]
    assert columns(items(client, "positions", account="BROKER1~house"), *names) == [
        ("BROKER1~house", "XYZ", 0, 1000, -1000, "50000.00"),
        # Sold 10 at 1.01 and 16 at 1.02, and bought 10 at 1.00.
        ("BROKER1~house", CALL, 10, 26, -16, "1642.00"),
    ]
    assert items(client, "positions", account="@BROKER3~") == []


def test_the_daily_summary_leaves_out_the_bust_and_keeps_shares_apart(client):
    names = ("trade_date", "contracts_bought", "contracts_sold", "contracts_in_auctions")
    names += ("shares_bought", "premium_paid", "premium_received", "net_cash")
    assert columns(items(client, "summary", member="BROKER3"), *names) == [
        ("2027-03-01", 0, 20, 20, 0, "0.00", "2040.00", "2040.00"),
        ("2027-03-02", 5, 5, 10, 0, "250.00", "500.00", "250.00"),
    ]
    assert columns(items(client, "summary", account="BROKER1~account"), *names) == [
        ("2027-03-01", 104, 0, 100, 0, "10560.00", "0.00", "-10560.00"),
        ("2027-03-02", 5, 15, 20, 1000, "500.00", "1250.00", "-49250.00"),
    ]


def test_trades_of_two_partitions_are_merged_by_time_then_id(client):
    trades = items(client, "trades")
    assert len(trades) == TRADES
    assert [trade["quantity"] for trade in trades[:5]] == [4, 1, 6, 2, 3]
    assert trades[0]["time"] == trades[1]["time"]
    assert items(client, "trades", sort="newest") == trades[::-1]


@pytest.mark.parametrize("sort", ["oldest", "newest"])
@pytest.mark.parametrize("who", [OPERATOR, "BROKER1"])
@pytest.mark.parametrize(
    "name",
    ["trades", "trade-sides", "orders", "auctions", "stock-executions", "positions", "summary"],
)
def test_pages_give_every_row_once(client, name, who, sort):
    whole = items(client, name, who, sort=sort)
    size = 1 + len(whole) // 8
    pages = [record(client, f"{name}?limit={size}&sort={sort}", who)]
    while after := pages[-1]["next"]:
        pages.append(record(client, f"{name}?limit={size}&sort={sort}&after={after}", who))
    assert len(pages) == -(-len(whole) // size) > 1
    assert [row for page in pages for row in page["items"]] == whole


def test_csv_has_every_row_whatever_the_limit_and_no_formula(client):
    response = get(client, "trades", format="csv", limit=2)
    rows = list(csv.DictReader(io.StringIO(response.text)))
    assert response.headers["content-type"] == "text/csv; charset=utf-8"
    assert columns(rows, "trade_id") == columns(items(client, "trades"), "trade_id")
    busted = [row for row in rows if row["busted"] == "true"]
    assert columns(busted, "buy_clordid", "buy_account") == [(f"'{HOSTILE}", "'@BROKER3~")]


def test_csv_keeps_negative_amounts_as_numbers_and_has_a_heading_when_empty(client):
    assert ",-10560.00," in get(client, "summary", format="csv", account="BROKER1~account").text
    heading = "member,account,underlying,symbol,bought,sold,net,net_cash,"
    heading += "average_buy_price,average_sell_price,routed,fees,"
    heading += "exercised,assigned,lapsed,delivered,unsettled,account_type,brought_forward\r\n"
    assert get(client, "positions", format="csv", member="NOBODY").text == heading


@pytest.mark.parametrize(("limit", "sizes"), [(None, [4, 4, 4, 3]), (9, [4, 4, 1]), (4, [4])])
def test_an_export_holds_no_connection_between_its_batches(days_url, limit, sizes):
    database = connect(days_url)
    search = Search(replace(LISTINGS["trades"], batch=4), LOCAL_OPERATOR, {})
    source = export.batches(database, search, limit=limit)
    assert [(len(rows), database.pool.checkedout()) for rows in source] == [(n, 0) for n in sizes]
    database.dispose()


@pytest.mark.parametrize(
    ("query", "name", "advice"),
    [
        ("date=soon", "date", "2027-03-19"),
        ("date=today&to=today", "date", "either"),
        ("from=2027-03-02&to=2027-03-01", "from", "is after"),
        ("series=XYZ+50", "series", "not a series"),
        ("underlying=X+Y", "underlying", "ticker"),
        ("auction=99999999999999999999", "auction", "whole number"),
        ("capacity=whale", "capacity", "customer, firm"),
        ("membr=MM1", "membr", "did you mean member?"),
        ("member=MM1&member=MM2", "member", "twice"),
        (f"clordid={'x' * 300}", "clordid", "longer"),
        ("limit=0", "limit", "from 1"),
        ("limit=ten", "limit", "from 1"),
        ("after=nonsense", "after", "next"),
        ("after=WzEsMl0", "after", "next"),
        ("after=nonsense&format=csv", "after", "next"),
        ("format=xml", "format", "json or csv"),
        ("sort=up", "sort", "oldest or newest"),
    ],
)
def test_a_bad_filter_is_named(client, query, name, advice):
    response = client.get(f"/api/trades?{query}", headers=bearer(OPERATOR))
    assert (response.status_code, response.json()["filter"]) == (400, name)
    assert advice in response.json()["detail"]


@pytest.mark.parametrize("name", LISTINGS)
def test_odd_parameters_never_break_a_list(client, name):
    keys = [["2027-03-01 00:00+23:00", 1], ["S", 10**12], ["\ud800", "\x00", ""], [], [None]]
    queries = [f"after={cursor.encode(key)}" for key in keys]
    queries += ["request=1", "q=%00%ff", "from=0001-01-01&to=9999-12-31", "limit=%C2%B2", "=1"]
    for path in (f"/{name}", f"/api/{name}"):
        for query in queries:
            assert client.get(f"{path}?{query}", headers=bearer(OPERATOR)).status_code < 500


def test_openapi_describes_the_rows_and_filters_that_the_api_has(client):
    paths = client.get("/openapi.json").json()["paths"]
    for name in ("trades", "orders", "auctions", "stock-executions", "rejects", "positions"):
        operation = paths[f"/api/{name}"]["get"]
        page = operation["responses"]["200"]["content"]["application/json"]["schema"]
        assert list(page["properties"]["items"]["items"]["properties"]) == list(
            items(client, name)[0]
        )
        assert {"date", "member", "symbol", "after"} <= {p["name"] for p in operation["parameters"]}


def test_an_unknown_member_is_named_to_an_operator(client):
    notice = "there is no member 'mm1'; did you mean MM1?"
    assert record(client, "trades?member=mm1") == {"items": [], "next": None, "notice": notice}
    assert record(client, "rejects?member=MM1") == {"items": [], "next": None}
    assert "did you mean MM1?" in client.get("/orders?member=mm1", headers=bearer(OPERATOR)).text


def test_a_time_of_day_bounds_totals_and_is_refused_for_alerts(client):
    positions = items(client, "positions", member="BROKER1", to="2027-03-01 09:30:00.400")
    assert columns(positions, "net", "net_cash") == [(4, "-420.00")]
    assert get(client, "alerts", to="2027-03-01 10:00").json()["filter"] == "to"
