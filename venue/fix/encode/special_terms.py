"""The fields that a plain order's reports lack."""

from functools import lru_cache

from venue.fix.dialects import Dialect
from venue.fix.encode.compose import Values, compose
from venue.fix.text.vocabulary import LIMIT, MARKET, SELF_TRADES, STOP, STOP_LIMIT, values_of
from venue.model.dates import utc_stamp
from venue.model.orders import NewOrder
from venue.model.prices import format_cents

_SELF_TRADES = values_of(SELF_TRADES)
_ROUTED_OUT = "3"
#: PHLX's liquidity code for a fill on each exchange, by its short name and its MIC.
_EXCHANGES = {
    name: code
    for code, names in {
        "E": "AMEX AMXO",
        "P": "ARCA ARCO",
        "Z": "BATS BATO",
        "B": "BOX XBOX",
        "2": "C2 C2OX",
        "W": "CBOE XCBO",
        "S": "ISE XISX",
        "Q": "NOM XNDQ",
        "T": "BX XBXO",
        "Y": "MIAX XMIO",
        "H": "GEMINI GMNI",
    }.items()
    for name in names.split()
}


def special_fields(dialect: Dialect, terms: NewOrder) -> str:
    """The order's type and price, with every term that a plain order lacks."""
    price, trigger = terms.price_cents, terms.trigger_cents
    unpriced, priced = (STOP, STOP_LIMIT) if trigger else (MARKET, LIMIT)
    shown = terms.display_quantity if 0 < terms.display_quantity < terms.quantity else None
    values = {
        40: unpriced if price is None else priced,
        44: None if price is None else format_cents(price),
        99: format_cents(trigger) if trigger else None,
        110: terms.min_quantity or None,
        111: shown,
        1138: shown,
        2362: terms.self_trade_id,
        2964: terms.self_trade and _SELF_TRADES[terms.self_trade],
        # The standard dictionaries allow only numbers in 847.
        848: terms.routing,
        76: terms.routing,
        20010: terms.directed_to,
    }
    return compose(dialect, "8", values | expiry(terms))


def expiry(terms: NewOrder) -> Values:
    return {
        432: terms.expire_date and f"{terms.expire_date:%Y%m%d}",
        126: terms.expire_ns and utc_stamp(terms.expire_ns),
    }


@lru_cache(maxsize=256)
def away_fill(dialect: Dialect, market: str) -> str:
    code = _EXCHANGES.get(market.upper())
    return compose(dialect, "8", {30: market, 851: _ROUTED_OUT, 9882: code})
