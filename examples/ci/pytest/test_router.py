"""Run `pytest` here, with venue installed. Its `venue` fixture gives each test a clean market."""

import pytest

EXEC_TYPE, LAST_QTY, LAST_PX, CUM_QTY, REJECT_REASON, TEXT = 150, 32, 31, 14, 103, 58


@pytest.fixture
def buy(venue):
    """An order to buy 10 of a call at 1.05."""
    call = next(it for it in venue.series if it.underlying == "XYZ" and it.is_call)
    return {11: "A", 55: call.symbol, 54: 1, 38: 10, 40: 2, 44: "1.05"}


def test_an_order_fills_in_parts_and_one_is_busted(venue, router, buy):
    venue.operate("react", "BROKER1", do="fill 3; wait 200ms; fill 3; fill 4; bust 2")

    router.send("D", buy)

    assert router.reports(5, EXEC_TYPE, CUM_QTY) == [
        ("0", "0"),
        ("F", "3"),
        ("F", "6"),
        ("F", "10"),
        ("H", "7"),
    ]


def test_an_unknown_account_is_rejected(venue, router, buy):
    venue.operate("react", "BROKER1", when="Account=X", do='reject 103=15 58="no such account"')

    router.send("D", buy | {1: "X"})

    assert router.reports(1, EXEC_TYPE, REJECT_REASON, TEXT) == [("8", "15", "no such account")]


def test_a_pixl_is_improved(venue, router, buy):
    venue.operate("react", "BROKER1", when="9373=P", do="respond rest @ stop-0.02")

    router.send("D", buy | {9373: "P", 20001: "B", 20002: 1, 20004: "1.02"})
    router.reports(2)
    venue.operate("end_auctions")

    assert ("A", "10", "1.00") in router.reports(2, 11, LAST_QTY, LAST_PX)
