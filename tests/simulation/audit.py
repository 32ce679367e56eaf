"""The market's invariants, checked event by event against the shadow."""

from collections import Counter, defaultdict
from datetime import date
from fractions import Fraction
from math import inf

from tests.simulation import at_rest
from tests.simulation.at_rest import require
from tests.simulation.shadow import Shadow, Story, bought, is_stock, pays, sign, strategy_of
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import Capacity, Marking, NewOrder, OrderKind, Side, Status

_ANSWERS = {
    NewOrder: (ev.Accepted, ev.Rejected),
    commands.NewPixl: (ev.Accepted, ev.Rejected),
    commands.Cancel: (ev.Cancelled, ev.ChangeRejected),
    commands.Replace: (ev.Replaced, ev.ChangeRejected),
    commands.Quote: (ev.QuoteAccepted, ev.QuoteRejected),
}
_REJECTS = ev.Rejected, ev.ChangeRejected, ev.QuoteRejected


def key_of(order):
    terms = order.terms
    return (terms.member, terms.symbol, terms.side) if order.kind == "quote" else order.order_id


class Audit:
    def __init__(self, market):
        self.shadow = Shadow(market)
        self.rest = at_rest.AtRest(self.shadow)
        self.last_exec_id = 0
        self.matching = {}
        self.closes_e4 = {name: each.previous_close_e4 for name, each in market.classes.items()}
        self.lasts_e4 = {}
        self.triggered_on = {}
        self.seen = Counter()

    def check(self, command, events, engine):
        if answers := _ANSWERS.get(type(command)):
            require(events and isinstance(events[0], answers), "story", "no answer came first")
            if isinstance(events[0], _REJECTS):
                require(all(isinstance(e, _REJECTS) for e in events), "story", "a reject acted")
        if isinstance(command, commands.StockUpdate) and self.shadow.day.is_open:
            self.note_prints(command)
        self.positions, self.packages = Counter(), defaultdict(list)
        self.crossed, self.executed, self.whole_only = {}, set(), {}
        for event in events:
            name = type(event).__name__
            self.seen[name, getattr(event, "kind", None) or getattr(event, "code", None)] += 1
            if isinstance(event, ev.Execution | ev.Rejected):
                require(event.exec_id > self.last_exec_id, "story", "an ExecID came twice")
                self.last_exec_id = event.exec_id
            if handler := getattr(self, f"on_{name}", None):
                handler(event)
        require(not any(self.positions.values()), "balance", "unmatched: {}", self.positions)
        require(not self.executed, "short_sale", "stock traded without NOS")
        for last in self.whole_only.values():
            require(not last.leaves, "whole", "filled only in part: {}", last)
        for filled, *legs in self.packages.values():
            self.check_package(filled, legs)
        self.rest.check(engine)

    def note_prints(self, update):
        for price_e4 in update.trades_e4:
            self.lasts_e4[update.symbol] = price_e4
            if Fraction(price_e4, self.closes_e4[update.symbol]) <= Fraction(9, 10):
                self.triggered_on[update.symbol] = self.shadow.day.trade_date

    def story(self, event):
        story = self.shadow.live.get(key_of(event.order))
        require(story, "story", "a report for an order that is not live: {}", event)
        self.shadow.touch(story.terms)
        return story

    def agree(self, event, story, done=Status.FILLED):
        status = Status.PARTIALLY_FILLED if story.filled else Status.NEW
        expected = (
            status if story.leaves else done,
            story.leaves,
            story.filled,
            story.notional_cents,
        )
        reported = event.status, event.leaves, event.filled, event.notional_cents
        require(reported == expected, "story", "expected {} in {}", expected, event)
        if not story.leaves:
            self.shadow.remove(key_of(event.order))

    def on_Accepted(self, event):
        order = event.order
        require(order.order_id not in self.shadow.live, "story", "an order ID came twice")
        story = Story(order.terms, order.kind, order.auction_id)
        self.shadow.add(order.order_id, story)
        self.agree(event, story)

    def on_Replaced(self, event):
        story, terms = self.story(event), event.order.terms
        require(story.terms.clordid == event.orig_clordid, "story", "the wrong order was replaced")
        story.leaves += terms.quantity - story.terms.quantity
        story.terms, story.auction_id = terms, event.order.auction_id
        self.agree(event, story)

    def on_Cancelled(self, event):
        story = self.story(event)
        if story.kind is OrderKind.PIXL:
            by_nos = event.code in ("RULE_201", "NOS_REFUSED")
            require(by_nos and not story.filled, "guarantee", "a PIXL was cancelled: {}", event)
        story.leaves = 0
        self.agree(event, story, Status.CANCELLED)

    def on_FillBusted(self, event):
        story = self.shadow.live.get(event.order.order_id)
        if story:
            story.filled -= event.fill.quantity
            story.notional_cents -= event.fill.quantity * event.fill.price_e4 // 100
            self.agree(event, story)
        elif event.leaves:
            story = self.story(event)
            story.filled, story.notional_cents = event.filled, event.notional_cents

    def on_Filled(self, event):
        story = self.story(event)
        terms, cost = story.terms, sign(story.terms.side) * event.price_cents
        require(0 < event.quantity <= story.leaves, "limit", "overfilled: {}", event)
        require(cost <= self.limit_of(story), "limit", "beyond its limit: {}", event)
        if story.kind is OrderKind.PIXL and event.auction_id is not None:
            stop = sign(terms.side) * self.shadow.stops[event.auction_id]
            require(cost <= stop, "guarantee", "worse than the stop: {}", event)
        elif story.kind is not OrderKind.INITIATING:
            trading = self.shadow.is_trading(self.shadow.instrument(terms))
            require(trading, "story", "traded while halted or closed: {}", event)
        if terms.legs:
            self.packages[event.trade_id, event.order.order_id].append(event)
            self.package = event.trade_id
            self.check_ace(story, event, cost)
            self.crossed[event.trade_id] = self.shadow.net_market(bought(terms), False, 1), cost
        else:
            self.note_position(event.trade_id, terms.symbol, terms.side, event, 100 * abs(cost))
        story.leaves -= event.quantity
        story.filled += event.quantity
        story.notional_cents += event.quantity * event.price_cents
        is_guaranteed = story.kind in (OrderKind.PIXL, OrderKind.INITIATING)
        if (terms.all_or_none or terms.time_in_force == "fok") and not is_guaranteed:
            self.whole_only[event.order.order_id] = event
        self.agree(event, story)

    def limit_of(self, story):
        """An initiator goes beyond its stop as far as its NWT."""
        if story.kind is not OrderKind.INITIATING or story.auction_id is None:
            return pays(story.terms)
        latest = self.matching[story.auction_id]
        if latest.nwt_cents is not None:
            return sign(story.terms.side) * latest.nwt_cents
        return inf if latest.nwt_at_market else pays(story.terms)

    def on_LegFilled(self, event):
        self.packages[self.package, event.order.order_id].append(event)
        self.note_position(event.trade_id, event.symbol, event.side, event, event.price_e4)

    def note_position(self, trade_id, symbol, side, event, price_e4):
        self.positions[trade_id, symbol, price_e4, side, event.order.order_id] += event.quantity

    def check_ace(self, story, event, cost):
        auction = self.shadow.auctions.get(event.auction_id)
        if story.kind in ("pixl", "initiating") or (auction and auction.initiating):
            return
        strategy = strategy_of(story.terms)
        low, high = self.rest.band_in_use(strategy)
        highest = high if bought(story.terms) == strategy else -low
        require(cost <= highest, "ace", "the band ends at {}: {}", highest, event)

    def check_package(self, filled, legs):
        terms, sizes, net = filled.order.terms, Counter(), 0
        for leg in legs:
            sizes[leg.symbol] += sign(leg.side) * leg.quantity
            per_cent = 10_000 if is_stock(leg.symbol) else 100
            net += Fraction(sign(leg.side) * leg.quantity * leg.price_e4, per_cent)
            in_pennies = is_stock(leg.symbol) or leg.price_e4 % 100 == 0
            require(leg.price_e4 > 0 and in_pennies, "leg_prices", "no such price: {}", leg)
        in_ratio = {symbol: ratio * filled.quantity for symbol, ratio in bought(terms)}
        require(sizes == in_ratio, "leg_prices", "legs out of ratio: {}", filled)
        paid = sign(terms.side) * filled.price_cents * filled.quantity
        require(net == paid, "leg_prices", "legs add up to {}: {}", net, filled)

    def on_Trade(self, trade):
        for side, order in ((Side.BUY, trade.buyer), (Side.SELL, trade.seller)):
            key = trade.trade_id, trade.symbol, trade.price_e4, side, order.order_id
            self.positions[key] -= trade.quantity
        price = Fraction(trade.price_e4, 100)
        if is_stock(trade.symbol):
            self.check_stock_trade(trade)
        if trade.package_id is None and trade.kind != "pixl":
            self.check_trade_through(trade, price)
        elif trade.package_id is not None and trade.kind != "legging":
            bid, offer = self.shadow.leg_market(trade.symbol)
            (low, high), cost = self.crossed[trade.package_id]
            excused = (
                trade.kind == "pixl" and not is_stock(trade.symbol) and not low <= cost <= high
            )
            require(excused or bid <= price <= offer, "leg_prices", "outside its market: {}", trade)

    def check_trade_through(self, trade, price):
        bid, offer = self.shadow.away_market(trade.symbol)
        is_iso = trade.buyer.terms.iso or trade.seller.terms.iso
        require(
            is_iso or bid <= price <= offer, "trade_through", "away {}-{}: {}", bid, offer, trade
        )
        for story in self.shadow.resting(trade.symbol):
            better = pays(story.terms) > sign(story.terms.side) * price
            is_party = story.terms in (trade.buyer.terms, trade.seller.terms)
            passed = better and not is_party and not story.terms.all_or_none
            require(not passed, "trade_through", "{} was passed by {}", story.terms, trade)

    def check_stock_trade(self, trade):
        self.executed.add(trade.trade_id)
        terms, day = trade.seller.terms, self.shadow.day
        leg = next(leg for leg in terms.legs if is_stock(leg.symbol))
        marking = leg.marking if leg.side is Side.SELL else terms.reversal_marking
        restricted = self.triggered_on.get(trade.symbol, date.min) >= day.previous_date
        if restricted and marking is Marking.SHORT:
            self.seen["LawfulShortSale", None] += 1
            bid_e4 = self.shadow.stock_nbbo_e4[trade.symbol].bid
            require(bid_e4 and trade.price_e4 > bid_e4, "short_sale", "bid {}: {}", bid_e4, trade)

    def on_StockExecution(self, event):
        self.executed.discard(event.trade_id)
        if event.code:
            self.rest.band_in_use(strategy_of(event.seller.terms))

    def on_QuoteAccepted(self, event):
        self.rest.check()
        q = event.quote
        sides = (Side.BUY, q.bid_size, q.bid_cents), (Side.SELL, q.offer_size, q.offer_cents)
        for side, size, price_cents in sides:
            self.shadow.remove((q.member, q.symbol, side))
            if size:
                terms = NewOrder(q.session, q.member, q.quote_id, q.symbol, side, size, price_cents)
                terms.capacity = Capacity.MARKET_MAKER
                self.shadow.add((q.member, q.symbol, side), Story(terms, OrderKind.QUOTE))

    def on_QuoteRemoved(self, event):
        self.story(event)
        self.shadow.remove(key_of(event.order))

    def on_AuctionStarted(self, event):
        instrument = self.shadow.instrument(event.order.terms)
        running = (self.shadow.instrument(a.order.terms) for a in self.shadow.auctions.values())
        require(instrument not in running, "story", "two auctions in one instrument")
        self.shadow.auctions[event.auction_id] = self.matching[event.auction_id] = event
        self.shadow.stops[event.auction_id] = event.price_cents

    def on_AuctionImproved(self, event):
        self.shadow.stops[event.auction_id] = event.stop_cents
        self.matching[event.auction_id] = event

    def on_AuctionEnded(self, event):
        started = self.shadow.auctions.pop(event.auction_id)
        del self.shadow.stops[event.auction_id], self.matching[event.auction_id]
        self.seen[started.kind, event.reason] += 1
        self.shadow.touch(started.order.terms)
        if started.initiating:
            require(started.order.order_id not in self.shadow.live, "guarantee", "left unfilled")
            allocated = sum(step.quantity for step in event.steps)
            due = 0 if event.cancel_code else started.order.terms.quantity
            require(allocated == due, "guarantee", "the steps add up to {}: {}", allocated, event)

    def on_DayChanged(self, event):
        if self.shadow.day and event.day.trade_date != self.shadow.day.trade_date:
            self.closes_e4 |= self.lasts_e4
            self.lasts_e4 = {}
        self.shadow.day = event.day
        self.shadow.touched.update(self.shadow.by_instrument)

    def on_HaltChanged(self, event):
        self.shadow.halted ^= {event.symbol}
        self.shadow.touched.update(self.shadow.by_instrument)

    def on_AwayChanged(self, event):
        self.shadow.away[event.symbol] = event.bbo_cents
        self.shadow.touched.add(event.symbol)

    def on_StockChanged(self, event):
        self.shadow.stock_nbbo_e4[event.stock.symbol] = event.stock.nbbo_e4
        self.shadow.nos_refusing[event.stock.symbol] = event.stock.nos_refusing
        self.shadow.touched.add(event.stock.symbol)
