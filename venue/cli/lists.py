"""A command for each of the API's lists, but for trades and orders, which have their own modules.

The lists are described again here because importing them would slow every command's start. A test
holds the two descriptions together.
"""

from collections.abc import Callable
from inspect import Parameter, Signature
from typing import Annotated, Any

from venue.backoffice import warm
from venue.cli import trades as shared
from venue.cli.options import Directory
from venue.cli.trades import Text, filter_option

_DATES = "date from to"
_SENDER = "member account clordid order capacity"
_TOTALS = f"{_DATES} member account underlying symbol auction capacity"
#: Each list's help, and its filters.
LISTS = {
    "trade-sides": (
        "List trades by side, as a member books them: with cash, expiry, strike and type.",
        f"{_DATES} {_SENDER} underlying symbol strategy expiry type side auction trade trade_kind",
    ),
    "positions": ("List what each account holds, and has bought and sold.", _TOTALS),
    "summary": ("List each member's totals for each trade date.", _TOTALS),
    "auctions": (
        "List PIXL, Complex PIXL and COLA auctions.",
        f"{_DATES} {_SENDER} underlying symbol strategy side auction auction_kind",
    ),
    "openings": (
        "List the series that opened with a trade, and at what price.",
        f"{_DATES} underlying symbol auction",
    ),
    "rejects": (
        "List what the venue refused, and why.",
        f"{_DATES} member session clordid order underlying symbol auction reject code",
    ),
    "dont-knows": (
        "List the execution reports that members have disputed.",
        f"{_DATES} member session order symbol",
    ),
    "stock-executions": (
        "List the stock legs sent to the broker-dealer, NOS.",
        f"{_DATES} {_SENDER} underlying symbol auction code",
    ),
    "series": ("List the series, with prices and volume.", "underlying symbol expiry type"),
    "books": ("List the displayed books.", "underlying symbol"),
    "stocks": ("List each stock's market, and whether Rule 201 restricts it.", "underlying"),
    "sessions": ("List the FIX sessions, with their sequence numbers.", "member session"),
    "operations": ("List what operators have asked of the venue.", ""),
}
_FILTERS: dict[str, Any] = {
    "date": shared.Date,
    "from": shared.From,
    "to": shared.To,
    "member": shared.Member,
    "account": shared.Account,
    "underlying": shared.Underlying,
    "symbol": shared.Symbol,
    "strategy": shared.Strategy,
    "clordid": shared.ClOrdId,
    "auction": shared.Auction,
    "order": shared.OrderId,
    "capacity": shared.Capacity,
    "expiry": Annotated[Text, filter_option("An expiry date or month.")],
    "type": Annotated[Text, filter_option("call or put.")],
    "side": Annotated[Text, filter_option("buy or sell.")],
    "session": Annotated[Text, filter_option("A FIX session's name.")],
    "trade": Annotated[Text, filter_option("A trade's ID, or a complex trade's package ID.")],
    "reject": Annotated[Text, filter_option("A reject's ID.")],
    "code": Annotated[Text, filter_option("A reject code, such as RULE_201.")],
    "trade_kind": Annotated[
        Text, filter_option("book, pixl, cola, opening, routed and so on.", "--kind")
    ],
    "auction_kind": Annotated[Text, filter_option("pixl, complex_pixl or cola.", "--kind")],
}
_COMMON = {
    "directory": (Directory, None),
    "form": (shared.Format, shared.Form.TABLE),
    "limit": (shared.Limit, None),
    "newest": (shared.Newest, False),
}


def command_for(name: str) -> Callable[..., None]:
    """A function whose signature, which is what Typer reads, has the list's filters."""
    help, filters = LISTS[name]
    # `from` cannot be the name of a parameter.
    parameters = {each: "first" if each == "from" else each for each in filters.split()}

    def command(**chosen: Any) -> None:
        given = {each: chosen[parameter] for each, parameter in parameters.items()}
        how = str(chosen["form"]), chosen["limit"], chosen["newest"]
        warm.run("print_list", chosen["directory"], name, given, *how)

    options = _COMMON | {
        parameter: (_FILTERS[each], None) for each, parameter in parameters.items()
    }
    command.__doc__ = help
    command.__annotations__ = {option: kind for option, (kind, _) in options.items()}
    command.__signature__ = Signature(  # type: ignore[attr-defined]
        [
            Parameter(option, Parameter.KEYWORD_ONLY, default=default, annotation=kind)
            for option, (kind, default) in options.items()
        ]
    )
    return command
