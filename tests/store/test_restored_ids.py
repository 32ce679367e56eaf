"""A restored venue gives out no ID twice, however often one backup is restored."""

from datetime import UTC, datetime

import pytest

from venue.store.copies.backup import back_up, restore
from venue.store.partitions.restored_ids import reading_at
from venue.store.tables import IDS_PER_PARTITION


@pytest.mark.parametrize(("year", "a_second"), [(2027, 20_000), (2040, 4_000), (2125, 150)])
def test_the_clock_reading_never_wraps(year, a_second):
    def reading(year, second=0):
        return reading_at(int(datetime(year, 1, 1, 0, 0, second, tzinfo=UTC).timestamp()) * 10**9)

    assert reading(year - 1) < reading(year) < reading(year, 1) - a_second < IDS_PER_PARTITION


def test_no_id_comes_again_after_a_restore(site, new_database):
    def trade():
        venue = site.serve()
        one, two = site.wire("BROKER1").ready(reset=True), site.wire("BROKER2").ready(reset=True)
        one.order("bid", 1, 1, "1.00")
        one.sync()
        two.order("offer", 2, 1, "1.00")
        reports = two.sync("8") + one.sync("8")
        venue.kill()
        assert [it[150] for it in reports] == ["0", "F", "F"]
        return {(tag, it[tag]) for it in reports for tag in (17, 37, 527) if tag in it}

    site.serve().kill()
    back_up(site.url, site.directory / "backup")
    given_out = trade()
    for _ in range(2):
        site.url = new_database(migrated=False)
        restore(site.url, site.directory / "backup")
        ids = trade()
        assert not ids & given_out
        given_out |= ids
