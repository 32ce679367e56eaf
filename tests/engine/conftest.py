import pytest

from tests.engine.pit import Pit, market
from venue.model.market import Protections


@pytest.fixture(params=["plain", "mirrored"], ids=["buy", "sell"])
def view(request):
    return request.param


@pytest.fixture
def pit_of(request):
    """The filings' examples run with the default protections, but not in a mirror: the prices
    that it makes are not ones that the options could have."""

    def make(view, **settings):
        if request.path.name.startswith("test_filed_") and view != "mirrored":
            settings["protections"] = Protections()
        return Pit(view, market(**settings))

    return make


@pytest.fixture
def pit(view, pit_of):
    """For rules of one series."""
    return pit_of(view)


@pytest.fixture(params=["plain", "mirrored", "reversed"], ids=["buy", "sell", "reversed"])
def spreads(request, pit_of):
    """For rules of strategies, with A less B quoted at 0.40 to 0.70."""
    pit = pit_of(request.param)
    pit.quote_spread()
    return pit


@pytest.fixture(params=["plain", "reversed"])
def stocks(request, pit_of):
    """For stock legs, with the buy-write at 48.90 to 49.10."""
    pit = pit_of(request.param)
    pit.quote("MM3", "1.00", "1.10")
    pit.stock("50.00", "50.10")
    return pit


@pytest.fixture
def plain():
    return Pit()
