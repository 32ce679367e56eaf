"""A market for the reports' scenarios: the real engine, recorded in a real database."""

from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from itertools import count

from tests.support.database import Scene
from venue.backoffice.reader import reading
from venue.model import commands as cmd
from venue.model import events as ev
from venue.model.dates import NEW_YORK
from venue.model.instruments import Series
from venue.model.market import Market, Member, OptionClass
from venue.model.orders import Capacity, Leg, NewOrder, Side
from venue.model.prices import Bbo
from venue.store.database import connect
from venue.store.reading.busts import load_bust

BUY, SELL = Side.BUY, Side.SELL
CUSTOMER, FIRM = Capacity.CUSTOMER, Capacity.FIRM
SERIES = tuple(Series("XYZ", date(2027, 12, 17), True, 1000 * n) for n in range(1, 200))
MARKET = Market(
    {"XYZ": OptionClass("XYZ", "penny-all", previous_close_e4=500_000)},
    SERIES,
    {name: Member(name, True, "AGU") for name in ("B1", "B2", "B3")}
    | {name: Member(name, True, "AGU", frozenset({"XYZ"})) for name in ("MM1", "MM2")},
)


def cents(price):
    return None if price is None else int(Decimal(price) * 100)


def reverse(legs):
    return tuple(leg._replace(side=leg.side.opposite) for leg in legs)


def only(events, kind):
    (event,) = (event for event in events if isinstance(event, kind))
    return event


class RecordedMarket:
    """Time stands still but for `wait`. A refusal that the scenario did not expect fails it."""

    def __init__(self, url, market=MARKET):
        self.url = url
        self._scene = Scene(url, market)
        self._database = connect(url)
        self._unused = iter(SERIES)
        self._ids = count(1)
        self._now_ns = 0
        self._is_open = False

    @contextmanager
    def reading(self):
        self._scene.commit()
        with reading(self._database) as connection:
            yield connection

    def commit(self):
        self._scene.commit()

    def close(self):
        self._scene.commit()
        self._scene.close()
        self._database.dispose()

    def apply(self, command, *, refused=False):
        events = self._scene.apply(command, self._now_ns)
        refusals = (ev.Rejected, ev.ChangeRejected, ev.QuoteRejected, ev.Refused)
        assert any(isinstance(event, refusals) for event in events) == refused, events
        return events

    def open(self, day, how=cmd.OpenMarket):
        """Closes the day before, and opens this one at 10:00 in New York."""
        if self._is_open:
            self.apply(cmd.CloseMarket())
        trade_date = date.fromisoformat(day)
        self._now_ns = int(datetime.combine(trade_date, time(10), NEW_YORK).timestamp()) * 10**9
        self.apply(how(trade_date))
        self._is_open = True

    def wait(self, ms):
        self._now_ns += ms * 10**6

    def finish(self):
        """Lets an auction's second pass, and returns its trades."""
        self.wait(1000)
        return [event for event in self.apply(cmd.Timer()) if isinstance(event, ev.Trade)]

    def series(self, bid=None, offer=None, size=100):
        """A series not used before, in which MM1 quotes."""
        symbol = next(self._unused).symbol
        if bid:
            self.quote("MM1", symbol, bid, offer, size)
        return symbol

    def spread(self, bought=1, sold=1):
        """Buys a series at 2.00 to 2.20 and sells one at 1.00 to 1.10."""
        return (
            Leg(self.series("2.00", "2.20"), BUY, bought),
            Leg(self.series("1.00", "1.10"), SELL, sold),
        )

    def quote(self, member, symbol, bid, offer, size=100):
        quote_id = f"Q{next(self._ids)}"
        self.apply(
            cmd.Quote(member, member, quote_id, symbol, cents(bid), size, cents(offer), size)
        )

    def stock(self, bid, offer, *trades):
        nbbo_e4 = Bbo(cents(bid) * 100, cents(offer) * 100)
        self.apply(cmd.StockUpdate("XYZ", nbbo_e4, tuple(cents(price) * 100 for price in trades)))

    def terms(self, member, instrument, side, quantity, price, capacity=None, **more):
        legs = () if isinstance(instrument, str) else instrument
        capacity = capacity or (Capacity.MARKET_MAKER if member.startswith("MM") else FIRM)
        symbol, clordid = "XYZ" if legs else instrument, f"C{next(self._ids)}"
        return NewOrder(
            member,
            member,
            clordid,
            symbol,
            side,
            quantity,
            cents(price),
            capacity,
            legs=legs,
            **more,
        )

    def order(self, *terms, **more):
        return only(self.apply(self.terms(*terms, **more)), ev.Accepted).order

    def cancel(self, order):
        terms = order.terms
        self.apply(cmd.Cancel(terms.session, terms.member, f"C{next(self._ids)}", terms.clordid))

    def change(self, order, *, refused=False, nwt_at_market=False, **changes):
        terms = replace(order.terms, clordid=f"C{next(self._ids)}", **changes)
        command = cmd.Replace(order.terms.clordid, terms, nwt_at_market=nwt_at_market)
        self.apply(command, refused=refused)

    def pair(self, instrument, side, quantity, stop, capacity=CUSTOMER, *, member="B1", **more):
        """A PIXL order at the market, with its initiating order."""
        nwt, contra = more.pop("nwt", None), more.pop("contra", {})
        return cmd.NewPixl(
            self.terms(member, instrument, side, quantity, None, capacity, **more),
            self.terms(member, instrument, side.opposite, quantity, stop, **contra),
            None if nwt == "market" else cents(nwt),
            nwt == "market",
        )

    def pixl(self, *terms, **more):
        return only(self.apply(self.pair(*terms, **more)), ev.AuctionStarted)

    def cola(self, legs, side, quantity, price):
        terms = self.terms("B1", legs, side, quantity, price, CUSTOMER)
        return only(self.apply(terms), ev.AuctionStarted)

    def cross(self, instrument, side, price, account=None, contra=None, member="B1"):
        """Crosses 10 between two customers, and returns the first trade's ID."""
        contra = {"capacity": CUSTOMER, "account": contra}
        pair = self.pair(instrument, side, 10, price, member=member, account=account, contra=contra)
        pair.agency.price_cents = cents(price)
        return min(event.trade_id for event in self.apply(pair) if isinstance(event, ev.Trade))

    def response(self, auction, member, quantity, price, capacity=None):
        terms = auction.order.terms
        instrument, side = terms.legs or terms.symbol, terms.side.opposite
        return self.terms(
            member, instrument, side, quantity, price, capacity, auction_id=auction.auction_id
        )

    def respond(self, *response):
        return only(self.apply(self.response(*response)), ev.Accepted).order

    def bust(self, trade_id):
        with self.reading() as connection:
            command = load_bust(connection, trade_id, "desk", "obvious error")
        self.apply(command)
