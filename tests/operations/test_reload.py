"""New settings, with nobody disconnected."""

import os
import signal
from datetime import date

import psutil
import pytest

from tests.backoffice.office import items, office
from tests.support.wire import series, until
from venue.errors import VenueError
from venue.runtime.processes.temporary import free_port

NEW_SESSION = "[SESSION]\nBeginString=FIX.4.4\nTargetCompID=NEWCOMER\n"
NEW_CLASS = '[classes.NEW]\nstrikes = ["50"]\n'
NEW = series("NEW")


def refusal(site, **arguments):
    try:
        site.operate("reload", **arguments)
    except VenueError as error:
        return str(error)
    raise AssertionError("it was reloaded")


def test_a_session_a_class_and_a_limit_are_taken_up_and_replayed(site):
    venue = site.serve()
    old = site.wire("BROKER1").ready()
    old.order("early", 1, 1, "1.00", symbol=NEW)
    assert old.reports(39) == [("8",)]

    site.append("sessions.cfg", NEW_SESSION)
    site.append("venue.toml", NEW_CLASS)
    site.edit("venue.toml", "# max_order_qty = 10000", "max_order_qty = 5")
    said = site.run("reload").stdout
    assert "sessions added: NEWCOMER" in said and "classes added: NEW" in said

    new = site.wire("NEWCOMER").ready()
    old.order("large", 1, 6, "1.00", symbol=NEW)
    old.order("bid", 1, 5, "1.00", symbol=NEW)
    assert old.reports(11, 39) == [("large", "8"), ("bid", "0")]
    new.order("hit", 2, 2, "1.00", symbol=NEW)
    assert new.reports(39, 14) == [("0", "0"), ("2", "2")]
    assert old.reports(11, 14) == [("bid", "2")]

    site.edit("venue.toml", "max_order_qty = 5", "max_order_qty = 6")
    venue.process.send_signal(signal.SIGHUP)
    venue.wait_for("reloaded", times=2)
    old.order("allowed", 1, 6, "0.90", symbol=NEW)
    assert old.reports(39) == [("0",)]

    new.log_out()
    with office(site.url) as http:
        for old_name, name, is_listed in (
            ("NEWCOMER", "OTHER", False),
            ("OTHER", "NEWCOMER", True),
        ):
            site.edit("sessions.cfg", f"CompID={old_name}", f"CompID={name}")
            site.operate("reload")
            assert bool(items(http, "sessions", session="NEWCOMER")) is is_listed
            assert items(http, "sessions/NEWCOMER/messages")
    with pytest.raises(VenueError, match="there is no session 'OTHER'"):
        site.operate("fault", target="OTHER", kind="drop")

    ((day,),) = site.query("SELECT trade_date FROM partitions")
    replayed = site.run("replay", "--date", date.isoformat(day))
    assert (replayed.returncode, "1 trade" in replayed.stdout) == (0, True), replayed


def test_what_cannot_be_taken_up_changes_nothing_and_says_why(site):
    site.serve()
    broker = site.wire("BROKER1").ready()
    broker.order("rests", 1, 1, "1.00", symbol=series("QRS", 25))
    broker.sync()
    site.append("sessions.cfg", NEW_SESSION)
    for file, old, new, why in [
        ("venue.toml", "pixl_ms = 1000", "pixl_ms = soon", "venue.toml"),
        ("venue.toml", "http_port = 0", "http_port = 1", "http_port has changed"),
        ("sessions.cfg", "CompID=BROKER1\n", "CompID=BROKER1\nSenderSubID=X\n", "log it out"),
        ("venue.toml", '"22.50", "25", ', '"22.50", ', "no longer listed"),
    ]:
        site.edit(file, old, new)
        said = refusal(site)
        assert "nothing was reloaded" in said and why in said
        site.edit(file, new, old)
    assert site.wire("NEWCOMER").log_on()[58].startswith("UNKNOWN_SESSION")
    assert broker.sync() == []

    site.edit("venue.toml", '"22.50", "25", ', '"22.50", ')
    site.operate("reload", cancel_unlisted=True)
    assert broker.reports(11, 39) == [("rests", "4")]


def test_a_standby_takes_over_with_the_settings_that_were_reloaded(site):
    primary = site.serve()
    standby = site.launch().wait_for("standby")
    site.append("sessions.cfg", NEW_SESSION)
    site.append("venue.toml", NEW_CLASS)
    site.operate("reload")
    new = site.wire("NEWCOMER").ready()
    new.order("bid", 1, 5, "1.00", "59=1", NEW)
    new.sync()

    primary.kill()
    standby.wait_for("ready")
    until(lambda: new.log_on(), "the standby to take the session")
    new.send("F", "11=gone|41=bid")
    assert new.expect("8")[39] == "4"


def test_a_standbys_back_office_needs_no_caller_before_it_follows_reloads(site):
    """Or it would read the files at its first call, by when they may have been edited again."""
    site.serve()
    standby = site.launch(VENUE_HTTP_PORT=str(free_port())).wait_for("standby")
    (child,) = until(psutil.Process(standby.process.pid).children, "its back office")

    # It lowers its priority as it begins to serve.
    assert until(lambda: child.nice() > os.nice(0), "the back office to serve", wait_s=60)
