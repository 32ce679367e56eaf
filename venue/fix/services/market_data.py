"""Books, trades and imbalances for subscribers: V is answered by W, and then X."""

from collections.abc import Iterable
from dataclasses import dataclass

from venue.engine import Engine
from venue.engine.core.strategy import identify
from venue.fix.encode.compose import Values, compose, reason_text
from venue.fix.encode.instruments import instrument
from venue.fix.encode.reasons import MARKET_DATA_REJECT_REASONS
from venue.fix.faults import Fault
from venue.fix.party import Outlet, Party
from venue.fix.services import book_view
from venue.fix.services.requests import Instrument, MarketData
from venue.fix.services.securities import first_unlisted
from venue.fix.text.vocabulary import IMBALANCE, SUBSCRIBE, TRADE, UNSUBSCRIBE
from venue.model.codes import Code
from venue.model.events import OrderExposed
from venue.model.prices import format_e4

#: How many instruments one session may follow, over all its requests.
WATCHES_MAX = 10_000


@dataclass(slots=True, eq=False)
class _Watch:
    """One instrument of one request."""

    party: Party
    request: MarketData
    #: The series, or the engine's name for the strategy.
    book: str
    #: Whether the subscriber wrote the strategy the other way round.
    is_reversed: bool
    fields: Values
    seen: book_view.View

    def look(self, engine: Engine) -> book_view.View:
        return book_view.view(engine, self.book, self.is_reversed, self.request)


class Publisher:
    def __init__(self, outlet: Outlet) -> None:
        self._outlet = outlet
        self._by_book: dict[str, dict[_Watch, None]] = {}
        self._by_session: dict[str, dict[str, list[_Watch]]] = {}

    def answer(self, party: Party, request: MarketData, time: str, engine: Engine) -> None:
        try:
            if request.action == UNSUBSCRIBE:
                self._unsubscribe(party.session, request.request_id)
                return
            watches = [_watch(party, request, wanted, engine) for wanted in request.instruments]
            if request.action == SUBSCRIBE:
                self._subscribe(request, watches)
        except Fault as fault:
            values = {
                262: request.request_id,
                281: MARKET_DATA_REJECT_REASONS.get(fault.code),
                58: reason_text(fault.code, fault.text),
            }
            self._outlet.send_now(party.session, "Y", compose(party.dialect, "Y", values))
            return
        for watch in watches:
            watch.seen = watch.look(engine)
            entries = [entry.values() for entry in watch.seen.values()]
            self._send(watch, "W", watch.fields | {779: time, 268: entries})

    def publish(self, changed: Iterable[str], engine: Engine) -> None:
        for book in sorted(filter(self._by_book.__contains__, changed)):
            for watch in self._by_book[book]:
                before, watch.seen = watch.seen, watch.look(engine)
                changes = book_view.changes(before, watch.seen)
                if entries := [watch.fields | change for change in changes]:
                    self._send(watch, "X", {268: entries})

    def trade(self, book: str, price_e4: int, quantity: int) -> None:
        for watch in self._by_book.get(book, ()):
            if TRADE in watch.request.entry_types:
                price = format_e4(-price_e4 if watch.is_reversed else price_e4)
                entry = watch.fields | {279: book_view.NEW, 269: TRADE, 270: price, 271: quantity}
                self._send(watch, "X", {268: [entry]})

    def exposure(self, event: OrderExposed) -> None:
        for watch in self._by_book.get(event.order.terms.symbol, ()):
            if IMBALANCE in watch.request.entry_types:
                self._send(watch, "X", {268: [watch.fields | book_view.exposure(event)]})

    def forget(self, session: str) -> None:
        for request_id in [*self._by_session.get(session, ())]:
            self._unsubscribe(session, request_id)

    def _subscribe(self, request: MarketData, watches: list[_Watch]) -> None:
        standing = self._by_session.setdefault(request.session, {})
        if request.request_id in standing:
            text = "this MDReqID (262) already names a subscription; use another"
            raise Fault(Code.DUPLICATE_REQUEST, text)
        if sum(map(len, standing.values())) + len(watches) > WATCHES_MAX:
            text = f"a session may follow {WATCHES_MAX:,} instruments; unsubscribe from some"
            raise Fault(Code.REQUEST_TOO_LARGE, text)
        standing[request.request_id] = watches
        for watch in watches:
            self._by_book.setdefault(watch.book, {})[watch] = None

    def _unsubscribe(self, session: str, request_id: str) -> None:
        watches = self._by_session.get(session, {}).pop(request_id, None)
        if watches is None:
            text = "no subscription has this MDReqID (262); give the one that began it"
            raise Fault(Code.UNKNOWN_REQUEST, text)
        for watch in watches:
            del self._by_book[watch.book][watch]
            if not self._by_book[watch.book]:
                del self._by_book[watch.book]

    def _send(self, watch: _Watch, msg_type: str, values: Values) -> None:
        body = compose(watch.party.dialect, msg_type, values | {262: watch.request.request_id})
        self._outlet.send_now(watch.party.session, msg_type, body)


def _watch(party: Party, request: MarketData, wanted: Instrument, engine: Engine) -> _Watch:
    if fault := first_unlisted([leg.symbol for leg in wanted.legs] or [wanted.symbol], engine):
        raise fault
    book, is_reversed = identify(wanted.legs) if wanted.legs else (wanted.symbol, False)
    return _Watch(party, request, book, is_reversed, instrument(*wanted), {})
