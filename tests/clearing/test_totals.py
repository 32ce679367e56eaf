"""Positions and summaries are the same however much of them is in the running totals."""

from tests.backoffice.office import columns, items, office
from tests.clearing.business import CALL, FEES, ODD, PUT, trade, trade_two_days
from venue.store.writing import totals
from venue.store.writing.totals import add_up

POSITION = ("account", "symbol", "bought", "sold", "net", "net_cash", "fees")


def test_totals_follow_trades_busts_and_corrections_made_before_and_after_them(site):
    site.append("venue.toml", FEES)
    site.serve()
    first, _ = trade_two_days(site)

    with office(site.url) as http:

        def positions():
            """By the totals, by the view, and by adding up every trade."""
            quick = items(http, "positions", member="BROKER1")
            assert quick == items(http, "positions", member="BROKER1", capacity="customer")
            assert items(http, "summary") == items(http, "summary", capacity="customer")
            view = site.query(f"SELECT {', '.join(POSITION)} FROM positions WHERE member='BROKER1'")
            found = columns(quick, *POSITION)
            assert sorted(row[:5] for row in view) == [row[:5] for row in found]
            return found

        put = (ODD, PUT, 0, 4, -4, "800.00", "1.80")
        held = [put, ("A1", CALL, 10, 2, 8, "-660.00", "5.40")]
        assert positions() == held
        add_up(site.url)
        assert site.query("SELECT trade_id FROM totalled") == [(4,)]
        assert positions() == held

        site.operate("bust", target=3, reason="error")
        site.operate("correct_trade", target=1, side="buy", account="A2", reason="wrong account")
        trade(*site.clients, "5", 1, 5, "0.60", "A2")
        held = [
            ("A1", CALL, 0, 2, -2, "240.00", "0.90"),
            ("A2", CALL, 15, 0, 15, "-1200.00", "6.75"),
        ]
        assert positions() == held
        add_up(site.url)
        add_up(site.url)
        assert positions() == held
        assert items(http, "positions", account="A2")[0]["average_buy_price"] == "0.80"
        day = items(http, "summary", member="BROKER1", date=first)
        assert columns(day, "buys", "sells", "net_cash", "fees") == [(1, 0, "-900.00", "4.50")]


def test_adding_up_waits_for_a_lull_but_not_for_ever(site, monkeypatch):
    site.serve()
    trade_two_days(site)
    monkeypatch.setattr(totals, "TRADES_MIN", 2)
    monkeypatch.setattr(totals, "TRADES_MAX", 5)

    def look(lacked):
        lacks = totals.add_up_if_due(site.url, lacked)
        return lacks, site.query("SELECT trade_id FROM totalled")

    assert look(0) == (4, []), "four trades since the last look is no lull"
    assert look(4) == (0, [(4,)])

    trade(*site.clients, "5", 1, 5, "0.60", "A2")
    assert look(0) == (1, [(4,)]), "one is too few to be worth it"
    for number in "6789":
        trade(*site.clients, number, 1, 5, "0.60", "A2")
    assert look(1) == (0, [(9,)]), "five are too many to leave, however busy it is"
