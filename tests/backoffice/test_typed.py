from datetime import date, datetime

import pytest

from venue.backoffice.spreadsheet import cell
from venue.backoffice.wording import instrument
from venue.model.dates import NEW_YORK
from venue.typed import parse_days, parse_symbol


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-09", "2027-3-9", "20270309", "2027/03/09", "3/9/2027", "03/09/27"),
        *("9 Mar 2027", "09-MAR-27", "9mar27", "March 9, 2027", "9 march 2027"),
    ],
)
def test_a_day_as_people_type_it(text):
    assert parse_days(text) == (date(2027, 3, 9), date(2027, 3, 9))


@pytest.mark.parametrize("text", ["2028-02", "2/2028", "Feb 2028", "february 2028"])
def test_a_month_is_all_its_days(text):
    assert parse_days(text) == (date(2028, 2, 1), date(2028, 2, 29))


def test_today_is_new_yorks():
    before = datetime.now(NEW_YORK).date()
    today, _ = parse_days("Today")
    assert before <= today <= datetime.now(NEW_YORK).date()


@pytest.mark.parametrize("text", ["2027-02-30", "19/3/2027", "soon", "2027", "-", "0000-01-01"])
def test_what_is_no_date_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match="write 2027-03-19"):
        parse_days(text)


@pytest.mark.parametrize(
    "text",
    [
        *("XYZ   270319P00022500", "xyz270319p00022500", "XYZ 270319P00022500"),
        *("XYZ 2027-03-19 P 22.5", "xyz 3/19/27 22.50 put", "XYZ 19MAR27 $22.5P"),
        *("XYZ Mar 19 2027 P22.5", instrument("XYZ   270319P00022500")),
    ],
)
def test_a_series_as_people_type_it(text):
    assert parse_symbol(text) == "XYZ   270319P00022500"


def test_a_series_is_shown_in_words():
    assert instrument("XYZ   270319C00050000") == "XYZ 19 Mar 27 50 call"
    assert instrument("ABC   270305P01000000") == "ABC 5 Mar 27 1000 put"


@pytest.mark.parametrize("text", ["XYZ 50 call", "XYZ   271319C00050000", "TOOLONGX", "X%"])
def test_what_is_no_symbol_is_refused(text):
    with pytest.raises(ValueError, match="not a series or a stock"):
        parse_symbol(text)


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "\tx", "\rx", "  =1", "\uff1d1"])
def test_a_formula_becomes_text(text):
    assert cell(text) == f"'{text}"


@pytest.mark.parametrize("text", ["", " ", "A-1", "a=b", "1"])
def test_other_text_is_left_alone(text):
    assert cell(text) == text
