from datetime import date

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from venue.errors import VenueError

CSV = "series.csv"
HEADER = "underlying,expiry,type,strike\n"


def symbols(folder, text):
    return [series.symbol for series in folder.write(CSV, text).load().market.series]


@pytest.mark.parametrize(
    "text",
    [
        "Underlying;Expiry;Type;Strike\r\nXYZ;19.03.2027;Call;52,5\r\nXYZ;04.06.2027;Put;1.250,00",
        "sep=;\nunderlying;expiry;type;strike\nxyz;2027-03-19;c;52.5\n;;;\nXYZ;2027-06-04;p;1250",
        'Listed series,,,\n\nSTRIKE,TYPE,EXPIRY,UNDERLYING\n$52.50,call,3/19/27,XYZ\n"1,250.00",put,6/4/27,XYZ',  # noqa: E501
        "Ticker\tExpiration Date\tPut/Call\tStrike Price\tNote\nXYZ\t19-Mar-27\tC\t52.50\tnew\nXYZ\tJune 4, 2027\tP\t1250\t",  # noqa: E501
        HEADER + " XYZ , 20270319 , C , 52.500\n" + HEADER + "XYZ,2027/6/4 00:00:00,P,1.25E+03,,",
        (HEADER + "XYZ,2027-03-19,C,52.5\nXYZ,2027-06-04,P,1250\n").encode("utf-16"),
    ],
)
def test_a_spreadsheets_spellings_give_the_same_series(folder, text):
    assert symbols(folder, text) == ["XYZ   270319C00052500", "XYZ   270604P01250000"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("XYZ,04/06/2027,C,50", "expiry '04/06/2027' may have its day or its month first"),
        ("XYZ,2027-02-30,C,50", "expiry '2027-02-30' is not a day of the calendar"),
        ("XYZ,2127-03-19,C,50", "expiry '2127-03-19' is outside 2000 to 2099"),
        ("XYZ,Mar-27,C,50", "expiry must be a date such as 2027-03-19, not 'Mar-27'"),
        ("XYZ,12345,C,50", "expiry '12345' is outside 2000 to 2099"),
        ("XYZ,2027-03-19,X,50", "type must be C or P, not 'X'"),
        ('XYZ,2027-03-19,C,"1,250"', "strike '1,250' is ambiguous; write 1250 or 1.2500"),
        ("XYZ,2027-03-19,C,52,5", "the header has 4 cells and this row has 5"),
        ("XYZ,2027-03-19,C", "the header has 4 cells and this row has 3"),
        ("XYZ,2027-03-19,C,-5", "strike must be a price such as 52.50, not '-5'"),
        ("XYZ,2027-03-19,C,50.0001", "strike must be from 0.001 to 99999.999"),
        ("XYY,2027-03-19,C,50", "underlying XYY has no [classes.XYY] in venue.toml; did you mean"),
    ],
)
def test_a_bad_or_ambiguous_row_is_named(folder, row, cause):
    assert folder.add(CSV, row).error().startswith(f"series.csv, line 3: {cause}")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("underlying,expiry,type,strke\n", "no strike column; for 'strke', did you mean strike?"),
        ("underlying,expiry,type,strike,strike\n", "there are two strike columns"),
        ("XYZ,2027-03-19,C,50\n", "there is no header"),
        ("underlying;expiry;type;strike\nXYZ;2027-03-19;C;1.250", "'1.250' is ambiguous"),
        (b"PK\x03\x04\x14\x00", "this is a workbook"),
    ],
)
def test_a_file_that_cannot_be_understood_says_why(folder, content, cause):
    assert cause in folder.write(CSV, content).error()


def test_expired_and_repeated_series_are_skipped_with_a_note(folder):
    loaded = folder.add(CSV, "XYZ,2027-03-18,C,50\nXYZ,2027-03-19,C,50.0").load(date(2027, 3, 19))

    assert [series.symbol for series in loaded.market.series] == ["XYZ   270319C00050000"]
    assert loaded.notes[:2] == (
        "series.csv: skipped 1 series that expired by 2027-03-18",
        "series.csv: skipped 1 repeated series",
    )


def test_rows_add_to_a_classs_strikes_and_nothing_is_listed_twice(folder):
    folder.edit("venue.toml", "[classes.XYZ]", '[classes.XYZ]\nstrikes = ["45"]')

    market = folder.add(CSV, "XYZ,2027-03-19,C,45").load().market

    calls = sorted((it.strike_e3, it.expiry.month) for it in market.series if it.is_call)
    assert calls == [*((45_000, month) for month in range(1, 7)), (50_000, 3)]
    assert market.classes["XYZ"].strikes_e3 == (45_000,)


@settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    name=st.sampled_from([CSV, "venue.toml", "sessions.cfg"]),
    place=st.integers(0, 330),
    damage=st.binary(max_size=4) | st.text('09,;."=[]\n-eE', max_size=6).map(str.encode),
)
def test_a_damaged_file_loads_or_is_refused_by_name(folder, name, place, damage):
    clean = (folder.path / name).read_bytes()
    place %= len(clean)
    try:
        folder.write(name, clean[:place] + damage + clean[place + 1 :]).load()
    except VenueError as error:
        assert str(error).startswith(str(folder.path))
    finally:
        folder.write(name, clean)
