import pytest

from tests.engine.pit import Pit


@pytest.fixture
def pit(view):
    """CBOE offers 6 at 1.00, and ISE 20 at 1.02."""
    pit = Pit(view)
    pit.away_offers(("CBOE", 6, "1.00"), ("ISE", 20, "1.02"))
    return pit
