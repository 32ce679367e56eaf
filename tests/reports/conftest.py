from contextlib import closing
from typing import NamedTuple

import pytest

from tests.reports import march as scenario
from tests.reports.floor import Floor
from venue.backoffice.reports.document import Report
from venue.backoffice.reports.pilot import pilot_report


class March(NamedTuple):
    floor: Floor
    report: Report
    named: dict


@pytest.fixture
def floor(database_url):
    with closing(Floor(database_url)) as floor:
        floor.open("2027-03-01")
        yield floor


@pytest.fixture(scope="session")
def march(new_database):
    with closing(Floor(new_database())) as floor:
        named = scenario.play(floor)
        with floor.reading() as connection:
            report = pilot_report(connection, 2027, 3)
        yield March(floor, report, named)
