"""What every order and quote must satisfy, whatever it goes on to do. House rules, mostly."""

from venue.engine.core.book import Book
from venue.engine.core.exchange import CLOSED, EMPTY, HALTED, Cbook, Exchange
from venue.engine.core.increments import INCREMENT_BREAK_CENTS, INCREMENTS_CENTS
from venue.engine.core.reject import Reject
from venue.engine.core.strategy import check_shape, sale_marking, side_traded
from venue.model.codes import Code
from venue.model.instruments import is_stock, underlying_of
from venue.model.orders import CLORDID_LENGTH_MAX, QUANTITY_MAX, Capacity, Leg, NewOrder, Side
from venue.model.prices import PRICE_CENTS_MAX, format_cents

_MARKET_MAKER = Capacity.MARKET_MAKER


def check_order(exchange: Exchange, terms: NewOrder) -> Book:
    """Checks all but the increment, which not every order obeys, and returns the order's book."""
    check_clordid(exchange, terms.session, terms.clordid)
    if terms.member not in exchange.market.members:
        raise Reject(Code.UNKNOWN_MEMBER, f"ask the venue to add {terms.member} as a member")
    legs, price_cents = terms.legs, terms.price_cents
    if legs:
        book = _check_strategy(exchange, terms)
    elif terms.symbol in exchange.listed and terms.symbol in exchange.books:
        book = exchange.books[terms.symbol]
    else:
        book = check_series(exchange, terms.symbol)
    if exchange.halted or exchange.now_ns >= exchange.trading_ends_ns:
        check_trading(exchange, book)
    if not 0 < terms.quantity <= QUANTITY_MAX:
        raise bad_quantity(terms.quantity)
    if price_cents is not None and not 0 < price_cents <= PRICE_CENTS_MAX:
        check_price(price_cents, is_net=bool(legs))
    if terms.capacity is _MARKET_MAKER:
        check_market_maker(exchange, terms.member, book, "send orders as a market maker")
    if type(book) is Cbook and book.has_stock:
        _check_stock_leg(exchange, terms, next(leg for leg in legs if is_stock(leg.symbol)))
    return book


def check_clordid(exchange: Exchange, session: str, clordid: str) -> None:
    if not 0 < len(clordid) <= CLORDID_LENGTH_MAX:
        raise bad_identifier("ClOrdID", clordid)
    blotter = exchange.blotters.get(session)
    if blotter is not None and (clordid in blotter.live or clordid in blotter.spent):
        raise Reject(
            Code.DUPLICATE_CLORDID, f"this session has already used {clordid}; send a new ClOrdID"
        )


def bad_identifier(name: str, value: str) -> Reject:
    text = f"send a {name} of 1 to {CLORDID_LENGTH_MAX} characters, not {len(value)}"
    return Reject(Code.INVALID_CLORDID, text)


def bad_quantity(quantity: int) -> Reject:
    return Reject(Code.INVALID_QUANTITY, f"send 1 to {QUANTITY_MAX:,} contracts, not {quantity:,}")


def check_series(exchange: Exchange, symbol: str) -> Book:
    if symbol not in exchange.listed:
        raise _unlisted(exchange, symbol)
    return exchange.books.get(symbol) or exchange.book(symbol)


def check_stock(exchange: Exchange, symbol: str) -> None:
    if symbol not in exchange.market.classes:
        raise _unlisted(exchange, symbol)


def check_listed(exchange: Exchange, symbol: str) -> None:
    """A series or a stock."""
    if symbol not in exchange.listed:
        check_stock(exchange, symbol)


def _unlisted(exchange: Exchange, symbol: str) -> Reject:
    underlying = underlying_of(symbol)
    if where := exchange.market.elsewhere.get(underlying):
        return Reject(Code.WRONG_PARTITION, f"send {underlying} to {where}")
    return Reject(
        Code.UNKNOWN_SYMBOL, exchange.chains.why_unlisted(symbol, exchange.day.trade_date)
    )


def check_trading(exchange: Exchange, book: Book) -> None:
    """A book that is waiting for its opening takes orders too."""
    if (phase := exchange.phase(book)) is CLOSED:
        raise Reject(Code.MARKET_CLOSED, "only cancels are taken now; send it after the open")
    if phase is HALTED:
        symbol = exchange.halt_on(book)
        raise Reject(Code.HALTED, f"trading in {symbol} is halted; send it after it resumes")


def check_price(price_cents: int, is_net: bool = False) -> None:
    lowest = -PRICE_CENTS_MAX if is_net else 1
    if not lowest <= price_cents <= PRICE_CENTS_MAX:
        raise Reject(
            Code.INVALID_PRICE,
            f"send a price from {format_cents(lowest)} to {format_cents(PRICE_CENTS_MAX)}, "
            f"not {format_cents(price_cents)}",
        )


def check_increment(exchange: Exchange, book: Book, price_cents: int) -> None:
    fine, coarse = INCREMENTS_CENTS[exchange.market.classes[book.underlying].increments]
    increment = fine if price_cents < INCREMENT_BREAK_CENTS else coarse
    if excess := price_cents % increment:
        below = price_cents - excess
        nearest = " or ".join(format_cents(price) for price in (below, below + increment) if price)
        raise Reject(
            Code.INVALID_INCREMENT,
            f"{book.underlying} trades in steps of {format_cents(increment)} at this price; "
            f"send {nearest}, not {format_cents(price_cents)}",
        )


def makes_markets(exchange: Exchange, member: str | None, book: Book) -> bool:
    known = exchange.market.members.get(member or "")
    return known is not None and book.underlying in known.market_maker


def check_market_maker(exchange: Exchange, member: str, book: Book, action: str) -> None:
    if not makes_markets(exchange, member, book):
        raise Reject(
            Code.NOT_MARKET_MAKER,
            f"{member} does not make markets in {book.underlying}, so it cannot {action}; "
            "send an ordinary order in another capacity",
        )


def streams(exchange: Exchange, member: str, book: Book) -> bool:
    return makes_markets(exchange, member, book) and exchange.market.members[member].streaming


def check_streams(exchange: Exchange, member: str, book: Book, action: str) -> None:
    """Only a market maker that streams may quote or sweep. SR-Phlx-2013-88, note 3."""
    if not streams(exchange, member, book):
        check_market_maker(exchange, member, book, action)
        text = f"{member} does not stream quotes, so it cannot {action}; send an order instead"
        raise Reject(Code.NOT_MARKET_MAKER, text)


def _check_strategy(exchange: Exchange, terms: NewOrder) -> Book:
    check_shape(terms.legs)
    for leg in terms.legs:
        if leg.symbol not in exchange.listed:
            check_stock(exchange, leg.symbol)
        elif leg.ratio * terms.quantity > QUANTITY_MAX:
            raise Reject(
                Code.INVALID_QUANTITY,
                f"no leg may exceed {QUANTITY_MAX:,} contracts; "
                f"send a quantity of {QUANTITY_MAX // leg.ratio:,} or less",
            )
    return exchange.book_of(terms)


def _check_stock_leg(exchange: Exchange, terms: NewOrder, leg: Leg) -> None:
    """Rule 1080(n)(ii)(J) and Commentary .08(a)(i), in SR-Phlx-2013-46."""
    if agreement := exchange.nos.missing_agreement(exchange.market.members[terms.member]):
        raise Reject(
            Code.NO_NOS_AGREEMENT,
            f"{terms.member} needs its {agreement} agreement with NOS before it sends a stock leg",
        )
    if side_traded(terms, leg) is Side.SELL and sale_marking(terms, leg) is None:
        how = "its stock leg" if leg.side is Side.SELL else "the reverse of its stock leg"
        raise Reject(
            Code.MARKING_REQUIRED,
            f"order {terms.clordid} sells {leg.symbol} as {how}; "
            "mark the sale long, short or short exempt",
        )
    if exchange.stock(leg.symbol).nbbo_e4 == EMPTY:
        raise Reject(
            Code.NO_STOCK_MARKET, f"{leg.symbol} has no NBBO; send the order once it is quoted"
        )
