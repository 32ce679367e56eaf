"""What f4cb1fb stored still opens, whole. This test stays for good; see README.md."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from tests.released.clock import starting_at
from tests.released.opening import assert_rows_are_kept, replayed, resend_everything, restored_from
from tests.support.wire import until
from venue.engine import Engine
from venue.errors import VenueError
from venue.model.state import StockState
from venue.nos import SimulatedNos
from venue.runtime.recovery.checkpoints import load_checkpoint
from venue.runtime.recovery.overdue_expiries import overdue_settlements
from venue.store.copies import backup
from venue.store.copies.archive import bring_back
from venue.store.database import migrate, open_database
from venue.store.writing.totals import add_up

FIXTURE = Path(__file__).parent / "fixture_0007"
SEEN = json.loads((FIXTURE / "seen.json").read_text())
BOOKED, RESERVE, STOPS, DATED, HELD, AWAY, EXPOSED, WAITING, LEG = (
    f"XYZ   270319C000{strike}000" for strike in range(41, 50)
)
EARLY, IN, OUT = "XYZ   270108C00045000", "XYZ   270115C00045000", "XYZ   270115C00055000"
UNPRICED = "ABC   270115C00110000"
NETTED = {"position_totals", "expiries"}


@pytest.fixture
def restored(new_database):
    with restored_from(FIXTURE, new_database(migrated=False)) as site:
        yield site


def test_the_backup_and_the_archive_hold_every_row_and_each_day_replays(restored):
    with pytest.raises(VenueError, match=r"venue\.archive"):
        replayed(restored, 7)
    assert bring_back(restored.url, FIXTURE / "venue.archive")["journal"]
    # The other two tables netted BROKER1's customer with its firm. They are split, as tested below.
    rows = SEEN["rows"]
    assert_rows_are_kept(restored, {it: rows[it] for it in rows.keys() - NETTED})
    for table in NETTED:
        now = [row for (row,) in restored.query(f"SELECT to_jsonb(t) FROM {table} t")]
        for row in (it for it in rows[table] if it["member"] == "BROKER2"):
            assert any(row.items() <= it.items() for it in now), row
    for day, count in ((7, 7), (18, 3)):
        result = replayed(restored, day)
        assert (result.trades, result.difference) == (count, None)

    # Ten were bought at 4.00 and adjusted to 3.90, and three more were busted.
    booked = "SELECT member, account, net, net_cash, fees FROM positions WHERE symbol = %s"
    assert restored.query(f"{booked} ORDER BY member", BOOKED) == [
        ("BROKER1", "Zoë's", 10, -3900, Decimal("4.50")),
        ("BROKER2", None, -10, 3900, Decimal("-1.00")),
    ]


def test_an_opening_that_was_added_up_as_an_auction_is_counted_apart(new_database, monkeypatch):
    def as_if_trade_1_opened_its_series(database):
        with database.begin() as connection:
            connection.exec_driver_sql("""
                UPDATE trades SET kind = 'opening', auction_id = 1 WHERE trade_id = 1;
                UPDATE day_totals SET in_auction = true WHERE trade_date = '2027-01-07';
                INSERT INTO openings (auction_id, trade_date, time, underlying, symbol, price,
                    matched, imbalance, rule, levels)
                SELECT 1, trade_date, time, underlying, symbol, price, quantity, 0, 'midpoint', '[]'
                FROM trades WHERE trade_id = 1
            """)
        migrate(database)

    monkeypatch.setattr(backup, "migrate", as_if_trade_1_opened_its_series)
    summary = """
        SELECT contracts_bought, contracts_sold, contracts_in_auctions FROM daily_summary
        WHERE member = 'BROKER1' AND trade_date = '2027-01-07'
    """
    with restored_from(FIXTURE, new_database(migrated=False)) as site:
        for _ in ("with no totals", "and once they are added up again"):
            assert site.query(summary) == [(30, 14, 0)]
            assert site.query("SELECT net FROM positions WHERE account = 'Zoë''s'") == [(10,)]
            add_up(site.url)


def test_what_expired_under_the_old_default_is_settled_at_its_own_days_price(restored):
    held = """
        SELECT symbol, account, account_type, net, exercised, assigned, lapsed, unsettled
        FROM positions WHERE member = 'BROKER1' AND symbol NOT LIKE '%%270319%%' ORDER BY 1, 2, 3
    """
    # XYZ closed at 52 on the 8th and at 51 on the 15th, and is now at 44. ABC never traded.
    settled = [
        (UNPRICED, None, "customer", 0, 0, 0, 0, 5),
        ("XYZ", "A1", "customer", 200, 0, 0, 0, 0),
        ("XYZ", None, "customer", 2000, 0, 0, 0, 0),
        ("XYZ", None, "firm", -1400, 0, 0, 0, 0),
        (EARLY, None, "customer", 0, 10, 0, 0, 0),
        (EARLY, None, "firm", 0, 0, 4, 0, 0),
        (IN, "A1", "customer", 0, 2, 0, 0, 0),
        (IN, None, "customer", 0, 10, 0, 0, 0),
        (IN, None, "firm", 0, 0, 10, 0, 0),
        (OUT, None, "customer", 0, 0, 0, 3, 0),
    ]
    for _ in ("at the first start", "and no more at the next"):
        restored.serve(prelude=starting_at("2027-01-18T10:00:10-05:00")).kill()
        assert restored.query(held) == settled
    statement = restored.run("report", "statement", "--member", "BROKER1", "--date", "2027-01-15")
    lines = {" ".join(line.split()) for line in statement.stdout.splitlines()}
    assert "firm XYZ 2027-01-15 45 call 51.00 assigned 10 -1,000 45,000.00" in lines
    assert "customer ABC 2027-01-15 110 call unsettled 5" in lines


@pytest.mark.parametrize(("was_trading", "price"), [(True, Decimal(51)), (False, None)])
def test_a_day_with_no_last_checkpoint_has_its_close_from_the_next(restored, was_trading, price):
    """A day that ends during an auction has none, and so has one that the venue was down for."""
    restored.query("DELETE FROM checkpoints WHERE trade_date = '2027-01-15'")
    if was_trading:
        restored.query("UPDATE trades SET trade_date = '2027-01-15' WHERE symbol = %s", OUT)
    ((packed,),) = restored.query("SELECT state FROM checkpoints ORDER BY journal_id DESC LIMIT 1")
    checkpoint = load_checkpoint(packed)
    # ABC never traded, so its close is only carried over.
    checkpoint.state.stocks.append(StockState("ABC", previous_close_e4=1_200_000))
    engine = Engine(checkpoint.market, SimulatedNos(), checkpoint.state)
    with open_database(restored.directory, url=restored.url) as database, database.connect() as it:
        due = [write.named(row) for write, row in overdue_settlements(it, 0, engine, 0)]
    (close,) = (it.closing_price for it in due if it.underlying == "XYZ")
    assert (close and Decimal(close)) == price
    assert {it.closing_price for it in due if it.underlying == "ABC"} == {None}


def test_every_kind_of_live_order_carries_on(restored):
    site = restored
    site.serve(prelude=starting_at("2027-01-18T11:00:00-05:00"))
    until(lambda: not site.query("SELECT FROM orders WHERE routed > 0"))
    one, two, feed = site.wire("BROKER1"), site.wire("BROKER2"), site.wire("FEED")
    resend_everything(two, SEEN)
    missed = resend_everything(one, SEEN)[len(SEEN["reports"]["BROKER1"]) :]
    # Half of the six that were away come back filled, and only then is the cancel answered.
    assert sorted((it[11], it[150], it[14]) for it in missed) == [
        ("away", "F", "3"),
        ("cancel", "4", "3"),
        ("till a time", "C", "0"),
    ]

    def sell(quantity, price, symbol):
        two.order(f"sells {symbol} {price}", 2, quantity, price, "59=3", symbol)
        two.sync()
        return one.reports(11, 32, 31)

    assert sell(14, "1.00", RESERVE) == [
        ("behind", "3", "1.00"),
        ("reserve", "6", "1.00"),
        ("all or none", "5", "1.00"),
    ]
    assert sell(2, "1.01", DATED) == [("till tomorrow", "1", "1.01")]
    # Each stands at the away offer.
    assert sell(4, "1.05", HELD) == [("held", "4", "1.05")]
    assert sell(7, "1.05", EXPOSED) == [("exposed", "7", "1.05")]

    two.order("offer", 2, 4, "2.00", symbol=STOPS)
    two.sync()
    assert one.reports(11) == []
    one.order("elects", 1, 1, "2.00", symbol=STOPS)
    fills = [(it[11], it[32]) for it in one.sync("8") if it[150] == "F"]
    assert sorted(fills) == [("elects", "1"), ("stop", "1"), ("stop limit", "2")]

    spread = f"555=2|600={DATED}|624=1|623=1|600={LEG}|624=2|623=1"
    two.send("AB", f"11=sells the spread|54=2|38=8|40=2|44=0.55|59=3|9368=D|{spread}")
    two.sync()
    assert one.reports(11, 32, 31)[0] == ("spread", "8", "0.55")

    # The series opens once its away market is no longer crossed.
    assert site.query("SELECT FROM trades WHERE symbol = %s", WAITING) == []
    feed.ready(reset=True).send("W", f"55={WAITING}|268=2|269=0|270=1.00|269=1|270=1.10")
    feed.sync()
    assert one.reports(11, 32, 31) == [("waits to buy", "3", "1.05")]
    assert site.query("SELECT kind FROM trades WHERE symbol = %s", WAITING) == [("opening",)]

    blocked = site.wire("BROKER3").ready(reset=True)
    blocked.order("refused", 1, 1, "0.50", symbol=DATED)
    assert blocked.reports(58)[0][0].startswith("MEMBER_BLOCKED")
    assert replayed(site, 18).difference is None
