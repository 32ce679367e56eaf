"""Complex trades: one fill for the strategy, and a trade for each leg and price.

A stock leg goes to NOS first, and the option legs trade only if NOS executes it. Rule
1080(n)(ii)(J), SR-Phlx-2013-46. A refusal cancels the seller. House: while NOS refuses every sale,
it cancels the order that is trying to trade, and spares the orders that it reached.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from venue.engine.complex_orders.package_prices import Markets, Pricer
from venue.engine.core.costs import BUY, NO_LIMIT, SIGN, reach_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.leg_prices import LegPrices
from venue.engine.core.priority import Share, rule_of
from venue.engine.core.strategy import instrument_of, multiple_of, sale_marking, side_traded
from venue.engine.protections.prices import beyond_bound
from venue.engine.stock_legs.sales import execute_sales, marking_of
from venue.model.codes import Code
from venue.model.events import LegFilled, Liquidity, StockExecution, StrategyTrade, Trade, TradeKind
from venue.model.instruments import is_stock
from venue.model.orders import Order, OrderKind
from venue.model.prices import E4_PER_CENT
from venue.nos.port import Sale

_LEGGING = TradeKind.LEGGING
#: How legging is marked for the complex order, and for the orders in its legs.
_ON_THE_BOOK = Liquidity.REMOVED, Liquidity.ADDED
_IN_AN_AUCTION = Liquidity.NEITHER, Liquidity.NEITHER


class Match(NamedTuple):
    """A planned trade, at its cost to the order for which it was planned."""

    cost: int
    #: None for the leg markets.
    contra: Order | None
    quantity: int


class RefusedTrade(NamedTuple):
    #: The order to cancel.
    order: Order
    code: Code
    text: str


@dataclass(slots=True)
class PackageTrader:
    """Makes one complex order's trades."""

    exchange: Exchange
    cbook: Cbook
    order: Order
    kind: TradeKind
    auction_id: int | None = None
    start_markets_e4: Markets = ()
    #: As `Pricer` has them.
    before: int = NO_LIMIT
    unquoted: bool = False

    def execute(self, matches: Sequence[Match], fewest: int = NO_LIMIT) -> RefusedTrade | None:
        """Makes all of the trades, or none if NOS or an order's bound refuses one of them.

        Those within its own order's bound are made all the same, if they come to `fewest`.
        """
        for position, (cost, contra, _) in enumerate(matches):
            if contra and contra.bound_cents is not None and self._is_beyond(contra, -cost):
                return RefusedTrade(contra, Code.TRADE_RANGE, beyond_bound(contra))
            if self.order.bound_cents is not None and self._is_beyond(self.order, cost):
                within = matches[:position]
                is_enough = sum(match.quantity for match in within) >= fewest
                refused = self.execute(within) if is_enough else None
                return refused or RefusedTrade(
                    self.order, Code.TRADE_RANGE, beyond_bound(self.order)
                )
        if self.cbook.has_stock:
            return self._execute_with_stock(matches)
        for match in matches:
            if match.contra is None:
                self._leg(match)
            else:
                # Priced only now, as legging before it may have moved the markets.
                self._cross(match, self._pricer().prices(self._net_cents(match)))
        return None

    def _is_beyond(self, order: Order, cost: int) -> bool:
        return cost * (multiple_of(order.terms.legs) // self.cbook.multiple) > reach_of(order)

    def _pricer(self) -> Pricer:
        markets = self.start_markets_e4, self.before, self.unquoted
        return Pricer(self.exchange, self.cbook, self.kind, *markets)

    def _net_cents(self, match: Match) -> int:
        return instrument_of(self.order.terms)[1] * match.cost

    def _parties(self, match: Match, position: int) -> tuple[Order, Order]:
        """Who buys a leg, and who sells it."""
        assert match.contra is not None
        buys = instrument_of(self.order.terms)[1] == SIGN[self.cbook.legs[position].side]
        return (self.order, match.contra) if buys else (match.contra, self.order)

    def _execute_with_stock(self, matches: Sequence[Match]) -> RefusedTrade | None:
        exchange, pricer = self.exchange, self._pricer()
        stock = exchange.stock(self.cbook.underlying)
        priced, sales = [], []
        for match in matches:
            marking = marking_of(self._parties(match, 0)[1])
            lowest_e4 = exchange.nos.lowest_price_e4(stock, marking)
            prices = pricer.prices(self._net_cents(match), lowest_e4)
            priced.append((match, prices))
            sales += [(match, Sale(n * match.quantity, price, marking)) for price, n in prices[0]]
        # A guarantee is given up only once nobody else's refusal could change its allocation.
        sales.sort(key=lambda each: self._parties(each[0], 0)[1].kind is OrderKind.INITIATING)
        refusal = (
            execute_sales(exchange, stock.symbol, [sale for _, sale in sales]) if sales else None
        )
        if refusal is not None:
            match, sale = sales[refusal.position]
            buyer, seller = self._parties(match, 0)
            record = self._stock_execution(sale.shares, sale.price_e4, buyer, seller, None)
            exchange.events.append(replace(record, code=refusal.code, text=refusal.text))
            is_spared = seller.kind is OrderKind.ORDER and not exchange.nos.is_executing(stock)
            return RefusedTrade(self.order if is_spared else seller, refusal.code, refusal.text)
        for match, prices in priced:
            self._cross(match, prices)
        return None

    def _stock_execution(
        self, shares: int, price_e4: int, buyer: Order, seller: Order, trade_id: int | None
    ) -> StockExecution:
        stock = self.exchange.stock(self.cbook.underlying)
        sale = stock.symbol, shares, price_e4, buyer, seller, marking_of(seller)
        return StockExecution(*sale, stock.nbbo_e4, stock.restricted, self.auction_id, trade_id)

    def _cross(self, match: Match, prices: LegPrices) -> None:
        """Trades with another complex order."""
        exchange, contra = self.exchange, match.contra
        assert contra is not None
        package_id = exchange.next_trade_id()
        trades = [
            self._trade(leg.symbol, price_e4, size * match.quantity, parties, self.kind, package_id)
            for position, leg in enumerate(self.cbook.legs)
            for parties in [self._parties(match, position)]
            for price_e4, size in prices[position]
        ]
        own = other = Liquidity.NEITHER
        if self.kind is TradeKind.CBOOK:
            own, other = Liquidity.REMOVED, Liquidity.ADDED
            if self.order.priority < contra.priority:
                own, other = other, own
        self._fill(self.order, match.cost, match.quantity, package_id, trades, own)
        self._fill(contra, -match.cost, match.quantity, package_id, trades, other)
        self._publish(match, package_id, trades)

    def _leg(self, match: Match) -> None:
        """Trades with the legs' books."""
        exchange, order, auction_id = self.exchange, self.order, self.auction_id
        cost, _, units = match
        direction, counters = instrument_of(order.terms)[1], exchange.counters
        package_id = counters.trade_id = counters.trade_id + 1
        trades = []
        for symbol, weight in self.cbook.weights:
            book, is_bought = exchange.books[symbol], weight * direction > 0
            far, left = book.offers if is_bought else book.bids, abs(weight) * units
            shares: list[Share] = []
            for limit in reversed(far.limits):
                if not (left := far.levels[limit].shares(left, shares)):
                    break
            assert not left, "legging is planned only as deep as the books go"
            for maker, quantity in shares:
                price_e4 = abs(exchange.resting[maker].limit) * E4_PER_CENT
                parties = (order, maker) if is_bought else (maker, order)
                trades.append(
                    self._trade(symbol, price_e4, quantity, parties, _LEGGING, package_id)
                )
        taken, made = _ON_THE_BOOK if auction_id is None else _IN_AN_AUCTION
        self._fill(order, cost, units, package_id, trades, taken)
        for trade in trades:
            maker = trade.seller if trade.buyer is order else trade.buyer
            price_cents = trade.price_e4 // E4_PER_CENT
            fill = trade.trade_id, trade.quantity, price_cents, made, auction_id
            exchange.fill(maker, *fill, rule=rule_of(maker, trade.quantity))
            if trade.symbol in exchange.stops:
                exchange.note_print(trade.symbol, price_cents)
        exchange.events += trades
        exchange.events.append(StrategyTrade(self.cbook.name, package_id, direction * cost, units))

    def _trade(
        self,
        symbol: str,
        price_e4: int,
        quantity: int,
        parties: tuple[Order, Order],
        kind: TradeKind,
        package_id: int,
    ) -> Trade:
        trade_id, auction_id = self.exchange.next_trade_id(), self.auction_id
        return Trade(trade_id, symbol, price_e4, quantity, *parties, kind, auction_id, package_id)

    def _fill(
        self,
        order: Order,
        cost: int,
        quantity: int,
        package_id: int,
        trades: Sequence[Trade],
        liquidity: Liquidity,
    ) -> None:
        exchange, terms, auction_id = self.exchange, order.terms, self.auction_id
        if self.cbook.has_stock:
            # Orders at different multiples meet in a unit that divides both.
            units = multiple_of(terms.legs) // self.cbook.multiple
            quantity, cost = quantity // units, cost * units
        rule = rule_of(order, 0) if liquidity is Liquidity.ADDED else None
        exchange.fill(
            order, package_id, quantity, SIGN[terms.side] * cost, liquidity, auction_id, None, rule
        )
        has_stock = self.cbook.has_stock
        for leg in terms.legs:
            symbol, side = leg.symbol, side_traded(terms, leg)
            sells_stock = has_stock and is_stock(symbol) and side is not BUY
            marking = sale_marking(terms, leg) if sells_stock else None
            for trade in trades:
                if trade.symbol == symbol:
                    fill = trade.trade_id, symbol, side, trade.quantity, trade.price_e4, marking
                    exchange.events.append(
                        LegFilled(*exchange.figures(order), *fill, liquidity, auction_id)
                    )

    def _publish(self, match: Match, package_id: int, trades: Sequence[Trade]) -> None:
        events = self.exchange.events
        for trade in trades:
            events.append(trade)
            if is_stock(trade.symbol):
                sale = trade.quantity, trade.price_e4, trade.buyer, trade.seller
                events.append(self._stock_execution(*sale, trade.trade_id))
        net_cents = self._net_cents(match)
        events.append(StrategyTrade(self.cbook.name, package_id, net_cents, match.quantity))
