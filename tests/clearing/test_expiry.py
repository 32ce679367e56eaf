"""An expiry is settled once, whenever the venue is killed."""

import re
from datetime import timedelta

import pytest

from tests.backoffice.office import columns, items, office
from tests.clearing.business import CALL, trade
from tests.engine.pit import EXPIRY, TODAY, Pit, e4
from tests.support.database import query
from tests.support.wire import series
from venue.clearing.expiry import settlement, settlements
from venue.errors import VenueError
from venue.model.clearing import ACCOUNT_TYPES
from venue.model.commands import OpenMarket
from venue.model.instruments import parse_osi
from venue.model.orders import Capacity

AT_THE_MONEY = series(strike=55)
#: The process dies with the expiry's commit on its way, or just after it.
DIES = """
import os
from venue.store.partitions import lease
from venue.store.writing import batch
commit = lease.Lease.commit
def dying(self, journal_id, counters, writes):
    settling = b"EXECUTE " + batch.SETTLE.preparation.split()[1].encode() + b"("
    is_expiry = any(it.startswith(settling) and b"{expiry}" in it for it in writes)
    if is_expiry and not {committed}:
        os._exit(1)
    spent = commit(self, journal_id, counters, writes)
    return os._exit(1) if is_expiry else spent
lease.Lease.commit = dying
"""


@pytest.mark.rule("16.4")
@pytest.mark.parametrize("committed", [False, True])
def test_it_is_settled_once_around_a_kill(site, committed):
    expiry = parse_osi(CALL).expiry
    venue = site.serve(prelude=DIES.format(expiry=expiry, committed=committed))
    one, two = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
    trade_id = trade(one, two, "1", 1, 3, "1.00")
    trade(one, two, "2", 1, 7, "0.10", symbol=AT_THE_MONEY)
    site.operate("next_day", date=expiry)
    site.operate("set_stock", target="XYZ", last="55.00")
    feed = site.wire("FEED").ready()
    feed.send("h", "336=1|340=3")
    assert venue.process.wait(30) == 1

    site.serve()
    site.operate("next_day")
    site.operate("next_day")
    with office(site.url) as http:
        found = items(http, "positions")
    assert columns(found, "member", "symbol", "net", "exercised", "assigned", "lapsed") == [
        ("BROKER1", "XYZ", 300, 0, 0, 0),
        ("BROKER1", CALL, 0, 3, 0, 0),
        ("BROKER1", AT_THE_MONEY, 0, 0, 0, 7),
        ("BROKER2", "XYZ", -300, 0, 0, 0),
        ("BROKER2", CALL, 0, 0, 3, 0),
        ("BROKER2", AT_THE_MONEY, 0, 0, 0, 7),
    ]
    assert found[0]["net_cash"] == "-15000.00"
    with pytest.raises(VenueError, match="expired on"):
        site.operate("bust", target=trade_id, reason="too late")


@pytest.mark.rule("16.4")
def test_with_exercise_off_or_no_price_a_position_expires_unsettled(site):
    site.edit("venue.toml", "[venue]", "[venue]\nexercise = false")
    site.append("venue.toml", '[classes.NEW]\nstrikes = ["50"]\nprevious_close = "60"')
    unpriced, expiry = series("NEW"), parse_osi(CALL).expiry
    site.serve()
    one, two = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
    trade(one, two, "1", 1, 3, "1.00")
    trade(one, two, "2", 2, 4, "1.00", symbol=unpriced)
    site.operate("set_stock", target="NEW", last="58.00")
    site.operate("next_day", date=expiry)
    site.operate("set_stock", target="XYZ", last="50.01")
    site.operate("next_day")
    held = "SELECT symbol, net, unsettled, exercised FROM positions WHERE member = 'BROKER1'"
    assert sorted(site.query(held)) == [(unpriced, 0, -4, 0), (CALL, 0, 3, 0)]

    # Turned on, it goes by the expiry day's price and not by today's.
    site.operate("set_stock", target="XYZ", last="48.00")
    site.edit("venue.toml", "exercise = false", "")
    site.operate("reload")
    assert sorted(site.query(held)) == [(unpriced, 0, -4, 0), ("XYZ", 300, 0, 0), (CALL, 0, 0, 3)]

    def settle(target="NEW", expiry=expiry, price="50.25"):
        given = {"target": target, "expiry": expiry, "price": price, "reason": "official close"}
        return site.operate("settle_expiry", **given)

    for wrong, why in [
        ({"target": "XYZ"}, "settled already, at 50.01"),
        ({"expiry": "2020-01-17"}, f"no unsettled position of 2020-01-17, only of {expiry}"),
        ({"price": "0"}, "above 0"),
    ]:
        with pytest.raises(VenueError, match=why):
            settle(**wrong)
    assert settle() == f"settled 1 series of NEW for {expiry} at 50.25"
    assert sorted(site.query(held))[:2] == [("NEW", -400, 0, 0), (unpriced, 0, 0, 0)]
    with pytest.raises(VenueError, match=r"settled already, at 50\.25"):
        settle(price="49")


@pytest.mark.rule("16.4")
@pytest.mark.parametrize(
    ("days_on", "opens_after", "price"),
    [(4, 1, "51"), (3, 2, None), (0, 7, None)],
    ids=["rolled", "yesterday's print", "missed"],
)
def test_only_a_print_of_the_expiry_day_settles_it(days_on, opens_after, price):
    pit = Pit()
    pit.apply(OpenMarket(TODAY + timedelta(days_on)))
    pit.stock_trades("51")
    before = pit.engine.day
    events = pit.apply(OpenMarket(before.trade_date + timedelta(opens_after)))

    due = list(settlements(pit.engine, before, events, pit.now_ns))

    assert settlement("XYZ", EXPIRY, e4(price), True, pit.now_ns) in due


def test_the_views_and_the_clearing_file_agree_on_every_capacitys_account(database_url):
    ((view,),) = query(database_url, "SELECT pg_get_viewdef('standing_amounts')")
    (case,) = set(re.findall(r"CASE\s+WHEN \(t.buy_capacity.*?END", view, re.DOTALL))
    for capacity in Capacity:
        asked = f"SELECT {case} FROM (SELECT %s::text AS buy_capacity) t"
        assert query(database_url, asked, capacity.value) == [(ACCOUNT_TYPES[capacity],)]
