"""Starting an auction, and recording what arrives while it runs."""

from venue.engine.auction import SINGLE_STOP, Auction
from venue.engine.book import Book
from venue.engine.costs import SIGN, limit_of
from venue.engine.floor import NS_PER_MS, Cbook, Floor
from venue.engine.strategy import instrument_of
from venue.model.events import Arrival, AuctionArrival, AuctionStarted
from venue.model.orders import Order
from venue.model.prices import Bbo
from venue.model.state import AuctionKind


def next_auction_id(floor: Floor) -> int:
    floor.counters.auction_id += 1
    return floor.counters.auction_id


def start(
    floor: Floor, book: Book, order: Order, initiating: Order | None = None, nwt: int = SINGLE_STOP
) -> None:
    """Starts a PIXL auction, or with no initiating order a COLA."""
    assert order.auction_id is not None
    if initiating is None:
        kind, timer_ms = AuctionKind.COLA, floor.market.cola_ms
    else:
        kind = AuctionKind.COMPLEX_PIXL if order.terms.legs else AuctionKind.PIXL
        timer_ms = floor.market.pixl_ms
    direction = instrument_of(order.terms)[1]
    ends_ns = floor.now_ns + timer_ms * NS_PER_MS
    auction = Auction(order.auction_id, kind, book, order, direction, ends_ns, initiating, nwt)
    if isinstance(book, Cbook):
        auction.leg_markets_e4 = tuple(floor.leg_markets_e4(book))
    floor.add_auction(auction)
    as_written = direction * SIGN[order.terms.side]
    floor.events.append(
        AuctionStarted(
            auction.auction_id,
            kind,
            order,
            initiating,
            order.terms.price_cents if initiating is None else auction.price_cents(auction.stop),
            *auction.nwt_terms(),
            ends_ns,
            floor.pbbo(book, as_written).bbo(),
            floor.nbbo(book, as_written).bbo(),
            markets_as_written(auction),
        )
    )


def markets_as_written(auction: Auction) -> tuple[Bbo, ...]:
    """The legs' markets at the start, in the order in which the auction's order wrote them."""
    symbols = [leg.symbol for leg in auction.order.terms.legs]
    markets = dict(zip(sorted(symbols), auction.leg_markets_e4, strict=True))
    return tuple(markets[symbol] for symbol in symbols)


def record_arrival(floor: Floor, auction: Auction, order: Order, arrival: Arrival) -> None:
    direction, limit = instrument_of(order.terms)[1], limit_of(order.terms)
    side = auction.order.terms.side
    if direction != auction.direction:
        side = side.opposite
    price_cents = None if order.terms.price_cents is None else SIGN[side] * limit
    far = floor.pbbo(auction.book, direction).bbo().offer
    marketable = far is not None and limit >= far
    floor.events.append(
        AuctionArrival(
            auction.auction_id, order, arrival, side, price_cents, order.leaves, marketable
        )
    )
