"""Data vendors' layouts. The chains have the vendors' columns and made-up figures."""

from pathlib import Path

import pytest

CSV = "series.csv"
CHAINS = sorted(Path(__file__).with_name("chains").iterdir())
#: What every chain holds, beside any adjusted contracts.
STANDARD = [
    "XYZ   270319C00052500",
    "XYZ   270319P00052500",
    "XYZ   270604C00055000",
    "XYZ   270604P00055000",
]
MARCH = STANDARD[:2]
SKIPS = {
    "cboe": "skipped 2 series of XYZ1:",
    "cboe-datashop": "skipped 1 series of XYZ1:",
    "ibkr": "skipped 1 series of XYZ1:",
    "occ": "skipped 3 series of 2XYZ, XYZ1:",
    "polygon": "skipped 1 series of XYZ1:",
    "tradier": "skipped 1 series of XYZ1:",
    "thinkorswim": "skipped 1 rows that do not deliver 100 shares",
    "barchart": "skipped the footer from line 6, 'Downloaded from Barchart.com",
}


def read(folder, text):
    settings = folder.write(CSV, text).load()
    notes = [note for note in settings.notes if CSV in note and "lists nothing" not in note]
    return [series.symbol for series in settings.market.series], notes


@pytest.mark.parametrize("chain", CHAINS, ids=lambda path: path.stem)
def test_a_vendors_chain_lists_its_standard_series_and_says_what_it_skipped(folder, chain):
    folder.add("venue.toml", "[classes.ABC]")

    symbols, notes = read(folder, chain.read_text())

    assert symbols == STANDARD
    skips = [note for note in notes if "skipped" in note]
    assert len(skips) == (chain.stem in SKIPS)
    assert all(SKIPS[chain.stem] in note for note in skips)


@pytest.mark.parametrize(
    "text",
    [
        "XYZ270319C00052500\nXYZ270319P00052500",
        "Wertpapier\nXYZ   270319C00052500\nxyz 270319p00052500\n\n2 contracts",
        "My list\nbid;what\n1,05;.XYZ270319C52.5\n3,30;-XYZ270319P52.5",
        "XYZ270319C00052500,XYZ270319P00052500",
        "Calls\nName\tLast\nXYZ270319C00052500\t1\nPuts\nName\tLast\nXYZ270319P00052500\t3",
        "option,underlying\nXYZ270319C00052500,50.12\nXYZ270319P00052500,50.12",
        "ticker,expiry,type,strike,osi\nXYZ,1805414400,C,52.5,XYZ270319C00052500\n"
        "XYZ,1805414400,P,52.5,XYZ270319P00052500",
        "Ticker,Exp Date,Right,Strike\nXYZ,46465,C,52.5\nXYZ,46465.6667,P,52.5\nTotal,,,105",
        "Symbol,Expiry,Call Bid,Put Bid,Strike\nXYZ,03/19/27 (m),1.05,3.30,52.5",
        "Symbol,Expiry,Type,Bid,Strike,Type,Bid\nXYZ,2027-03-19,Call,1.05,52.5,Put,3.30",
        "Ticker,Exp,Right,Strike,Root\nXYZ,20270319.0,C,52.5,n/a\nTICKER,EXP,RIGHT,STRIKE,ROOT\n"
        "XYZ,20270319.0,P,52.5,XYZ\nTotal,40540638,,105,",
        "Strike,Link\n52.5,/stocks/xyz/option-chain/call-put-options/xyz---270319c00052500",
        "Expiry,Bid,Strike,Bid\n2027-03-19,1.05,52.5,3.30",
        "underlying,optionroot,type,expiration,strike\nXYZ,XYZ270319C00052500,call,03/20/2027,52.5\n"
        "XYZ,XYZ270319P00052500,put,03/19/2027,52.5\nXYZ,XYZ1270319P00040000,put,03/20/2027,40",
        "optionroot,type,expiration,strike\nXYZ270319C00052500,call,2027-03-20,52.5\n"
        "XYZ270319P00052500,put,2027-03-20,52.5",
    ],
)
def test_other_ways_to_write_a_call_and_a_put(folder, text):
    assert read(folder, text)[0] == MARCH


@pytest.mark.parametrize(
    "text",
    [
        "Calls,Strike,Puts\nXYZ270319C00052500,52.5,\n,55,XYZ270604P00055000",
        "Symbol,Expiry,Strike,Type,Expiry,Strike,Type\n"
        "XYZ,2027-03-19,52.5,C,,,\nXYZ,,,,2027-06-04,55,P",
    ],
)
def test_a_side_that_is_empty_lists_nothing(folder, text):
    assert read(folder, text)[0] == [STANDARD[0], STANDARD[3]]


def test_full_columns_outrank_a_symbol_beside_them_with_a_note(folder):
    text = "underlying,expiry,type,strike,rolled from\nXYZ,2027-03-19,C,52.5,XYZ270115C00050000"

    symbols, (note,) = read(folder, text)

    assert symbols == MARCH[:1]
    assert "from line 2, the symbol names another series than the columns do" in note


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("XYZ270319C00052500\nXYZ270230C00052500", "line 2: symbol must be an OSI symbol"),
        ("XYZ270319C0005250\nXYZ270319C00052500", "line 1: symbol must be an OSI symbol"),
        ("XYZ270319C00052500\nXYZ27319C00052500", "line 2: this row has no OSI symbol"),
        ("XYZ270319C00052500\nmore\nXYZ270319P00052500", "line 2: this row has no OSI symbol"),
        ("Calls,Strike,Puts\nXYZ270319C00052500,52.5,XYZ270319P525", "line 2: symbol must be"),
        ("ABD270319C00052500", "line 1: underlying ABD has no [classes.ABD] in venue.toml"),
        (
            "underlying,expiry,type,strike\nXYZ,2027-03-19,C,50\nXYZ;2027-03-19;P;50",
            "line 3: the header has 4 cells and this row has 1",
        ),
        (
            "Ticker,Expiry,Strike,Bid\nXYZ,2027-03-19,50,1",
            "line 1: the header has no type column; it needs underlying,expiry,type,strike, or a "
            "column of OSI symbols. The columns found are 'Ticker', 'Expiry', 'Strike', 'Bid'",
        ),
        (
            "Options for XYZ\n19 MAR 27 (74) 25/100\nBid,Exp,Strike,Bid\n1,19 MAR 27,40,1\n"
            "4 JUNE 27 (151) 100\n1,4 JUN 27,55,1",
            "line 5: the header has 4 cells and this row has 1",
        ),
        ("Was,Wann\nXYZ,2027-03-19", "The columns found are 'Was', 'Wann'"),
        ("Expiry,Type,Strike\n2027-03-19,C,50", "line 1: the header has no underlying column"),
        ("Options for QQQ\nExpiry,Type,Strike\n2027-03-19,C,50", "QQQ has no [classes.QQQ]"),
        ("Options for XYZ\nExp,Bid,Strike,Bid\nMar 19,1,50,1", "line 3: expiry must be a date"),
    ],
)
def test_a_damaged_or_unknown_layout_is_refused_with_its_cause(folder, text, cause):
    assert cause in folder.add("venue.toml", "[classes.ABC]").write(CSV, text).error()
