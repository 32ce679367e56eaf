from datetime import UTC, datetime

import pytest
from sqlalchemy import Column, Integer, MetaData, Table

from venue.store.formats.rows import Shape
from venue.store.formats.values import timestamp_text
from venue.store.writing import batch

SHAPE = Shape(
    *Table(
        "stops",
        MetaData(),
        Column("price", Integer),
        Column("order_id", Integer, primary_key=True),
        Column("shown", Integer, nullable=False, default=7),
    ).c
)


def test_a_row_is_made_and_read_by_name():
    row = SHAPE.row(shown=3, order_id=1, price=2)
    assert row == (2, 1, 3)
    assert (SHAPE.named(row).shown, SHAPE.key(row)) == (3, 1)


def test_a_column_that_is_left_out_has_its_default_or_is_null():
    assert SHAPE.row(order_id=1) == (None, 1, 7)


@pytest.mark.parametrize(
    ("values", "named"), [({"price": 2}, "order_id"), ({"order_id": 1, "prise": 2}, "prise")]
)
def test_a_missing_or_unknown_column_is_named(values, named):
    with pytest.raises(TypeError, match=f"stops row.*{named}"):
        SHAPE.row(**values)


def test_the_parts_of_a_row_make_up_its_table():
    assert batch.ENTRY.names + batch.TERMS_COLUMNS + batch.PROGRESS.names == batch.ORDER.names
    assert batch.HEAD.names + batch.DETAIL.names == batch.EXECUTION.names
    sides = batch.BUYER.names + batch.SELLER.names
    assert batch.PRINT.names + sides + batch.CLEARING.names == batch.TRADE.names


@pytest.mark.parametrize("microsecond", [0, 7, 1000, 999_999])
def test_a_time_is_written_to_the_microsecond(microsecond):
    text = timestamp_text(1_799_074_800 * 10**9 + microsecond * 1000 + 999)
    assert datetime.fromisoformat(text) == datetime(2027, 1, 4, 15, 0, 0, microsecond, UTC)
