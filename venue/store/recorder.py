"""Turns commands and their events into the writes of the next batch.

Values are copied as events arrive, so nothing that the engine does later can reach the batch.
"""

import json
import time
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any

from venue.model import events as ev
from venue.model.commands import Replace
from venue.model.dates import new_york_date
from venue.model.instruments import underlying_of
from venue.model.orders import NewOrder, Order, OrderKind, Side, Status
from venue.model.prices import format_cents, format_e4
from venue.model.state import TradingDay
from venue.store import batch
from venue.store.bulk import Row, Write
from venue.store.values import dollars, stock_dollars, timestamp

_QUOTE = OrderKind.QUOTE
_NO_DETAIL = (None,) * 7


class Recorder:
    def __init__(self, partition: int, journal_id: int) -> None:
        self.partition = partition
        self.journal_id = journal_id
        #: Only ever appended to, so that cutting it back undoes a command.
        self.writes: list[tuple[Write, Row]] = []
        self._add = self.writes.append
        self._trade_date: date | None = None
        self._date = ""
        self._time = timestamp(0)
        #: The quote sides that have traded, and so have a row to close when they leave the book.
        self._stored_quotes: dict[tuple[str, str, Side], Row] = {}
        self._handlers: dict[type, Callable[[Any], None]] = {
            ev.Accepted: self._accepted,
            ev.Replaced: self._replaced,
            ev.Cancelled: self._cancelled,
            ev.Filled: self._filled,
            ev.LegFilled: self._leg_filled,
            ev.FillBusted: self._fill_busted,
            ev.Rejected: self._rejected,
            ev.ChangeRejected: self._change_rejected,
            ev.Refused: self._refused,
            ev.QuoteAccepted: self._quote_accepted,
            ev.QuoteRejected: self._quote_rejected,
            ev.QuoteRemoved: self._quote_removed,
            ev.Trade: self._trade,
            ev.StrategyTrade: lambda _: None,
            ev.TradesBusted: self._trades_busted,
            ev.StockExecution: self._stock_execution,
            ev.AuctionStarted: self._auction_started,
            ev.AuctionImproved: self._auction_improved,
            ev.AuctionArrival: self._auction_arrival,
            ev.AuctionEnded: self._auction_ended,
            ev.DayChanged: self._day_changed,
            ev.HaltChanged: self._halt_changed,
            ev.AwayChanged: self._away_changed,
            ev.StockChanged: self._stock_changed,
        }

    def record(
        self,
        now_ns: int,
        source: str,
        kind: str,
        message: bytes | None,
        command: str | None,
        events: Iterable[ev.Event],
    ) -> None:
        """Journals one message or command, with all that it caused."""
        self.journal_id += 1
        self._time = timestamp(now_ns)
        self._add((batch.JOURNAL, (self.journal_id, self._time, source, kind, message, command)))
        handlers = self._handlers
        for event in events:
            handlers[type(event)](event)

    def resume(self, day: TradingDay) -> None:
        """Goes on from a recovered state, which has no quotes."""
        self._trade_date = day.trade_date
        self._date = str(day.trade_date or new_york_date(time.time_ns()))
        self._stored_quotes.clear()
        self._add((batch.DROP_QUOTES, (self.partition,)))

    def cut_back(self, length: int) -> None:
        self.journal_id -= sum(write is batch.JOURNAL for write, _ in self.writes[length:])
        del self.writes[length:]

    def take(self) -> list[tuple[Write, Row]]:
        writes = self.writes[:]
        self.writes.clear()
        return writes

    # fmt: off

    def _accepted(self, event: ev.Accepted) -> None:
        terms = event.order.terms
        self._new_order(event.order)
        self._add_legs(batch.LEG, event.order)
        self._execution(event, "accepted", terms.clordid,
                        terms.quantity, dollars(terms.price_cents), *_NO_DETAIL)

    def _new_order(self, order: Order) -> None:
        terms = order.terms
        self._add((batch.ORDER, (
            order.order_id, self._date, self._time, terms.session, terms.member, order.kind,
            underlying_of(terms.symbol), terms.symbol, bool(terms.legs), terms.side, terms.clordid,
            *_terms(terms), *_progress(order),
        )))

    def _add_legs(self, write: Write, order: Order) -> None:
        for number, leg in enumerate(order.terms.legs, 1):
            self._add((write, (order.order_id, number, *leg)))

    def _execution(self, event: ev.Execution, kind: str, clordid: str, *detail: object) -> None:
        self._add((batch.EXECUTION, (
            event.order.order_id, event.exec_id, self.journal_id, self._time, kind, clordid,
            event.status, event.leaves, event.filled, *detail,
        )))

    def _progressed(self, order: Order) -> None:
        self._add((batch.ORDER_PROGRESS, (order.order_id, *_progress(order))))

    def _replaced(self, event: ev.Replaced) -> None:
        order, terms = event.order, event.order.terms
        self._add((batch.ORDER_TERMS, (order.order_id, *_terms(terms))))
        self._add_legs(batch.LEG_TERMS, order)
        self._progressed(order)
        self._execution(event, "replaced", terms.clordid,
                        terms.quantity, dollars(terms.price_cents), *_NO_DETAIL)

    def _cancelled(self, event: ev.Cancelled) -> None:
        self._progressed(event.order)
        self._execution(event, "cancelled", event.clordid or event.order.terms.clordid,
                        *_NO_DETAIL, event.code, event.text)

    def _filled(self, event: ev.Filled) -> None:
        order = event.order
        if order.kind is _QUOTE:
            self._quote_traded(order)
        self._progressed(order)
        self._execution(event, "fill", order.terms.clordid,
                        event.quantity, format_cents(event.price_cents), event.trade_id,
                        event.auction_id, event.liquidity, None, None, None, None)

    def _leg_filled(self, event: ev.LegFilled) -> None:
        self._execution(event, "leg_fill", event.order.terms.clordid,
                        event.quantity, format_e4(event.price_e4), event.trade_id,
                        event.auction_id, event.liquidity, event.symbol, event.side, None, None)

    def _fill_busted(self, event: ev.FillBusted) -> None:
        order, fill = event.order, event.fill
        key = (order.terms.member, order.terms.symbol, order.terms.side)
        if key in self._stored_quotes and self._stored_quotes[key][0] == order.order_id:
            self._quote_traded(order)
        self._progressed(order)
        self._execution(event, "leg_bust" if fill.leg_symbol else "bust", order.terms.clordid,
                        fill.quantity, format_e4(fill.price_e4), fill.trade_id, fill.auction_id,
                        None, fill.leg_symbol, fill.leg_side, None, event.text)

    def _quote_traded(self, order: Order) -> None:
        key = (order.terms.member, order.terms.symbol, order.terms.side)
        stored = self._stored_quotes.get(key)
        if stored is None or stored[0] != order.order_id:
            self._close_quote(key)
            self._new_order(order)
        status = Status.CANCELLED if order.leaves else order.status
        self._stored_quotes[key] = (
            order.order_id, None, order.priority, status, 0,
            order.filled, format_cents(order.notional_cents),
        )

    def _close_quote(self, key: tuple[str, str, Side]) -> None:
        closed = self._stored_quotes.pop(key, None)
        if closed is not None:
            self._add((batch.ORDER_PROGRESS, closed))

    def _quote_accepted(self, event: ev.QuoteAccepted) -> None:
        if self._stored_quotes:
            for side in (Side.BUY, Side.SELL):
                self._close_quote((event.quote.member, event.quote.symbol, side))

    def _quote_removed(self, event: ev.QuoteRemoved) -> None:
        terms = event.order.terms
        self._close_quote((terms.member, terms.symbol, terms.side))

    def _reject(
        self, session: str, member: str | None, kind: str, clordid: str | None, symbol: str | None,
        code: str, text: str, terms: NewOrder | None = None, order_id: int | None = None,
    ) -> None:
        self._add((batch.REJECT, (
            self.journal_id, self._date, self._time, session, member, kind, clordid,
            symbol and underlying_of(symbol), symbol, terms and terms.quantity,
            terms and dollars(terms.price_cents), order_id, terms and terms.auction_id, code, text,
        )))

    def _rejected(self, event: ev.Rejected) -> None:
        terms = event.terms
        self._reject(terms.session, terms.member, "order", terms.clordid, terms.symbol,
                     event.code, event.text, terms)

    def _change_rejected(self, event: ev.ChangeRejected) -> None:
        request = event.request
        if isinstance(request, Replace):
            terms = request.terms
            self._reject(terms.session, terms.member, "replace", terms.clordid, terms.symbol,
                         event.code, event.text, terms, event.order_id)
        else:
            self._reject(request.session, request.member, "cancel", request.clordid, None,
                         event.code, event.text, None, event.order_id)

    def _quote_rejected(self, event: ev.QuoteRejected) -> None:
        quote = event.quote
        self._reject(quote.session, quote.member, "quote", quote.quote_id, quote.symbol,
                     event.code, event.text)

    def _refused(self, event: ev.Refused) -> None:
        refusal = event.refusal
        self._reject(refusal.session, refusal.member, "message", refusal.clordid, refusal.symbol,
                     refusal.code, refusal.text)

    def _trade(self, event: ev.Trade) -> None:
        buy, sell = event.buyer.terms, event.seller.terms
        self._add((batch.TRADE, (
            event.trade_id, self._date, self._time, underlying_of(event.symbol), event.symbol,
            format_e4(event.price_e4), event.quantity, event.kind, event.auction_id,
            event.package_id,
            event.buyer.order_id, buy.member, buy.clordid, buy.capacity, buy.account,
            event.seller.order_id, sell.member, sell.clordid, sell.capacity, sell.account,
        )))

    def _trades_busted(self, event: ev.TradesBusted) -> None:
        for trade_id in event.trade_ids:
            self._add((batch.BUST, (
                trade_id, self._time, self.journal_id, event.operator, event.reason,
            )))

    def _stock_execution(self, event: ev.StockExecution) -> None:
        self._add((batch.STOCK_EXECUTION, (
            self._date, self._time, event.symbol, event.shares, format_e4(event.price_e4),
            event.buyer.order_id, event.buyer.terms.member,
            event.seller.order_id, event.seller.terms.member, event.marking,
            *map(stock_dollars, event.nbbo_e4), event.restricted, event.auction_id,
            event.trade_id, event.code, event.text,
        )))

    def _auction_started(self, event: ev.AuctionStarted) -> None:
        terms = event.order.terms
        self._progressed(event.order)
        self._add((batch.AUCTION, (
            event.auction_id, self._date, self._time, event.kind, underlying_of(terms.symbol),
            terms.symbol, terms.side, terms.quantity, terms.member, event.order.order_id,
            event.initiating and event.initiating.order_id,
            dollars(event.price_cents), dollars(event.nwt_cents), event.nwt_at_market,
            *map(dollars, event.pbbo_cents), *map(dollars, event.nbbo_cents),
            json.dumps(event.leg_markets_e4), timestamp(event.ends_ns),
            None, None, None, None, None,
        )))

    def _auction_improved(self, event: ev.AuctionImproved) -> None:
        terms = event.order.terms
        self._add((batch.AUCTION_EVENT, (
            event.auction_id, self.journal_id, event.order.order_id, "improved", self._time,
            terms.member, terms.side, format_cents(event.stop_cents), terms.quantity, False,
            dollars(event.nwt_cents), event.nwt_at_market,
        )))

    def _auction_arrival(self, event: ev.AuctionArrival) -> None:
        order = event.order
        if order.kind is not _QUOTE:
            self._progressed(order)
        self._add((batch.AUCTION_EVENT, (
            event.auction_id, self.journal_id, order.order_id, event.arrival, self._time,
            order.terms.member, event.side, dollars(event.price_cents), event.quantity,
            event.marketable, None, False,
        )))

    def _auction_ended(self, event: ev.AuctionEnded) -> None:
        by = event.ended_by
        self._add((batch.AUCTION_END, (
            event.auction_id, self._time, event.reason,
            by and by.terms.member, by and by.order_id, event.cancel_code,
        )))
        for number, step in enumerate(event.steps, 1):
            self._add((batch.ALLOCATION, (
                event.auction_id, number, format_cents(step.price_cents), *step[1:],
            )))

    def _stock_changed(self, event: ev.StockChanged) -> None:
        stock = event.stock
        self._add((batch.STOCK, (
            stock.symbol,
            *map(stock_dollars, (*stock.nbbo_e4, stock.last_e4, stock.previous_close_e4)),
            stock.triggered_on, stock.restricted, stock.nos_refusing,
        )))

    # fmt: on

    def _day_changed(self, event: ev.DayChanged) -> None:
        trade_date = event.day.trade_date
        if trade_date != self._trade_date:
            self._trade_date, self._date = trade_date, str(trade_date)
            self._add((batch.DAY_BEGAN, (self.partition, self._time)))
        self._add((batch.DAY, (self.partition, *event.day)))

    def _halt_changed(self, event: ev.HaltChanged) -> None:
        self._add((batch.HALT, (event.symbol, event.halted)))

    def _away_changed(self, event: ev.AwayChanged) -> None:
        self._add((batch.AWAY_MARKET, (event.symbol, *map(dollars, event.bbo_cents))))


def _terms(terms: NewOrder) -> Row:
    return (
        terms.clordid,
        terms.quantity,
        dollars(terms.price_cents),
        terms.capacity,
        terms.time_in_force,
        terms.iso,
        terms.all_or_none,
        terms.do_not_auction,
        terms.account,
        terms.open_close,
        terms.clearing_firm,
        terms.reversal_marking,
        terms.pair_id,
    )


def _progress(order: Order) -> Row:
    return (
        order.auction_id,
        order.priority,
        order.status,
        order.leaves,
        order.filled,
        format_cents(order.notional_cents),
    )
