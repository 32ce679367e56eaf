"""Which markets a complex trade's legs are priced in. SR-Phlx-2013-46.

Legs are priced in the venue's markets, with spread priority. House: they keep to their away markets
too, and leave them by as little as the net price needs, within ACE. Where a side is empty, the
market at the start of the auction guides the price. A restricted short sale gets a lawful price
whenever those rules allow one. At the end of a Complex PIXL the markets may have moved past the
trade's price: option legs then leave their away markets, and last the venue's, by as little as will
do.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import product

from venue.engine.complex_orders import ace, spread_priority
from venue.engine.core.costs import ANY_COST, NO_LIMIT, Span, in_e4, span_of
from venue.engine.core.exchange import EMPTY, Cbook, Exchange
from venue.engine.core.leg_prices import LegPrices, net_range, price_legs
from venue.model.events import TradeKind
from venue.model.prices import E4_PER_CENT, PRICE_CENTS_MAX, Bbo

Markets = Sequence[Bbo]

#: More pennies than any leg could need to move.
_FARTHEST_PENNIES = 100 * PRICE_CENTS_MAX


def tradable(
    cbook: Cbook,
    markets_e4: Markets,
    direction: int,
    improve: bool = False,
    options: Span = ANY_COST,
) -> Span:
    """The costs at which two complex orders can trade with every leg in its market."""
    if cbook.has_stock and markets_e4[0] == EMPTY:
        return Span(1, 0)
    return net_range(cbook.legs, markets_e4, improve, options).facing(direction)


def tradable_near_away(
    exchange: Exchange,
    cbook: Cbook,
    markets_e4: Markets,
    direction: int,
    improve: bool = False,
    options: Span = ANY_COST,
) -> Span:
    """The same, with every option leg in its band too."""
    if any(leg.symbol in exchange.away for leg in cbook.legs):
        first = int(cbook.has_stock)
        bounds = [*map(_narrowed, markets_e4, ace.leg_bands_e4(exchange, cbook))]
        options = options.within(net_range(cbook.legs[first:], bounds[first:]))
    return tradable(cbook, markets_e4, direction, improve, options)


def tradable_in_qcc(exchange: Exchange, cbook: Cbook, direction: int) -> Span:
    """Every leg must have a price that is both in its band and past its customers."""
    past = map(span_of, spread_priority.markets_past_customers(exchange, cbook))
    bounds = map(_narrowed, exchange.leg_markets_e4(cbook), ace.leg_bands_e4(exchange, cbook))
    markets = [each.bbo() for each in map(Span.within, past, map(span_of, bounds))]
    options = spread_priority.inside_customers(exchange, cbook)
    return tradable(cbook, markets, direction, options=options)


def tradable_past_customers(
    exchange: Exchange, cbook: Cbook, direction: int, before: int = NO_LIMIT
) -> Span:
    """The costs at which an auction or a cross can trade now, with spread priority."""
    options = spread_priority.inside_customers(exchange, cbook, before)
    return tradable_near_away(
        exchange, cbook, exchange.leg_markets_e4(cbook), direction, options=options
    )


class Pricer:
    """Prices legs in the markets of this moment.

    `start_e4` is given only for a Complex PIXL, and `before` is the priority of an auction's order.
    With `unquoted`, the venue has just removed the quotes, so the start is the better guide.
    """

    def __init__(
        self,
        exchange: Exchange,
        cbook: Cbook,
        kind: TradeKind,
        start_e4: Markets = (),
        before: int = NO_LIMIT,
        unquoted: bool = False,
    ) -> None:
        self._cbook = cbook
        self._guaranteed = bool(start_e4)
        self._markets = exchange.leg_markets_e4(cbook)
        if kind is TradeKind.QCC:
            self._markets = spread_priority.markets_past_customers(exchange, cbook)
        away = (in_e4(exchange.away.get(symbol, EMPTY)) for symbol in cbook.symbols)
        self._guided = [*map(_narrowed, self._markets, away)]
        self._bounds = [*map(_narrowed, self._markets, ace.leg_bands_e4(exchange, cbook))]
        self._guide = self._guided
        if start_e4:
            self._guide = [*map(_narrowed if unquoted else _fill_in, self._guided, start_e4)]
        # Without stock, the net price alone decides whether an option leg improves.
        self._options = [ANY_COST]
        if cbook.has_stock:
            self._options = [spread_priority.inside_everyone(exchange, cbook)]
            if kind is not TradeKind.CBOOK:
                self._options.append(spread_priority.inside_customers(exchange, cbook, before))

    def in_stock_market(self, net_cents: int) -> bool:
        """Whether the stock can stay in its NBBO at this price, wherever the options must go."""
        markets = [self._markets[0], *[EMPTY] * (len(self._markets) - 1)]
        return net_range(self._cbook.legs, markets).holds(net_cents)

    def prices(self, net_cents: int, stock_lowest_e4: int | None = None) -> LegPrices:
        prices = next(filter(None, self._attempts(net_cents, stock_lowest_e4)), None)
        assert prices is not None, "a trade is planned only at a price that its legs can make"
        return prices

    def _attempts(self, net_cents: int, lowest_e4: int | None) -> Iterator[LegPrices | None]:
        """From the best prices to the least good.

        What gives way, in turn: the guides, the away markets as far as their bands, spread
        priority over dealers, and a lawful sale. For a guarantee: spread priority over customers,
        the legs' bands, the venue's own markets, and the stock's.
        """
        floors_e4 = (0,) if lowest_e4 is None else (lowest_e4, 0)
        for floor_e4, options in product(floors_e4, self._options):
            yield from self._near_away(net_cents, floor_e4, options)
        if not self._guaranteed:
            return
        for floor_e4 in floors_e4:
            yield from self._near_away(net_cents, floor_e4, ANY_COST)
        anywhere = [EMPTY] * len(self._markets)
        for floor_e4 in floors_e4:
            for options in (*self._options, ANY_COST):
                guided = _raised(self._guided, floor_e4)
                yield self._stretched(guided, self._markets, net_cents, options)
            yield self._stretched(_raised(self._markets, floor_e4), anywhere, net_cents)
        # NOS decides whether it can execute there.
        yield self._stretched([EMPTY, *self._guide[1:]], anywhere, net_cents)

    def _near_away(
        self, net_cents: int, floor_e4: int, options: Span
    ) -> Iterator[LegPrices | None]:
        """Prices with the stock at `floor_e4` or above, and every option leg in its band."""
        legs, first = self._cbook.legs, int(self._cbook.has_stock)
        for markets in (self._guide, [*self._markets[:first], *self._guide[first:]], self._guided):
            usual = price_legs(legs, markets, net_cents, options=options)
            if usual and usual[0][0][0] < floor_e4:
                usual = price_legs(legs, _raised(markets, floor_e4), net_cents, options=options)
            yield usual
        yield self._stretched(_raised(self._guided, floor_e4), self._bounds, net_cents, options)

    def _stretched(
        self, markets_e4: Markets, bounds_e4: Markets, net_cents: int, options: Span = ANY_COST
    ) -> LegPrices | None:
        """Widens the option legs' markets, within their bounds, until they hold the net price."""
        legs, first = self._cbook.legs, int(self._cbook.has_stock)

        def widened(pennies: int) -> Markets:
            wider = (_widen(market, pennies * E4_PER_CENT) for market in markets_e4[first:])
            return [*markets_e4[:first], *map(_narrowed, bounds_e4[first:], wider)]

        def is_enough(pennies: int) -> bool:
            return net_range(legs, widened(pennies), options=options).holds(net_cents)

        if not is_enough(_FARTHEST_PENNIES):
            return None
        pennies = bisect_left(range(_FARTHEST_PENNIES), True, key=is_enough)
        return price_legs(legs, widened(pennies), net_cents, options=options)


def _narrowed(market: Bbo, guide: Bbo) -> Bbo:
    """The part of a market that is in the guide, or else its edge that is nearest to it."""
    if guide == EMPTY:
        return market
    return Span(*sorted(map(span_of(market).nearest, span_of(guide)))).bbo()


def _fill_in(market: Bbo, guide: Bbo) -> Bbo:
    bid, offer = market.bid or guide.bid, market.offer or guide.offer
    return market if bid and offer and bid > offer else Bbo(bid, offer)


def _raised(markets_e4: Markets, stock_lowest_e4: int) -> Markets:
    if not stock_lowest_e4:
        return markets_e4
    return [Bbo(stock_lowest_e4, markets_e4[0].offer), *markets_e4[1:]]


def _widen(market: Bbo, by_e4: int) -> Bbo:
    return Bbo(market.bid and market.bid - by_e4, market.offer and market.offer + by_e4)
