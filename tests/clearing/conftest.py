from contextlib import closing

import pytest

from tests.clearing.business import FEES, trade_two_days
from tests.support.served import Site


@pytest.fixture(scope="module")
def business(new_database):
    with closing(Site(new_database())) as site:
        site.append("venue.toml", FEES)
        site.serve()
        site.days = trade_two_days(site)
        yield site
