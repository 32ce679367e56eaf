"""Which markets a complex trade's legs are priced in. SR-Phlx-2013-46.

Legs are priced in the venue's markets. House: where a side is empty, the market at the start of the
auction or the away market guides the price without limiting it, and a restricted short sale gets a
lawful price whenever those markets hold one. At the end of a Complex PIXL the markets may have
moved past the trade's price: option legs then print outside theirs, by as little as will do.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from venue.engine.core.costs import Span
from venue.engine.core.exchange import EMPTY, Cbook, Exchange
from venue.engine.core.leg_prices import LegPrices, net_range, price_legs
from venue.model.instruments import is_stock
from venue.model.prices import E4_PER_CENT, Bbo

Markets = Sequence[Bbo]


def tradable(cbook: Cbook, markets_e4: Markets, direction: int, improve: bool = False) -> Span:
    """The costs at which two complex orders can trade with every leg in its market."""
    if cbook.has_stock and markets_e4[0] == EMPTY:
        return Span(1, 0)
    return net_range(cbook.legs, markets_e4, improve).facing(direction)


class Pricer:
    """Prices legs in the markets of this moment. `start_e4` is given only for a Complex PIXL."""

    def __init__(
        self, exchange: Exchange, cbook: Cbook, improve: bool, start_e4: Markets = ()
    ) -> None:
        self._cbook = cbook
        self._improve = improve
        self._guaranteed = bool(start_e4)
        self._markets = exchange.leg_markets_e4(cbook)
        self._guided = self._markets
        for guides in filter(None, (start_e4, exchange.leg_markets_e4(cbook, national=True))):
            self._guided = [*map(_fill_in, self._guided, guides)]

    def in_stock_market(self, net_cents: int) -> bool:
        """Whether the stock can stay in its NBBO at this price, wherever the options must go."""
        markets = [self._markets[0], *[EMPTY] * (len(self._markets) - 1)]
        return net_range(self._cbook.legs, markets).holds(net_cents)

    def prices(self, net_cents: int, stock_lowest_e4: int | None = None) -> LegPrices:
        prices = next(filter(None, self._attempts(net_cents, stock_lowest_e4)), None)
        assert prices is not None, "a trade is planned only at a price that its legs can make"
        return prices

    def _attempts(self, net_cents: int, lowest_e4: int | None) -> Iterator[LegPrices | None]:
        legs = self._cbook.legs
        usual = [price_legs(legs, self._guided, net_cents, self._improve)]
        if usual[0] is None:
            usual.append(price_legs(legs, self._markets, net_cents, self._improve))
        if lowest_e4 is not None:
            yield from (prices for prices in usual if prices and prices[0][0][0] >= lowest_e4)
            for markets in (self._guided, self._markets):
                yield price_legs(legs, _raised(markets, lowest_e4), net_cents, self._improve)
        yield from usual
        if self._guaranteed:
            markets = self._guided
            if self._cbook.has_stock:
                markets = [self._markets[0], *markets[1:]]
            if lowest_e4 is not None:
                yield self._stretched(_raised(markets, lowest_e4), net_cents)
            yield self._stretched(markets, net_cents)
            # Only the stock is left to give way. NOS decides whether it can execute there.
            yield self._stretched([EMPTY, *markets[1:]], net_cents)

    def _stretched(self, markets_e4: Markets, net_cents: int) -> LegPrices | None:
        legs = self._cbook.legs

        def widened(pennies: int) -> Markets:
            return [
                market if is_stock(leg.symbol) else _widen(market, pennies * E4_PER_CENT)
                for leg, market in zip(legs, markets_e4, strict=True)
            ]

        distance = abs(net_range(legs, markets_e4).nearest(net_cents) - net_cents)
        pennies = bisect_left(
            range(distance), True, key=lambda each: net_range(legs, widened(each)).holds(net_cents)
        )
        return price_legs(legs, widened(pennies), net_cents)


def _fill_in(market: Bbo, guide: Bbo) -> Bbo:
    bid, offer = market.bid or guide.bid, market.offer or guide.offer
    return market if bid and offer and bid > offer else Bbo(bid, offer)


def _raised(markets_e4: Markets, stock_lowest_e4: int) -> Markets:
    return [Bbo(stock_lowest_e4, markets_e4[0].offer), *markets_e4[1:]]


def _widen(market: Bbo, by_e4: int) -> Bbo:
    return Bbo(market.bid and market.bid - by_e4, market.offer and market.offer + by_e4)
