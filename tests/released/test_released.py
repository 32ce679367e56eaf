"""What the first release stored still opens, whole. This test stays for good; see README.md."""

import json
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from tests.released.clock import starting_at
from tests.released.opening import assert_rows_are_kept, replayed, resend_everything, restored_from
from tests.support.served import Site
from venue.store.writing.totals import add_up

FIXTURE = Path(__file__).parent / "fixture"
SEEN = json.loads((FIXTURE / "seen.json").read_text())
CALL, HIGHER, PUT = "XYZ   270319C00050000", "XYZ   270319C00055000", "XYZ   270319P00050000"


@pytest.fixture
def restored(new_database):
    with restored_from(FIXTURE, new_database(migrated=False)) as site:
        yield site


def test_every_row_is_there_after_a_restore_and_the_migrations(restored, database_url):
    revision = "SELECT version_num FROM alembic_version"
    with closing(Site(database_url)) as new:
        assert restored.query(revision) == new.query(revision)
    assert_rows_are_kept(restored, SEEN["rows"])
    assert restored.query("SELECT trade_id, bust_reason FROM trade_blotter WHERE busted") == [
        (2, "bad price")
    ]


def test_positions_are_what_the_releases_own_rows_add_up_to(restored):
    busted = {row["trade_id"] for row in SEEN["rows"]["busts"]}
    held = Counter()
    for trade in (row for row in SEEN["rows"]["trades"] if row["trade_id"] not in busted):
        for side, sign in ("buy", 1), ("sell", -1):
            owner = trade[f"{side}_member"], trade[f"{side}_account"], trade["symbol"]
            held[owner] += sign * trade["quantity"]
    for _ in ("before they are totalled", "and after"):
        rows = restored.query(
            "SELECT member, account, symbol, sum(net) AS net FROM positions GROUP BY 1, 2, 3"
        )
        assert {tuple(row[:3]): row.net for row in rows} == dict(held)
        add_up(restored.url)
    assert restored.query("SELECT FROM position_totals")


def test_the_venue_resends_trades_on_and_replays(restored):
    site = restored
    site.serve(prelude=starting_at("2027-01-05T11:00:00-05:00"))
    one, two = site.wire("BROKER1"), site.wire("BROKER2")
    resent = {client: resend_everything(client, SEEN) for client in (one, two)}

    # The PIXL that was running has traded at its stop.
    assert sorted((it[11], it[32], it[31]) for it in resent[one][-2:]) == [
        ("running", "60", "0.48"),
        ("stopped", "60", "0.48"),
    ]

    two.order("sweeps", 2, 20, "2.00", "59=3", PUT)
    spread = f"555=2|600={CALL}|624=1|623=1|600={HIGHER}|624=2|623=1"
    maker = site.wire("MM1").ready(reset=True)
    maker.send("S", f"117=q1|55={CALL}|132=0.97|133=1.03|134=20|135=20")
    maker.send("S", f"117=q2|55={HIGHER}|132=0.40|133=0.50|134=20|135=20")
    maker.sync()
    two.send("AB", f"11=rest of the spread|54=2|38=5|40=2|44=0.55|59=3|9368=D|{spread}")
    two.sync()
    fills = [it for it in one.sync("8") if it.get(442) != "2"]
    assert [(it[11], it[32], it[31], it[14], it[39]) for it in fills] == [
        ("gtc", "7", "2.00", "10", "2"),
        ("second2", "5", "2.00", "5", "2"),
        ("spread", "5", "0.55", "8", "2"),
    ]
    stored_ids = {row["exec_id"] for row in SEEN["rows"]["executions"]}
    assert min(int(it[17]) for it in fills) > max(stored_ids)

    one.send("F", "11=no more|41=buy-write")
    one.order("gone", 1, 1, "0.50", symbol=PUT)
    cancelled, duplicate = one.sync("8")
    assert (cancelled[150], cancelled[14]) == ("4", "2")
    assert duplicate[58].startswith("DUPLICATE_CLORDID")

    # The second day has 7 trades from the release, and then the PIXL, two puts and two legs.
    for day, count in ((4, 1), (5, 7 + 5)):
        result = replayed(site, day)
        assert (result.trades, result.difference) == (count, None)

    # Corrected rules can explain a difference only in the part of the day that the release ran.
    site.query("UPDATE trades SET quantity = 59 WHERE buy_clordid = 'running'")
    result = replayed(site, 5)
    assert (result.trades, result.rules_may_differ) == (7, False)
    site.query("UPDATE trades SET quantity = 1 WHERE buy_clordid = 'unwinds'")
    said = site.run("replay", "--date", "2027-01-05").stdout
    assert "6 trades are the same" in said
    assert "A rule that has been corrected since can be the cause" in said
