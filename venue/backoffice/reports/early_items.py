"""Items A1 to A9: auctions that end early, and unrelated orders, which do not end them."""

from datetime import timedelta
from fractions import Fraction

from venue.backoffice.reports.document import Item
from venue.backoffice.reports.facts import Facts, Fills, Unrelated
from venue.backoffice.reports.figures import dollars, mean, percent
from venue.backoffice.reports.improvement import over_nbbo, over_stop
from venue.documents.model import Column, Figure, Table, Unit
from venue.model.events import EndReason
from venue.model.orders import Side

_END_COLUMNS = (
    Column("Auction", Unit.TEXT),
    Column("Trade date", Unit.DATE),
    Column("Ended at", Unit.TIME),
    Column("Ran for (ms)", Unit.MILLISECONDS),
    Column("Symbol", Unit.TEXT),
)
_UNRELATED_COLUMNS = (
    Column("Order", Unit.TEXT),
    Column("Auction", Unit.TEXT),
    Column("Side", Unit.TEXT),
    Column("Executed"),
    Column("Its price", Unit.DOLLARS),
    Column("PIXL price", Unit.DOLLARS),
    Column("Difference", Unit.DOLLARS),
)


def early_items(facts: Facts) -> tuple[Item, ...]:
    crossed, halt = EndReason.STOP_CROSSED, EndReason.HALT
    return (
        _ends("A1", "Auctions ended by the PBBO crossing the stop", facts, crossed),
        _ends("A2", "Auctions ended by a trading halt", facts, halt),
        _improved("A3", "Improvement on the stop, when the stop was crossed", facts, crossed),
        _improved_contracts("A4", "Contracts improved, when the stop was crossed", facts, crossed),
        _improved("A5", "Improvement on the stop, when trading halted", facts, halt),
        _improved_contracts("A6", "Contracts improved, when trading halted", facts, halt),
        _full_length("A7", "Improvement in auctions that ran their full time", facts),
        _unrelated_orders("A8", "Unrelated marketable orders on the opposite side", facts),
        _unrelated_prices("A9", "Prices of those orders, against the PIXL order's", facts),
    )


def _ends(number: str, title: str, facts: Facts, reason: EndReason) -> Item:
    rows = tuple(
        (
            str(end.auction_id),
            end.trade_date,
            end.ended_at,
            (end.ended_at - end.began_at) // timedelta(milliseconds=1),
            end.symbol,
        )
        for end in facts.early_ends
        if end.end_reason == reason
    )
    table = Table("When each ended", _END_COLUMNS, rows)
    return Item(number, title, (Figure("Auctions", len(rows)),), (table,))


def _improved(number: str, title: str, facts: Facts, reason: EndReason) -> Item:
    fills = _fills(facts, reason)
    better = [fill for fill in fills if fill.over_stop_cents > 0]
    auctions = sum(a.auctions for a in facts.auctions if a.end_reason == reason and a.beat_stop)
    figures = (
        Figure("Auctions improved", auctions),
        Figure("Average, where improved", over_stop(better), Unit.DOLLARS),
        Figure("Average, over all traded", over_stop(fills), Unit.DOLLARS),
    )
    return Item(number, title, figures)


def _improved_contracts(number: str, title: str, facts: Facts, reason: EndReason) -> Item:
    fills = _fills(facts, reason)
    traded = sum(fill.contracts for fill in fills)
    better = sum(fill.contracts for fill in fills if fill.over_stop_cents > 0)
    figures = (
        Figure("Share", percent(better, traded), Unit.PERCENT),
        Figure("Contracts improved", better),
        Figure("Contracts traded", traded),
    )
    return Item(number, title, figures)


def _full_length(number: str, title: str, facts: Facts) -> Item:
    fills = _fills(facts, EndReason.TIMER)
    figures = (
        Figure("Average over the stop", over_stop(fills), Unit.DOLLARS),
        Figure("Average over the NBBO", over_nbbo(fills), Unit.DOLLARS),
        Figure("Contracts traded", sum(fill.contracts for fill in fills)),
    )
    return Item(number, title, figures)


def _unrelated_orders(number: str, title: str, facts: Facts) -> Item:
    arrivals = {(row.auction_id, row.order_id) for row in facts.unrelated}
    figures = (
        Figure("Orders", len(arrivals)),
        Figure("Auctions that had one", len({auction_id for auction_id, _ in arrivals})),
    )
    return Item(number, title, figures)


def _unrelated_prices(number: str, title: str, facts: Facts) -> Item:
    rows = tuple(
        (
            str(row.order_id),
            str(row.auction_id),
            row.side,
            row.units,
            dollars(row.price_cents),
            dollars(_pixl_price_cents(row)),
            dollars(_difference_cents(row)),
        )
        for row in facts.unrelated
    )
    average = dollars(mean((_difference_cents(row), row.units) for row in facts.unrelated))
    table = Table("Each order at each price", _UNRELATED_COLUMNS, rows)
    return Item(number, title, (Figure("Average difference", average, Unit.DOLLARS),), (table,))


def _fills(facts: Facts, reason: EndReason) -> list[Fills]:
    return [fill for fill in facts.fills if fill.end_reason == reason]


def _pixl_price_cents(row: Unrelated) -> Fraction | None:
    return Fraction(row.pixl_notional_cents, row.pixl_units) if row.pixl_units else None


def _difference_cents(row: Unrelated) -> Fraction | None:
    """How much better the unrelated order would have done at the PIXL order's average price."""
    pixl_cents = _pixl_price_cents(row)
    if pixl_cents is None or row.price_cents is None:
        return None
    return pixl_cents - row.price_cents if row.side == Side.SELL else row.price_cents - pixl_cents
