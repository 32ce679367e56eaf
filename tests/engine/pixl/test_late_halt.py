"""A PIXL that is running when the venue hears of an earlier halt. SR-Phlx-2010-108, note 19."""

import pytest

from venue.model.commands import SetHalt


@pytest.mark.rule("3.24")
@pytest.mark.parametrize(
    ("ms_before_it_began", "stands"), [(-1, True), (0, False), (4990, False), (4991, True)]
)
def test_a_pixl_begun_after_the_halt_has_no_guarantee(pit, ms_before_it_began, stands):
    pit.quote("MM3", "0.97", "1.03")
    halted_ns = pit.now_ns - ms_before_it_began * 10**6
    auction = pit.pixl(100, "1.00")
    response = auction.respond("CUST1", 100, "0.98")
    pit.now_ns += 10 * 10**6

    pit.apply(SetHalt("XYZ", True, halted_ns=halted_ns))

    assert auction.fills == ([("initiator", 100, "1.00")] if stands else [])
    assert auction.ended.cancel_code == (None if stands else "HALTED")
    assert (response.leaves, response.fills, pit.engine.next_timer_ns) == (0, [], None)
