"""What a market maker prices from: classes, stocks, the NBBO, definitions and status."""

import pytest

from tests.fix.market import CALL, HIGH_CALL, HIGH_OSI, OSI, SPREAD
from tests.fix.offline import OfflineVenue, columns
from venue.fix.services import market_data
from venue.model.commands import CloseMarket, OpenMarket, PreOpen, Timer, WithdrawPrices

CLASS, STOCK = "55=XYZ|167=OPT", "55=XYZ|167=CS"


def entries(message):
    return list(zip(message.all(269), message.all(270), strict=True))


def test_a_class_is_each_of_its_series(offline, dialect):
    watcher = f"COPY{dialect}"
    shown = offline.quote().send(watcher, "V", f"262=C|263=1|146=2|{CLASS}|{CALL}")
    assert [(it[48], entries(it)) for it in shown] == [
        (OSI, [("0", "0.97"), ("1", "1.03")]),
        (HIGH_OSI, [("0", "0.40"), ("1", "0.50")]),
    ]
    offline.send("MM44", "S", f"117=Q|{HIGH_CALL}|132=0.41|133=0.50|134=20|135=20")
    assert columns(offline.take(watcher), 35, 48, 270) == [("X", HIGH_OSI, "0.41")]
    offline.send(watcher, "V", "262=C|263=2")
    offline.send("MM44", "Z", "298=4")
    assert offline.take(watcher) == []


def test_a_class_past_the_limit_is_refused_even_for_a_snapshot(offline, monkeypatch):
    monkeypatch.setattr(market_data, "WATCHES_MAX", 1)
    assert columns(offline.send("MM44", "V", f"262=C|263=0|146=1|{CLASS}"), 35, 281) == [("Y", "2")]


def test_the_nbbo_follows_the_away_markets_and_this_book_and_only_on_request(offline, dialect):
    national, local = f"COPY{dialect}", f"BROKER{dialect}"
    offline.send(local, "V", f"262=L|263=1|146=1|{CALL}")
    assert offline.send(national, "V", f"262=N|263=1|546=2|146=1|{CALL}")[0][268] == "0"

    def news():
        found = offline.take(national)
        assert all(it.all(276) == ["D"] * int(it[268]) for it in found)
        return [(a, *b) for it in found for a, b in zip(it.all(279), entries(it), strict=True)]

    offline.send("FEED44", "W", f"{CALL}|268=2|269=0|270=0.90|269=1|270=1.10")
    assert (news(), offline.take(local)) == ([("0", "0", "0.90"), ("0", "1", "1.10")], [])
    offline.send("MM44", "S", f"117=Q|{CALL}|132=0.95|133=1.20|134=5|135=5")
    assert news() == [("1", "0", "0.95")]
    assert offline.take(local)[0].all(276) == []
    offline.send("MM44", "Z", "298=4")
    offline.apply(WithdrawPrices((OSI,)))
    assert news() == [("1", "0", "0.90"), ("2", "0", "0.90"), ("2", "1", "1.10")]


@pytest.mark.parametrize("asked", [f"546=3|146=1|{CALL}", f"546=2|146=1|{SPREAD}"])
def test_a_scope_that_the_venue_lacks_is_refused(offline, asked):
    (refusal,) = offline.send("MM44", "V", f"262=N|263=0|{asked}")
    assert refusal[35] == "Y" and "Scope (546)" in refusal[58]


def test_a_stock_has_its_nbbo_and_every_print(offline, dialect):
    watcher = f"COPY{dialect}"
    (shown,) = offline.quote().send(watcher, "V", f"262=S|263=1|265=0|146=1|{STOCK}")
    market = [("0", "49.99"), ("1", "50.01")]
    assert entries(shown) == market
    offline.send("FEED44", "W", f"{STOCK}|268=2|269=2|270=50.005|269=2|270=50.005")
    assert [*map(entries, offline.take(watcher))] == [[*market, *[("2", "50.005")] * 2]]


def test_a_definition_of_a_series_a_stock_a_class_and_of_nothing(offline, dialect):
    def ask(what):
        return offline.send(f"MM{dialect}", "c", f"320=R|{what}")

    assert columns(ask(f"321=0|{CALL}"), 35, 323, 48, 231) == [("d", "1", OSI, "100")]
    assert columns(ask(f"321=0|{STOCK}"), 323, 167, 231) == [("1", "CS", None)]
    assert columns(ask(f"321=0|{CALL.replace('=50', '=51')}"), 323) == [("6",)]
    listed = [symbol for it in ask("321=3|55=XYZ") for symbol in it.all(48) + it.all(309)]
    assert listed == [OSI, HIGH_OSI]
    assert columns(ask("321=3|55=ABC"), 323) == [("6",)]
    assert columns(ask(f"321=1|{SPREAD}"), 35, 371) == [("3", "555")]


def test_status_subscribers_hear_of_each_phase_once(dialect):
    offline, watcher = OfflineVenue(realistic=True), f"COPY{dialect}"
    offline.apply(CloseMarket())
    assert columns(offline.send(watcher, "e", f"324=E|{CALL}|263=1"), 324, 326) == [("E", "18")]
    assert columns(offline.send(watcher, "g", "335=G|263=1"), 335, 340) == [("G", "3")]
    assert columns(offline.send(watcher, "g", "335=G|263=1"), 35, 379) == [("j", "G")]
    assert columns(offline.send(watcher, "e", "324=U|55=ABC|263=1"), 326) == [("20",)]
    for command in PreOpen(), OpenMarket(), Timer():
        offline.apply(command)
    offline.send("FEED44", "f", f"{HIGH_CALL}|326=2")
    offline.send("FEED44", "f", f"{CALL}|326=2")
    told = offline.take(watcher)
    waiting = "1" if dialect in ("42", "PH") else "21"
    assert [it[326] for it in told if it[35] == "f"] == [waiting, "17", "2"]
    assert [it[340] for it in told if it[35] == "h"] == ["4", "2"]

    offline.application.logged_out(watcher)
    offline.apply(CloseMarket())
    assert offline.take(watcher) == []


def test_a_mass_quotes_fill_names_its_entry(offline, dialect):
    maker, tag = f"MM{dialect}", 66 if dialect in ("42", "PH") else 526
    quotes = f"299=LOW|{CALL}|133=1.03|135=5|299=HIGH|{HIGH_CALL}|133=0.50|135=5"
    offline.send(maker, "i", f"117=M|296=1|302=1|295=2|{quotes}")
    offline.send("BROKER44", "D", f"11=A|{HIGH_CALL}|54=1|38=1|40=2|44=0.50")
    assert columns(offline.take(maker), 11, tag) == [("M", "HIGH")]
    offline.send(maker, "S", f"117=S|{HIGH_CALL}|133=0.50|135=5")
    offline.send("BROKER44", "D", f"11=B|{HIGH_CALL}|54=1|38=1|40=2|44=0.50")
    assert columns(offline.take(maker), 11, tag) == [("S", None)]
