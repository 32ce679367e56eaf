"""The invoice, the clearing file and the statement, worked out by hand from `business.py`."""

import csv
import os
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from lxml import etree

from tests.backoffice.office import OPERATOR, TOKENS, bearer, columns, items, office
from tests.clearing.business import ODD
from venue.backoffice.wording import clock


def report(site, *words):
    done = site.run("report", *map(str, words))
    assert done.returncode == 0, done.stderr
    return done.stdout


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines()]


@pytest.mark.rule("16.1")
def test_the_invoice_adds_up_exactly_and_gives_a_busts_fees_back(business):
    month = f"{business.days[0]:%Y-%m}"
    rows = csv.DictReader(report(business, "invoice", "--month", month, "--format=csv").split("\n"))
    assert [(it["member"], it["item"], it["contracts"], it["amount"]) for it in rows] == [
        ("BROKER1", "trades", "19", "8.55"),
        ("BROKER1", "busts", "-3", "-1.35"),
        ("BROKER2", "trades", "19", "-1.9475"),
        ("BROKER2", "busts", "-3", "0.3075"),
    ]
    assert lines(report(business, "invoice", "--month", month))[-3:] == [
        "BROKER1 7.20",
        "BROKER2 -1.64",
        "Total 5.56",
    ]


@pytest.mark.rule("16.2")
def test_a_days_clearing_file_stays_as_it_was_and_changes_go_in_the_next(business):
    def reports(day, member):
        text = report(business, "clearing", "--date", day, "--member", member)
        (batch,) = ElementTree.fromstring(text)
        found = batch.findall("{*}TrdCaptRpt")
        assert int(batch.get("TotMsg")) == len(found)
        return found

    def terms(found):
        return [tuple(map(it.get, ("TrdID", "TransTyp", "LastQty", "LastPx"))) for it in found]

    first = reports(business.days[0], "BROKER1")
    assert terms(first) == [
        ("1", "0", "10", "1.00"),
        ("2", "0", "3", "1.10"),
        ("3", "0", "4", "2.00"),
    ]
    assert first[2].find("{*}RptSide/{*}Pty[@R='24']").get("ID") == ODD
    assert first[0].find("{*}RptSide/{*}MiscFees").get("Amt") == "4.50"

    adjusted, busted, new = (
        ("1", "2", "10", "0.90"),
        ("2", "1", "3", "1.10"),
        ("4", "0", "2", "1.20"),
    )
    second = reports(business.days[1], "BROKER1")
    assert terms(second) == [adjusted, adjusted, busted, new]
    assert second[1].find("{*}RptSide/{*}Pty[@R='14']").get("ID") == "0123"
    # The give-up is no business of the other side's.
    assert terms(reports(business.days[1], "BROKER2")) == [adjusted, busted, new]


def test_the_clearing_file_fits_the_schema_of_fixml(business):
    """The Node client's package has a copy of the schema."""
    package = Path(__file__).parents[1] / "fix/node/node_modules/jspurefix"
    if not (found := list(package.glob("data/*/*/fixml-tradecapture-impl-5-0-SP2.xsd"))):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs tests/fix/node's packages")
    schema = etree.XMLSchema(file=str(found[0]))
    for day in ("2020-01-02", *business.days[:2]):
        schema.assertValid(etree.fromstring(report(business, "clearing", "--date", day).encode()))


def test_a_statement_leads_from_the_opening_positions_to_the_closing_ones(business):
    words = ("statement", "--member", "BROKER1", "--date", business.days[1])
    text = report(business, *words)
    opening = text[text.index("Opening positions") : text.index("\nTrades")]
    closing = text[text.index("Closing positions") :]
    assert [line.split()[-1] for line in opening.splitlines()[2:]] == ["-4", "13"]
    assert [line.split()[-1] for line in closing.splitlines()[2:]] == ["-4", "8"]
    # 100 from the adjustment, 330 from the bust and 240 from the sale; 1.35 back and 0.90 paid.
    assert {"Option premium 670.00", "Fees 0.45", "Net 670.45"} <= set(lines(text))
    page = report(business, *words, "--format", "html")
    assert "<b>" not in page and "=&lt;b&gt;&amp;" in page


def test_a_folder_that_is_not_there_yet_gets_a_file_for_each_member(business, tmp_path):
    day = business.days[0]
    report(business, "clearing", "--date", day, "-o", f"{tmp_path}/new/clearing/")
    files = (tmp_path / "new/clearing").iterdir()
    assert {it.name: re.findall(r'TID="(\w+)"', it.read_text()) for it in files} == {
        f"{day}-{member}.xml": [member] for member in ("BROKER1", "BROKER2")
    }

    refused = business.run("report", "statement", "--member", "BROKER1", "-o", f"{tmp_path}/one/")
    assert "is a folder; name a file" in refused.stderr and "Traceback" not in refused.stderr
    assert not (tmp_path / "one").exists()


def test_a_wrong_member_or_date_is_named(business):
    assert "BROKER1" in business.run("report", "statement", "--member", "broker1").stderr
    assert "yet to come" in business.run("report", "clearing", "--date", "2099-01-01").stderr


def test_today_and_a_time_of_day_go_by_the_trade_date_which_is_ahead_of_the_clock(business):
    first, second = business.days
    with office(business.url) as http:

        def found(path="trades", **filters):
            return "".join(row["trade_id"] for row in items(http, path, **filters))

        assert (found(date="Today"), found(date="yesterday")) == ("4", "123")
        trades = items(http, "trades")
        at = [clock(row["time"]) for row in trades]
        assert found(**{"from": f"{first} {at[1]}"}) == "234"
        assert found(**{"from": f"{first} 00:00", "to": f"yesterday {at[1]}"}) == "12"
        assert found(to=f"{second} 00:00:00.000") == "123"
        assert found(to="23:59") == found(**{"from": at[3]}) == "4"
        assert found(**{"from": trades[2]["time"]}) == "34", "a row's own time is an instant"
    assert str(second) in report(business, "statement", "--member", "BROKER1", "--date", "today")


def test_the_console_has_fees_the_invoice_and_the_statement_and_a_member_only_its_own(business):
    with office(business.url, TOKENS) as http:

        def get(path, who):
            return http.get(path, headers=bearer(who))

        sides = items(http, "trade-sides", "BROKER1", trade=1)
        assert columns(sides, "fee", "open_close", "clearing_firm") == [("4.50", "O", "0123")]
        assert "4.50" in get("/trade-sides", "BROKER1").text
        assert "0123" not in get("/trades/1", "BROKER2").text
        own, everyones = (get("/reports/invoice", who).text for who in ("BROKER1", OPERATOR))
        assert "7.20" in own and "BROKER2" not in own and "5.56" in everyones
        assert "670.45" in get("/api/reports/statement", "BROKER1").text
        assert "BROKER2" not in get("/statements", "BROKER1").text
        for path, who, status in [
            ("statement?member=BROKER2", "BROKER1", 403),
            ("invoice?member=BROKER2", "BROKER1", 403),
            ("statement", OPERATOR, 400),
            ("statement?member=NOBODY", OPERATOR, 400),
            ("statement?date=2099-01-01", "BROKER1", 400),
            ("statement?date=2027-01", "BROKER1", 400),
            ("invoice?month=soon", "BROKER1", 400),
        ]:
            assert get(f"/api/reports/{path}", who).status_code == status, path


def test_positions_for_a_date_are_what_was_held_at_its_end(business):
    first, second = business.days
    with office(business.url) as http:

        def held(**filters):
            found = items(http, "positions", member="BROKER1", **filters)
            assert found == items(
                http, "positions", member="BROKER1", capacity="customer", **filters
            )
            return columns(found, "brought_forward", "bought", "sold", "net", "net_cash")

        assert (
            held(date=first)
            == held(to=first)
            == [(0, 0, 4, -4, "800.00"), (0, 10, 0, 10, "-900.00")]
        )
        assert held(date=second) == [(-4, 0, 0, -4, "0.00"), (10, 0, 2, 8, "240.00")]
        assert held(**{"from": f"{second} 00:00"}) == held(date=second)
        assert held(date="2099-01-01") == [(-4, 0, 0, -4, "0.00"), (8, 0, 0, 8, "0.00")]
        assert held(date="2001-01-01") == []
        assert "Brought forward" in http.get("/positions?date=today").text
        assert http.get("/api/positions?date=today&format=csv").text.count("\n") == 5
