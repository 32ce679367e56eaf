"""An order that is sent again after the date has rolled."""

from contextlib import closing

import pytest

from tests.support.wire import Wire, series


@pytest.mark.rule("17.10")
def test_yesterdays_order_is_not_taken_again(venue):
    cross = f"550=1|552=2|54=1|11=A|38=50|54=2|11=B|38=50|55={series()}|44=1.02"
    with closing(Wire(venue.port, "BROKER1").ready(reset=True)) as broker:
        broker.send("s", cross)
        for clordid in ("same", "reused", "unflagged"):
            broker.order(clordid, 1, 10, "1.00")
        broker.order("fills", 2, 10, "1.00")
        ids = dict(broker.reports(11, 37))
        venue.operate("next_day")
        broker.sync()

        broker.send("s", f"97=Y|{cross}")
        broker.order("same", 1, 10, "1.00", "97=Y")
        broker.order("reused", 1, 11, "1.00", "97=Y")
        broker.order("unflagged", 1, 10, "1.00")
        broker.order("unheard", 1, 10, "1.00", "97=Y")
        reports = broker.reports(11, 150, 14, 37)

    assert reports[:3] == [
        ("A", "I", "50", ids["A"]),
        ("B", "I", "50", ids["B"]),
        ("same", "I", "10", ids["same"]),
    ]
    assert [it[:2] for it in reports[3:]] == [("reused", "0"), ("unflagged", "0"), ("unheard", "0")]
