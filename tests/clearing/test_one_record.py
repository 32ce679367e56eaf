"""Seeded days with busts, adjustments, give-ups, allocations and an expiry. After each, every
source must agree with a ledger that the test keeps from its own orders and operations."""

from collections import Counter
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise
from random import Random

import pytest

from tests.backoffice.office import items, office
from tests.clearing import sources
from tests.clearing.sources import Books, Side
from tests.support.wire import series
from venue.backoffice.reader import reading
from venue.clearing.reports.fixml import clearing_file
from venue.model.instruments import monthly_series, parse_osi
from venue.store.database import open_database
from venue.store.writing.totals import add_up

CALL, PUT = series(), series(call=False)
EXPIRY = parse_osi(CALL).expiry
LATER = next(it for it in monthly_series("XYZ", [50_000], EXPIRY + timedelta(7)) if it.is_call)
CLOSE = Decimal("53.00")
RATES = {
    "simple_add": Decimal("-0.1025"),
    "simple_remove": Decimal("0.45"),
    "complex_add": Decimal("0.11"),
    "complex_remove": Decimal("0.3333"),
}
ACCOUNTS = ("A1", "A2", "A3")
STEPS_A_DAY = 20


class Desk:
    """BROKER1, which trades only with BROKER2, and the ledger of what it should have."""

    def __init__(self, site, random):
        self.site, self.random = site, random
        self.one, self.two = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
        self.symbols = [CALL, PUT, LATER.symbol]
        #: BROKER1's messages, and by trade ID its side, fee, trade date and package.
        self.log, self.sides, self.fees, self.days, self.packages = [], {}, {}, {}, {}
        self.day, self.done = None, Counter()
        #: By trade ID: the AllocID that holds it, and how it was booked before.
        self.allocated = {}

    def step(self):
        changeable = [it for it in self.sides if self.is_unexpired(it)]
        trading = [self.trade, self.trade, self.spread if CALL in self.symbols else self.trade]
        changing = [self.bust, self.adjust, self.give_up, self.move, self.move_other_side]
        changing += [self.allocate] * 3
        action = self.random.choice(trading + changing if len(changeable) > 2 else trading)
        self.done[action.__name__] += 1
        action(self.random.choice(changeable)) if action in changing else action()
        self.log += self.one.sync()

    def is_unexpired(self, trade_id):
        return all(self.sides[it].symbol in self.symbols for it in self.packages[trade_id])

    def trade(self):
        symbol, price = self.random.choice(self.symbols), self.price()
        self.cross("simple", [(symbol, 1, price)], "D", f"55={symbol}|44={price}")

    def spread(self):
        """The venue chooses the legs' prices, so the ledger takes those from its fills."""
        legs = f"555=2|600={CALL}|623=1|624=1|600={PUT}|623=1|624=1|44={self.price()}|9368=D"
        self.cross("complex", [(CALL, 1, None), (PUT, 1, None)], "AB", legs)

    def cross(self, kind, legs, msg_type, instrument):
        name, account = f"C{self.done.total()}", self.random.choice(ACCOUNTS)
        sign, quantity = self.random.choice((1, -1)), self.random.randint(1, 9)
        rests = self.random.random() < 0.5
        ours, theirs = (self.one, sign, f"1={account}"), (self.two, -sign, "")
        for wire, way, more in (ours, theirs) if rests else (theirs, ours):
            terms = f"54={1 if way > 0 else 2}|38={quantity}|40=2|{more}"
            wire.send(msg_type, f"11={name}|{instrument}|{terms}")
            answers = wire.sync()
            self.log += answers if wire is self.one else []
        self.log += self.one.sync()
        fills = [it for it in self.log if it.get(11) == name and it.get(150) == "F"]
        by_symbol = {it.get(48): it for it in fills}
        for symbol, way, price in legs:
            trade_id = by_symbol[symbol][527]
            price = price or Decimal(by_symbol[symbol][31])
            self.sides[trade_id] = Side(symbol, sign * way * quantity, price, account, None)
            self.fees[trade_id] = quantity * RATES[f"{kind}_{'add' if rests else 'remove'}"]
            self.days[trade_id] = self.day
            self.packages[trade_id] = [by_symbol[it[0]][527] for it in legs]

    def price(self):
        return Decimal(self.random.randint(50, 250)) / 100

    def bust(self, trade_id):
        self.site.operate("bust", target=trade_id, reason="in error")
        for each in self.packages[trade_id]:
            del self.sides[each]

    def adjust(self, trade_id):
        price = self.sides[trade_id].price + Decimal(self.random.randint(1, 9)) / 100
        self.site.operate("adjust_price", target=trade_id, price=str(price), reason="obvious error")
        self.sides[trade_id] = self.sides[trade_id]._replace(price=price)

    def give_up(self, trade_id):
        self.rebook(trade_id, clearing_firm=f"{self.done.total():04}")

    def move(self, trade_id):
        others = [it for it in ACCOUNTS if it != self.sides[trade_id].account]
        self.rebook(trade_id, account=self.random.choice(others))

    def rebook(self, trade_id, **changes):
        side = "buy" if self.sides[trade_id].bought > 0 else "sell"
        self.site.operate("correct_trade", target=trade_id, side=side, reason="wrong", **changes)
        old = self.sides[trade_id]
        self.sides[trade_id] = old.booked(
            ((changes.get("account", account), changes.get("clearing_firm", firm)), size)
            for (account, firm), size in old.shares().items()
        )
        self.allocated.pop(trade_id, None)

    def allocate(self, trade_id):
        """Splits a fill. One that is allocated already has that replaced or cancelled."""
        side, name = self.sides[trade_id], f"J{self.done.total()}"
        before, own = self.allocated.pop(trade_id, (None, side))
        action = self.random.choice("12") if before else "0"
        self.done[f"71={action}"] += 1
        size, accounts = abs(side.bought), self.random.sample(ACCOUNTS, 2)
        first = self.random.randint(1, max(1, size - 1))
        shares = [((accounts[0], own.clearing_firm), first), ((accounts[1], "0551"), size - first)]
        shares = [it for it in shares if it[1]]
        group = [f"79={accounts[0]}|80={first}", f"79={accounts[1]}|80={size - first}"]
        group[1] += "|539=1|524=0551|538=4"
        self.one.send(
            "J",
            f"70={name}|71={action}|{f'72={before}|' if before else ''}124=1|527={trade_id}|"
            f"54={1 if side.bought > 0 else 2}|55={side.symbol}|53={size}|"
            f"75={self.days[trade_id]:%Y%m%d}|78={len(shares)}|{'|'.join(group[: len(shares)])}",
        )
        answer = self.one.expect("P")
        assert answer[87] == "0", answer
        if action == "2":
            shares = own.shares().items()
        else:
            self.allocated[trade_id] = name, own
        self.sides[trade_id] = side.booked(shares)

    def split_a_call(self):
        free = {it: side for it, side in self.sides.items() if it not in self.allocated}
        self.done["allocate"] += 1
        self.allocate(max(free, key=lambda it: (free[it].symbol == CALL, abs(free[it].bought))))
        self.log += self.one.sync()

    def move_other_side(self, trade_id):
        side, account = "sell" if self.sides[trade_id].bought > 0 else "buy", self.done.total()
        self.site.operate("correct_trade", target=trade_id, side=side, account=account, reason="-")

    def books(self):
        return Books(self.sides, sum(self.fees[it] for it in self.sides))

    def positions(self, day):
        """At the end of a day. The stock closes at 53, so the call delivers and the put lapses."""
        held = Counter()
        for trade_id, side in self.sides.items():
            if self.days[trade_id] > day:
                continue
            for (account, _), size in side.shares().items():
                bought = size if side.bought > 0 else -size
                if day < EXPIRY or side.symbol == LATER.symbol:
                    held[account, side.symbol] += bought
                elif side.symbol == CALL:
                    held[account, "XYZ"] += 100 * bought
        return {key: net for key, net in held.items() if net}


def held(rows):
    return {(it["account"], it["symbol"]): it["net"] for it in rows if it["net"]}


def as_on_a_statement(positions):
    def named(symbol):
        it = parse_osi(symbol)
        return f"XYZ {it.expiry} 50 {'call' if it.is_call else 'put'}" if it else symbol

    return {(account, named(symbol)): net for (account, symbol), net in positions.items()}


@pytest.mark.parametrize("seed", [1])
def test_every_source_tells_the_same_story(site, seed):
    site.append("venue.toml", "[fees.default]")
    site.append("venue.toml", "\n".join(f'{name} = "{rate}"' for name, rate in RATES.items()))
    site.serve()
    days = [EXPIRY - timedelta(2), EXPIRY - timedelta(1), EXPIRY, EXPIRY + timedelta(4)]
    site.operate("next_day", date=days[0])
    desk = Desk(site, Random(seed))
    copy, watcher = site.wire("DROPCOPY").ready(), site.wire("BROKER3").ready()
    symbols = "|".join(f"55={symbol}" for symbol in desk.symbols)
    watcher.send("V", f"262=T|263=1|264=1|267=1|269=2|146=3|{symbols}")
    copy.send("AD", "568=LIVE|569=0|263=1")
    copied, tape, files, statements = copy.sync(), watcher.sync(), [], []

    def query(view):
        found = site.query(f"SELECT * FROM {view} WHERE member = 'BROKER1'")
        return [row._asdict() for row in found]

    def asked_over_fix(terms=""):
        desk.one.send("AN", f"710=P{terms}")
        total = int(desk.one.expect("AO")[727])
        return sources.from_position_reports([desk.one.expect("AP") for _ in range(total)])

    with office(site.url) as http, open_database(site.directory, url=site.url) as database:

        def api(path, **filters):
            return items(http, path, member="BROKER1", limit=1000, **filters)

        for desk.day, following in zip(days, [*days[1:], days[-1] + timedelta(1)], strict=True):
            for _ in range(STEPS_A_DAY):
                desk.step()
            if desk.day == EXPIRY:
                desk.split_a_call()
            site.operate("set_stock", target="XYZ", last=str(CLOSE))
            site.operate("next_day", date=following)
            if desk.day == EXPIRY:
                desk.symbols = [LATER.symbol]
            if desk.random.random() < 0.5:
                add_up(site.url)

            copied += copy.sync()
            tape += watcher.sync()
            desk.one.send("AD", f"568=ALL|569=0|580=2|75={days[0]:%Y%m%d}|75={desk.day:%Y%m%d}")
            asked = [desk.one.expect("AQ")]
            asked += (desk.one.expect("AE") for _ in range(int(asked[0][748])))
            with reading(database) as connection:
                files.append("".join(clearing_file(connection, desk.day, "BROKER1")))
            page = http.get(f"/reports/statement?member=BROKER1&date={desk.day}").text
            statements.append(sources.Statement(page))

            books = desk.books()
            assert sources.from_execution_reports(desk.log) == books
            assert sources.from_execution_reports(copied) == books
            assert sources.from_trade_capture(copied) == books
            assert sources.from_trade_capture(asked) == books
            assert sources.from_rows(api("trade-sides")) == books
            assert sources.from_rows(query("trade_sides")) == books
            assert sources.from_clearing_files(files) == books
            assert sources.from_market_data(tape) == {
                trade_id: (it.symbol, abs(it.bought), it.price)
                for trade_id, it in books.sides.items()
            }

            positions = desk.positions(desk.day)
            assert held(api("positions")) == held(query("positions")) == positions
            assert asked_over_fix() == positions
            assert held(api("positions", date="today")) == positions, "with no trades yet"
            for day in days[: len(files)]:
                assert held(api("positions", date=day)) == desk.positions(day)
                assert asked_over_fix(f"|715={day:%Y%m%d}") == desk.positions(day)
            assert statements[-1].positions("Closing positions") == as_on_a_statement(positions)

            volume = sum(abs(it.bought) for it in books.sides.values())
            premium = -100 * sum(it.bought * it.price for it in books.sides.values())
            for rows in (api("summary"), query("daily_summary")):
                assert sum(it["contracts_bought"] + it["contracts_sold"] for it in rows) == volume
                assert sum(Decimal(it["net_cash"]) for it in rows) == premium
                assert sum(Decimal(it["fees"]) for it in rows) == books.fees
            for rows in (api("positions"), query("positions")):
                assert sum(Decimal(it["fees"]) for it in rows) == books.fees
            assert sum(it.cash("Option premium") for it in statements) == premium
            assert -sum(it.cash("Fees") for it in statements) == books.fees
            assert sum(it.volume() for it in statements) == volume

        exec_ids = {it[527]: it[17] for it in desk.log if it.get(150) == "F"}
        for it in (*api("trade-sides"), *query("trade_sides")):
            assert exec_ids[str(it["trade_id"])] == str(it["exec_id"])
        log = "\n".join("".join(f"{t}={v}\x01" for t, v in it["pairs"]) for it in desk.log)
        result = http.post("/api/reconcile?member=BROKER1", content=log).json()
        assert (result["agreed"], result["breaks"]) == (len(desk.sides), [])

    for before, after in pairwise(statements):
        assert after.positions("Opening positions") == before.positions("Closing positions")
    assert len(desk.done) == 11, "the seed must reach every kind of step"
    assert any(it.split and it.symbol == CALL for it in desk.sides.values()), "a split that expires"
    assert any(symbol == "XYZ" for _, symbol in positions), "and an exercise"
