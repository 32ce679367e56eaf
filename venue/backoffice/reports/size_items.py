"""Items B1 to B15: orders of fewer than 50 contracts, beside those of 50 or more."""

from collections import Counter
from collections.abc import Callable, Iterable

from venue.backoffice.reports.document import Item
from venue.backoffice.reports.facts import Facts
from venue.backoffice.reports.figures import dollars, mean, median, percent, tally
from venue.documents.model import (
    Bar,
    Column,
    Figure,
    Histogram,
    Shares,
    Table,
    Unit,
    with_dollar_sign,
)
from venue.model.prices import format_cents

SIZES = {True: "under 50 contracts", False: "50 contracts or more"}
_BAND_CENTS = 5
_ROLES = {
    "initiator": "Initiating member",
    "market_maker": "Market makers",
    "other": "Other members",
    "customer": "Public customers",
    "unrelated": "Unrelated orders",
}


def size_items(facts: Facts) -> tuple[Item, ...]:
    market = facts.market
    entered = tally((row.small, row.auctions) for row in facts.auctions)
    trades = tally((row.small, row.trades) for row in facts.fills)
    contracts = tally((row.small, row.contracts) for row in facts.fills)
    return (
        Item("B1", "PIXL orders under 50 contracts", (Figure("Orders", entered[True]),)),
        _share(
            "B2",
            "Orders under 50 contracts that were entered into PIXL",
            Figure("Entered into PIXL", entered[True]),
            Figure("Orders sent", market.small_orders),
        ),
        _share(
            "B3",
            "All trades: the share of orders under 50 contracts",
            Figure("Under 50", market.small_trades),
            Figure("All trades", market.trades),
        ),
        _share(
            "B4",
            "PIXL trades: the share of orders under 50 contracts",
            Figure("Under 50", trades[True]),
            Figure("PIXL trades", trades.total()),
        ),
        _share(
            "B5",
            "All contracts: the share of orders under 50 contracts",
            Figure("Under 50", market.small_contracts),
            Figure("All contracts", market.contracts),
        ),
        _share(
            "B6",
            "PIXL contracts: the share of orders under 50 contracts",
            Figure("Under 50", contracts[True]),
            Figure("PIXL contracts", contracts.total()),
        ),
        _spreads("B7", facts, small=True),
        Item("B8", "PIXL orders of 50 contracts or more", (Figure("Orders", entered[False]),)),
        _share(
            "B9",
            "Orders of 50 contracts or more that were entered into PIXL",
            Figure("Entered into PIXL", entered[False]),
            Figure("Orders sent", market.large_orders),
        ),
        _spreads("B10", facts, small=False),
        _against_nbbo("B11", facts, customer=True, small=True),
        _against_nbbo("B12", facts, customer=True, small=False),
        _against_nbbo("B13", facts, customer=False, small=True),
        _against_nbbo("B14", facts, customer=False, small=False),
        Item(
            "B15",
            "Who traded with the PIXL order, at each spread",
            tables=(_contras(facts, small=True), _contras(facts, small=False)),
        ),
    )


def distribution(
    title: str, across: str, up: str, counts: Counter[int | None], label: Callable[[int], str]
) -> Table:
    """A count and its share at each step of a scale. What had no NBBO comes last, uncharted."""
    total = counts.total()
    rows = tuple(
        ("No NBBO" if step is None else label(step), counts[step], percent(counts[step], total))
        for step in _in_order(counts)
    )
    bars = tuple(
        Bar(step, label(step), counts[step]) for step in _in_order(counts) if step is not None
    )
    columns = (Column(across, Unit.TEXT), Column(up), Column("Share", Unit.PERCENT))
    return Table(title, columns, rows, Histogram(across, up, bars))


def _share(number: str, title: str, part: Figure, whole: Figure) -> Item:
    assert isinstance(part.value, int) and isinstance(whole.value, int)
    share = Figure("Share", percent(part.value, whole.value), Unit.PERCENT)
    return Item(number, title, (share, part, whole))


def _spreads(number: str, facts: Facts, *, small: bool) -> Item:
    spreads = tally(
        (row.spread_cents, row.auctions)
        for row in facts.auctions
        if row.small == small and row.spread_cents is not None
    )
    figures = (
        Figure("Mean", dollars(mean(spreads.items())), Unit.DOLLARS),
        Figure("Median", dollars(median(spreads)), Unit.DOLLARS),
        Figure("Narrowest", dollars(min(spreads, default=None)), Unit.DOLLARS),
        Figure("Widest", dollars(max(spreads, default=None)), Unit.DOLLARS),
    )
    table = distribution("By spread", "Spread up to", "Orders", _bands(facts, small), _band_label)
    return Item(number, f"The NBBO's spread at entry, {SIZES[small]}", figures, (table,))


def _against_nbbo(number: str, facts: Facts, *, customer: bool, small: bool) -> Item:
    trades = tally(
        (fill.over_nbbo_cents, fill.trades)
        for fill in facts.fills
        if (fill.customer, fill.small) == (customer, small)
    )
    table = distribution("By improvement", "Better than NBBO by", "Trades", trades, _cents_label)
    title = f"Prices for {'public customers' if customer else 'non-customers'}, {SIZES[small]}"
    return Item(number, title, (Figure("Trades", trades.total()),), (table,))


def _contras(facts: Facts, *, small: bool) -> Table:
    orders = _bands(facts, small)
    contracts = tally(
        ((_band(row.spread_cents), row.role), row.contracts)
        for row in facts.contras
        if row.small == small
    )
    rows = []
    for band in _in_order(orders):
        traded = sum(contracts[band, role] for role in _ROLES)
        shares = (percent(contracts[band, role], traded) for role in _ROLES)
        label = "No NBBO" if band is None else _band_label(band)
        rows.append((label, orders[band], traded, *shares))
    columns = (
        Column("Spread up to", Unit.TEXT),
        Column("Orders"),
        Column("Contracts"),
        *(Column(name, Unit.PERCENT) for name in _ROLES.values()),
    )
    return Table(SIZES[small].capitalize(), columns, tuple(rows), Shares())


def _bands(facts: Facts, small: bool) -> Counter[int | None]:
    return tally(
        (_band(row.spread_cents), row.auctions) for row in facts.auctions if row.small == small
    )


def _band(spread_cents: int | None) -> int | None:
    """The filing counts in nickels: 0.01 to 0.05 is band 1. Locked or crossed is band 0."""
    return None if spread_cents is None else max(0, -(-spread_cents // _BAND_CENTS))


def _band_label(band: int) -> str:
    return _cents_label(band * _BAND_CENTS)


def _cents_label(cents: int) -> str:
    return with_dollar_sign(format_cents(cents))


def _in_order(steps: Iterable[int | None]) -> list[int | None]:
    return sorted(steps, key=lambda step: (step is None, step))
