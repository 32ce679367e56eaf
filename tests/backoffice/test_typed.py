from datetime import date, datetime

import pytest

from venue.backoffice.wording import instrument
from venue.documents.spreadsheet import cell
from venue.model.dates import NEW_YORK
from venue.typed import parse_days, parse_legs, parse_symbol


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2027-03-09",
            "2027-3-9",
            "20270309",
            "2027/03/09",
        ),
        *("9 Mar 2027", "09-MAR-27", "9mar27", "March 9, 2027", "9 march 2027"),
    ],
)
def test_a_day_as_people_type_it(text):
    assert parse_days(text) == (date(2027, 3, 9), date(2027, 3, 9))


@pytest.mark.parametrize(
    "text", ["3/19/2027", "03/19/27", "19/3/2027", "19.03.27", "19th Mar 2027"]
)
def test_the_day_may_come_first_or_second_where_that_is_clear(text):
    assert parse_days(text) == (date(2027, 3, 19), date(2027, 3, 19))


def test_a_day_that_could_be_either_of_two_is_refused():
    with pytest.raises(ValueError, match="may have its day or its month first"):
        parse_days("03/04/2027")


@pytest.mark.parametrize(
    "text",
    [
        "buy 100 XYZ, sell 1 XYZ 3/5/27 50 call",
        "Buy 100 xyz;sell  1 XYZ Mar 5, 2027 50 call",
        "+100 XYZ, -1 XYZ   270305C00050000",
        "100 XYZ / -1 XYZ270305C00050000",
    ],
)
def test_legs_as_people_type_them(text):
    legs = [(leg.side, leg.ratio, leg.symbol) for leg in parse_legs(text)]
    assert legs == [("buy", 100, "XYZ"), ("sell", 1, "XYZ   270305C00050000")]


@pytest.mark.parametrize("text", ["2028-02", "2/2028", "Feb 2028", "february 2028"])
def test_a_month_is_all_its_days(text):
    assert parse_days(text) == (date(2028, 2, 1), date(2028, 2, 29))


def test_today_is_new_yorks():
    before = datetime.now(NEW_YORK).date()
    today, _ = parse_days("Today")
    assert before <= today <= datetime.now(NEW_YORK).date()


@pytest.mark.parametrize(
    "text", ["2027-02-30", "19/13/2027", "3/19", "270319", "soon", "2027", "-", "0000-01-01"]
)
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
