"""A member's positions: AN is answered by AO, and then by an AP for each."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Row

from venue.engine import Engine
from venue.fix.encode.compose import Values, compose, reason_text
from venue.fix.encode.instruments import instrument
from venue.fix.party import Outlet, Party
from venue.fix.services.requests import Positions, RefusableLookup
from venue.fix.text.vocabulary import NO_SYMBOL
from venue.model.clearing import AccountType
from venue.model.codes import Code
from venue.model.prices import format_e4
from venue.store.reading.positions import positions

POSITIONS_MAX = 10_000
#: FIX 4.4 has no value for a market maker but that of a floor trader.
_ACCOUNT_TYPES = {AccountType.CUSTOMER: "1", AccountType.FIRM: "3", AccountType.MARKET_MAKER: "4"}
#: FIX 4.4 requires these, and the venue marks nothing to the market.
_NO_SETTLEMENT_PRICE: Values = {730: 0, 731: "2", 734: 0}


def answer(
    outlet: Outlet, party: Party, request: Positions, now_ns: int, engine: Engine
) -> RefusableLookup:
    today = engine.day.trade_date
    day = request.day or today
    is_past = bool(day and today and day < today)
    symbol = request.symbol
    which = {"underlying" if request.is_class else "symbol": symbol, "account": request.account}
    asked: Values = {
        710: request.request_id,
        453: [{448: party.member, 447: "D", 452: "1"}],
        1: request.account or NO_SYMBOL,
        581: request.account_type,
        721: f"{now_ns}-0",
    }

    def refuse(code: str, text: str) -> None:
        values = asked | {728: "99", 729: "2", 58: reason_text(code, text)}
        outlet.send(party.session, "AO", compose(party.dialect, "AO", values))

    def reports(found: Sequence[Row[Any]]) -> Iterator[tuple[str, Values]]:
        counted = asked | {727: len(found), 728: "0" if found else "2"}
        yield "AO", counted | {729: "0"}
        for number, row in enumerate(found, 1):
            place = {721: f"{now_ns}-{number}", 912: "NY"[number == len(found)]}
            yield "AP", counted | place | {724: "0", 715: f"{day:%Y%m%d}"} | _position(row)

    def look_up(connection: Connection) -> Callable[[], None]:
        then = day if is_past else None
        found = positions(connection, then, POSITIONS_MAX + 1, member=party.member, **which)
        if len(found) > POSITIONS_MAX:
            text = f"over {POSITIONS_MAX:,} positions match; name an account or a symbol"
            return lambda: refuse(Code.REQUEST_TOO_LARGE, text)
        messages = [(kind, compose(party.dialect, kind, it)) for kind, it in reports(found)]

        def send() -> None:
            for message in messages:
                outlet.send(party.session, *message)

        return send

    return RefusableLookup(look_up, refuse)


def _position(row: Row[Any]) -> Values:
    return {
        **instrument(row.symbol),
        **_NO_SETTLEMENT_PRICE,
        1: row.account or NO_SYMBOL,
        581: _ACCOUNT_TYPES[row.account_type],
        702: [
            {703: "FIN", 704: max(int(row.net), 0), 705: max(-int(row.net), 0)},
            {703: "TQ", 704: row.bought, 705: row.sold},
        ],
        753: [{707: "CASH", 708: format_e4(round(row.net_cash * 10_000))}],
    }
