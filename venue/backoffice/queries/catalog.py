"""Every list that the API and the console offer."""

from venue.backoffice.queries.auctions import AUCTIONS
from venue.backoffice.queries.dont_knows import DONT_KNOWS
from venue.backoffice.queries.market import BOOKS, OPERATIONS, SESSIONS, STOCKS
from venue.backoffice.queries.openings import OPENINGS
from venue.backoffice.queries.orders import ORDERS
from venue.backoffice.queries.rejects import REJECTS
from venue.backoffice.queries.series import SERIES
from venue.backoffice.queries.sides import TRADE_SIDES
from venue.backoffice.queries.stock_executions import STOCK_EXECUTIONS
from venue.backoffice.queries.totals import POSITIONS, SUMMARY
from venue.backoffice.queries.trades import TRADES

LISTINGS = {
    listing.name: listing
    for listing in (
        *(TRADES, TRADE_SIDES, ORDERS, AUCTIONS, STOCK_EXECUTIONS, REJECTS, POSITIONS, SUMMARY),
        *(DONT_KNOWS, OPENINGS, SERIES, BOOKS, STOCKS, SESSIONS, OPERATIONS),
    )
}
