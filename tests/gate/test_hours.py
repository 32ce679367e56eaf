"""A session's hours: when it may log on, and when it begins again at 1."""

from datetime import UTC, datetime, timedelta

import pytest

from venue.config.sessions_hours import read_hours

DAY = "StartTime=08:00:00|EndTime=17:00:00"
NIGHT = "StartTime=22:00:00|EndTime=06:00:00"
ROLL = "StartTime=17:00:00|EndTime=17:00:00"
WEEK = f"{DAY}|StartDay=Mon|EndDay=Friday"
NEW_YORK = "TimeZone=America/New_York"


def hours(keys):
    return read_hours(dict(pair.split("=") for pair in keys.split("|")))


def at(text):
    """In 2027, when 4 January is a Monday, and New York's clocks change on 14 March and 7 Nov."""
    return datetime.fromisoformat(f"2027-{text}Z")


@pytest.mark.parametrize(
    ("keys", "earlier", "later", "same"),
    [
        (NIGHT, "01-04 23:00", "01-05 05:00", True),
        (NIGHT, "01-05 05:00", "01-05 23:00", False),
        (NIGHT, "01-05 05:59", "01-05 22:00", False),
        (ROLL, "01-04 23:00", "01-05 01:00", True),
        (ROLL, "01-04 16:59", "01-04 17:00", False),
        (f"{ROLL}|{NEW_YORK}", "01-04 16:59", "01-04 21:59", True),
        (f"{ROLL}|{NEW_YORK}", "07-05 20:59", "07-05 21:00", False),
        (f"StartTime=01:30:00|EndTime=01:30:00|{NEW_YORK}", "11-07 05:31", "11-07 06:31", True),
        (WEEK, "01-04 08:00", "01-08 16:00", True),
        (WEEK, "01-08 16:00", "01-11 08:00", False),
        (f"{ROLL}|StartDay=Sun|EndDay=Sun", "01-03 17:00", "01-10 16:59", True),
        (f"{ROLL}|StartDay=Sun|EndDay=Sun", "01-10 16:59", "01-10 17:00", False),
        (f"{DAY}|NonStopSession=Y", "01-04 09:00", "03-04 20:00", True),
        ("LogonTime=08:00:00|LogoutTime=17:00:00", "01-04 09:00", "01-05 09:00", True),
    ],
)
def test_numbers_carry_on_only_within_one_run(keys, earlier, later, same):
    assert hours(keys).is_same_run(at(earlier), at(later)) == same


@pytest.mark.parametrize(
    ("keys", "closed", "opens", "ends"),
    [
        (NIGHT, "01-04 06:00", "01-04 22:00", "01-05 06:00"),
        (WEEK, "01-08 17:00", "01-11 08:00", "01-15 17:00"),
        (f"{DAY}|Weekdays=Mon, Wed", "01-05 09:00", "01-06 08:00", "01-06 17:00"),
        (f"{NIGHT}|Weekdays=Fri", "01-08 05:00", "01-08 22:00", "01-09 06:00"),
        (f"{NIGHT}|{NEW_YORK}", "03-13 12:00", "03-14 03:00", "03-14 10:00"),
        (f"{DAY}|TimeZone=Eastern Standard Time", "01-04 09:00", "01-04 13:00", "01-04 22:00"),
        (
            "StartTime=8:00:00 Asia/Tokyo|EndTime=15:00:00 Asia/Tokyo|Weekdays=Mon",
            *("01-03 12:00", "01-03 23:00", "01-04 06:00"),
        ),
        (f"{DAY}|LogonTime=09:00:00", "01-04 08:30", "01-04 09:00", "01-04 17:00"),
        (f"{DAY}|LogonDay=Tue|LogoutDay=Thu", "01-04 09:00", "01-05 08:00", "01-05 17:00"),
        (
            f"{DAY}|StartDay=Mon|EndDay=Mon|LogonDay=Tue|LogoutDay=Thu",
            *("01-04 09:00", "01-05 08:00", "01-07 17:00"),
        ),
    ],
)
def test_a_closed_session_knows_when_it_opens_and_ends(keys, closed, opens, ends):
    session = hours(keys)
    assert not session.is_open(at(closed))
    assert session.next_open(at(closed)) == at(opens)
    assert session.next_end(at(opens)) == at(ends)


def test_sessions_keep_their_hours_while_the_venue_runs_and_across_a_stop(site):
    def clock(**ahead):
        return f"{datetime.now(UTC) + timedelta(**ahead):%H:%M:%S}"

    # The venue's clock for sessions' hours is moved on by the seconds in a file.
    moved = site.directory / "moved"
    moved.write_text("0")
    prelude = f"""
import datetime as d, pathlib, venue.gate.session as session
class Moved(d.datetime):
    def now(zone):
        seconds = int(pathlib.Path({str(moved)!r}).read_text() or 0)
        return d.datetime.now(zone) + d.timedelta(seconds=seconds)
session.datetime = Moved
"""
    soon = clock(hours=1)
    site.set_session("BROKER1", f"StartTime={soon}\nEndTime={soon}")
    site.set_session("BROKER2", f"LogonTime={clock(hours=-1)}\nLogoutTime={soon}")
    site.set_session("BROKER3", f"StartTime={soon}\nEndTime={clock(hours=2)}")
    site.set_session("MM1", f"StartTime={clock(hours=-1)}\nEndTime={clock(hours=-2)}")
    venue = site.serve(prelude=prelude)
    assert "outside the session's hours; it opens at" in site.wire("BROKER3").log_on()[58]
    assert soon in site.wire("BROKER3").log_on()[58]

    rolls, leaves = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
    site.wire("MM1").ready().log_out()
    moved.write_text("3700")
    assert rolls.read_to_end()[-1][58] == "the session's hours are over"
    assert site.wire("BROKER1").log_on()[34] == "1"
    assert leaves.expect("5")[58] == "the session's hours are over"
    leaves.log_out()
    moved.write_text("0")
    assert leaves.log_on()[35] == "A"
    assert leaves.sync("2") == []

    venue.kill()
    # MM1's last run ended two hours ago, while the venue was down.
    site.query("UPDATE sessions SET logged_on_at = logged_on_at - interval '3 hours'")
    site.serve()
    logon = site.wire("MM1").log_on()
    assert (logon[35], logon[34]) == ("A", "1")
