"""What follows when a market moves: auctions end early, and resting orders are tried again.

Only the strategies that hold a leg that moved are looked at. Their trades move other legs in turn,
so this goes on until nothing moves. It ends, because every round needs a trade or a cancel.
"""

from venue.engine import cbook as cbooks
from venue.engine import cola, pixl_end, simple_book
from venue.engine.auction import Auction
from venue.engine.floor import Cbook, Floor
from venue.model.events import EndReason


def settle(floor: Floor) -> None:
    while moved := floor.moved:
        floor.moved = {}
        #: Whether a leg has moved, or only the CBOOK itself.
        strategies: dict[Cbook, bool] = {}
        for name in moved:
            book = floor.books.get(name)
            if book is not None:
                floor.changed.add(name)
                if name in floor.auction_in:
                    _review(floor, floor.auction_in[name])
                has_hidden = book.bids.hidden.limits or book.offers.hidden.limits
                if has_hidden and floor.is_trading(book):
                    simple_book.retry_all_or_none(floor, book)
            elif name in floor.cbooks:
                floor.changed.add(name)
                strategies.setdefault(floor.cbooks[name], False)
            if name in floor.holding:
                strategies.update(dict.fromkeys(floor.holding[name].values(), True))
        if strategies:
            _settle_strategies(floor, strategies)
    if floor.bands:
        floor.bands.clear()


def _settle_strategies(floor: Floor, strategies: dict[Cbook, bool]) -> None:
    auctions = filter(None, (floor.auction_in.get(cbook.name) for cbook in strategies))
    for auction in sorted(auctions, key=lambda auction: auction.auction_id):
        _review(floor, auction)
    # Where strategies compete for a leg, the one with the earliest order goes first.
    ready = {
        priority: cbook
        for cbook in strategies
        if _may_trade(floor, cbook)
        and (priority := cbooks.first_to_retry(floor, cbook)) is not None
    }
    for _, cbook in sorted(ready.items()):
        cbooks.retry(floor, cbook, with_displayed=strategies[cbook])
    for cbook in strategies:
        if cbook.name not in floor.moved:
            floor.drop_if_idle(cbook)


def _may_trade(floor: Floor, cbook: Cbook) -> bool:
    """Resting orders wait out a halt, and a NOS that would refuse them all."""
    if cbook.has_stock and not floor.nos.is_executing(floor.stock(cbook.underlying)):
        return False
    return floor.is_trading(cbook)


def _review(floor: Floor, auction: Auction) -> None:
    if auction.initiating is not None:
        pixl_end.end_if_crossed(floor, auction)
    elif not auction.order.leaves:
        cola.end(floor, auction, EndReason.CANCELLED)


def end_auction(floor: Floor, auction: Auction, reason: EndReason) -> None:
    if auction.initiating is None:
        cola.end(floor, auction, reason)
    else:
        pixl_end.end(floor, auction, reason)


def end_due_auctions(floor: Floor) -> None:
    while (auction := floor.next_to_end()) and auction.ends_ns <= floor.now_ns:
        end_auction(floor, auction, EndReason.TIMER)
        settle(floor)
