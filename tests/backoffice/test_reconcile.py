"""Reconciling. On 1 March BROKER2 sold 4 CALL, 6 more that were busted, and 1, 2 and 3 ABC."""

import gzip
import json
from contextlib import closing

import pytest
from typer.testing import CliRunner

from tests.backoffice.days import ABC, CALL
from tests.backoffice.office import OPERATOR, bearer, columns, items, write_settings
from tests.support.wire import Wire, framed, series
from venue.backoffice.reconcile.fills import Fill
from venue.backoffice.reconcile.matching import differences
from venue.cli import app

EAST = 10**13
ACCOUNT = "BROKER2~account"
SHEET = f"""Trade ID,Date,ClOrdID,Symbol,Side,Qty,Price,Account
1,2027-03-01,BROKER2~second,{CALL},Sell,4,1.05,{ACCOUNT}
{EAST + 1},2027-03-01,BROKER2~abc,{ABC},Sell,1,2.00,{ACCOUNT}
{EAST + 2},2027-03-01,BROKER2~abc,{ABC},Sell,2,2.00,{ACCOUNT}
{EAST + 3},2027-03-01,BROKER2~abc,{ABC},Sell,3,2.00,{ACCOUNT}
"""
BUSTED_ROW = f"2,2027-03-01,BROKER2~second,{CALL},Sell,6,1.05,{ACCOUNT}\n"


def without(sheet, *names):
    rows = [line.split(",") for line in sheet.splitlines()]
    kept = [index for index, name in enumerate(rows[0]) if name not in names]
    return "".join(",".join(row[index] for index in kept) + "\n" for row in rows)


def report(trade, exec_id, quantity, price, more="150=F", symbol=CALL):
    body = (
        f"35=8|52=20270301-14:30:00|{more}|17={exec_id}|527={trade}|48={symbol}|54=2|"
        f"32={quantity}|31={price}|1={ACCOUNT}|"
    )
    return f"20270301-14:30:00.000 : {framed(body.replace('|', chr(1)).encode()).decode()}\n"


FIRST = report(1, 10, 4, "1.05")
REST = "".join(report(EAST + n, 20 + n, n, "2", symbol=ABC) for n in (1, 2, 3))
MISTAKE, BUST = report(2, 11, 6, "1.05"), report(2, 12, 6, "1.05", "150=H|19=11")


@pytest.fixture
def post(client):
    def post(content, who=OPERATOR, **filters):
        filters = {"member": "BROKER2"} | filters
        return client.post("/api/reconcile", content=content, params=filters, headers=bearer(who))

    return post


@pytest.fixture
def breaks(post):
    def breaks(content, **filters):
        response = post(content, **filters)
        assert response.status_code == 200, response.text
        return columns(response.json()["breaks"], "break", "in_file", "at_venue")

    return breaks


@pytest.mark.parametrize("dropped", [(), ("Trade ID",), ("Trade ID", "ClOrdID"), ("Date",)])
@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", []),
        (",4,", ",5,", [("quantity", "5", "4")]),
        ("1.05", "1.0501", [("price", "1.0501", "1.05")]),
        ("Sell,2", "Buy,2", [("side", "buy", "sell")]),
        (f"1.05,{ACCOUNT}", "1.05,", [("account", "none", ACCOUNT)]),
        (SHEET.splitlines()[1], "", [("missing_in_file", None, f"sell 4 at 1.05 for {ACCOUNT}")]),
        (
            "t\n",
            f"t\n{BUSTED_ROW}",
            [("busted_at_venue", f"sell 6 at 1.05 for {ACCOUNT}", "busted")],
        ),
        (
            "t\n",
            f"t\n{SHEET.splitlines()[2]}\n",
            [("missing_at_venue", f"sell 1 at 2.00 for {ACCOUNT}", None)],
        ),
    ],
    ids=["none", "quantity", "price", "side", "account", "lacking", "busted", "doubled"],
)
def test_each_break_is_found_with_or_without_ids(breaks, dropped, old, new, expected):
    assert breaks(without(SHEET.replace(old, new, 1).replace("\n\n", "\n"), *dropped)) == expected


@pytest.mark.parametrize(
    "saved",
    [
        SHEET.replace(",", ";")
        .replace(".", ",")
        .replace("2027-03-01", "01.03.2027")
        .encode("cp1252"),
        SHEET.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        f"Our trades\n\n{SHEET}Total,,,,,10,,\n".replace("2027-03-01", "3/1/27").encode(
            "utf-8-sig"
        ),
        SHEET.replace("2027-03-01", "46447").replace("2.00", "$2.00").replace("Sell", "SLD"),
        SHEET.replace(str(EAST + 1), "1E+13").replace(CALL, "XYZ 3/19/27 50 call"),
        without(SHEET.replace("Sell,", "Sell,-"), "Side"),
        SHEET.replace("Symbol", "Root,Expiry,P/C,Strike")
        .replace(CALL, "XYZ,19-Mar-27,Call,50")
        .replace(ABC, "ABC,19-Mar-27,P,122.5"),
        gzip.compress(SHEET.encode()),
        gzip.compress(SHEET.replace("\n", "\r").encode()),
    ],
    ids=[
        "german",
        "unicode-text",
        "titled",
        "serial-dates",
        "cut-ids",
        "signed",
        "parts",
        "gzip",
        "cr",
    ],
)
def test_a_sheet_however_it_is_saved(post, saved):
    result = post(saved).json()
    assert (result["agreed"], result["breaks"]) == (4, [])


@pytest.mark.parametrize("name", ["trades", "trade-sides"])
def test_the_venues_own_exports_agree_with_it(client, post, name):
    """BROKER1 has 10 trades, and is on both sides of four."""
    export = client.get(f"/api/{name}?format=csv", headers=bearer(OPERATOR)).content
    result = post(export, member="BROKER1").json()
    assert (result["agreed"], result["breaks"]) == (15, [])


def test_a_date_leaves_out_the_files_other_days_but_not_all_of_it(post):
    later = SHEET + f"77,2027-03-09,x,{CALL},Sell,4,1.05,\n"
    result = post(later, date="2027-03-01").json()
    assert (result["agreed"], result["breaks"]) == (4, [])
    assert result["notes"] == ["Fills of other dates, left out: 1."]
    refused = post(SHEET, date="2027-03-02")
    assert refused.status_code == 400 and "nothing was compared" in refused.text


LACKING = [("missing_in_file", None, f"sell 4 at 1.05 for {ACCOUNT}")]
FIRST_ROW = SHEET.splitlines(keepends=True)[1]


@pytest.mark.parametrize("dropped", [(), ("Trade ID",)])
@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        (SHEET.replace("Sell,4", "SELL (Ca.),4"), LACKING),
        (SHEET + FIRST_ROW.replace("Sell,4", "SELL (Ca.),-4"), LACKING),
        (SHEET + BUSTED_ROW + BUSTED_ROW.replace("Sell", "SELL (Ca.)"), []),
        (SHEET + FIRST_ROW.replace("Sell", "SELL (Ca.)") + FIRST_ROW, []),
        (
            SHEET.replace("Account", "Account,Status")
            .replace("account\n", "account,Filled\n")
            .replace("Filled", "Cancelled", 1),
            LACKING,
        ),
        (
            SHEET.replace("Side", "Transaction Type").replace("Sell,4", "Buy,4"),
            [("side", "buy", "sell")],
        ),
        (SHEET.replace("2027-03-01", "2027-02-26", 1), [("date", "2027-02-26", "2027-03-01")]),
        (SHEET.replace("2027-03-01", "2027-03-02 01:00", 1), []),
    ],
    ids=[
        "marked",
        "taken-back",
        "both-bust",
        "rebooked",
        "status",
        "swapped",
        "date",
        "other-zone",
    ],
)
def test_a_sheet_that_disagrees_is_never_green(breaks, sheet, expected, dropped):
    assert breaks(without(sheet, *dropped)) == expected


@pytest.mark.parametrize("account", ["TOTAL-RETURN", "Total", "Count 2"])
def test_an_account_is_not_taken_for_a_totals_row(breaks, account):
    sheet = f"Account,Symbol,Qty,Price\n{account},{CALL},9,1.15\nTotal,,9,1.15\n"
    missing = [row for row in breaks(sheet, date="2027-03-01") if row[0] != "missing_in_file"]
    assert missing == [("missing_at_venue", f"9 at 1.15 for {account}", None)]


@pytest.mark.parametrize(
    ("cell", "recorded", "kinds"),
    [("A", " A ", []), ("'=A", "=A ", []), ("7", "007 ", []), ("AB", "A B", ["account"])],
)
def test_a_cell_lacks_the_spaces_around_an_account(cell, recorded, kinds):
    fill = Fill(0, 1, None, None, None, account=recorded)
    assert differences(fill._replace(account=cell), fill) == kinds


def test_it_says_what_was_compared_and_takes_any_heading(post):
    sheet = without(SHEET, "Account").replace("Side", "Way").replace("Sell,4", "Buy,4")
    result = post(sheet).json()
    assert (result["not_compared"], result["columns_not_used"]) == (["side", "account"], ["Way"])
    result = post(sheet, column="side=way").json()
    assert (result["compared"]["side"], result["breaks"][0]["break"]) == ("Way", "side")
    assert "needs a column 'Sens'" in post(sheet, column="side=Sens").text
    assert "did you mean side?" in post(sheet, column="sides=Way").text


@pytest.mark.parametrize("heading", ["Trade ID", "ExecID"])
def test_ids_of_which_none_is_the_venues_give_way_to_terms(post, heading):
    header, *rows = SHEET.replace("Trade ID", heading).splitlines(keepends=True)
    result = post(header + "".join(f"987{row}" for row in rows)).json()
    assert (result["agreed"], result["breaks"]) == (4, [])
    assert "by their terms" in result["notes"][0]


@pytest.mark.parametrize("separator", ["\x01", "|", "^A", ";"])
def test_a_log_with_resends_and_a_bust(breaks, separator):
    resent = report(2, 11, 6, "1.05", "43=Y|150=F")
    log = FIRST + MISTAKE + FIRST + REST + BUST + resent
    assert breaks(log.replace("\x01", separator)) == []
    assert [row[0] for row in breaks((FIRST + MISTAKE + REST).replace("\x01", separator))] == [
        "busted_at_venue"
    ]


@pytest.mark.parametrize("correcting", ["150=G", "20=2|150=2"])
def test_the_latest_correction_stands_whatever_is_resent(breaks, correcting):
    wrong = report(1, 10, 4, "1.50")
    nearer = report(1, 30, 4, "1.10", f"{correcting}|19=10")
    right = report(1, 31, 4, "1.05", f"{correcting}|19=30")
    assert breaks(REST + wrong + nearer) == [("price", "1.10", "1.05")]
    assert breaks(REST + wrong + nearer + right + wrong + nearer) == []
    assert breaks(REST + right + wrong) == []


def test_a_log_is_matched_by_exec_id_where_it_has_no_trade_id(client, breaks):
    order = items(client, "orders", clordid="BROKER2~second")[0]["order_id"]
    history = client.get(f"/api/orders/{order}", headers=bearer(OPERATOR)).json()["history"]
    exec_id = next(step["exec_id"] for step in history if step["kind"] == "fill")
    log = report("", exec_id, 9, "1.99")
    assert breaks(log + REST) == [("quantity", "9", "4"), ("price", "1.99", "1.05")]


def test_a_message_that_is_cut_off_is_not_believed(post):
    result = post(REST + FIRST.partition("5\x011=")[0]).json()
    assert [row["break"] for row in result["breaks"]] == ["missing_in_file"]
    assert "line 4" in result["notes"][0]


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ("", "neither a FIX log nor a table"),
        ("Symbol,Qty\nXYZ,1\n", "needs a price. The columns found are 'Symbol', 'Qty'"),
        (SHEET.replace(",4,", ",four,"), "line 2: the quantity must be a number, not 'four'"),
        (SHEET.replace("1.05", "1,05"), "line 2: it has more cells"),
        ("Symbol;Qty;Price\nXYZ;1.000;50\n", "'1.000' is ambiguous"),
        (SHEET.replace("2027-03-01", "5/6/2027"), "its day or its month first"),
        (SHEET.replace("Sell,3", "Maybe,3"), "line 5: the side must be buy or sell"),
        (FIRST + report(1, 2, 1, "NaN"), "line 2: LastPx (31) must be a number"),
        (b"PK\x03\x04\x00", "save it as CSV"),
        (gzip.compress(SHEET.encode())[:-9], "damaged"),
    ],
    ids=range(10),
)
def test_an_unreadable_file_is_refused_with_its_cause(post, content, problem):
    response = post(content)
    assert response.status_code == 400
    assert problem in response.json()["detail"] and "venue-" not in response.text


def test_a_member_reconciles_only_its_own_trades(post, client):
    assert post(SHEET, "BROKER1").status_code == 403
    assert client.post("/api/reconcile", content=SHEET).status_code == 401
    probe = post(SHEET, "MM1", member="").json()
    assert [row["at_venue"] for row in probe["breaks"] if row["line"]] == [None] * 4
    assert "did you mean BROKER2" in post(SHEET, member="broker2").text


def test_the_form_takes_a_large_file_and_gives_the_breaks_as_csv(client):
    files = {"file": ("ours.csv", SHEET.replace(f"1.05,{ACCOUNT}", "1.05,=1+1") + "\r\n" * 20_000)}
    form = {"member": "BROKER2", "format": "csv"}
    response = client.post("/reconcile", data=form, files=files, headers=bearer(OPERATOR))
    assert response.text.splitlines()[1:] == [
        f"account,2,1,2027-03-01,BROKER2~second,'=1+1,{ACCOUNT},{CALL}"
    ]


def reconcile(file, url, *options):
    arguments = ["reconcile", str(file), "--dir", str(write_settings(file.parent)), *options]
    return CliRunner(env={"VENUE_DATABASE_URL": url}).invoke(app, arguments, catch_exceptions=False)


@pytest.mark.parametrize(
    ("content", "member", "status", "said"),
    [
        (SHEET, "BROKER2", 0, "BROKER2 on 2027-03-01: 4 fills agree, no breaks."),
        (SHEET + BUSTED_ROW, "BROKER2", 1, "busted_at_venue"),
        ("nonsense", "BROKER2", 2, "neither a FIX log"),
        (None, "BROKER2", 2, "cannot be read"),
        (SHEET, "broker2", 2, "did you mean BROKER2?"),
    ],
    ids=range(5),
)
def test_the_commands_exit_status(days_url, tmp_path, content, member, status, said):
    if content is not None:
        (tmp_path / "ours").write_text(content)
    result = reconcile(tmp_path / "ours", days_url, "--member", member)
    assert result.exit_code == status and said in result.output


def test_what_a_real_venue_sent_agrees_with_it(live, tmp_path):
    """A trade that is busted, a simple order legged against, a spread, and then a resend."""
    near, far = series(strike=50), series(strike=55)
    leg = "600=XYZ|608=OC|611=20{}|612={}|623=1|624={}".format
    with closing(Wire(live.port, "BROKER1")) as firm, closing(Wire(live.port, "BROKER2")) as other:
        received = []
        for wire in (firm, other):
            wire.ready(reset=True)
        other.send("D", f"11=s|55=XYZ|48={near}|22=8|54=2|38=20|40=2|44=1.00")
        other.send("D", f"11=b|55=XYZ|48={far}|22=8|54=1|38=20|40=2|44=0.40")
        other.sync()
        firm.send("D", f"11=1|1=A|55=XYZ|48={near}|22=8|54=1|38=2|40=2|44=1.00")
        firm.send("D", f"11=2|1=A|55=XYZ|48={near}|22=8|54=1|38=3|40=2|44=1.00")
        legs = f"555=2|{leg(near[6:12], 50, 1)}|{leg(far[6:12], 55, 2)}"
        firm.send("AB", f"11=3|55=XYZ|54=1|38=5|40=2|44=0.60|59=3|{legs}")
        while sum(each.get(150) == "F" for each in received) < 5:
            received.append(firm.receive())
        trade = next(each[527] for each in received if each.get(150) == "F")
        bust = {"target": trade, "reason": "error"}
        live.http.post("/api/operations/bust", json=bust, headers=bearer(OPERATOR))
        received += firm.sync()
        firm.send("2", "7=1|16=0")
        received += firm.sync()
    listed = items(live.http, "series", symbol=near)
    assert columns(listed, "last", "volume") == [("1.00", 8)]
    assert sum(each.get(150) == "H" for each in received) == 2
    lines = ("".join(f"{tag}={value}|" for tag, value in each["pairs"]) for each in received)
    (tmp_path / "log").write_text("\n".join(lines))
    result = reconcile(tmp_path / "log", live.database_url, "--member=BROKER1", "--format=json")
    assert (json.loads(result.stdout)["agreed"], result.exit_code) == (3, 0), result.stdout


@pytest.mark.parametrize("dropped", [(), (527,), (527, 17)])
def test_a_log_agrees_when_the_trade_date_is_ahead_of_the_clock(live, dropped):
    """The day before has the member's trades too, made on the same day of the calendar."""
    done = live.http.post("/api/operations/next_day", json={}, headers=bearer(OPERATOR))
    assert done.status_code == 200, done.text
    terms = f"55=XYZ|48={series(strike=50)}|22=8|38={7 + len(dropped)}|40=2|44=1.00"
    with closing(Wire(live.port, "BROKER1")) as firm:
        firm.ready(reset=True)
        for side in "12":
            firm.send("D", f"11=ahead{side}{len(dropped)}|54={side}|{terms}")
        received = firm.sync()
    log = "\n".join(
        "".join(f"{tag}={value}|" for tag, value in each["pairs"] if tag not in dropped)
        for each in received
    )
    result = live.http.post("/api/reconcile", content=log, headers=bearer("BROKER1")).json()
    assert (result["agreed"], result["breaks"]) == (2, [])
    assert result["from"] == result["to"] == items(live.http, "trades")[-1]["trade_date"]
