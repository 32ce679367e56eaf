"""A root is not a ticker: BRK.B's options are BRKB, and XYZ1's are not XYZ's."""

import json
from datetime import date

import pytest

from tests.support.wire import series
from venue.model.instruments import Series
from venue.operations.asking import ask
from venue.store.database import connect

CSV = "series.csv"
BRK = '[classes."BRK.B"]\nprevious_close = "480.00"\nstrikes = ["480"]'
HEADER = "underlying,expiry,type,strike"


@pytest.mark.parametrize(
    "text",
    [
        "BRKB  270319C00480000",
        "BRK.B270319C00480000",
        "Root,Expiry,Type,Strike\nBRKB,2027-03-19,C,480",
        *(f"{HEADER}\n{it},2027-03-19,C,480" for it in ("BRK.B", "BRK/B", "brk-b", "BRK B")),
        f"{HEADER},root\nBRK.B,2027-03-19,C,480,BRKB",
    ],
)
def test_a_dotted_ticker_lists_however_a_row_spells_it(folder, text):
    (listed,) = folder.add("venue.toml", '[classes."BRK.B"]').write(CSV, text).load().market.series

    assert listed == Series("BRK.B", date(2027, 3, 19), True, 480_000)
    assert listed.osi == "BRKB  270319C00480000"


def test_with_no_classes_a_chains_own_ticker_names_the_class(folder):
    folder.write("venue.toml", "")
    folder.write(CSV, "ticker,underlying_ticker\nO:BRKB270319C00480000,BRK.B")

    assert list(folder.load().market.classes) == ["BRK.B"]


@pytest.mark.parametrize("with_classes", [True, False])
@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER},root\nXYZ,2027-03-19,C,50,XYZ\nXYZ,2027-03-19,C,40,XYZ1",
        f"{HEADER},osi\nXYZ,2027-03-19,C,50,\nXYZ,2027-03-19,C,40,XYZ1  270319C00040000",
        "XYZ270319C00050000\nXYZ1270319C00040000",
    ],
)
def test_an_adjusted_root_is_skipped_with_a_note(folder, text, with_classes):
    if not with_classes:
        folder.write("venue.toml", "")

    settings = folder.write(CSV, text).load()

    assert [one.symbol for one in settings.market.series] == ["XYZ   270319C00050000"]
    assert settings.notes[0].startswith("series.csv: skipped 1 series of XYZ1: ")


def test_a_root_that_has_a_class_of_its_own_lists_with_a_warning(folder):
    folder.add("venue.toml", f"[classes.XYZ1]\n{BRK}\n[classes.BRKB]")
    settings = folder.add(CSV, "XYZ1,2027-03-19,C,40\nBRKB,2027-03-19,C,480").load()

    assert [one.underlying for one in settings.market.series[:3]] == ["XYZ", "XYZ1", "BRKB"]
    notes = "\n".join(settings.notes)
    assert "class XYZ1 looks like an adjusted root of XYZ" in notes
    assert "classes BRK.B and BRKB have the same OSI root" in notes


def test_options_on_a_dotted_ticker_trade_pair_halt_and_outlive_a_restart(site):
    stored = series("BRK.B", 480)
    osi, expiry = f"BRKB  {stored[6:]}", f"20{stored[6:12]}"
    fields = f"541={expiry}|201=1|202=480"
    site.append("venue.toml", BRK)
    venue = site.serve()
    buyer, seller, feed = (site.wire(name).ready() for name in ("BROKER1", "BROKER2", "FEED"))

    buyer.order("osi", 1, 1, "5.00", "59=1", symbol=osi)
    buyer.order("unpadded", 1, 1, "5.00", "59=1", symbol=osi.replace(" ", ""))
    buyer.order("root", 1, 1, "5.00", f"59=1|{fields}", symbol="BRKB")
    buyer.order("ticker", 1, 1, "5.00", f"59=1|{fields}", symbol="BRK.B")
    buyer.order("stored", 1, 1, "5.00", "59=1", symbol=stored)
    assert buyer.reports(150, 55, 48) == [("0", "BRKB", osi)] * 5

    buyer.send("x", "320=list|559=0|55=BRKB")
    listed = [value for tag, value in buyer.expect("y")["pairs"] if tag == 48]
    assert len(listed) == 12 and osi in listed

    feed.send("W", "55=BRK.B|167=CS|268=2|269=0|270=479.90|269=1|270=480.10")
    feed.send("W", f"55={osi}|268=2|269=0|270=5.00|269=1|270=5.40")
    assert feed.sync("j") == []
    call = f"600=BRKB|608=OC|611={expiry}|612=480|623=1"
    legs = f"38=1|40=2|9368=D|555=2|600=BRK.B|608=ES|623=100|624={{}}|{call}|624={{}}"
    buyer.send("AB", f"11=buy-write|54=1|44=474.80|{legs.format(1, 2)}")
    assert buyer.reports(150) == [("0",)]
    seller.send("AB", f"11=reversal|54=1|44=-474.80|{legs.format(2, 1)}")
    fills = [report[1:] for report in seller.reports(442, 55, 32) if report[0] == "2"]
    assert sorted(fills) == [("BRK.B", "100"), ("BRKB", "1")]

    feed.send("f", "55=BRK.B|167=CS|326=2")
    feed.sync()
    venue.kill()
    site.serve()
    seller.ready().order("halted", 2, 5, "5.00", symbol=osi)
    assert seller.reports(58)[0][0].startswith("HALTED")
    feed.ready().send("f", "55=BRK.B|167=CS|326=3")
    feed.sync()
    seller.order("resumed", 2, 5, "5.00", symbol=osi)
    assert seller.reports(48, 14)[-1] == (osi, "5")

    database = connect(site.url)
    assert ask(database, "desk", "halt", {"target": osi}).outcome == "done"
    database.dispose()
    assert seller.expect("f")[48] == osi

    trades = json.loads(site.run("trades", "--symbol", stored, "--format", "json").stdout)
    assert [(row["underlying"], row["symbol"]) for row in trades] == [("BRK.B", stored)] * 6
    in_sql = "rpad(replace(left(symbol, 6), '.', ''), 6) || substr(symbol, 7)"
    assert site.query(f"SELECT DISTINCT {in_sql} FROM trades WHERE quantity = 1") == [(osi,)]
    assert site.run("replay").stdout.endswith("the same 7 trades\n")
