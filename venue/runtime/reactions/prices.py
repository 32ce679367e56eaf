"""Where a fill is priced when its step does not say."""

from venue.engine import Engine
from venue.engine.core.exchange import Cbook
from venue.engine.core.leg_prices import net_market
from venue.engine.core.strategy import identify
from venue.engine.protections.spreads import recognise
from venue.model.instruments import is_stock
from venue.model.orders import NewOrder, Side
from venue.model.prices import E4_PER_CENT, Bbo

#: A market order's fill, if the market gives no price.
_LAST_RESORT_CENTS = 100


def default_cents(engine: Engine, terms: NewOrder) -> int:
    if terms.price_cents is not None:
        return away_cents_reached(engine, terms) or terms.price_cents
    if terms.legs:
        markets = [_market_e4(engine, leg.symbol) for leg in terms.legs]
        bid, offer = net_market(terms.legs, markets).bbo()
    else:
        bid, offer = engine.nbbo(terms.symbol)
    prices = (offer, bid) if terms.side is Side.BUY else (bid, offer)
    return next((it for it in prices if it is not None), _last_resort_cents(terms))


def away_cents_reached(engine: Engine, terms: NewOrder) -> int | None:
    """Another exchange's best price, if the limit reaches it: the order can neither rest at its
    limit nor trade through that price."""
    if terms.legs or terms.iso or terms.price_cents is None:
        return None
    is_buy = terms.side is Side.BUY
    if not (best := engine.away_bbo(terms.symbol)[is_buy]):
        return None
    is_reached = terms.price_cents >= best if is_buy else terms.price_cents <= best
    return best if is_reached else None


def _market_e4(engine: Engine, symbol: str) -> Bbo:
    if is_stock(symbol):
        return engine.stock(symbol).nbbo_e4
    return Bbo(*(it and it * E4_PER_CENT for it in engine.nbbo(symbol)))


def _last_resort_cents(terms: NewOrder) -> int:
    """A spread may be a credit as it is written, or too narrow to be worth so much."""
    if not terms.legs:
        return _LAST_RESORT_CENTS
    name, is_reversed = identify(terms.legs)
    cbook = Cbook(name)
    if cbook.has_stock or (spread := recognise(cbook.legs)) is None:
        return _LAST_RESORT_CENTS
    direction = -spread.direction if is_reversed else spread.direction
    return direction * min(_LAST_RESORT_CENTS, spread.most_cents)
