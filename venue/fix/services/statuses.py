"""What is trading: e is answered by f and g by h, and a subscriber has another on each change."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from venue.engine import Engine
from venue.fix.encode.announcements import HALTED, PRE_OPEN, day_status
from venue.fix.encode.compose import Values, compose, reason_text
from venue.fix.encode.instruments import instrument
from venue.fix.encode.rejects import unanswered
from venue.fix.faults import Fault
from venue.fix.party import Outlet, Party
from venue.fix.services.requests import Status
from venue.fix.services.securities import first_unlisted
from venue.fix.spec import label
from venue.fix.text.vocabulary import SUBSCRIBE, UNSUBSCRIBE
from venue.model.codes import Code
from venue.model.instruments import underlying_of

SUBSCRIPTIONS_MAX = 10_000
_READY, _CLOSED, _UNKNOWN = "17", "18", "20"


@dataclass(slots=True, eq=False)
class _Watch:
    party: Party
    request: Status
    told: Values


class Statuses:
    def __init__(self, outlet: Outlet) -> None:
        self._outlet = outlet
        #: By session, and then by the request's type and ID.
        self._by_session: dict[str, dict[tuple[str, str], _Watch]] = defaultdict(dict)
        self._by_symbol: dict[str | None, dict[_Watch, None]] = {}

    def answer(self, party: Party, request: Status, time: str, engine: Engine) -> None:
        key = "e" if request.symbol else "g", request.request_id
        try:
            if request.action == UNSUBSCRIBE:
                self._unsubscribe(party.session, key)
                return
            watch = _Watch(party, request, _status(request.symbol, engine, engine.halted()))
            if request.action == SUBSCRIBE and watch.told.get(326) != _UNKNOWN:
                self._subscribe(watch, key)
        except Fault as fault:
            refusal = unanswered(party.dialect, *key, fault.code, fault.text)
            self._outlet.send_now(party.session, *refusal)
        else:
            self._tell(watch, "N", time)

    def review(self, time: str, engine: Engine, symbols: Iterable[str] | None = None) -> None:
        """Tells of whatever has changed in these series, or anywhere."""
        if not self._by_symbol:
            return
        halted = engine.halted()
        for symbol in self._by_symbol if symbols is None else symbols:
            if watches := self._by_symbol.get(symbol):
                status = _status(symbol, engine, halted)
                for watch in (it for it in watches if it.told != status):
                    watch.told = status
                    self._tell(watch, "Y", time)

    def forget(self, session: str) -> None:
        for key in [*self._by_session[session]]:
            self._unsubscribe(session, key)

    def _subscribe(self, watch: _Watch, key: tuple[str, str]) -> None:
        own = self._by_session[watch.party.session]
        if key in own:
            text = f"this {_name_of_id(key)} already names a subscription; use another"
            raise Fault(Code.DUPLICATE_REQUEST, text)
        if len(own) >= SUBSCRIPTIONS_MAX:
            text = f"a session may have {SUBSCRIPTIONS_MAX:,} status subscriptions; end one first"
            raise Fault(Code.REQUEST_TOO_LARGE, text)
        own[key] = watch
        self._by_symbol.setdefault(watch.request.symbol, {})[watch] = None

    def _unsubscribe(self, session: str, key: tuple[str, str]) -> None:
        watch = self._by_session[session].pop(key, None)
        if watch is None:
            text = f"no subscription has this {_name_of_id(key)}; give the one that began it"
            raise Fault(Code.UNKNOWN_REQUEST, text)
        watches = self._by_symbol[watch.request.symbol]
        del watches[watch]
        if not watches:
            del self._by_symbol[watch.request.symbol]

    def _tell(self, watch: _Watch, unsolicited: str, time: str) -> None:
        party, request = watch.party, watch.request
        values = watch.told | {324: request.request_id, 335: request.request_id, 325: unsolicited}
        msg_type = "h"
        if request.symbol:
            msg_type, values = "f", values | instrument(request.symbol) | {60: time}
        self._outlet.send_now(party.session, msg_type, compose(party.dialect, msg_type, values))


def _name_of_id(key: tuple[str, str]) -> str:
    return label(324 if key[0] == "e" else 335)


def _status(symbol: str | None, engine: Engine, halted: set[str]) -> Values:
    if symbol is None:
        return day_status(engine.day)
    if fault := first_unlisted([symbol], engine):
        return {326: _UNKNOWN, 58: reason_text(fault.code, fault.text)}
    if symbol in halted or underlying_of(symbol) in halted:
        return {326: HALTED}
    if engine.is_pre_open(symbol):
        return {326: PRE_OPEN}
    return {326: _READY if engine.day.is_open else _CLOSED}
