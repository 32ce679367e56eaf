from contextlib import closing
from typing import NamedTuple

import pytest

from tests.reports import march as scenario
from tests.reports.recorded import RecordedMarket
from venue.backoffice.reports.document import Report
from venue.backoffice.reports.pilot import pilot_report


class March(NamedTuple):
    recorded: RecordedMarket
    report: Report
    named: dict


@pytest.fixture
def recorded(database_url):
    with closing(RecordedMarket(database_url)) as recorded:
        recorded.open("2027-03-01")
        yield recorded


@pytest.fixture(scope="session")
def march(new_database):
    with closing(RecordedMarket(new_database())) as recorded:
        named = scenario.play(recorded)
        with recorded.reading() as connection:
            report = pilot_report(connection, 2027, 3)
        yield March(recorded, report, named)
