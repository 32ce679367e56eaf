"""Ending auctions by hand, so that a test can set a long timer and neither wait nor race."""

from typing import Annotated

from venue.model.commands import EndAuction
from venue.model.events import AuctionEnded
from venue.operations.answer import Done, Unchanged
from venue.operations.arguments import AuctionId, label
from venue.operations.call import Call
from venue.operations.operation import operation


@operation(test_control=True, button="End")
def end_auctions(
    call: Call, target: Annotated[AuctionId | None, label("Auction ID", "all by default")] = None
) -> str:
    """Ends the running auctions now, as their timers would."""
    while call.changes(EndAuction(target), AuctionEnded) and target is None:
        pass
    if not (ended := [it.auction_id for it in call.events if isinstance(it, AuctionEnded)]):
        raise Unchanged(f"auction {target} is not running" if target else "no auction is running")
    if len(ended) > 1:
        return Done(f"{len(ended):,} auctions have ended", ended_auction_ids=ended)
    return Done(f"auction {ended[0]} has ended", ended_auction_ids=ended, auction_id=ended[0])
