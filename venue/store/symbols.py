"""People may name a series by its OSI root, BRKB. The tables have its stock's ticker, BRK.B."""

from sqlalchemy import Connection, func, select

from venue.model.instruments import by_ticker, tickers_by_root, underlying_of
from venue.store.tables import classes


def stored_symbol(connection: Connection, symbol: str) -> str:
    """A ticker, a root or a padded OSI symbol, as the tables have it."""
    ticker = classes.c.underlying
    query = select(ticker).where(func.replace(ticker, ".", "") == underlying_of(symbol))
    return by_ticker(symbol, tickers_by_root(connection.scalars(query).all()))
