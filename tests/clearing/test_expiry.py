"""An expiry is settled once, whenever the venue is killed."""

import pytest

from tests.backoffice.office import columns, items, office
from tests.clearing.business import CALL, trade
from tests.support.wire import series
from venue.errors import VenueError
from venue.model.instruments import parse_osi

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


@pytest.mark.parametrize("committed", [False, True])
def test_it_is_settled_once_around_a_kill(site, committed):
    site.edit("venue.toml", "# exercise = true", "exercise = true")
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
    with pytest.raises(VenueError, match="is settled"):
        site.operate("bust", target=trade_id, reason="too late")


def test_it_is_off_until_the_settings_turn_it_on(venue):
    venue.run("""
        series  A = XYZ call 40
        BROKER1 ignore
        BROKER1 order B1 buy 3 A @ 1.00
        BROKER2 ignore
        BROKER2 order S1 sell 3 A @ 1.00
        operator next_day $A.expiry
        operator next_day
        position BROKER1 A net=3 exercised=0
    """)
