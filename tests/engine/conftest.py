import pytest

from tests.engine.pit import Pit


@pytest.fixture(params=["plain", "mirrored"], ids=["buy", "sell"])
def view(request):
    return request.param


@pytest.fixture
def pit(view):
    """For rules of one series."""
    return Pit(view)


@pytest.fixture(params=["plain", "mirrored", "reversed"], ids=["buy", "sell", "reversed"])
def spreads(request):
    """For rules of strategies, with A less B quoted at 0.40 to 0.70."""
    pit = Pit(request.param)
    pit.quote_spread()
    return pit


@pytest.fixture(params=["plain", "reversed"])
def stocks(request):
    """For stock legs, with the buy-write at 48.90 to 49.10."""
    pit = Pit(request.param)
    pit.quote("MM3", "1.00", "1.10")
    pit.stock("50.00", "50.10")
    return pit


@pytest.fixture
def plain():
    return Pit()
