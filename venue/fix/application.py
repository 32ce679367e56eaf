"""The FIX application layer: messages in become commands, and events out become messages."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any

from venue.config import SessionSettings
from venue.engine import Engine
from venue.fix.decode import Decoded, Decoder
from venue.fix.dialects import dialect_of
from venue.fix.edge import Edge
from venue.fix.edge.echoes import Recall
from venue.fix.edge.fields import joined
from venue.fix.encode import announcements, rejects
from venue.fix.faults import Fault, Refusal
from venue.fix.party import Outlet, Party
from venue.fix.reports import resends
from venue.fix.reports.known_orders import KnownOrders, LookUp
from venue.fix.reports.reporter import Reporter
from venue.fix.roots import root_reader
from venue.fix.services import order_status, positions, requests
from venue.fix.services.market_data import Publisher
from venue.fix.services.requests import RefusableLookup, Request
from venue.fix.services.securities import definition, first_unlisted, security_list, series_of
from venue.fix.services.statuses import Statuses
from venue.fix.services.tape import Print, Tape
from venue.fix.services.trade_capture import TradeReporter
from venue.model.codes import Code
from venue.model.commands import Allocate, Bust, Command, Correct, NewPixl
from venue.model.dates import utc_stamp
from venue.model.events import Event
from venue.model.market import Market
from venue.model.orders import NewOrder
from venue.model.text import from_wire
from venue.model.wire import split

__all__ = ["FixApplication", "Outlet"]

#: A longer security list is written on the look-up thread, where it holds up no trading.
_SERIES_AT_ONCE = 500
_RESTATING = (Bust, Correct, Allocate)


class FixApplication:
    def __init__(
        self,
        sessions: Sequence[SessionSettings],
        outlet: Outlet,
        market: Market | None = None,
        look_up: LookUp | None = None,
        recall: Recall | None = None,
    ) -> None:
        """`look_up` reads the stored orders that resends and duplicates name."""
        self._outlet = outlet = self._edge = Edge(outlet, recall)
        self.echoes = self._edge.echoes
        self._publisher = Publisher(outlet)
        self._trades = TradeReporter(outlet)
        self._statuses = Statuses(outlet)
        self._known = KnownOrders(outlet, look_up)
        self.reconfigure(sessions, market)

    def reconfigure(self, sessions: Sequence[SessionSettings], market: Market | None) -> None:
        """Subscriptions and look-ups carry on."""
        self._read_roots = root_reader(market)
        self._edge.reconfigure(sessions)
        self._parties = {settings.name: _party(settings) for settings in sessions}
        self._decoders = {name: Decoder(party) for name, party in self._parties.items()}
        self._reporter = Reporter(
            self._parties, self._outlet, self._publisher, self._trades, self._statuses, self._known
        )

    def decode(self, session_name: str, message: str, throttled: bool) -> Decoded:
        """Never raises and sends nothing. A bad message becomes a `Refuse`; None is to ignore."""
        decoder = self._decoders[session_name]
        if (adapter := self._edge.adapters.get(session_name)) is None:
            return decoder.decode(self._with_tickers(message), throttled)
        meant, fault = adapter.read(message)
        meant = self._with_tickers(meant)
        decoded = decoder.refuse(meant, fault) if fault else decoder.decode(meant, throttled)
        if isinstance(decoded, Refusal):
            adapter.reword(decoded, message)
        return decoded

    def session_fault(self, session_name: str, message: str) -> tuple[int, int | None, str] | None:
        """The tag, the SessionRejectReason and the text, if Strict=Y refuses a session message."""
        adapter = self._edge.adapters.get(session_name)
        if not (fault := adapter and adapter.violation(message)):
            return None
        stand_ins = self._parties[session_name].dialect.stand_ins.get(373, {})
        reason = stand_ins.get(fault.reason, fault.reason)
        return fault.tag or 0, int(reason) if reason else None, f"{fault.code}: {fault.text}"

    def unless_resent(
        self, session_name: str, message: bytes, decoded: Decoded, engine: Engine
    ) -> Decoded:
        """A message is about to run. Gives what was decoded, or a request for status if the engine
        has had this message before."""
        self.echoes.begin(session_name, message, self._edge.adapters)
        if not resends.is_marked(message):
            return decoded
        meant = self._meant(session_name, from_wire(message))
        return resends.recognize(session_name, meant, decoded, engine) or decoded

    def refusal(self, session_name: str, message: str, code: str, text: str) -> Refusal:
        meant = self._with_tickers(self._meant(session_name, message))
        refusal = self._decoders[session_name].refuse(meant, Fault(code, text))
        # Reading or writing its terms may be what failed.
        if code != Code.INTERNAL_ERROR and refusal.orders:
            match self.decode(session_name, message, throttled=False):
                case NewOrder() as order:
                    refusal.terms = (order,)
                case NewPixl(agency, initiating):
                    refusal.terms = agency, initiating
        return refusal

    def report(
        self, command: Command, events: Sequence[Event], now_ns: int, engine: Engine
    ) -> Sequence[tuple[int, bytes]]:
        """Sends all that a command caused. Gives the orders' echoes that are new, to be stored."""
        if isinstance(command, _RESTATING):
            self.echoes.recall(command)
        changed = self.echoes.follow(command, events) if self.echoes.in_use else ()
        self._reporter.report(command, events, now_ns, engine)
        if self.echoes.in_use:
            self.echoes.end(engine)
        return changed

    def answer(self, request: Request, now_ns: int, engine: Engine) -> RefusableLookup | None:
        """Answers at once, or returns the look-up that will."""
        party, time = self._parties[request.session], utc_stamp(now_ns)
        match request:
            case requests.OrderStatus():
                return order_status.one_order(self._outlet, party, request, time, engine)
            case requests.Resend():
                resends.answer(self._outlet, self._known, party, request, time, engine)
            case requests.MassStatus():
                order_status.live_orders(self._outlet, party, request, time, engine)
            case requests.MarketData():
                self._publisher.answer(party, request, time, engine)
            case requests.SecurityList():
                return self._list_securities(party, request, now_ns, engine)
            case requests.SecurityDefinition():
                body = definition(party.dialect, request, now_ns, engine)
                self._outlet.send_now(party.session, "d", body)
            case requests.Status():
                self._statuses.answer(party, request, time, engine)
            case requests.Positions():
                return positions.answer(self._outlet, party, request, now_ns, engine)
            case requests.TradeCapture():
                return self._trades.answer(party, request, engine)
        return None

    def publish(self, changed: set[str], now_ns: int, engine: Engine) -> None:
        """Tells subscribers of changes in these books."""
        self._publisher.publish(changed, utc_stamp(now_ns), engine)

    def resume_tape(self, day: date | None, prints: Iterable[Print]) -> None:
        """Takes the day's last trades, for snapshots."""
        self._publisher.tape = Tape(day, prints)

    def logged_on(self, session_name: str, now_ns: int, engine: Engine) -> None:
        """Tells a trading session whether the market is open, and what is halted."""
        party = self._parties[session_name]
        if party.role != "trading":
            return
        status = announcements.session_status(party.dialect, engine.day)
        self._outlet.send_now(session_name, "h", status)
        for symbol in sorted(engine.halted()):
            for body in announcements.halt(party.dialect, symbol, True, engine, utc_stamp(now_ns)):
                self._outlet.send_now(session_name, "f", body)

    def logged_out(self, session_name: str) -> None:
        """Subscriptions end with the connection."""
        self._publisher.forget(session_name)
        self._trades.forget(session_name)
        self._statuses.forget(session_name)

    def _meant(self, session_name: str, message: str) -> str:
        adapter = self._edge.adapters.get(session_name)
        return joined(adapter.meaning(split(message))) if adapter else message

    def _with_tickers(self, message: str) -> str:
        return self._read_roots(message) if self._read_roots else message

    def _list_securities(
        self, party: Party, request: requests.SecurityList, now_ns: int, engine: Engine
    ) -> RefusableLookup | None:
        symbols = series_of({request.underlying} if request.underlying else None, engine)
        why = first_unlisted([request.underlying], engine) if request.underlying else None

        def write(_connection: Any) -> Callable[[], None]:
            messages = list(security_list(party.dialect, request, symbols, now_ns, why))

            def send() -> None:
                for message in messages:
                    self._outlet.send_now(party.session, *message)

            return send

        def refuse(code: str, text: str) -> None:
            about = request.msg_type, request.request_id
            self._outlet.send(party.session, *rejects.unanswered(party.dialect, *about, code, text))

        if len(symbols) > _SERIES_AT_ONCE:
            return RefusableLookup(write, refuse)
        write(None)()
        return None


def _party(settings: SessionSettings) -> Party:
    return Party(
        settings.name,
        settings.member or "",
        settings.role,
        dialect_of(settings),
        settings.default_capacity,
        settings.auction_notices,
        settings.default_routing,
        settings.pending_reports,
    )
