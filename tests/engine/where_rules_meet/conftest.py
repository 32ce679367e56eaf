import pytest

from tests.engine.where_rules_meet.markets import OUTAGES, ace_pit, quote_legs


@pytest.fixture(params=["plain", "mirrored", "reversed"], ids=["buy", "sell", "reversed"])
def empty(request):
    """No market yet, and an ACE band of 10%."""
    return ace_pit(request.param)


@pytest.fixture
def quoted(empty):
    """A is 1.50 to 1.60 and B 0.40 to 0.50, so A less B is 1.00 to 1.20."""
    quote_legs(empty)
    return empty


@pytest.fixture(params=["plain", "reversed"])
def unmirrored(request):
    """For zero bids and stock prices, which have no mirror image."""
    return ace_pit(request.param)


@pytest.fixture(params=OUTAGES)
def outage(request):
    """Takes the market down and brings it back."""
    return request.param
