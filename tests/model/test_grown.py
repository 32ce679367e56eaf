import pickle
from datetime import date

from venue.model.state import StockState, TradingDay

MONDAY = date(2027, 3, 15)
WAITING = TradingDay(MONDAY, is_pre_open=True, open_ns=9)


def test_a_day_and_a_stock_unpack_as_they_were_released():
    trade_date, _, is_open, _ = WAITING
    *_, nos_refusing = StockState("XYZ", nos_refusing=True, low_e4=5)

    assert (trade_date, is_open, nos_refusing) == (MONDAY, False, True)
    assert TradingDay(MONDAY, None, True) == (MONDAY, None, True, None)


def test_the_later_fields_tell_days_apart_and_survive_a_copy():
    assert TradingDay(MONDAY) != WAITING
    assert WAITING._replace(close_ns=1).open_ns == 9
    assert pickle.loads(pickle.dumps(WAITING)) == WAITING
