"""An answer says what changed, nothing is done that was not asked for, and IDs are fields."""

from contextlib import closing
from datetime import date, timedelta

import pytest

from tests.backoffice.office import office
from tests.support.database import query
from tests.support.wire import Wire, series, until
from venue.errors import VenueError
from venue.operations.answer import Unchanged

CALL, HIGHER = series(), series(strike=55)
TRADED = "SELECT price::text, quantity FROM trades ORDER BY trade_id"


def bid(venue, quantity, price, **terms):
    terms = {"member": "BROKER1", "side": "buy", "capacity": "customer", **terms}
    instrument = {} if "legs" in terms else {"symbol": CALL}
    return venue.operate("order", quantity=quantity, price=price, **instrument, **terms)


def refused(venue, why, *words, **by_name):
    with pytest.raises(VenueError, match=f"refused: .*{why}"):
        venue.operate(*words, **by_name)


def test_what_changes_nothing_is_not_called_done(venue):
    refused(venue, "BROKER1 is not blocked", "unblock_member", "BROKER1")
    refused(venue, "XYZ is not halted", "resume", "XYZ")
    refused(venue, "open already", "open")
    refused(venue, "not refusing", "nos_accept", "XYZ")
    refused(venue, "not under Rule 201", "lift_rule_201", "XYZ")
    refused(venue, "no order or quote", "cancel_member", "BROKER1")
    refused(venue, "no reactions to clear", "clear_reactions")
    for name, *words in (
        ("set_stock", "XYZ", "49.99", "50.01"),
        ("set_away", HIGHER, "1.00"),
        ("away_exchange", 250),
        ("trip_rule_201", "XYZ"),
    ):
        refused(venue, f"as before, {venue.operate(name, *words)}", name, *words)
    venue.run("operator cancel BROKER1")
    refused(venue, "never sends 35=D", "fault", "BROKER1", "drop", msg_type="D")
    refused(venue, "never sends 35=ZZ", "fault", "BROKER1", "drop", msg_type="ZZ")
    refused(venue, "takes no 35=8", "fault", "BROKER1", "reject", msg_type="8")

    with closing(Wire(venue.port, "BROKER1").ready()) as broker:
        venue.operate("fault", "BROKER1", "silence")
        assert venue.operate("fault", "BROKER1", "clear") == "BROKER1: no faults"
        refused(venue, "no faults to clear", "fault", "BROKER1", "clear")
        venue.operate("halt", CALL)
        venue.operate("halt", "XYZ")
        refused(venue, "halted already", "halt", "XYZ")
        refused(venue, "resume XYZ first", "resume", CALL)
        assert [it[326] for it in broker.sync("f")] == ["2", "2"]
    assert venue.operate("resume", "XYZ").endswith("series with a halt of their own: 1")

    today = date.fromisoformat(venue.operate("close").trade_date)
    assert (
        venue.operate("open")
        == f"the market is open, and the trade date is now {today + timedelta(1)}"
    )


def test_a_repeated_scene_or_sequence_number_is_refused_and_a_reload_says_so(site):
    site.serve("--simulate")
    site.wire("BROKER1").ready().log_out()
    for name, given in (
        ("set_sequence", {"target": "BROKER1", "next_in": 50, "next_out": 60}),
        ("scene", {"scene": "fast"}),
        ("scene", {"scene": "fast", "target": "XYZ"}),
        ("scene", {"scene": "calm"}),
    ):
        said = site.operate(name, **given)
        with pytest.raises(Unchanged, match=f"as before, {said}"):
            site.operate(name, **given)
    site.operate("pause_simulator")
    assert site.operate("scene", scene="calm") == "the scene is calm"

    assert site.operate("reload").unchanged
    reloaded = site.run("reload")
    assert reloaded.returncode == 0 and "nothing has changed" in reloaded.stdout


def test_the_same_prices_are_a_change_if_they_were_a_feeds(venue):
    with closing(Wire(venue.port, "FEED").ready()) as feed:
        feed.send("W", f"55={CALL}|268=1|269=0|270=1.00")
        feed.sync()
        assert venue.operate("set_away", CALL, "1.00") == "the away market is 1.00 to none"


def test_an_order_with_contracts_away_is_said_to_be_cancelled_later(venue):
    venue.operate("away_exchange", 60_000)
    venue.operate("set_away", CALL, offer="1.00x5")
    bid(venue, 5, "1.00", routing="find")
    until(lambda: query(venue.database_url, "SELECT FROM orders WHERE routed > 0"))
    assert venue.operate("cancel_member", "BROKER1").endswith("routed contracts return: 1")


def test_today_is_the_trade_date(venue):
    today = venue.operate("next_day", date.today() + timedelta(9)).trade_date
    bid(venue, 1, "1.00", expires="Today", account="today")
    stored = query(venue.database_url, "SELECT expire_date::text, account FROM orders")
    assert stored == [(today, "today")]


def test_a_feed_that_resumes_a_series_in_a_halted_class_announces_nothing(venue):
    venue.operate("halt", CALL)
    venue.operate("halt", "XYZ")
    with (
        closing(Wire(venue.port, "BROKER1").ready()) as broker,
        closing(Wire(venue.port, "FEED").ready()) as feed,
    ):
        broker.sync()
        feed.send("f", f"55={CALL}|326=3")
        feed.sync()
        assert broker.sync("f") == []
    assert venue.operate("resume", "XYZ") == "XYZ is no longer halted"


def test_take_trades_no_more_than_was_typed_unless_that_is_confirmed(venue):
    first = bid(venue, 100, "1.05").order_id
    bid(venue, 50, "1.00")
    behind = bid(venue, 10, "1.00").order_id
    bid(venue, 70, "1.00")
    with office(venue.database_url) as http:
        answer = http.post("/api/orders", json={"take": behind, "quantity": 4})
        assert (answer.status_code, answer.json()["at_most"]) == (409, 154)
        assert "100 at 1.05, 50 at 1.00" in answer.json()["detail"]
    refused(venue, "at_most=154", "take", behind, 4, at_most=153)
    assert query(venue.database_url, TRADED) == []

    assert venue.operate("take", first, 4).traded_in_all == 4
    done = venue.operate("take", behind, 4, at_most=150)
    assert (done.traded, done.traded_in_all, done.trade_ids) == (4, 150, ["2", "3", "4"])


def test_take_stops_at_its_limit_for_what_is_hidden(venue):
    bid(venue, 100, "1.05", display_quantity=10)
    behind = bid(venue, 10, "1.00").order_id
    done = venue.operate("take", behind, 4, at_most=14)
    assert (done.traded, done.traded_in_all) == (0, 14)


def test_a_spread_ranks_ahead_whichever_way_round_it_is_written(venue):
    spread = {"do_not_auction": True, "legs": f"buy 1 {CALL}, sell 1 {HIGHER}"}
    reverse = spread | {"side": "sell", "legs": f"sell 1 {CALL}, buy 1 {HIGHER}"}
    bid(venue, 7, "0.55", **spread)
    behind = bid(venue, 3, "-0.50", **reverse).order_id
    refused(venue, "7 at -0.55.*at_most=10", "take", behind)
    assert venue.operate("take", behind, at_most=10).traded == 3


def test_an_adjustment_is_shown_before_it_is_made(venue):
    order_id = bid(venue, 30, "1.00").order_id
    (trade_id,) = venue.operate("take", order_id, member="BROKER2").trade_ids
    form = {"action": "adjust_price", "target": trade_id, "price": "1.50", "reason": "a slip"}
    with office(venue.database_url) as http:
        shown = http.get(http.post("/operations", data=form).headers["location"]).text
        assert "goes from 1.00 to 1.50" in shown
        assert "$1,500.00 from BROKER1 to BROKER2" in shown
        assert shown.count("passes the limit") == 1 and f"order {order_id}, to buy at 1.00" in shown
        assert query(venue.database_url, "SELECT version FROM trades") == [(None,)]
        assert http.post("/operations", data=form | {"confirmed": "true"}).status_code == 303
    lower = venue.operate("adjust_price", trade_id, "0.90", reason="again")
    assert "$1,800.00 from BROKER2 to BROKER1" in lower and "to sell at 1.00" in lower
    assert (lower.trade_id, lower.version) == (trade_id, 2)
