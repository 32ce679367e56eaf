"""Who hears of each event: an order's session, its member's drop copies, and the market."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, cast

from venue.engine import Engine
from venue.fix.decode.feed import Fed, FedStockUpdate
from venue.fix.decode.orders import MassCancelRequest
from venue.fix.decode.quotes import MassQuoteRequest, QuoteCancelRequest
from venue.fix.dialects import PHLX
from venue.fix.encode import announcements, quotes
from venue.fix.encode.compose import compose
from venue.fix.encode.executions import ENCODERS, FILL_ENCODERS
from venue.fix.encode.instruments import instrument
from venue.fix.faults import Fault, Origin, Refusal
from venue.fix.party import Outlet, Party
from venue.fix.reports import pending
from venue.fix.reports.known_orders import KnownOrders
from venue.fix.reports.rejecter import Rejecter
from venue.fix.services.market_data import Publisher
from venue.fix.services.securities import first_unlisted
from venue.fix.services.statuses import Statuses
from venue.fix.services.tape import Print, prints_of
from venue.fix.services.trade_capture import TradeReporter
from venue.fix.services.trade_sides import side_of_away_trade, side_of_change, sides_of_trade
from venue.model import events as e
from venue.model.codes import Code
from venue.model.commands import Allocate, BlockMember, Bust, Command, Refuse, StockUpdate
from venue.model.dates import utc_stamp
from venue.model.prices import E4_PER_CENT

#: The events that are a step in an order's life.
_EXECUTIONS = frozenset(ENCODERS) - {e.Rejected}
#: A named tuple's own constructor takes twice as long.
_new_tuple = tuple.__new__


class Cause(NamedTuple):
    command: Command
    now_ns: int
    engine: Engine


#: Answers a command as a whole, and returns the events still to be reported.
_Summary = Callable[[Any, Sequence[e.Event], Cause], Sequence[e.Event]]


class Reporter:
    def __init__(
        self,
        parties: Mapping[str, Party],
        outlet: Outlet,
        publisher: Publisher,
        trades: TradeReporter,
        statuses: Statuses,
        known: KnownOrders | None = None,
    ) -> None:
        self._parties = parties
        self._outlet = outlet
        self._publisher = publisher
        self._trades = trades
        self._statuses = statuses
        self._traders = [party for party in parties.values() if party.role == "trading"]
        self._notice_takers = [party for party in parties.values() if party.takes_notices]
        self._drop_copies: dict[str, list[Party]] = {}
        for party in parties.values():
            if party.role == "dropcopy":
                self._drop_copies.setdefault(party.member, []).append(party)
        self._hearers = cache(self._find_hearers)
        known = known or KnownOrders(outlet, None)
        self._rejecter = Rejecter(parties, self._drop_copies, outlet, known)
        self._handlers: dict[type, Callable[[Any, Cause], None]] = {
            e.Rejected: self._rejected,
            e.ChangeRejected: self._change_rejected,
            e.Refused: self._refused,
            e.QuoteAccepted: self._quote_accepted,
            e.QuoteRejected: self._quote_rejected,
            e.QuoteRemoved: self._quote_removed,
            e.QuotesPulled: self._quotes_pulled,
            e.Trade: self._trade,
            e.AwayTrade: self._away_trade,
            e.OrderExposed: lambda event, _: publisher.exposure(event),
            e.StrategyTrade: self._strategy_trade,
            e.TradesBusted: self._trades_busted,
            e.TradeCorrected: self._trade_corrected,
            e.FillBusted: self._fill_changed,
            e.FillCorrected: self._fill_changed,
            e.AuctionStarted: self._auction,
            e.AuctionImproved: self._auction,
            e.DayChanged: self._day_changed,
            e.HaltChanged: self._halt_changed,
            e.PhaseChanged: self._phase_changed,
            e.AwayChanged: lambda event, _: publisher.nbbo_moved(event.symbol),
            e.StockChanged: lambda event, _: publisher.nbbo_moved(event.stock.symbol),
        }
        self._summaries: dict[type, _Summary] = {
            MassQuoteRequest: self._mass_quote,
            QuoteCancelRequest: self._quote_cancel,
            MassCancelRequest: self._mass_cancel,
            BlockMember: self._kill_switch,
            Allocate: self._allocated,
            StockUpdate: self._stock_update,
            FedStockUpdate: self._stock_update,
        }

    def report(
        self, command: Command, events: Sequence[e.Event], now_ns: int, engine: Engine
    ) -> None:
        if summary := self._summaries.get(type(command)):
            events = summary(command, events, Cause(command, now_ns, engine))
        time = utc_stamp(now_ns)
        late = None
        for event in events:
            kind = type(event)
            if type(event) is e.Filled and event.market:
                late = pending.late_answers(command, events) if late is None else late
                waiting = pending.status_before(late.get(event.order.order_id))
                self._fill(event, waiting, time)
            elif kind in FILL_ENCODERS and (fill := cast(e.Execution, event)).order.routed:
                self._fill(fill, pending.status(fill.order, engine), time)
            elif kind in _EXECUTIONS:
                self._execution(event, command, time)
            if kind in self._handlers:
                self._handlers[kind](event, _new_tuple(Cause, (command, now_ns, engine)))

    def _execution(self, event: Any, command: Command, time: str) -> None:
        encode, terms = ENCODERS[type(event)], event.terms
        dialect, body = None, ""
        for party in self._hearers(terms.session, terms.member):
            if party.takes_pending_reports and (
                before := pending.before_answer(party, event, command, time)
            ):
                self._outlet.send(party.session, "8", before)
            # A drop copy usually speaks the dialect of its member's session.
            if party.dialect is not dialect:
                dialect, body = party.dialect, encode(party.dialect, event, time)
            self._outlet.send(party.session, "8", body)

    def _fill(self, event: e.Execution, waiting: str | None, time: str) -> None:
        """Of an order whose cancel or replace may be pending, which outranks any other status."""
        encode, terms = FILL_ENCODERS[type(event)], event.terms
        for party in self._hearers(terms.session, terms.member):
            self._outlet.send(party.session, "8", encode(party.dialect, event, time, waiting))

    def _find_hearers(self, session: str, member: str) -> list[Party]:
        return [*filter(None, (self._parties.get(session), *self._drop_copies.get(member, ())))]

    def _rejected(self, event: e.Rejected, cause: Cause) -> None:
        self._rejecter.order(event, utc_stamp(cause.now_ns), cause.engine)

    def _change_rejected(self, event: e.ChangeRejected, cause: Cause) -> None:
        if pending.answers(event, cause.command):
            self._rejecter.pend(event, cause.now_ns, cause.engine)
        self._rejecter.change(event, utc_stamp(cause.now_ns), cause.engine)

    def _refused(self, event: e.Refused, cause: Cause) -> None:
        if isinstance(event.refusal, Refusal):
            refusal = event.refusal
        elif isinstance(cause.command, Fed):
            refusal = _refusal(cause.command.origin, event.refusal, {})
        else:
            # An operator or the simulator was refused, and neither has a session.
            return
        self._rejecter.message(refusal, event.exec_id, utc_stamp(cause.now_ns), cause.engine)

    def _quote_accepted(self, event: e.QuoteAccepted, _: Cause) -> None:
        if party := self._parties.get(event.quote.session):
            self._outlet.send_now(party.session, *quotes.accepted(party.dialect, event.quote))

    def _quote_rejected(self, event: e.QuoteRejected, _: Cause) -> None:
        quote = event.quote
        if party := self._parties.get(quote.session):
            series = instrument(quote.symbol)
            reply = quotes.rejected(party.dialect, quote.quote_id, series, event.code, event.text)
            self._outlet.send_now(party.session, *reply)

    def _quote_removed(self, event: e.QuoteRemoved, cause: Cause) -> None:
        session, command = event.order.terms.session, cause.command
        asked_for = isinstance(command, QuoteCancelRequest) and command.session == session
        if not asked_for and (party := self._parties.get(session)):
            standing = cause.engine.quote(party.member, event.order.terms.symbol)
            for reply in quotes.removed(party.dialect, event, standing):
                self._outlet.send_now(session, *reply)

    def _quotes_pulled(self, event: e.QuotesPulled, _: Cause) -> None:
        for party in filter(None, map(self._parties.get, event.sessions)):
            self._outlet.send_now(party.session, "b", quotes.pulled(party.dialect, event))

    def _trade(self, event: e.Trade, cause: Cause) -> None:
        printed = event.symbol, event.trade_id, event.price_e4, event.quantity, cause.now_ns
        self._publisher.trade(_new_tuple(Print, printed))
        if self._trades.subscriptions:
            self._trades.report(sides_of_trade(event, cause.engine.day.trade_date, cause.now_ns))

    def _away_trade(self, event: e.AwayTrade, cause: Cause) -> None:
        self._trades.report([side_of_away_trade(event, cause.engine.day.trade_date, cause.now_ns)])

    def _strategy_trade(self, event: e.StrategyTrade, cause: Cause) -> None:
        price_e4 = event.price_cents * E4_PER_CENT
        self._publisher.trade(
            Print(event.strategy, event.package_id, price_e4, event.quantity, cause.now_ns)
        )

    def _trades_busted(self, _: e.TradesBusted, cause: Cause) -> None:
        assert isinstance(cause.command, Bust)
        for trade in prints_of(cause.command.fills):
            self._publisher.restate(trade, is_busted=True)

    def _trade_corrected(self, event: e.TradeCorrected, _: Cause) -> None:
        """How a side is booked is not public."""
        if event.correction.side is None:
            for trade in prints_of([each.fill for each in event.correction.fills]):
                self._publisher.restate(trade, is_busted=False)

    def _fill_changed(self, event: e.FillBusted | e.FillCorrected, cause: Cause) -> None:
        if side := side_of_change(event, cause.command, cause.now_ns):
            self._trades.report([side])

    def _auction(self, event: e.AuctionStarted | e.AuctionImproved, cause: Cause) -> None:
        if isinstance(event, e.AuctionImproved) and not event.stop_changed:
            return
        time = utc_stamp(cause.now_ns)
        dialects = {party.dialect for party in self._notice_takers}
        bodies = {dialect: announcements.notice(dialect, event, time) for dialect in dialects}
        for party in self._notice_takers:
            self._outlet.send_now(party.session, "R", bodies[party.dialect])

    def _day_changed(self, event: e.DayChanged, cause: Cause) -> None:
        self._statuses.review(utc_stamp(cause.now_ns), cause.engine)
        self._publisher.tape.turn_to(event.day.trade_date)
        for party in self._traders:
            body = announcements.session_status(party.dialect, event.day)
            self._outlet.send_now(party.session, "h", body)

    def _halt_changed(self, event: e.HaltChanged, cause: Cause) -> None:
        time = utc_stamp(cause.now_ns)
        self._statuses.review(time, cause.engine)
        for party in self._traders:
            about = event.symbol, event.halted, cause.engine, time
            for body in announcements.halt(party.dialect, *about):
                self._outlet.send_now(party.session, "f", body)

    def _phase_changed(self, event: e.PhaseChanged, cause: Cause) -> None:
        self._statuses.review(utc_stamp(cause.now_ns), cause.engine, event.names)

    def _stock_update(
        self, command: StockUpdate, events: Sequence[e.Event], cause: Cause
    ) -> Sequence[e.Event]:
        if command.trades_e4 and not any(isinstance(event, e.Refused) for event in events):
            self._publisher.stock_trades(command, cause.now_ns)
        return events

    def _allocated(
        self, command: Allocate, events: Sequence[e.Event], cause: Cause
    ) -> Sequence[e.Event]:
        if party := self._parties.get(command.session):
            day, time = f"{command.trade_date:%Y%m%d}", utc_stamp(cause.now_ns)
            values = {70: command.alloc_id, 75: day, 60: time, 87: "0"}
            self._outlet.send(party.session, "P", compose(party.dialect, "P", values))
        return events

    def _kill_switch(
        self, command: BlockMember, events: Sequence[e.Event], cause: Cause
    ) -> Sequence[e.Event]:
        if any(isinstance(event, e.MemberChanged) for event in events):
            for party in self._traders:
                if party.member == command.member and party.dialect is PHLX:
                    body = announcements.kill_switch(party.dialect, command.blocked, cause.now_ns)
                    self._outlet.send(party.session, "r", body)
        return events

    def _mass_quote(
        self, command: MassQuoteRequest, events: Sequence[e.Event], _: Cause
    ) -> Sequence[e.Event]:
        refused = (event for event in events if isinstance(event, e.QuoteRejected))
        body = quotes.mass_quote(self._parties[command.session].dialect, command, refused)
        self._outlet.send_now(command.session, "b", body)
        answered = (e.QuoteAccepted, e.QuoteRejected, e.Refused)
        return [each for each in events if not isinstance(each, answered)]

    def _quote_cancel(
        self, command: QuoteCancelRequest, events: Sequence[e.Event], cause: Cause
    ) -> Sequence[e.Event]:
        """A misspelt symbol must not look like a quote withdrawn."""
        dialect = self._parties[command.session].dialect
        if fault := first_unlisted(command.symbols, cause.engine):
            _, body = quotes.rejected(dialect, command.quote_id, None, fault.code, fault.text)
        else:
            body = quotes.cancelled(dialect, command.quote_id, command.cancel_type)
        self._outlet.send_now(command.session, "b", body)
        return events

    def _mass_cancel(
        self, command: MassCancelRequest, events: Sequence[e.Event], cause: Cause
    ) -> Sequence[e.Event]:
        """FIX 4.2 has no report for this. There the cancels speak for it, or a j if none."""
        party, now_ns = self._parties[command.origin.session], cause.now_ns
        count = sum(isinstance(event, e.Cancelled) for event in events)
        fault = first_unlisted([command.symbol] if command.symbol else (), cause.engine)
        if not count and (fault or not party.dialect.reports_mass_cancels):
            fault = fault or Fault(Code.UNKNOWN_ORDER, "no order that can be cancelled matches")
            fields = {"11": [command.clordid], "530": [command.request_type]}
            refusal = _refusal(command.origin, fault, fields)
            self._rejecter.message(refusal, now_ns, utc_stamp(now_ns), cause.engine)
        elif party.dialect.reports_mass_cancels:
            values = {11: command.clordid, 37: now_ns, 1369: now_ns, 60: utc_stamp(now_ns)}
            values |= {530: command.request_type, 531: command.request_type, 533: count}
            self._outlet.send(party.session, "r", compose(party.dialect, "r", values))
        return events


def _refusal(origin: Origin, why: Fault | Refuse, fields: dict[str, list[str]]) -> Refusal:
    """Of a message that was well written."""
    return Refusal(origin.session, None, None, None, why.code, why.text, origin, None, "5", fields)
