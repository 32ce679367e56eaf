"""Every item, for both products, against sums of the fills set out in march.py."""

from datetime import date, datetime
from fractions import Fraction

import pytest

from venue.model.dates import NEW_YORK


def share(part, whole):
    return Fraction(100 * part, whole)


def cents(total, over=1):
    return Fraction(total, 100 * over)


def ratio(part, whole):
    """The three figures of an item that is one percentage."""
    return [share(part, whole), part, whole]


def counted(*rows):
    """A table of labels and counts, with each count's share."""
    total = sum(count for _, count in rows)
    return [(label, count, share(count, total)) for label, count in rows]


def split(label, orders, initiator, makers=0, others=0, customers=0, unrelated=0):
    contracts = (initiator, makers, others, customers, unrelated)
    return (label, orders, sum(contracts), *(share(part, sum(contracts)) for part in contracts))


def values(item):
    """Its figures, then the rows of each table."""
    return [figure.value for figure in item.figures] + [list(table.rows) for table in item.tables]


SIMPLE = {
    "A3": [1, cents(2), cents(15 * 2, 50 + 60)],
    "A4": ratio(15, 50 + 60),
    "A5": [0, None, 0],
    "A6": ratio(0, 20),
    # S1, S2, S3, S7, S8 and S9. S8's 5 contracts had no NBBO.
    "A7": [cents(40 + 100 + 232, 284), cents(340 + 10 + 345 + 332 + 20, 284 - 5), 284],
    "A8": [2, 1],
    "B1": [6],
    # Also sent: one in S5, four in S7, one in C6, and three on the 31st.
    "B2": ratio(6, 6 + 1 + 4 + 1 + 3),
    # PIXL's, S7's 32 against an order for 40, S7's three on the book, and the 31st's.
    "B3": ratio(8 + 1 + 3 + 2, 18 + 3 + 3),
    "B4": ratio(8, 18),
    "B5": ratio(114 + 32 + 11 + 15, 424 + 11 + 75),
    "B6": ratio(10 + 49 + 20 + 5 + 20 + 10, 424),
    "B7": [*map(cents, (8, 5, 5, 20)), counted(("$0.05", 4), ("$0.20", 1), ("No NBBO", 1))],
    "B8": [4],
    "B9": ratio(4, 5),
    "B10": [cents(25, 4), cents(6), cents(6), cents(7), counted(("$0.10", 4))],
    "B11": [4, counted(("$0.01", 2), ("$0.02", 1), ("No NBBO", 1))],
    "B12": [9, counted(("$0.01", 1), ("$0.03", 4), ("$0.04", 1), ("$0.05", 2), ("$0.07", 1))],
    "B13": [4, counted(("$0.02", 1), ("$0.05", 1), ("$0.10", 2))],
    "B14": [1, counted(("$0.04", 1))],
    "B15": [
        [split("$0.05", 4, 60), split("$0.20", 1, 39, makers=10), split("No NBBO", 1, 5)],
        [split("$0.10", 4, 70 + 35 + 60 + 58, makers=30, others=10, customers=15, unrelated=32)],
    ],
    "C1": [
        [
            ("Single stop price", 11, share(11, 18), cents(850, 270), cents(40 + 30, 275)),
            ("Auto-match", 7, share(7, 18), cents(332 + 345, 149), cents(232 + 100, 149)),
            ("Of which to an NWT price", 4, share(4, 18), cents(332, 100), cents(232, 100)),
            ("Of which at every price", 3, share(3, 18), cents(345, 49), cents(100, 49)),
        ]
    ],
    "D1": [
        *(date(2027, 3, 3), 3, 2, 1),
        counted(("0", 1), ("1", 1)),
        counted(("0", 0), ("1", 0), ("2", 0), ("3", 1)),
    ],
    "D2": [
        *(date(2027, 3, 17), 3, 2, 1),
        counted(("0", 1), ("1", 1)),
        counted(("0", 0), ("1", 0), ("2", 1)),
    ],
}

COMPLEX = {
    "A3": [0, None, 0],
    "A4": ratio(0, 20),
    "A5": [0, None, 0],
    "A6": ratio(0, 60),
    # C1, C2, C3, C6 and C7, in 150 units.
    "A7": [cents(100 + 100 + 40, 150), cents(600 + 350 + 490 + 240 + 60, 150), 473],
    "A8": [1, 1],
    "B1": [4],
    # Also sent: one in C4, one in C6, the cross and the COLA's order.
    "B2": ratio(4, 4 + 4),
    "B3": ratio(6 + 2, 12 + 3),
    "B4": ratio(6, 12),
    "B5": ratio(268 + 6 + 20, 553 + 6 + 20 + 100),
    "B6": ratio(196 + 20 + 40 + 12, 553),
    "B7": [*map(cents, (35, 30, 30, 50)), counted(("$0.30", 3), ("$0.50", 1))],
    "B8": [3],
    "B9": ratio(3, 4),
    "B10": [*map(cents, (40, 30, 20, 70)), counted(("$0.20", 1), ("$0.30", 1), ("$0.70", 1))],
    "B11": [4, counted(("$0.10", 3), ("$0.15", 1))],
    "B12": [3, counted(("$0.05", 1), ("$0.10", 1), ("$0.15", 1))],
    "B13": [2, counted(("$0.10", 2))],
    "B14": [3, counted(("$0.10", 1), ("$0.20", 2))],
    "B15": [
        [split("$0.30", 3, 12 + 24 + 12, makers=8 + 8, unrelated=8), split("$0.50", 1, 196)],
        [split("$0.20", 1, 60), split("$0.30", 1, 60, 40), split("$0.70", 1, 100, others=25)],
    ],
    "C1": [
        [
            ("Single stop price", 9, 75, cents(1790, 195), cents(100 + 40, 195)),
            ("Auto-match", 3, 25, cents(350, 25), cents(100, 25)),
            ("Of which to an NWT price", 0, 0, None, None),
            ("Of which at every price", 3, 25, cents(350, 25), cents(100, 25)),
        ]
    ],
    "D1": [date(2027, 3, 3), 3, 1, 2, counted(("0", 1)), counted(("0", 0), ("1", 2))],
    "D2": [date(2027, 3, 17), 2, 2, 0, counted(("0", 0), ("1", 1), ("2", 1)), []],
}


@pytest.mark.parametrize("number", SIMPLE)
def test_pixl_item(march, number):
    assert values(march.report.parts[0].items[number]) == SIMPLE[number]


@pytest.mark.parametrize("number", COMPLEX)
def test_complex_pixl_item(march, number):
    assert values(march.report.parts[1].items[number]) == COMPLEX[number]


@pytest.mark.parametrize(
    ("part", "number", "ends"),
    [
        # Each is a name, the milliseconds past 10:00 at its end, and how long it ran.
        (0, "A1", [("S4", 400, 400), ("S5", 650, 250)]),
        (0, "A2", [("S6", 1250, 600)]),
        (1, "A1", [("C4", 1550, 300)]),
        (1, "A2", [("C5", 2250, 700)]),
    ],
)
def test_early_ends_are_listed_with_their_times(march, part, number, ends):
    rows = [
        (
            str(march.named[name].auction_id),
            date(2027, 3, 10),
            datetime(2027, 3, 10, 10, 0, at_ms // 1000, at_ms % 1000 * 1000, NEW_YORK),
            ran_ms,
            march.named[name].order.terms.symbol,
        )
        for name, at_ms, ran_ms in ends
    ]
    assert values(march.report.parts[part].items[number]) == [len(ends), rows]


def test_unrelated_orders_are_compared_with_the_pixl_orders_average_price(march):
    auction = str(march.named["S7"].auction_id)
    at_market, at_limit = (str(march.named[name].order_id) for name in ("at market", "at limit"))
    average = cents(32 * 96 + 20 * 100 + 48 * 102, 100)

    assert values(march.report.parts[0].items["A9"]) == [
        (10 * Fraction("0.0268") + 32 * Fraction("0.0368")) / 42,
        [
            (at_market, auction, "sell", 2, cents(97), average, Fraction("0.0268")),
            (at_limit, auction, "sell", 32, cents(96), average, Fraction("0.0368")),
            (at_limit, auction, "sell", 8, cents(97), average, Fraction("0.0268")),
        ],
    ]


def test_an_unrelated_order_in_reverse_is_priced_as_the_pixl_order_was_written(march):
    ids = str(march.named["in reverse"].order_id), str(march.named["C6"].auction_id)

    assert values(march.report.parts[1].items["A9"]) == [
        cents(18),
        [(*ids, "sell", 3, cents(90), cents(8 * 105 + 12 * 110, 20), cents(18))],
    ]


def test_both_parts_have_the_filings_27_items(march):
    lists = {"A": 9, "B": 15, "C": 1, "D": 2}
    numbers = [f"{letter}{n}" for letter, length in lists.items() for n in range(1, length + 1)]

    assert {part.product: list(part.items) for part in march.report.parts} == {
        "PIXL": numbers,
        "Complex PIXL": numbers,
    }


def test_the_overview_accounts_for_every_auction(march):
    simple, complex_ = (part.overview for part in march.report.parts)
    ends = [("Ran its full time", 6), ("Stop crossed", 2), ("Trading halt", 1)]

    assert values(simple) == [
        10,
        424,
        cents(850 + 677, 419),
        2,
        counted(*ends, ("Market closed", 1)),
    ]
    assert values(complex_)[:4] == [7, 553, cents(1790 + 350, 220), 1]
    by_day = {bar.position: bar.height for bar in simple.tables[0].chart.bars if bar.height}
    assert by_day == {3: 3, 10: 3, 17: 3, 31: 1}
