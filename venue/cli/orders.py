"""`venue orders`."""

from typing import Annotated

from venue.backoffice import warm
from venue.cli import trades as shared
from venue.cli.options import Directory
from venue.cli.trades import Text, filter_option, filters_among


def command(
    directory: Directory = None,
    form: shared.Format = shared.Form.TABLE,
    limit: shared.Limit = None,
    newest: shared.Newest = False,
    date: shared.Date = None,
    first: shared.From = None,
    last: shared.To = None,
    member: shared.Member = None,
    account: shared.Account = None,
    underlying: shared.Underlying = None,
    symbol: shared.Symbol = None,
    clordid: shared.ClOrdId = None,
    auction: shared.Auction = None,
    order: shared.OrderId = None,
    capacity: shared.Capacity = None,
    session: Annotated[Text, filter_option("A FIX session's name.")] = None,
    side: Annotated[Text, filter_option("buy or sell.")] = None,
    status: Annotated[
        Text, filter_option("live, new, partially_filled, filled, cancelled, expired.")
    ] = None,
    kind: Annotated[
        Text, filter_option("order, quote, pixl, initiating, response, sweep, qcc.")
    ] = None,
    strategy: shared.Strategy = None,
) -> None:
    """List orders as they now stand, whether or not the venue is running."""
    given = filters_among(locals())
    given |= {"session": session, "side": side, "status": status, "order_kind": kind}
    warm.run("print_list", directory, "orders", given, str(form), limit, newest)
