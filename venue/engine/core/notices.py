"""Starting and finishing an auction, and recording what arrives while it runs."""

from venue.engine.core.auction import SINGLE_STOP, Auction, Award
from venue.engine.core.book import Book
from venue.engine.core.costs import SIGN, limit_of
from venue.engine.core.exchange import NS_PER_MS, Cbook, Exchange
from venue.engine.core.strategy import instrument_of
from venue.model.codes import Code
from venue.model.events import Arrival, AuctionArrival, AuctionEnded, AuctionStarted, EndReason
from venue.model.orders import Order, OrderKind
from venue.model.prices import Bbo
from venue.model.state import AuctionKind

#: A held auction has a timer like any other, but one that outlasts the day.
_HELD_MS = 24 * 3600 * 1000


def next_auction_id(exchange: Exchange) -> int:
    exchange.counters.auction_id += 1
    return exchange.counters.auction_id


def start(
    exchange: Exchange,
    book: Book,
    order: Order,
    initiating: Order | None = None,
    nwt: int = SINGLE_STOP,
) -> None:
    """Starts a PIXL auction, or with no initiating order a COLA."""
    assert order.auction_id is not None
    if initiating is None:
        kind, timer_ms = AuctionKind.COLA, exchange.market.cola_ms
    else:
        kind = AuctionKind.COMPLEX_PIXL if order.terms.legs else AuctionKind.PIXL
        timer_ms = exchange.market.pixl_ms
    if order.terms.holds_auction:
        timer_ms = _HELD_MS
    direction = instrument_of(order.terms)[1]
    ends_ns = exchange.now_ns + timer_ms * NS_PER_MS
    auction = Auction(order.auction_id, kind, book, order, direction, ends_ns, initiating, nwt)
    auction.began_ns = exchange.now_ns
    if isinstance(book, Cbook):
        auction.leg_markets_e4 = tuple(exchange.leg_markets_e4(book))
    exchange.add_auction(auction)
    as_written = direction * SIGN[order.terms.side]
    exchange.events.append(
        AuctionStarted(
            auction.auction_id,
            kind,
            order,
            initiating,
            order.terms.price_cents if initiating is None else auction.price_cents(auction.stop),
            *auction.nwt_terms(),
            ends_ns,
            exchange.pbbo(book, as_written).bbo(),
            exchange.nbbo(book, as_written).bbo(),
            markets_as_written(auction),
            order.leaves,
        )
    )


def finish(
    exchange: Exchange,
    auction: Auction,
    reason: EndReason,
    awards: list[Award],
    ended_by: Order | None,
    cancel_code: Code | None,
) -> None:
    """Cancels what lived only for the auction, and reports how it went."""
    for each in (auction.initiating, *auction.waiting()):
        if each is not None and each.kind is not OrderKind.ORDER:
            exchange.cancel(each, Code.AUCTION_ENDED, f"auction {auction.auction_id} is over")
    steps = tuple(award.step(auction) for award in awards)
    exchange.events.append(AuctionEnded(auction.auction_id, reason, steps, ended_by, cancel_code))


def markets_as_written(auction: Auction) -> tuple[Bbo, ...]:
    """The legs' markets at the start, in the order in which the auction's order wrote them."""
    symbols = [leg.symbol for leg in auction.order.terms.legs]
    markets = dict(zip(sorted(symbols), auction.leg_markets_e4, strict=True))
    return tuple(markets[symbol] for symbol in symbols)


def record_arrival(exchange: Exchange, auction: Auction, order: Order, arrival: Arrival) -> None:
    direction, limit = instrument_of(order.terms)[1], limit_of(order.terms)
    side = auction.order.terms.side
    if direction != auction.direction:
        side = side.opposite
    price_cents = None if order.terms.price_cents is None else SIGN[side] * limit
    far = exchange.pbbo(auction.book, direction).bbo().offer
    marketable = far is not None and limit >= far
    exchange.events.append(
        AuctionArrival(
            auction.auction_id, order, arrival, side, price_cents, order.leaves, marketable
        )
    )
