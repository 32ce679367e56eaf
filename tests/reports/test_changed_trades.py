"""Every page and figure follows a bust or a correction. Worked out by hand from `changed`."""

import re
from contextlib import closing
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import pytest

from tests.backoffice.office import OPERATOR, bearer, columns, items, office, record, tokens_for
from tests.reports.recorded import BUY, CUSTOMER, MARKET, SELL, RecordedMarket, only
from tests.support.database import query
from venue.backoffice.reports import improvement
from venue.backoffice.reports.facts import read_facts
from venue.backoffice.web.opening_story import OpeningStory
from venue.clearing import corrections
from venue.model import commands as cmd
from venue.model import events as ev
from venue.store.writing.totals import add_up

DAY = date(2027, 3, 1)


@pytest.fixture(scope="module")
def changed(new_database):
    """The opening trades 10 at 1.00: 4 and then 1 from a reserve order, and 5 that are busted.

    A PIXL buys 100 against an offer of 1.10: 20 at 1.00, later 0.95; 30 at 1.01, busted; and 50 at
    1.02, given up. A Complex PIXL buys 10 at 1.10 against 1.20, and its bought leg goes up 0.02.
    """
    market = replace(MARKET, opening="auction")
    with closing(RecordedMarket(new_database(), market)) as it:

        def correct(how, trade, *change):
            with it.reading() as connection:
                command = how(connection, trade.trade_id, *change, "desk", f"to {change[-1]}")
            it.apply(command)

        opened = it.series()
        it.open(str(DAY), cmd.PreOpen)
        it.order("B2", opened, SELL, 20, "1.00", CUSTOMER, display_quantity=4)
        it.order("B3", opened, SELL, 5, "1.00")
        it.order("B1", opened, BUY, 10, "1.00")
        it.commit()
        with office(it.url, tokens_for(), market=market) as http:
            before_the_open = [page(http, path) for path in ("/chain", f"/series/{opened}")]
        events = it.apply(cmd.OpenMarket(DAY)) + it.apply(cmd.Timer())
        trades = [each for each in events if isinstance(each, ev.Trade)]
        it.bust(next(each for each in trades if each.seller.terms.member == "B3").trade_id)

        pixl = it.pixl(it.series("0.90", "1.10"), BUY, 100, "1.02")
        it.respond(pixl, "B2", 20, "1.00")
        it.respond(pixl, "B3", 30, "1.01")
        it.cancel(it.respond(pixl, "MM2", 40, "0.99"))
        best, second, at_stop = it.finish()
        correct(corrections.adjust_price, best, 95)
        correct(corrections.rebook, best, SELL, {"account": "SECRET"})
        it.bust(second.trade_id)
        correct(corrections.rebook, at_stop, BUY, {"clearing_firm": "0551"})

        legs = it.spread()
        spread = it.pixl(legs, BUY, 10, "1.10")
        bought = next(each for each in it.finish() if each.symbol == legs[0].symbol)
        correct(corrections.adjust_price, bought, bought.price_e4 // 100 + 2)

        tokens = tokens_for("B1", "B2")
        it.commit()
        with office(it.url, tokens, market=market) as http:
            yield SimpleNamespace(
                market=it,
                http=http,
                before_the_open=before_the_open,
                opening=only(events, ev.Opened).auction_id,
                pixl=pixl.auction_id,
                spread=spread.auction_id,
                best=best.trade_id,
                at_stop=at_stop.trade_id,
            )


def page(http, path, who=OPERATOR):
    response = http.get(path, headers=bearer(who))
    assert response.status_code == 200, response.text
    return " ".join(re.sub("<[^>]*>", " ", response.text).replace("&#39;", "'").split())


def test_an_auctions_figures_are_those_of_its_trades_as_they_stand(changed):
    found = items(changed.http, "auctions")
    assert columns(found, "filled", "average_price", "improvement") == [
        (70, "1.00", "700.00"),
        (10, "1.12", "80.00"),
    ]
    in_sql = "SELECT filled, average_price FROM auction_results ORDER BY auction_id"
    assert query(changed.market.url, in_sql) == [(70, 1), (10, Decimal("1.12"))]
    text = page(changed.http, f"/auctions/{changed.pixl}")
    assert "Filled 70 of 100 Average price 1.00 as its trades now stand" in text
    assert "Price improvement $700.00" in text and "100 filled" in text


def test_the_pilot_report_has_the_adjusted_prices(changed):
    with changed.market.reading() as connection:
        simple, spread = (read_facts(connection, DAY, DAY, each).fills for each in (False, True))
    assert improvement.over_nbbo(simple) == Fraction("0.10")
    assert improvement.over_stop(simple) == Fraction("0.02")
    assert improvement.over_nbbo(spread) == Fraction("0.08")
    assert "March 2027" in page(changed.http, "/reports/pilot?month=2027-03")


def test_a_cancelled_response_is_shown_as_cancelled_and_only_to_its_sender(changed):
    def cancels(who):
        events = record(changed.http, f"auctions/{changed.pixl}", who)["events"]
        return [(it["member"], it["quantity"]) for it in events if it["kind"] == "cancelled"]

    assert (cancels(OPERATOR), cancels("B1")) == ([("MM2", 40)], [])
    assert "MM2's order was cancelled sell 40 at 0.99" in page(
        changed.http, f"/auctions/{changed.pixl}"
    )


def test_an_opening_follows_a_bust_and_explains_a_reserve_order(changed):
    opening = record(changed.http, f"openings/{changed.opening}")
    assert (opening["matched"], opening["filled"]) == (10, 5)
    assert columns(opening["fills"], "member", "filled", "busted_quantity") == [
        ("B1", 5, 5),
        ("B2", 5, 0),
        ("B3", 0, 5),
    ]
    assert query(changed.market.url, "SELECT filled FROM opening_results") == [(5,)]
    text = page(changed.http, f"/openings/{changed.opening}")
    assert "Contracts traded 5 less busts; 10 were matched" in text
    assert "for the 4 that it showed. Its hidden part comes after all that was shown" in text


def test_the_overview_counts_an_opening_apart_from_auctions(changed):
    text = page(changed.http, "/")
    assert "Contracts 95 In auctions 90" in text and "Price improvement $780.00" in text

    def in_auctions(**filters):
        return [it["contracts_in_auctions"] for it in items(changed.http, "summary", **filters)]

    # B1 is on both sides of 50 and of the spread's 20, and B2 has only its 20 in the PIXL.
    assert in_auctions() == in_auctions(underlying="XYZ") == [160, 20]
    add_up(changed.market.url)
    assert in_auctions() == [160, 20]


def test_a_trade_shows_its_corrections_but_not_the_other_sides(changed):
    def versions(who):
        found = record(changed.http, f"trades/{changed.best}", who)["versions"]
        return columns(found, "version", "price", "sell_account")

    both = [(0, "1.00", None), (1, "0.95", None)]
    assert versions(OPERATOR) == versions("B2") == [*both, (2, "0.95", "SECRET")]
    assert versions("B1") == both
    assert "Price from 1.00 to 0.95" in page(changed.http, f"/trades/{changed.best}", "B1")
    assert "SECRET" not in page(changed.http, f"/trades/{changed.best}", "B1")
    text = page(changed.http, f"/trades/{changed.at_stop}")
    assert "Clearing firm 0551" in text and "Buyer's clearing firm from none to 0551" in text


def test_the_chain_and_a_series_say_that_it_is_the_pre_open(changed):
    assert ["Pre-open" in text for text in changed.before_the_open] == [True, True]
    assert "Pre-open" not in page(changed.http, "/chain")


def test_the_next_day_the_chain_and_the_series_agree_on_the_last_price_and_the_phase(recorded):
    symbol = recorded.series("1.00", "1.10")
    recorded.order("B1", symbol, SELL, 1, "1.00")
    recorded.apply(cmd.CloseMarket())
    recorded.commit()
    with office(recorded.url, tokens_for(), market=MARKET) as http:
        assert "Closed" in page(http, "/chain") and "Closed" in page(http, f"/series/{symbol}")
        recorded.apply(cmd.OpenMarket(date(2027, 3, 2)))
        recorded.commit()
        assert columns(items(http, "series", symbol=symbol), "last", "volume") == [("1.00", 0)]
        assert "Last 1.00 on 2027-03-01" in page(http, f"/series/{symbol}")


def test_a_sellers_improvement_is_over_the_bid(recorded):
    recorded.pixl(recorded.series("0.90", "1.10"), SELL, 100, "0.97")
    recorded.finish()
    recorded.commit()
    with office(recorded.url) as http:
        assert http.get("/api/auctions").json()["items"][0]["improvement"] == "700.00"


def test_a_midpoint_is_explained_from_the_prices_that_were_recorded():
    """With market orders of 10 each way, a quote of 10 at 1.00 and 20 at 1.50 opens at 1.25."""
    weighed = [("1.00", 20, 10), ("1.25", 10, 10), ("1.50", 10, 30)]
    levels = [{"price": price, "buys": buys, "sells": sells} for price, buys, sells in weighed]
    found = {"price": "1.25", "matched": 10, "imbalance": 0, "rule": "midpoint", "levels": levels}
    story = OpeningStory(found | {"away_bid": None, "away_offer": None})
    assert [(it.price, it.verdict) for it in story.candidates()] == [
        ("1.50", "Leaves more unfilled"),
        ("1.25", "The opening price"),
        ("1.00", "Leaves more unfilled"),
    ]
    assert "their midpoint, rounded up to an increment: 1.25" in story.reason()
