"""Quotes in bulk, mass cancel, status, the security list and the market's status."""

import pytest
from sqlalchemy import select

from tests.fix.market import CALL, EXPIRY, HIGH_CALL, HIGH_OSI, OSI, SPREAD
from tests.fix.offline import OfflineVenue, columns
from venue.store.tables import rejects

PRICES = "132=0.90|133=1.10|134=5|135=6"


def rest_three_orders(offline, session):
    offline.quote()
    offline.send(session, "D", f"11=BID|{CALL}|54=1|38=10|40=2|44=0.90|1=ACC")
    offline.send(session, "D", f"11=OFFER|{HIGH_CALL}|54=2|38=10|40=2|44=0.60")
    offline.send(session, "AB", f"11=SPREAD|{SPREAD}|38=10|40=2|44=0.30")
    offline.sent.clear()


def test_a_mass_quote_takes_its_good_entries_and_lists_the_bad(offline, dialect):
    entries = (
        f"299=good|201=1|202=50|541={EXPIRY}|{PRICES}",
        f"299=unlisted|{CALL.replace('202=50', '202=51')}|{PRICES}",
        f"299=garbled|{HIGH_CALL}|132=x|134=5",
    )

    (ack,) = offline.send(
        f"MM{dialect}", "i", f"117=M|296=1|302=S|311=XYZ|304=3|295=3|{'|'.join(entries)}"
    )

    assert ack.has({35: "b", 117: "M", 297: "0", 302: "S", 311: "XYZ", 304: "2"})
    assert (ack.all(299), ack.all(368)) == (["unlisted", "garbled"], ["1", "8"])
    assert ack[58].startswith("UNKNOWN_SYMBOL: entry unlisted")
    assert offline.engine.depth(OSI, 1) == ([(90, 5)], [(110, 6)])
    offline.send("BROKER44", "D", f"11=A|{CALL}|54=1|38=2|40=1")
    assert columns(offline.take(f"MM{dialect}"), 35, 11, 54, 32) == [("8", "M", "2", "2")]


def test_each_bad_entry_of_a_mass_quote_is_stored_with_its_reason(database_url):
    offline = OfflineVenue(database_url)
    entries = f"299=a|{CALL}|132=x|134=5|299=b|{CALL.replace('202=50', '202=51')}|{PRICES}"

    offline.send("MM44", "i", f"117=M|296=1|302=S|295=2|{entries}")

    stored = offline.look_up(lambda db: db.execute(select(rejects.c["clordid", "code"])).all())
    assert stored == [("M", "INVALID_PRICE"), ("M", "UNKNOWN_SYMBOL")]


def test_a_mass_quote_with_no_good_entry_is_rejected(offline):
    (ack,) = offline.send("BROKER44", "i", f"117=M|296=1|302=S|295=1|299=1|{CALL}|{PRICES}")

    assert ack.has({297: "5", 311: "XYZ", 304: "1", 368: "9"})


@pytest.mark.parametrize(
    ("body", "status", "left"),
    [
        (f"298=1|295=1|{CALL}", "1", [HIGH_OSI]),
        ("298=3|295=1|55=[N/A]|311=XYZ", "3", []),
        ("298=4", "4", []),
    ],
)
def test_a_quote_cancel_is_answered_once(offline, dialect, body, status, left):
    offline.quote(f"MM{dialect}")

    replies = offline.send(f"MM{dialect}", "Z", f"117=Z|{body}")

    assert columns(replies, 35, 117, 297) == [("b", "Z", status)]
    assert [symbol for symbol in (OSI, HIGH_OSI) if any(offline.engine.depth(symbol, 1))] == left


def test_a_market_maker_hears_when_a_halt_removes_its_quote(offline, dialect):
    offline.quote(f"MM{dialect}").send("FEED44", "f", f"{CALL}|326=2")

    removals = [each for each in offline.take(f"MM{dialect}") if each[35] != "f"]

    expected = ("AI", "Q1", "6") if dialect in ("44", "50") else ("b", "Q1", "1")
    assert columns(removals, 35, 117, 297) == [expected] * 2
    assert columns(removals, 48, 132, 133) == [(OSI, None, None)] * 2


@pytest.mark.parametrize(
    ("prices", "side", "left"),
    [
        ("132=1.02|133=1.05", ("1", "BID"), (None, "1.05", "0", "6")),
        ("132=0.90|133=0.95", ("2", "OFFER"), ("0.90", None, "5", "0")),
    ],
)
def test_a_market_maker_hears_which_side_is_removed_and_what_stands(
    offline, dialect, prices, side, left
):
    offline.send("FEED44", "W", f"{CALL}|268=2|269=0|270=0.95|269=1|270=1.02")

    _, *told = offline.send(f"MM{dialect}", "S", f"117=Q|{CALL}|{prices}|134=5|135=6")

    if dialect in ("44", "50"):
        assert columns(told, 35, 297, 54) == [("AI", "6", side[0])]
    else:
        assert columns(told, 35, 297, 299) == [("b", "1", side[1]), ("S", None, None)]
    assert columns(told[-1:], 117, 48, 132, 133, 134, 135) == [("Q", OSI, *left)]


@pytest.mark.parametrize(
    ("body", "cancelled"),
    [
        ("530=7", {"BID", "OFFER", "SPREAD"}),
        ("530=2|311=XYZ|54=1", {"BID", "SPREAD"}),
        (f"530=1|{HIGH_CALL}", {"OFFER"}),
    ],
)
def test_a_mass_cancel_takes_the_sessions_matching_orders(offline, dialect, body, cancelled):
    rest_three_orders(offline, f"BROKER{dialect}")
    rest_three_orders(offline, "BROKER50" if dialect == "44" else "BROKER44")

    replies = offline.send(f"BROKER{dialect}", "q", f"11=Q|{body}")

    if dialect in ("44", "50"):
        assert replies.pop(0).has({35: "r", 11: "Q", 531: body[4], 533: str(len(cancelled))})
    assert set(columns(replies, 150, 11)) == {("4", clordid) for clordid in cancelled}
    assert len(list(offline.engine.live_orders("BROKER"))) == 6 - len(cancelled)


def test_a_cancel_that_names_an_unlisted_symbol_is_rejected(offline, dialect):
    (orders,) = offline.send(f"MM{dialect}", "q", "11=Q|530=2|311=XZY")
    (quotes,) = offline.send(f"MM{dialect}", "Z", "117=Z|298=3|311=XZY")

    assert orders.has({531: "0", 532: "1"} if dialect in ("44", "50") else {35: "j", 380: "2"})
    assert quotes.has({35: "b", 297: "5", 300: "1"})
    assert all(
        "UNKNOWN_SYMBOL: the venue lists no options on XZY" in each[58] for each in (orders, quotes)
    )


def test_a_mass_cancel_that_does_nothing_is_still_answered(offline):
    assert offline.send("BROKER44", "q", "11=Q|530=7")[0].has({35: "r", 533: "0"})
    assert offline.send("BROKER42", "q", "11=Q|530=7")[0].has({35: "j", 379: "Q", 380: "1"})
    assert offline.send("BROKER50", "q", "11=Q|530=1|55=XYZ")[0].has({35: "r", 531: "0"})


@pytest.mark.parametrize(
    ("body", "found"),
    [
        ("585=7", ["BID", "OFFER", "SPREAD"]),
        ("585=2|311=XYZ|54=2", ["OFFER"]),
        (f"585=1|{CALL}", ["BID"]),
        ("585=7|1=ACC", ["BID"]),
    ],
)
def test_mass_status_reports_each_live_order_and_marks_the_last(offline, body, found):
    rest_three_orders(offline, "BROKER44")

    reports = offline.send("BROKER44", "AF", f"584=M|{body}")

    assert sorted(report[11] for report in reports) == found
    assert set(columns(reports, 150, 17, 584, 911)) == {("I", "0", "M", str(len(found)))}
    assert "".join(report[912] for report in reports) == "N" * (len(found) - 1) + "Y"


def test_a_member_sees_only_its_own_orders(offline, dialect):
    rest_three_orders(offline, "BROKER44")

    assert len(offline.send(f"COPY{dialect}", "AF", "584=M|585=7")) == 3
    for msg_type, body in (("AF", "584=M|585=7"), ("H", "11=BID")):
        (nothing,) = offline.send(f"MM{dialect}", msg_type, body)
        assert nothing.has({39: "8", 103: "5", 37: "NONE"})


def test_the_status_of_a_finished_order_comes_from_the_database(database_url):
    offline = OfflineVenue(database_url).quote()
    offline.send("BROKER44", "AB", f"11=A|{SPREAD}|38=5|40=2|44=0.63|9368=D|1=ACC")

    (status,) = offline.send("BROKER44", "H", "11=A|790=R")

    assert status.has({150: "I", 39: "2", 14: "5", 6: "0.63", 1: "ACC", 790: "R", 555: "2"})


def test_the_security_list_comes_in_fragments():
    offline = OfflineVenue(strikes=range(1, 651))

    fragments = offline.send("BROKER50", "x", "320=L|559=4")

    assert columns(fragments, 393, 146, 893) == [*[("650", "100", "N")] * 6, ("650", "50", "Y")]
    strikes = [strike for fragment in fragments for strike in fragment.all(202)]
    assert strikes == [str(strike) for strike in range(1, 651)]


@pytest.mark.parametrize(
    ("session", "msg_type", "symbol_tag", "nothing"),
    [("BROKER44", "x", 48, {35: "y", 560: "2"}), ("BROKER42", "c", 309, {35: "d", 323: "6"})],
)
def test_the_security_list_of_one_class(offline, session, msg_type, symbol_tag, nothing):
    assert offline.send(session, msg_type, "320=L|55=XYZ")[0].all(symbol_tag) == [OSI, HIGH_OSI]
    assert offline.send(session, msg_type, "320=L|55=ABC")[0].has(nothing)


def test_halts_and_the_close_reach_trading_sessions_and_are_told_again_at_logon(offline, dialect):
    offline.send(f"FEED{dialect}", "f", f"{CALL}|326=2")
    offline.send(f"FEED{dialect}", "h", "340=3")
    halt, closed = ("f", OSI, "2", None), ("h", None, None, "3")

    assert columns(offline.take(f"BROKER{dialect}"), 35, 48, 326, 340) == [halt, closed]
    for name in ("BROKER", "COPY", "FEED"):
        offline.application.logged_on(name + dialect, offline.now_ns, offline.engine)
    assert columns(offline.take(f"BROKER{dialect}"), 35, 48, 326, 340) == [closed, halt]
    assert not offline.take(f"COPY{dialect}") and not offline.take(f"FEED{dialect}")


def test_the_feed_sets_and_lifts_the_short_sale_restriction(offline, dialect):
    def after(msg_type, body):
        assert offline.send(f"FEED{dialect}", msg_type, f"55=XYZ|167=CS|{body}") == []
        return offline.engine.stock("XYZ").restricted, "XYZ" in offline.engine.halted()

    assert after("f", "1687=2") == (True, False)
    assert after("W", "268=1|269=2|270=50") == (True, False)
    assert after("f", "1687=0") == (False, False)
    assert after("f", "1687=2|326=2") == (True, True)
    assert after("f", "326=3") == (True, False)
    assert after("W", "1687=0|268=1|269=2|270=50") == (False, False)


@pytest.mark.parametrize(
    ("body", "tag"), [("55=XYZ|1687=1", "1687"), (f"{CALL}|1687=2", "1687"), ("55=XYZ", "326")]
)
def test_a_security_status_that_cannot_be_obeyed_is_rejected(offline, dialect, body, tag):
    (reject,) = offline.send(f"FEED{dialect}", "f", body)

    assert reject.has({35: "3", 371: tag}) and not offline.engine.stock("XYZ").restricted
