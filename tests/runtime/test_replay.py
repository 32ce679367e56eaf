import pytest

from tests.support.wire import series, until


def test_a_simulated_day_with_a_crash_and_a_next_day_replays_to_the_same_trades(site):
    site.edit("venue.toml", "pixl_ms = 1000\ncola_ms = 1000", "pixl_ms = 150\ncola_ms = 150")

    def trades():
        return dict(site.query("SELECT trade_date::text, count(*) FROM trades GROUP BY 1"))

    venue = site.serve("--simulate")
    until(lambda: site.query("SELECT FROM trades WHERE auction_id IS NOT NULL"), wait_s=60)
    venue.kill()
    venue = site.serve("--simulate")
    feed = site.wire("FEED").ready()
    feed.send("h", "336=1|340=3")
    feed.send("h", "336=1|340=2")
    until(lambda: len(trades()) == 2, wait_s=60)
    venue.stop()

    for day, count in trades().items():
        assert site.run("replay", "--date", day).stdout.endswith(f"the same {count} trades\n")
    assert "Traceback" not in venue.output


def test_a_replay_shows_the_first_difference(site):
    site.serve()
    client = site.wire("BROKER1").ready()
    client.order("rests", 1, 9, "1.00")
    for number in range(3):
        client.order(f"hit{number}", 2, 3, "1.00")
    client.sync()
    site.query("UPDATE trades SET price = 1.01 WHERE sell_clordid <> 'hit0'")

    done = site.run("replay")
    assert done.returncode == 1
    assert f"recorded  trade 2: 3 {series()} at 1.01" in done.stdout
    assert f"replayed  trade 2: 3 {series()} at 1.00" in done.stdout
    assert "11=hit1" in done.stdout
    assert "corrected" not in done.stdout
    assert (
        "nothing for the trading day 2020-01-02"
        in site.run("replay", "--date", "2020-01-02").stderr
    )


@pytest.mark.parametrize("auction_running", [False, True])
def test_both_sides_of_midnight_replay_in_a_market_that_never_closes(site, auction_running):
    site.edit("venue.toml", "pixl_ms = 1000", "pixl_ms = 60000")
    midnight = site.directory / "midnight"
    # A minute before midnight in New York, and a minute later once the file appears.
    site.serve(
        prelude=f"""
import datetime, os, time
real = time.time_ns
shift = int(datetime.datetime.fromisoformat("2027-01-04T23:59:00-05:00").timestamp()) * 10**9
shift -= real()
time.time_ns = lambda: real() + shift + os.path.exists({str(midnight)!r}) * 60 * 10**9
"""
    )
    symbol = "XYZ   270319C00050000"
    client = site.wire("BROKER1").ready()
    client.order("rests", 1, 9, "0.50", "59=1", symbol)
    client.order("before", 2, 1, "0.50", symbol=symbol)
    if auction_running:
        client.order("agency", 1, 100, "1.05", "9373=P|20001=i|20002=1|20004=1.02", symbol)
    client.sync()
    midnight.touch()
    until(lambda: site.query("SELECT FROM partitions WHERE trade_date = '2027-01-05'"))
    client.order("after", 2, 1, "0.50", symbol=symbol)
    client.sync()

    for day, count in (("2027-01-04", 1 + auction_running), ("2027-01-05", 1)):
        assert site.run("replay", "--date", day).stdout.endswith(f"the same {count} trades\n")
