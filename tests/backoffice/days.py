"""Two days on two partitions, traded on the real engine.

Every ClOrdID and account holds its member's name and a tilde, so that a leak can be searched for.

    1 March  book   BROKER1 buys 4 CALL from BROKER2 at 1.05
             book   BROKER3 buys 6 CALL from BROKER2 at 1.05, later busted
             book   MM2 buys 1, 2 and 3 ABC from BROKER2 at 2.00, on the other partition
             PIXL   BROKER1 buys 100 CALL: 20 at 1.00, 10 + 10 at 1.01, 20 + 16 + 24 at 1.02
    2 March  PIXL   BROKER1 buys 1,000 XYZ at 50.00 and sells 10 CALL at 1.00, with itself
             PIXL   the same, answered by BROKER2, and refused by NOS
             COLA   BROKER1 buys 5 spreads from BROKER3 at 0.50: CALL at 1.00, HIGHER at 0.50
             PIXL   still running, answered by MM1
"""

from contextlib import closing
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

from tests.support.database import Scene
from venue.model import commands as do
from venue.model.dates import NEW_YORK
from venue.model.events import AuctionStarted, Trade
from venue.model.instruments import parse_osi
from venue.model.market import Market, Member, OptionClass
from venue.model.orders import Capacity, Leg, Marking, NewOrder, Side
from venue.model.prices import Bbo
from venue.store.database import connect
from venue.store.reading.busts import load_bust

CALL, HIGHER, ABC = "XYZ   270319C00050000", "XYZ   270319C00055000", "ABC   270319P00122500"
MEMBERS = ("BROKER1", "BROKER2", "BROKER3", "MM1", "MM2")
HOSTILE = '=1+1,"<script>alert(1)</script>\x1b[2J BROKER3~'
BUY, SELL = Side.BUY, Side.SELL
BUY_WRITE = (Leg("XYZ", BUY, 100), Leg(CALL, SELL, 1))
SPREAD = (Leg(CALL, BUY, 1), Leg(HIGHER, SELL, 1))
#: Auctions' IDs, in the order above.
PIXL, STOCK_PIXL, REFUSED_PIXL, COLA, RUNNING = range(1, 6)


def market(underlying, *symbols):
    members = {
        name: Member(name, True, "AGU", frozenset([underlying] if "MM" in name else []))
        for name in MEMBERS
    }
    listed = {underlying: OptionClass(underlying, "penny-all", previous_close_e4=500_000)}
    return Market(listed, tuple(map(parse_osi, symbols)), members)


def order(member, name, side, quantity, price, what=CALL, **terms):
    instrument = {"symbol": what} if isinstance(what, str) else {"symbol": "XYZ", "legs": what}
    usual = {
        "clordid": f"{member}~{name}",
        "account": f"{member}~account",
        "capacity": Capacity.MARKET_MAKER if "MM" in member else Capacity.CUSTOMER,
        "price_cents": int(Decimal(price) * 100),
    }
    return NewOrder(member, member, side=side, quantity=quantity, **instrument | usual | terms)


def initiating(name, quantity, stop, what=CALL, **terms):
    house = {"capacity": Capacity.FIRM, "account": "BROKER1~house"}
    return order("BROKER1", name, SELL, quantity, stop, what, **house, **terms)


class Partition(Scene):
    """Each command takes 50 ms."""

    def open(self, day):
        self.now_ns = int(datetime(2027, 3, day, 9, 30, tzinfo=NEW_YORK).timestamp()) * 10**9
        self.run(do.OpenMarket(date(2027, 3, day)))

    def run(self, *commands):
        events = []
        for command in commands:
            self.now_ns += 50_000_000
            events += self.apply(command, self.now_ns)
        self.commit()
        return events

    def auction(self, auction_id, start, *during, finish=True):
        (started,) = (it for it in self.run(start) if isinstance(it, AuctionStarted))
        assert started.auction_id == auction_id
        self.run(*during)
        if finish:
            self.now_ns = started.ends_ns - 50_000_000
            self.run(do.Timer())

    def quote(self):
        self.run(
            do.Quote("MM1", "MM1", "MM1~quote", CALL, 90, 10, 110, 10),
            do.Quote("MM1", "MM1", "MM1~quote2", HIGHER, 40, 10, 60, 10),
        )


def play(url):
    with (
        closing(Partition(url, market("XYZ", CALL, HIGHER))) as main,
        closing(Partition(url, market("ABC", ABC), "east")) as east,
    ):
        main.open(1)
        east.open(1)
        east.run(order("BROKER2", "abc", SELL, 10, "2.00", ABC))
        _book(main, url)
        east.now_ns += 150_000_000  # So that two of its trades share their times with the main's.
        east.run(*(order("MM2", f"abc{n}", BUY, n, "2.00", ABC) for n in (1, 2, 3)))
        _pixl(main)
        main.run(do.CloseMarket())
        main.open(2)
        main.quote()
        _stock_legs(main)
        _cola(main)
        _running(main)


def _book(main, url):
    main.quote()
    events = main.run(
        order("BROKER2", "first", SELL, 10, "1.06"),
        do.Replace("BROKER2~first", order("BROKER2", "second", SELL, 10, "1.05")),
        order("BROKER1", "taker", BUY, 4, "1.08", capacity=Capacity.PROFESSIONAL),
        order("BROKER3", "", BUY, 6, "1.05", clordid=HOSTILE, account="@BROKER3~"),
        do.Cancel("BROKER2", "BROKER2", "BROKER2~late", "BROKER2~second"),
    )
    mistake = [event for event in events if isinstance(event, Trade)][-1]
    database = connect(url)
    with database.connect() as connection:
        main.run(load_bust(connection, mistake.trade_id, "night-desk", "obvious error"))
    database.dispose()


def _pixl(main):
    def answer(member, name, quantity, price, **terms):
        return order(member, name, SELL, quantity, price, auction_id=PIXL, **terms)

    guarantee = initiating("stop", 100, "1.03")
    main.auction(
        PIXL,
        do.NewPixl(order("BROKER1", "agency", BUY, 100, "1.09"), guarantee, nwt_cents=102),
        do.Replace("BROKER1~stop", replace(guarantee, clordid="BROKER1~nwt"), nwt_cents=101),
        do.Replace("BROKER1~nwt", initiating("better", 100, "1.02"), nwt_cents=101),
        answer("MM1", "best", 20, "1.00"),
        answer("MM2", "next", 10, "1.01"),
        answer("BROKER3", "customer", 20, "1.02"),
        answer("MM1", "at-stop", 30, "1.02"),
        answer("BROKER2", "unlucky", 77, "1.02", capacity=Capacity.FIRM),
        answer("BROKER1", "own", 5, "1.02"),
    )


def _stock_legs(main):
    def buy_write(name):
        guarantee = initiating(f"{name}-stop", 10, "49.00", BUY_WRITE, **short)
        return do.NewPixl(order("BROKER1", name, BUY, 10, "49.05", BUY_WRITE), guarantee)

    short = {"reversal_marking": Marking.SHORT}
    main.run(do.StockUpdate("XYZ", Bbo(499_800, 500_200)))
    main.auction(STOCK_PIXL, buy_write("covered"))
    main.run(do.SetNosRefusal("XYZ", True))
    answer = order("BROKER2", "short", SELL, 10, "48.97", BUY_WRITE, auction_id=3, **short)
    main.auction(REFUSED_PIXL, buy_write("refused"), answer)


def _cola(main):
    main.auction(
        COLA,
        order("BROKER1", "spread", BUY, 5, "0.60", SPREAD),
        order("MM2", "sweep", SELL, 5, "0.57", SPREAD, auction_id=COLA),
        order("BROKER3", "joined", SELL, 5, "0.43", SPREAD),
    )


def _running(main):
    start = do.NewPixl(order("BROKER1", "now", BUY, 60, "1.07"), initiating("now-stop", 60, "1.04"))
    answer = order("MM1", "hidden", SELL, 33, "0.93", auction_id=RUNNING)
    main.auction(RUNNING, start, answer, finish=False)
