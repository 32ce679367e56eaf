"""Trade capture: AD is answered by AQ, and an AE for each of the member's own sides."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial

from sqlalchemy import Connection

from venue.engine import Engine
from venue.fix.encode.compose import Values, compose, reason_text
from venue.fix.encode.executions import BUST, CORRECTION, TRADE, clearing_party, fee_values
from venue.fix.encode.instruments import instrument, side_value
from venue.fix.party import Outlet, Party
from venue.fix.services.requests import RefusableLookup, TradeCapture
from venue.fix.services.trade_sides import TradeSide, stored_sides
from venue.fix.text.vocabulary import CLEARING_FIRM_ROLE, NO_SYMBOL, SUBSCRIBE, UNSUBSCRIBE
from venue.model.clearing import Share
from venue.model.codes import Code
from venue.model.dates import utc_stamp
from venue.model.prices import format_e4

REPORTS_MAX = 10_000
SUBSCRIPTIONS_MAX = 16

_ACCEPTED: Values = {749: "0", 750: "0"}
_NEWS: dict[str, Values] = {
    "trade": {487: "0", 150: TRADE},
    "bust": {487: "1", 150: BUST},
    "correction": {487: "2", 150: CORRECTION},
}


@dataclass(slots=True)
class _Subscription:
    party: Party
    request: TradeCapture
    #: Reports that wait until the snapshot has gone, by their IDs; None after that.
    held: dict[str, str] | None = field(default_factory=dict)


class TradeReporter:
    def __init__(self, outlet: Outlet) -> None:
        self._outlet = outlet
        #: By session and TradeRequestID.
        self.subscriptions: dict[tuple[str, str], _Subscription] = {}

    def answer(self, party: Party, request: TradeCapture, engine: Engine) -> RefusableLookup | None:
        key = party.session, request.request_id
        if request.action == UNSUBSCRIBE:
            if self.subscriptions.pop(key, None):
                self._acknowledge(party, request, {749: "0", 750: "1"})
            else:
                text = "no subscription has this TradeRequestID (568); give the one that began it"
                self._reject(party, request, Code.UNKNOWN_REQUEST, text)
        elif key in self.subscriptions:
            text = "this TradeRequestID (568) already names a subscription; use another"
            self._reject(party, request, Code.DUPLICATE_REQUEST, text)
        elif request.action != SUBSCRIBE:
            return self._snapshot(party, request, engine)
        elif len(self._keys_of(party.session)) >= SUBSCRIPTIONS_MAX:
            text = f"a session may have {SUBSCRIPTIONS_MAX} trade subscriptions; end one first"
            self._reject(party, request, Code.REQUEST_TOO_LARGE, text)
        else:
            self.subscriptions[key] = _Subscription(party, request)
            return self._snapshot(party, request, engine)
        return None

    def report(self, sides: Iterable[TradeSide]) -> None:
        for side in sides:
            for subscription in self.subscriptions.values():
                party, request = subscription.party, subscription.request
                if side.member == party.member and side.matches(request):
                    body = _report(party, request, side, {325: "Y"})
                    if subscription.held is None:
                        self._outlet.send(party.session, "AE", body)
                    else:
                        subscription.held[side.report_id] = body

    def forget(self, session: str) -> None:
        for key in self._keys_of(session):
            del self.subscriptions[key]

    def _keys_of(self, session: str) -> list[tuple[str, str]]:
        return [key for key in self.subscriptions if key[0] == session]

    def _snapshot(self, party: Party, request: TradeCapture, engine: Engine) -> RefusableLookup:
        """Stops at the present trade, so that a subscription hears of each one once."""
        last_trade_id, today = engine.counters.trade_id, engine.day.trade_date
        if not any(request.dates + request.times):
            request = replace(request, dates=(today, today))

        def look_up(connection: Connection) -> Callable[[], None]:
            sides = stored_sides(connection, party.member, request, last_trade_id, REPORTS_MAX + 1)
            if len(sides) > REPORTS_MAX:
                return lambda: self._too_many(party, request)
            reports = {
                side.report_id: _report(
                    party, request, side, {748: len(sides), 912: "NY"[side is sides[-1]]}
                )
                for side in sides
            }
            return lambda: self._deliver(party, request, reports)

        return RefusableLookup(look_up, partial(self._refuse, party, request))

    def _deliver(self, party: Party, request: TradeCapture, reports: dict[str, str]) -> None:
        self._acknowledge(party, request, _ACCEPTED | {748: len(reports)})
        if subscription := self.subscriptions.get((party.session, request.request_id)):
            # A change that was made during the read may be in both.
            held, subscription.held = subscription.held or {}, None
            reports = reports | {name: body for name, body in held.items() if name not in reports}
        for body in reports.values():
            self._outlet.send(party.session, "AE", body)

    def _too_many(self, party: Party, request: TradeCapture) -> None:
        text = (
            f"over {REPORTS_MAX:,} reports match; narrow the times in NoDates (580), or the symbol"
        )
        self._refuse(party, request, Code.REQUEST_TOO_LARGE, text)

    def _refuse(self, party: Party, request: TradeCapture, code: str, text: str) -> None:
        """A subscription ends with its snapshot."""
        self.subscriptions.pop((party.session, request.request_id), None)
        self._reject(party, request, code, text)

    def _reject(self, party: Party, request: TradeCapture, code: str, text: str) -> None:
        self._acknowledge(party, request, {749: "99", 750: "2", 58: reason_text(code, text)})

    def _acknowledge(self, party: Party, request: TradeCapture, outcome: Values) -> None:
        asked = {568: request.request_id, 569: request.request_type, 263: request.action}
        self._outlet.send(party.session, "AQ", compose(party.dialect, "AQ", asked | outcome))


def _report(party: Party, request: TradeCapture, trade: TradeSide, place: Values) -> str:
    own_side = clearing_party(trade.clearing_firm) | {
        54: side_value(trade.side, trade.marking),
        37: trade.order_id,
        198: trade.auction_id,
        11: trade.clordid,
        1: trade.account,
        77: trade.open_close,
        78: list(map(_share, trade.split)) or None,
    }
    is_bust = trade.action == "bust"
    own_side |= fee_values(trade.fee_e4 and (-trade.fee_e4 if is_bust else trade.fee_e4))
    news = _NEWS[trade.action] | {571: trade.report_id, 572: trade.changed_report_id}
    values = instrument(trade.symbol) | {
        1003: trade.trade_id,
        527: trade.trade_id,
        880: trade.package_id or trade.trade_id,
        568: request.request_id,
        570: "NY"[trade.is_earlier],
        32: trade.quantity,
        31: format_e4(trade.price_e4 or 0),
        30: trade.market,
        75: f"{trade.trade_date:%Y%m%d}",
        442: "2" if trade.is_leg else None,
        60: utc_stamp(trade.time_ns),
        552: [own_side],
    }
    return compose(party.dialect, "AE", values | news | place)


def _share(share: Share) -> Values:
    firm = share.clearing_firm and [{757: share.clearing_firm, 758: "D", 759: CLEARING_FIRM_ROLE}]
    return {79: share.account or NO_SYMBOL, 756: firm, 80: share.quantity}
