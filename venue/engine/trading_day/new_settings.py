"""Taking up new settings while the market runs. House: what they no longer allow is cancelled."""

from venue.engine.core.auction import Auction
from venue.engine.core.checks import streams
from venue.engine.core.exchange import Exchange
from venue.engine.orders.entry import cancel_all
from venue.engine.orders.timers import end_auction
from venue.engine.protections import member_limits
from venue.engine.simple_book.quotes import remove_quotes
from venue.engine.trading_day import open_close
from venue.model.codes import Code
from venue.model.commands import Reconfigure
from venue.model.events import EndReason


def reconfigure(exchange: Exchange, command: Reconfigure) -> None:
    market = command.market
    configured = {series.symbol: series for series in market.series}
    listed = open_close.listing(market, configured, exchange.day).keys() | market.classes.keys()

    def is_leaving(auction: Auction) -> bool:
        is_listed = listed.issuperset(auction.book.symbols)
        return not is_listed or auction.order.terms.member not in market.members

    # A PIXL's guarantee is kept under the settings that it began with.
    for auction in list(filter(is_leaving, exchange.auctions.values())):
        end_auction(exchange, auction, EndReason.INTERRUPT)
    exchange.configure(market)
    open_close.relist(exchange)
    remove_strangers(exchange)
    remove_quotes(
        exchange,
        Code.NOT_MARKET_MAKER,
        "its member may no longer quote in this class",
        lambda terms: not streams(exchange, terms.member, exchange.book(terms.symbol)),
    )
    member_limits.count_open_orders(exchange)


def remove_strangers(exchange: Exchange) -> None:
    """Cancels the orders of members and series that are not in the settings."""
    members = exchange.market.members
    strangers = []
    if any(blotter.members - members.keys() for blotter in exchange.blotters.values()):
        strangers = [o for o in exchange.live_orders() if o.terms.member not in members]
    text = "its member is no longer in the venue's settings"
    cancel_all(exchange, strangers, Code.DELISTED, text)
    open_close.remove_unlisted(exchange, Code.DELISTED, "its series is no longer listed")
