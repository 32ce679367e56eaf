"""`venue trades`, and the options that it shares with the other lists."""

from enum import StrEnum
from typing import Annotated

import typer
from typer.models import OptionInfo

from venue.backoffice import warm
from venue.cli.options import Directory


class Form(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def filter_option(help: str, *names: str) -> OptionInfo:
    option: OptionInfo = typer.Option(*names, help=help, rich_help_panel="Filters")
    return option


Text = str | None
Format = Annotated[Form, typer.Option("--format", case_sensitive=False, help="How to print.")]
Limit = Annotated[int | None, typer.Option(min=1, help="The most rows to print.")]
Newest = Annotated[bool, typer.Option("--newest", help="Begin with the newest, not the oldest.")]
Date = Annotated[Text, filter_option("A trade date or month: 2027-03-19, 3/19/27, 2027-03, today.")]
From = Annotated[
    Text, filter_option("The first trade date, or a time: '3/19/27 09:30', 09:30.", "--from")
]
To = Annotated[Text, filter_option("The last trade date, or a time: '3/19/27 16:00', 4pm.", "--to")]
Member = Annotated[Text, filter_option("A member's name.")]
Account = Annotated[Text, filter_option("An account, as sent in tag 1.")]
Underlying = Annotated[Text, filter_option("A ticker: its options and the stock.")]
Symbol = Annotated[
    Text,
    filter_option("XYZ270319C00050000, 'XYZ 3/19/27 50 call', or a stock.", "--symbol", "--series"),
]
Strategy = Annotated[Text, filter_option("Its legs: 'buy 100 XYZ, sell 1 XYZ 3/19/27 50 call'.")]
ClOrdId = Annotated[Text, filter_option("Any ClOrdID that an order has had, or a QuoteID.")]
Auction = Annotated[Text, filter_option("An auction's ID.")]
OrderId = Annotated[Text, filter_option("An order's ID.")]
Capacity = Annotated[Text, filter_option("customer, firm, market_maker and so on.")]


def command(
    directory: Directory = None,
    form: Format = Form.TABLE,
    limit: Limit = None,
    newest: Newest = False,
    date: Date = None,
    first: From = None,
    last: To = None,
    member: Member = None,
    account: Account = None,
    underlying: Underlying = None,
    symbol: Symbol = None,
    clordid: ClOrdId = None,
    auction: Auction = None,
    order: OrderId = None,
    capacity: Capacity = None,
    trade: Annotated[Text, filter_option("A trade's ID, or a complex trade's package ID.")] = None,
    kind: Annotated[Text, filter_option("book, pixl, cola, opening, routed and so on.")] = None,
    busted: Annotated[Text, filter_option("yes for only busted trades, no for none.")] = None,
    strategy: Strategy = None,
) -> None:
    """List trades, whether or not the venue is running."""
    given = filters_among(locals()) | {"trade": trade, "trade_kind": kind, "busted": busted}
    warm.run("print_list", directory, "trades", given, str(form), limit, newest)


def filters_among(arguments: dict[str, Text]) -> dict[str, Text]:
    """The filters that both commands have, under the API's names."""
    same = [
        "member",
        "account",
        "underlying",
        "symbol",
        "strategy",
        "clordid",
        "auction",
        "order",
        "capacity",
    ]
    dates = {"date": arguments["date"], "from": arguments["first"], "to": arguments["last"]}
    return {name: arguments[name] for name in same} | dates
