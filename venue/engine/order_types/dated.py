"""Good-till-date orders. House: one ends at its moment, at its date's close, or with its series.

A date on which the market does not open ends its orders as the next trading day begins.
"""

from datetime import date

from venue.engine.core.exchange import EXPIRY, Exchange
from venue.engine.core.reject import Reject
from venue.model.codes import Code
from venue.model.dates import new_york_date, utc_stamp
from venue.model.orders import NewOrder, Order, TimeInForce

#: The last moment that the database can hold in nanoseconds, in the year 2262.
_LATEST_NS = 2**63 - 1


def check(exchange: Exchange, terms: NewOrder) -> None:
    if terms.time_in_force is not TimeInForce.GTD:
        return
    today = exchange.day.trade_date
    if (terms.expire_date is None) == (terms.expire_ns is None):
        text = "give a good-till-date order either a date or a time at which it expires"
    elif terms.expire_ns is not None and terms.expire_ns <= exchange.now_ns:
        text = f"its time has passed; send one after {utc_stamp(exchange.now_ns)} UTC"
    elif terms.expire_ns is not None and terms.expire_ns > _LATEST_NS:
        text = "its time is centuries away; send a good-till-cancelled order instead"
    elif terms.expire_date and today and terms.expire_date < today:
        text = f"{terms.expire_date} has passed; send the trade date, {today}, or a later one"
    else:
        return
    raise Reject(Code.INVALID_EXPIRY, text)


def watch(exchange: Exchange, order: Order) -> None:
    if order.terms.expire_ns is not None:
        exchange.set_alarm(order, order.terms.expire_ns, EXPIRY)


def ends_before(terms: NewOrder, day: date) -> bool:
    last = terms.expire_date if terms.expire_ns is None else new_york_date(terms.expire_ns)
    return last is not None and last < day


def why_expired(terms: NewOrder) -> str:
    until = terms.expire_date if terms.expire_ns is None else f"{utc_stamp(terms.expire_ns)} UTC"
    return f"it was good till {until}"
