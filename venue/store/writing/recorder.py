"""Turns commands and their events into the writes of the next batch.

Values are copied as events arrive, so nothing that the engine does later can reach the batch.
"""

import json
import time
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, NamedTuple

from venue.model import events as ev
from venue.model.away import AwayQuote
from venue.model.commands import Replace
from venue.model.dates import new_york_date
from venue.model.instruments import underlying_of
from venue.model.orders import NewOrder, Order, OrderKind, Side, Status
from venue.model.prices import format_cents, format_e4
from venue.model.state import Journey, TradingDay
from venue.store.formats import as_json
from venue.store.formats.values import dollars, stock_dollars, timestamp_text
from venue.store.writing import batch
from venue.store.writing.bulk import Row, Write
from venue.store.writing.clearing_rows import (
    NO_CLEARING,
    clearing_row,
    corrected_columns,
    side_columns,
)
from venue.store.writing.order_rows import detail_of_terms, progress_row, terms_row

_QUOTE = OrderKind.QUOTE
_AwayQuotes = tuple[AwayQuote, ...]
_entry_row, _progress_row = batch.ENTRY.row, batch.PROGRESS.row
_head_row, _detail_row = batch.HEAD.row, batch.DETAIL.row
_print_row, _buyer_row, _seller_row = batch.PRINT.row, batch.BUYER.row, batch.SELLER.row
_journal_row = batch.JOURNAL.row


class _StoredQuote(NamedTuple):
    order_id: int
    #: Its progress as it will be once it leaves the book.
    closed: Row


class Recorder:
    def __init__(self, partition: int, journal_id: int) -> None:
        self.partition = partition
        self.journal_id = journal_id
        #: Only ever appended to, so that cutting it back undoes a command.
        self.writes: list[tuple[Write, Row]] = []
        self._add = self.writes.append
        self._trade_date: date | None = None
        self._date = ""
        self._time = timestamp_text(0)
        self._exec_id = 0
        #: The order whose progress this command last wrote. It is final by then.
        self._up_to_date: Order | None = None
        #: The quote sides that have traded, and so have a row to close when they leave the book.
        self._stored_quotes: dict[tuple[str, str, Side], _StoredQuote] = {}
        self._handlers: dict[type, Callable[[Any], None]] = {
            ev.Accepted: self._accepted,
            ev.Replaced: self._replaced,
            ev.Cancelled: self._cancelled,
            ev.Filled: self._filled,
            ev.LegFilled: self._leg_filled,
            ev.FillBusted: self._fill_busted,
            ev.FillCorrected: self._fill_corrected,
            ev.TradeCorrected: self._trade_corrected,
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
            ev.StockChanged: self.stock_changed,
            ev.Elected: self._elected,
            ev.ChangePending: self._change_pending,
            ev.MemberChanged: self._member_changed,
            ev.QuotesPulled: lambda _: None,
            ev.Opened: self._opened,
            ev.PhaseChanged: self._phase_changed,
            ev.OrderBounded: lambda event: self._progressed(event.order),
            ev.OrderExposed: self._order_exposed,
            ev.OrderRouted: self._order_routed,
            ev.RouteReturned: self._route_returned,
            ev.AwayTrade: self._away_trade,
            ev.JourneyChanged: self._journey_changed,
            ev.AwayConditionsChanged: self._away_conditions_changed,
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
        self._time, self._up_to_date = timestamp_text(now_ns), None
        row = _journal_row(
            journal_id=self.journal_id,
            time=self._time,
            source=source,
            kind=kind,
            message=message,
            command=command,
        )
        self._add((batch.JOURNAL, row))
        handlers = self._handlers
        for event in events:
            handlers[type(event)](event)

    def resume(self, day: TradingDay, exec_id: int = 0) -> None:
        """Goes on from a recovered state, which has no quotes."""
        self._trade_date = day.trade_date
        self._date = str(day.trade_date or new_york_date(time.time_ns()))
        self._exec_id = exec_id
        self._stored_quotes.clear()
        self.write(batch.DROP_QUOTES, partition=self.partition)

    def write(self, write: Write, /, **values: object) -> None:
        """Adds a row to the batch."""
        self._add((write, write.row(**values)))

    def write_now(self, write: Write, /, **values: object) -> None:
        """A row with the trade date and the time of what was last journalled."""
        self.write(write, trade_date=self._date, time=self._time, **values)

    def cut_back(self, length: int) -> None:
        self.journal_id -= sum(write is batch.JOURNAL for write, _ in self.writes[length:])
        del self.writes[length:]

    def take(self) -> list[tuple[Write, Row]]:
        writes = self.writes[:]
        self.writes.clear()
        return writes

    # fmt: off

    def _accepted(self, event: ev.Accepted) -> None:
        order, terms = event.order, event.terms
        self._new_order(order)
        if terms.legs:
            self._add_legs(batch.LEG, order)
        self._execution(event, "accepted", terms.clordid, detail_of_terms(terms))

    def _new_order(self, order: Order) -> None:
        terms = order.terms
        entry = _entry_row(
            order_id=order.order_id, trade_date=self._date, time=self._time,
            session=terms.session, member=terms.member, kind=order.kind,
            underlying=underlying_of(terms.symbol), symbol=terms.symbol,
            is_complex=bool(terms.legs), side=terms.side, first_clordid=terms.clordid,
        )
        self._add((batch.ORDER, entry + terms_row(terms) + progress_row(order)))
        self._up_to_date = order

    def _add_legs(self, write: Write, order: Order) -> None:
        for number, leg in enumerate(order.terms.legs, 1):
            self.write(
                write, order_id=order.order_id, number=number, symbol=leg.symbol, side=leg.side,
                ratio=leg.ratio, marking=leg.marking, ref_id=leg.ref_id, open_close=leg.open_close,
            )

    def _execution(self, event: ev.Execution, kind: str, clordid: str, detail: Row) -> None:
        self._exec_id = event.exec_id
        head = _head_row(
            order_id=event.order.order_id, exec_id=event.exec_id, journal_id=self.journal_id,
            time=self._time, kind=kind, clordid=clordid,
            status=event.status, leaves=event.leaves, filled=event.filled,
        )
        self._add((batch.EXECUTION, head + detail))

    def _progressed(self, order: Order) -> None:
        if order is not self._up_to_date:
            self._up_to_date = order
            self._add((batch.ORDER_PROGRESS, (order.order_id, *progress_row(order))))

    def _replaced(self, event: ev.Replaced) -> None:
        order, terms = event.order, event.terms
        self._add((batch.ORDER_TERMS, (order.order_id, *terms_row(terms))))
        self._add_legs(batch.LEG_TERMS, order)
        self._progressed(order)
        self._execution(event, "replaced", terms.clordid, detail_of_terms(terms))

    def _cancelled(self, event: ev.Cancelled) -> None:
        self._progressed(event.order)
        self._execution(event, "cancelled", event.clordid or event.terms.clordid,
                        _detail_row(code=event.code, text=event.text))

    def _elected(self, event: ev.Elected) -> None:
        self._progressed(event.order)
        self._execution(event, "elected", event.terms.clordid, _detail_row(text=event.text))

    def _change_pending(self, event: ev.ChangePending) -> None:
        request = event.request
        if isinstance(request, Replace):
            terms = request.terms
            self._execution(event, "pending_replace", terms.clordid, detail_of_terms(terms))
        else:
            self._execution(event, "pending_cancel", request.clordid, _detail_row())

    def _filled(self, event: ev.Filled) -> None:
        order = event.order
        if order.kind is _QUOTE:
            self._quote_traded(order)
        self._progressed(order)
        self._execution(event, "fill", event.terms.clordid, _detail_row(
            quantity=event.quantity, price=format_cents(event.price_cents),
            trade_id=event.trade_id, auction_id=event.auction_id, liquidity=event.liquidity,
            market=event.market, rule=event.rule,
        ))

    def _leg_filled(self, event: ev.LegFilled) -> None:
        self._execution(event, "leg_fill", event.terms.clordid, _detail_row(
            quantity=event.quantity, price=format_e4(event.price_e4),
            trade_id=event.trade_id, auction_id=event.auction_id, liquidity=event.liquidity,
            leg_symbol=event.symbol, leg_side=event.side,
        ))

    def _fill_busted(self, event: ev.FillBusted) -> None:
        # A bust lowers a live order's quantity.
        self._add((batch.ORDER_TERMS, (event.order.order_id, *terms_row(event.terms))))
        self._fill_restated(event, "bust")

    def _fill_corrected(self, event: ev.FillCorrected) -> None:
        self._fill_restated(event, "correction")

    def _fill_restated(self, event: ev.FillBusted | ev.FillCorrected, kind: str) -> None:
        order, fill = event.order, event.fill
        stored = self._stored_quotes.get((order.terms.member, order.terms.symbol, order.terms.side))
        if stored is not None and stored.order_id == order.order_id:
            self._quote_traded(order)
        self._progressed(order)
        kind = f"leg_{kind}" if fill.leg_symbol else kind
        self._execution(event, kind, event.terms.clordid, _detail_row(
            quantity=fill.quantity, price=format_e4(fill.price_e4),
            trade_id=fill.trade_id, auction_id=fill.auction_id,
            leg_symbol=fill.leg_symbol, leg_side=fill.leg_side, text=event.text,
        ))

    def _quote_traded(self, order: Order) -> None:
        key = (order.terms.member, order.terms.symbol, order.terms.side)
        stored = self._stored_quotes.get(key)
        if stored is None or stored.order_id != order.order_id:
            self._close_quote(key)
            self._new_order(order)
        self._stored_quotes[key] = _StoredQuote(order.order_id, _progress_row(
            priority=order.priority, status=Status.CANCELLED if order.leaves else order.status,
            leaves=0, filled=order.filled, notional=format_cents(order.notional_cents),
        ))

    def _close_quote(self, key: tuple[str, str, Side]) -> None:
        stored = self._stored_quotes.pop(key, None)
        if stored is not None:
            self._up_to_date = None
            self._add((batch.ORDER_PROGRESS, (stored.order_id, *stored.closed)))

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
        self.write(
            batch.REJECT, journal_id=self.journal_id, trade_date=self._date, time=self._time,
            session=session, member=member, kind=kind, clordid=clordid,
            underlying=symbol and underlying_of(symbol), symbol=symbol,
            quantity=terms and terms.quantity, price=terms and dollars(terms.price_cents),
            order_id=order_id, auction_id=terms and terms.auction_id, code=code, text=text,
        )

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
        buy, sell = event.buy_terms, event.sell_terms
        printed = _print_row(
            trade_id=event.trade_id, trade_date=self._date, time=self._time,
            underlying=underlying_of(event.symbol), symbol=event.symbol,
            price=format_e4(event.price_e4), quantity=event.quantity, kind=event.kind,
            auction_id=event.auction_id, package_id=event.package_id,
        )
        buyer = _buyer_row(
            buy_order_id=event.buyer.order_id, buy_member=buy.member, buy_clordid=buy.clordid,
            buy_capacity=buy.capacity, buy_account=buy.account,
        )
        seller = _seller_row(
            sell_order_id=event.seller.order_id, sell_member=sell.member, sell_clordid=sell.clordid,
            sell_capacity=sell.capacity, sell_account=sell.account,
        )
        has_more = (
            event.buy_fee or event.package_id or buy.open_close or sell.open_close
            or buy.clearing_firm or sell.clearing_firm
        )
        clearing = clearing_row(event) if has_more else NO_CLEARING
        self._add((batch.TRADE, printed + buyer + seller + clearing))

    def _trade_corrected(self, event: ev.TradeCorrected) -> None:
        change = event.correction
        if change.version == 1:
            self.write(batch.FIRST_VERSION, trade_id=change.trade_id)
        columns = corrected_columns(change)
        self.write(batch.TRADE_CORRECTION, **columns)
        self.write(
            batch.TRADE_VERSION, **columns, changed_on=self._date, time=self._time,
            side=change.side, operator=change.operator, reason=change.reason,
            alloc_id=change.alloc_id, is_allocated=change.is_allocated,
        )

    def _away_trade(self, event: ev.AwayTrade) -> None:
        order, terms, side = event.order, event.terms, event.terms.side
        ours = {
            f"{side}_order_id": order.order_id, f"{side}_member": terms.member,
            f"{side}_clordid": terms.clordid, f"{side}_capacity": terms.capacity,
            f"{side}_account": terms.account,
        }
        self.write(
            batch.TRADE, trade_id=event.trade_id, trade_date=self._date, time=self._time,
            underlying=underlying_of(terms.symbol), symbol=terms.symbol,
            price=format_cents(event.price_cents), quantity=event.quantity,
            kind=ev.TradeKind.ROUTED, market=event.market, **ours, **side_columns(terms, event.fee),
        )

    def _route_step(self, order: Order, kind: str, price_cents: int, **values: object) -> None:
        self._progressed(order)
        self.write(
            batch.ROUTE_STEP, order_id=order.order_id, journal_id=self.journal_id,
            after_exec_id=self._exec_id, time=self._time, kind=kind,
            price=format_cents(price_cents), **values,
        )

    def _order_exposed(self, event: ev.OrderExposed) -> None:
        self._route_step(event.order, "exposed", event.price_cents, quantity=event.quantity,
                         exposed_until=timestamp_text(event.ends_ns))

    def _order_routed(self, event: ev.OrderRouted) -> None:
        route = event.route
        self._route_step(event.order, "routed", route.price_cents, quantity=route.quantity,
                         market=route.market)

    def _route_returned(self, event: ev.RouteReturned) -> None:
        route = event.route
        self._route_step(event.order, "returned", route.price_cents, quantity=route.quantity,
                         market=route.market, filled=route.filled)

    def _opened(self, event: ev.Opened) -> None:
        price, away = event.price, event.away_cents
        levels = [(format_cents(it.price_cents), it.buys, it.sells) for it in price.levels]
        self.write(
            batch.OPENING, auction_id=event.auction_id, trade_date=self._date, time=self._time,
            underlying=underlying_of(event.symbol), symbol=event.symbol,
            price=format_cents(price.price_cents), matched=price.matched,
            imbalance=price.imbalance, rule=price.rule, away_bid=dollars(away.bid),
            away_offer=dollars(away.offer), levels=json.dumps(levels),
        )

    def _member_changed(self, event: ev.MemberChanged) -> None:
        member = event.member
        self.write(
            batch.MEMBER_STATE, partition=self.partition, member=member.name,
            blocked=member.blocked, pulled=json.dumps(member.pulled),
            traded=format_cents(member.traded_cents),
        )

    def _away_conditions_changed(self, event: ev.AwayConditionsChanged) -> None:
        self.write(
            batch.AWAY_CONDITIONS, partition=self.partition,
            away_delay_ms=event.conditions.delay_ms,
            away_fill_percent=event.conditions.fill_percent,
        )

    def _trades_busted(self, event: ev.TradesBusted) -> None:
        for trade_id in event.trade_ids:
            self.write(
                batch.BUST, trade_id=trade_id, time=self._time, journal_id=self.journal_id,
                operator=event.operator, reason=event.reason, busted_on=self._date,
            )

    def _stock_execution(self, event: ev.StockExecution) -> None:
        self.write(
            batch.STOCK_EXECUTION, trade_date=self._date, time=self._time, symbol=event.symbol,
            shares=event.shares, price=format_e4(event.price_e4),
            buy_order_id=event.buyer.order_id, buy_member=event.buyer.terms.member,
            sell_order_id=event.seller.order_id, sell_member=event.seller.terms.member,
            marking=event.marking, national_bid=stock_dollars(event.nbbo_e4.bid),
            national_offer=stock_dollars(event.nbbo_e4.offer), restricted=event.restricted,
            auction_id=event.auction_id, trade_id=event.trade_id, code=event.code, text=event.text,
        )

    def _auction_started(self, event: ev.AuctionStarted) -> None:
        terms, pbbo, nbbo = event.order.terms, event.pbbo_cents, event.nbbo_cents
        self._progressed(event.order)
        self.write(
            batch.AUCTION, auction_id=event.auction_id, trade_date=self._date, time=self._time,
            kind=event.kind, underlying=underlying_of(terms.symbol), symbol=terms.symbol,
            side=terms.side, quantity=event.quantity, member=terms.member,
            order_id=event.order.order_id,
            initiating_order_id=event.initiating and event.initiating.order_id,
            price=dollars(event.price_cents),
            nwt=dollars(event.nwt_cents), nwt_at_market=event.nwt_at_market,
            pbbo_bid=dollars(pbbo.bid), pbbo_offer=dollars(pbbo.offer),
            nbbo_bid=dollars(nbbo.bid), nbbo_offer=dollars(nbbo.offer),
            leg_markets_e4=json.dumps(event.leg_markets_e4), due_at=timestamp_text(event.ends_ns),
        )

    def _auction_improved(self, event: ev.AuctionImproved) -> None:
        terms = event.order.terms
        self.write(
            batch.AUCTION_EVENT, auction_id=event.auction_id, journal_id=self.journal_id,
            order_id=event.order.order_id, kind="improved", time=self._time, member=terms.member,
            side=terms.side, price=format_cents(event.stop_cents), quantity=terms.quantity,
            marketable=False, nwt=dollars(event.nwt_cents), nwt_at_market=event.nwt_at_market,
        )

    def _auction_arrival(self, event: ev.AuctionArrival) -> None:
        order = event.order
        if order.kind is not _QUOTE:
            self._progressed(order)
        self.write(
            batch.AUCTION_EVENT, auction_id=event.auction_id, journal_id=self.journal_id,
            order_id=order.order_id, kind=event.arrival, time=self._time, member=order.terms.member,
            side=event.side, price=dollars(event.price_cents), quantity=event.quantity,
            marketable=event.marketable, nwt_at_market=False,
        )

    def _auction_ended(self, event: ev.AuctionEnded) -> None:
        by = event.ended_by
        self.write(
            batch.AUCTION_END, auction_id=event.auction_id, ended_at=self._time,
            end_reason=event.reason, ended_by_member=by and by.terms.member,
            ended_by_order_id=by and by.order_id, cancel_code=event.cancel_code,
        )
        for number, step in enumerate(event.steps, 1):
            self.write(
                batch.ALLOCATION, auction_id=event.auction_id, step=number,
                price=format_cents(step.price_cents), tier=step.tier, order_id=step.order_id,
                member=step.member, size=step.size, quantity=step.quantity, rule=step.rule,
                explanation=step.explanation,
            )

    def stock_changed(self, event: ev.StockChanged) -> None:
        stock = event.stock
        self.write(
            batch.STOCK, symbol=stock.symbol,
            bid=stock_dollars(stock.nbbo_e4.bid), offer=stock_dollars(stock.nbbo_e4.offer),
            last=stock_dollars(stock.last_e4), low=stock_dollars(stock.low_e4),
            previous_close=stock_dollars(stock.previous_close_e4), triggered_on=stock.triggered_on,
            restricted=stock.restricted, nos_refusing=stock.nos_refusing,
        )

    def _day_changed(self, event: ev.DayChanged) -> None:
        day = event.day
        if day.trade_date != self._trade_date:
            self._trade_date, self._date = day.trade_date, str(day.trade_date)
            self.write(batch.DAY_BEGAN, partition=self.partition, day_began_at=self._time)
        self.write(
            batch.DAY, partition=self.partition, trade_date=day.trade_date,
            previous_date=day.previous_date, is_open=day.is_open, close_ns=day.close_ns,
            is_pre_open=day.is_pre_open, open_ns=day.open_ns,
        )

    # fmt: on

    def _halt_changed(self, event: ev.HaltChanged) -> None:
        self.write(batch.HALT, symbol=event.symbol, halted=event.halted)

    def _phase_changed(self, event: ev.PhaseChanged) -> None:
        for name in event.names:
            self._add((batch.UNOPENED, (self.partition, name, event.is_unopened or None)))

    def _away_changed(self, event: ev.AwayChanged) -> None:
        bid, offer = event.bbo_cents
        self.write(
            batch.AWAY_MARKET,
            symbol=event.symbol,
            bid=dollars(bid),
            offer=dollars(offer),
            quotes=as_json.dump(_AwayQuotes, event.quotes) if event.quotes else None,
        )

    def _journey_changed(self, event: ev.JourneyChanged) -> None:
        journey = event.journey and as_json.dump(Journey, event.journey)
        self.write(batch.JOURNEY, order_id=event.order_id, journey=journey)
