"""One series or strategy as a trader sees it, and a class's series as an option chain.

Books and prices are public, as they are in market data. Trades and auctions are the viewer's own.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from sqlalchemy import ColumnElement, Connection, case, false, func, select
from sqlalchemy.dialects.postgresql import array, distinct_on

from venue.backoffice.errors import NotFound
from venue.backoffice.queries import charts
from venue.backoffice.queries.auctions import AUCTIONS
from venue.backoffice.queries.filters import Filters
from venue.backoffice.queries.listing import Condition, Query, Search, as_stored
from venue.backoffice.queries.market import BOOKS, STOCKS, is_halted
from venue.backoffice.queries.openings import OPENINGS
from venue.backoffice.queries.order_links import in_strategy, writes
from venue.backoffice.queries.series import SERIES, last_trade, listed_classes, listed_symbols
from venue.backoffice.queries.trades import TRADES
from venue.backoffice.queries.values import Row, fetch, price_text
from venue.backoffice.queries.viewer import Viewer
from venue.backoffice.wording import instrument, strategy_text
from venue.engine.core.strategy import identify, strategy_legs
from venue.model.instruments import is_stock, parse_osi, underlying_of
from venue.model.market import Market
from venue.model.orders import Leg, Side
from venue.store.reading.trade_dates import trade_dates
from venue.store.reading.trades import IS_PRINTED, SHARES_PER_CONTRACT
from venue.store.symbols import stored_symbol
from venue.store.tables import away_markets, books, classes, executions, orders, partitions, trades

LATEST = 10
_CHAIN_MAX = 10_000
_STRATEGIES_MAX = 50
_TRADES_LOOKED_AT = 5_000


def series_record(
    connection: Connection, viewer: Viewer, market: Market | None, symbol: str, day: date | None
) -> Row:
    symbol, t = stored_symbol(connection, symbol), trades.c
    series, book = parse_osi(symbol), _book(connection, symbol)
    is_listed = bool(market and listed_symbols(connection, market, symbol))
    is_known = is_listed or book["bids"] or book["offers"] or _has_traded(connection, symbol)
    if series is None or not is_known:
        raise NotFound(f"there is no series {instrument(symbol)}; the option chain has them all")
    trade_date, traded = _day(connection, day)
    prints = select(*t["time", "trade_id", "price", "quantity"]).where(
        t.symbol == symbol, t.trade_date == trade_date, _within(t.time, traded), IS_PRINTED
    )
    away = select(*away_markets.c["bid", "offer"]).where(away_markets.c.symbol == symbol)
    that_day = {"symbol": symbol, "from": trade_date or date.min, "to": trade_date or date.min}
    return {
        "symbol": symbol,
        "osi": series.osi,
        "underlying": series.underlying,
        "expiry": series.expiry.isoformat(),
        "listed": is_listed,
        "halted": connection.scalar(select(is_halted(symbol, series.underlying))),
        **book,
        "away": next(iter(fetch(connection, away)), None),
        "stock": _stock(connection, viewer, series.underlying),
        "trade_date": trade_date and trade_date.isoformat(),
        **charts.prices(connection, prints, traded),
        **_last(connection, symbol, trade_date),
        "day": _trading_day(connection, series.underlying),
        **_latest(connection, viewer, {"symbol": symbol}, day),
        "openings": Search(OPENINGS, viewer, that_day, True).page(connection, LATEST).items,
    }


def strategy_record(
    connection: Connection, viewer: Viewer, written: Sequence[Leg], day: date | None
) -> Row:
    """Priced in the strategy's own orientation, as in market data, however it was asked for."""
    name, _ = identify(as_stored(connection, {"strategy": written})["strategy"])
    legs = strategy_legs(name)
    underlying = underlying_of(legs[0].symbol)
    if any(underlying_of(leg.symbol) != underlying for leg in legs):
        raise NotFound("there is no such strategy; its legs must have one underlying")
    trade_date, traded = _day(connection, day)
    markets = [_leg(connection, viewer, leg) for leg in legs]
    return {
        "symbol": name,
        "strategy": strategy_text(legs),
        "underlying": underlying,
        "halted": connection.scalar(select(is_halted(underlying, *(leg.symbol for leg in legs)))),
        **_book(connection, name),
        "day": _trading_day(connection, underlying),
        "legs": markets,
        "legs_bid": _net(markets, buying="bid", selling="offer"),
        "legs_offer": _net(markets, buying="offer", selling="bid"),
        "trade_date": trade_date and trade_date.isoformat(),
        **charts.prices(connection, _packages(legs, trade_date, traded), traded),
        **_latest(connection, viewer, {"strategy": legs}, day),
    }


def chain(connection: Connection, viewer: Viewer, market: Market | None, filters: Filters) -> Row:
    """One expiry of one class: by default the first class, and its nearest expiry that is
    trading."""
    names = listed_classes(connection, market) if market else []
    underlying = as_stored(connection, filters).get("underlying") or next(iter(names), None)
    if underlying and underlying not in names:
        raise NotFound(f"there is no class {underlying}")
    if not (market and underlying):
        return {"classes": names}
    symbols = listed_symbols(connection, market, underlying.ljust(6))
    expiries = sorted({series.expiry for series in map(parse_osi, symbols) if series})
    first, last = filters.get("expiry", (date.min, date.max))
    asked = [each for each in expiries if first <= each <= last]
    trading = _expiries_trading(connection, underlying) if len(asked) > 1 else set()
    expiry = min(trading.intersection(asked) or asked, default=None)
    wanted = {"underlying": underlying, "expiry": (expiry, expiry)}
    strikes: dict[Decimal, Row] = {}
    for row in Search(SERIES, viewer, wanted, market=market).page(connection, _CHAIN_MAX).items:
        strikes.setdefault(Decimal(row["strike"]), {"strike": row["strike"]})[row["type"]] = row
    stock = _stock(connection, viewer, underlying)
    price = _stock_price(stock)
    for strike, row in strikes.items():
        row["in_the_money"] = price and price != strike and ("call" if price > strike else "put")
    strategies = BOOKS.query(viewer).where(books.c.underlying == underlying, books.c.is_complex)
    return {
        "classes": names,
        "underlying": underlying,
        "stock": stock,
        "day": _trading_day(connection, underlying),
        "expiries": expiries,
        "expiry": expiry,
        "strikes": [strikes[strike] for strike in sorted(strikes)],
        "strategies": fetch(connection, strategies.order_by(books.c.symbol).limit(_STRATEGIES_MAX)),
    }


def _expiries_trading(connection: Connection, underlying: str) -> set[date]:
    """Those among the day's latest trades."""
    t = trades.c
    today = select(t.symbol, t.underlying).where(t.trade_date == trade_dates(connection).today)
    latest = today.order_by(t.trade_date.desc(), t.time.desc()).limit(_TRADES_LOOKED_AT).subquery()
    symbols = connection.scalars(
        select(latest.c.symbol).filter_by(underlying=underlying).distinct()
    )
    return {series.expiry for series in map(parse_osi, symbols) if series}


def _trading_day(connection: Connection, underlying: str) -> Row | None:
    """That of the partition which trades the class."""
    p = partitions.c
    day = select(p.trade_date, p.is_open, p.is_pre_open).where(
        p.partition == classes.c.partition, classes.c.underlying == underlying
    )
    return next(iter(fetch(connection, day)), None)


def _last(connection: Connection, symbol: str, trade_date: date | None) -> Row:
    """As in the chain, a series' last price outlasts its day."""
    day = trades.c.trade_date
    latest = last_trade(symbol).where(day <= (trade_date or date.max)).add_columns(day)
    price, on = connection.execute(latest).first() or (None, None)
    return {"last": price and price_text(price), "last_date": on and on.isoformat()}


def _day(connection: Connection, asked: date | None) -> tuple[date | None, charts.Day | None]:
    trade_date = asked or connection.scalar(select(func.max(partitions.c.trade_date)))
    return trade_date, charts.traded_day(connection, trade_date) if trade_date else None


def _within(time: ColumnElement[Any], day: charts.Day | None) -> Condition:
    return time.between(day.first, day.last) if day else false()


def _has_traded(connection: Connection, symbol: str) -> bool:
    first = select(trades.c.symbol).where(trades.c.symbol >= symbol).order_by(trades.c.symbol)
    return bool(connection.scalar(first.limit(1)) == symbol)


def _book(connection: Connection, name: str) -> Row:
    found = fetch(connection, select(books.c.bids, books.c.offers).where(books.c.symbol == name))
    return found[0] if found else {"bids": [], "offers": []}


def _stock(connection: Connection, viewer: Viewer, ticker: str) -> Row | None:
    found = Search(STOCKS, viewer, {"underlying": ticker}).page(connection, 1).items
    return found[0] if found else None


def _stock_price(stock: Row | None) -> Decimal | None:
    if stock and not stock["last"] and stock["bid"] and stock["offer"]:
        return (Decimal(stock["bid"]) + Decimal(stock["offer"])) / 2
    price = stock and (stock["last"] or stock["previous_close"])
    return Decimal(price) if price else None


def _leg(connection: Connection, viewer: Viewer, leg: Leg) -> Row:
    if is_stock(leg.symbol):
        stock = _stock(connection, viewer, leg.symbol) or {}
        bid, offer = stock.get("bid"), stock.get("offer")
    else:
        sides = _book(connection, leg.symbol).values()
        bid, offer = (levels[0]["price"] if levels else None for levels in sides)
    return {"symbol": leg.symbol, "side": leg.side, "ratio": leg.ratio, "bid": bid, "offer": offer}


def _net(legs: list[Row], buying: str, selling: str) -> str | None:
    """The strategy's price from one side of each leg's market, if every leg has that side."""
    net = Decimal(0)
    for leg in legs:
        sign, price = (1, leg[buying]) if leg["side"] is Side.BUY else (-1, leg[selling])
        if price is None:
            return None
        unit = SHARES_PER_CONTRACT if is_stock(leg["symbol"]) else 1
        net += sign * Decimal(price) * leg["ratio"] / unit
    return price_text(net)


def _packages(legs: Sequence[Leg], trade_date: date | None, day: charts.Day | None) -> Query:
    """A complex fill of either side has its package's price and size."""
    t, e, o = trades.c, executions.c, orders.c
    option = next((leg.symbol for leg in legs if not is_stock(leg.symbol)), "")
    sides = func.unnest(array([t.buy_order_id, t.sell_order_id])).label("order_id")
    packaged = (
        select(t.package_id, sides)
        .where(t.symbol == option, t.trade_date == trade_date, _within(t.time, day))
        .where(t.package_id.is_not(None), IS_PRINTED)
        .subquery()
    )
    price = case((writes(o.order_id, legs), e.price), else_=-e.price).label("price")
    return (
        select(e.time, e.trade_id, price, e.quantity)
        .join_from(packaged, orders, o.order_id == packaged.c.order_id)
        .join(executions, (e.order_id == o.order_id) & (e.trade_id == packaged.c.package_id))
        .where(e.kind == "fill", in_strategy(o.symbol, o.order_id)(legs))
        .ext(distinct_on(e.trade_id))
    )


def _latest(connection: Connection, viewer: Viewer, filters: Filters, day: date | None) -> Row:
    filters = filters | ({"from": day, "to": day} if day else {})
    return {
        listing.name: Search(listing, viewer, filters, True).page(connection, LATEST).items
        for listing in (TRADES, AUCTIONS)
    }
