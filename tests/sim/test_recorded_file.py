"""Files of quotes, as vendors write them."""

import gzip
import tracemalloc
from datetime import date, datetime

import pytest

from venue.errors import VenueError
from venue.model.market import Market, OptionClass
from venue.sim import Recording

HEADER = "time,symbol,bid,bid_size,ask,ask_size,last\n"
CALL = "XYZ   260320C00050000"
ROW = "2026-03-02 09:30:00.250,XYZ260320C00050000,1.00,20,1.10,30,\n"
READ = (datetime(2026, 3, 2, 9, 30, 0, 250_000), CALL, 10_000, 20, 11_000, 30, None, None)


@pytest.fixture
def read(tmp_path):
    def read(text, day=None):
        (path := tmp_path / "day.csv").write_bytes(text.encode() if type(text) is str else text)
        return Recording(path, day)

    return read


@pytest.mark.parametrize(
    "text",
    [
        HEADER + ROW,
        gzip.compress((HEADER + ROW).encode(), mtime=0),
        "Quotes\r\n\r\nTime;Symbol;Bid;Bid Size;Offer;Offer Size\r\n"
        "2 Mar 2026 09:30:00,250;XYZ260320C00050000;1,00;20;1,10;30\r\n",
        "underlying_symbol,quote_datetime,root,expiration,strike,option_type,bid_size,bid,ask_size,"
        "ask\nXYZ,2026-03-02 09:30:00.25,XYZ,2026-03-20,50.000,C,20,1.0000,30,1.1000\n",
        "ticker,ask_price,ask_size,bid_price,bid_size,sip_timestamp\n"
        "O:XYZ260320C00050000,1.100000023,30,1,20,1772461800250000000\n",
        "ts_event,bid_px_00,ask_px_00,bid_sz_00,ask_sz_00,symbol\n"
        "2026-03-02T14:30:00.250000000Z,1.000000000,1.100000000,20,30,XYZ   260320C00050000\n",
        "root,expiration,strike,right,ms_of_day,bid_size,bid,ask_size,ask,date\n"
        "XYZ,20260320,50,C,34200250,20,1.00,30,1.10,20260302\n",
        "root,expiration,strike,right,ms_of_day,bid_size,bid,ask_size,ask,date\n"
        "XYZ,20260320,50000,C,34200250,20,1.00,30,1.10,20260302\n",
        "Date,Time,Symbol,Bid,BidSize,Ask,AskSize\n"
        "2026-03-02,9:30:00.250 AM,.XYZ260320C50,$1.00,20,$1.10,30\n",
        HEADER + ROW.replace("2026-03-02 09", "20260302-14"),
    ],
)
def test_a_row_reads_the_same_however_it_is_written(read, text):
    assert list(read(text).rows()) == [READ]


def test_times_with_no_date_take_the_one_given(read):
    text = HEADER + ROW.removeprefix("2026-03-02 ")

    assert list(read(text, date(2026, 3, 2)).rows()) == [READ]
    with pytest.raises(VenueError, match=r"line 2: time .* has no date"):
        read(text)
    with pytest.raises(VenueError, match="begins on 2026-03-02"):
        read(HEADER + ROW, date(2026, 3, 3))


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        (".250", ".249", "it goes back in time, .* on line 2"),
        ("1.00", "one", "bid must be a number, not 'one'"),
        ("1.10", "-1.10", "ask must be a price"),
        (",20,", ",2.5,", "bid_size must be a whole number"),
        ("1.00,20,1.10", "1,00,20,1,10", "the header has 7 cells and this row has 9"),
        ("0,30,", "", "the header has 7 cells and this row has 5"),
        ("260320", "261320", "symbol must be an OSI symbol"),
        (" 09:30:00.250", "", "time must be a time"),
        ("2026-03-02", "3/4/2026", "time '3/4/2026' may have its day or its month first"),
    ],
)
def test_a_bad_row_is_named_with_its_line(read, old, new, problem):
    with pytest.raises(VenueError, match=f"day.csv, line 3: {problem}"):
        read(HEADER + ROW + ROW.replace(old, new))


def test_it_lists_what_the_file_names_and_counts_its_flaws(read):
    rows = [
        "BRK.B,399.99,1,400.01,1,400.00",
        "BRKB260320C00400000,5.01,1,5.03,1,",
        "XYZ260320C00050000,1.10,1,1.00,1,",
        "XYZ260320C00050000,1.10,1,1.10,1,",
        "XYZ260320C00050000,0,0,0.05,1,",
        "XYZ260320C00050000,3.01,1,3.10,1,3.05",
        "XYZ260227C00050000,1.00,1,1.10,1,",
        "XYZ1260320C00050000,1.00,1,1.10,1,",
    ]
    text = "".join(f"2026-03-02 09:30,{row}\n" for row in rows)
    recording = read(f"{HEADER}{text}2026-03-02 17:00,BRK.B,,,,,300\n")
    settings = Market({"XYZ": OptionClass("XYZ", previous_close_e4=1)}, (), {})

    market = recording.listed_in(settings)

    assert [it.symbol for it in market.series] == ["BRK.B 260320C00400000", CALL]
    assert [row.symbol for row in recording.rows()][1] == "BRK.B 260320C00400000"
    classes = {name: (it.increments, it.previous_close_e4) for name, it in market.classes.items()}
    assert classes == {"BRK.B": ("penny-all", 4_000_000), "XYZ": ("penny", None)}
    once = ("zero_bid", "off_increment", "option_print", "after_hours", "expired", "adjusted")
    assert recording.flaws(settings) == {"crossed": 2} | dict.fromkeys(once, 1)


def test_memory_does_not_grow_with_the_file(read):
    def peak(rows):
        text = (HEADER + ROW * rows).encode()
        tracemalloc.start()
        try:
            assert sum(1 for _ in read(text).rows()) == rows
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(300) + 50_000 > peak(3000)


def test_the_price_of_an_order_is_no_print(read):
    rows = read(
        "ts_recv,action,price,bid_px_00,ask_px_00,symbol\n"
        "2026-03-02T15:00:00Z,A,40.00,49.99,50.01,XYZ\n"
        "2026-03-02T15:00:01Z,T,50.01,49.99,50.01,XYZ\n"
    ).rows()

    assert [it.last_e4 for it in rows] == [None, 500_100]


def test_an_options_row_may_carry_its_stocks_quote(read):
    header = "underlying_symbol,quote_datetime,root,expiration,strike,option_type,bid,ask,"
    row = "XYZ,2026-03-02 10:00:00,XYZ,2026-03-20,50.00,C,1.00,1.10,{},50.01\n".format
    text = f"{header}underlying_bid,underlying_ask\n{row(49.99) * 2}{row(49.98)}"

    assert [(it.symbol, it.bid_e4) for it in read(text).rows()] == [
        ("XYZ", 499_900),
        *[(CALL, 10_000)] * 2,
        ("XYZ", 499_800),
        (CALL, 10_000),
    ]


@pytest.mark.parametrize("symbol", ["XYZ.", "XYZ.260320C00050000", "."])
def test_a_stray_dot_makes_no_class(read, symbol):
    with pytest.raises(VenueError, match=r"line 2: symbol .* is not a ticker"):
        read(HEADER + ROW.replace("XYZ260320C00050000", symbol))
