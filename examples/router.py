"""The part of a broker's engine that keeps its orders and fills, for `broker.py --certify`.

It follows the instructions of `venue certify --format json`, and knows nothing of sockets.
"""

import csv
import uuid
from dataclasses import dataclass
from datetime import UTC, datetime

SIDES = {"buy": 1, "sell": 2, "short": 5, "short_exempt": 6}
#: For each of an instruction's terms, its tag and values. The first is the default.
TERMS = {
    "time_in_force": (59, {"day": 0, "gtc": 1, "opg": 2, "ioc": 3}),
    "capacity": (204, {"customer": 0, "firm": 1}),
    "open_close": (77, {"open": "O", "close": "C"}),
}
#: FIX 4.2 says in ExecTransType (20) what later versions say in ExecType (150).
KINDS_IN_4_2 = {"1": "H", "2": "G", "3": "I"}


@dataclass
class Order:
    #: As the venue last accepted them.
    fields: dict
    groups: dict
    symbol: str | None
    filled: int = 0
    is_done: bool = False

    @property
    def working(self):
        return 0 if self.is_done else self.fields[38] - self.filled


@dataclass
class Fill:
    clordid: str
    symbol: str
    side: str
    quantity: int
    price: str


class Router:
    def __init__(self, send, begin_string="FIX.4.4"):
        """`send` takes a MsgType, fields by tag, and groups by their count's tag."""
        self.send, self.is_4_2 = send, begin_string == "FIX.4.2"
        #: Under every ClOrdID that each has had.
        self.orders = {}
        #: By ExecID, as they now stand. A strategy's are those of its legs.
        self.fills = {}
        self.seen = set()

    def follow(self, instruction):
        if instruction["action"] in ("order", "pixl", "replace", "cancel", "blotter"):
            getattr(self, instruction["action"])(instruction)

    def order(self, want, more=None):
        symbol = osi(**want["series"]) if "series" in want else None
        fields = {11: new_id(), 1: "ACCOUNT1", 21: 1, 54: SIDES[want["side"]]}
        fields |= {38: self.quantity(want, symbol), 40: 2, 44: self.price(want, symbol)}
        for name, (tag, values) in TERMS.items():
            fields[tag] = values[want.get(name, next(iter(values)))]
        if "routing" in want:
            fields[847] = want["routing"].upper()
        if want.get("instruction") == "iso":
            fields[18] = "f"
        if "auction" in want:
            fields[9370] = want["auction"]
        groups = {} if symbol else {555: [leg_fields(leg) for leg in want["legs"]]}
        fields |= self.series_fields(**want["series"]) if symbol else {55: groups[555][0][600]}
        self.orders[fields[11]] = Order(fields, groups, symbol)
        self.request("D" if symbol else "AB", fields | (more or {}), groups)

    def pixl(self, want):
        initiating = new_id()
        self.order(
            want | {"price": want["stop"]},
            {9373: "P", 20001: initiating, 20002: 1, 20004: want["stop"]},
        )
        self.orders[initiating] = Order({11: initiating, 38: want["quantity"]}, {}, None)

    def replace(self, want):
        order = self.orders[want["order"]]
        # OrderQty counts what has been filled.
        quantity = order.filled + want["working"] if "working" in want else want.get("quantity")
        changes = {38: quantity or order.fields[38], 44: want.get("price", order.fields[44])}
        self.change("AC" if order.groups else "G", order, order.fields | changes, order.groups)

    def cancel(self, want):
        order = self.orders[want["order"]]
        self.change("F", order, {tag: order.fields[tag] for tag in (55, 54, 38)}, {})

    def blotter(self, want):
        with open(want["file"], "w", newline="") as file:
            rows = (vars(fill).values() for fill in self.fills.values())
            csv.writer(file).writerows([Fill.__annotations__, *rows])

    def change(self, msg_type, order, fields, groups):
        """The order stays as it is until the venue says otherwise."""
        self.orders[clordid := new_id()] = order
        self.request(msg_type, fields | {11: clordid, 41: order.fields[11]}, groups)

    def request(self, msg_type, fields, groups):
        self.send(msg_type, fields | {60: f"{datetime.now(UTC):%Y%m%d-%H:%M:%S}"}, groups)

    def quantity(self, want, symbol):
        if "working" in want:
            orders = {id(order): order for order in self.orders.values()}.values()
            return want["working"] - sum(it.working for it in orders if it.symbol == symbol)
        if want["quantity"] == "position":
            fills = (fill for fill in self.fills.values() if fill.symbol == symbol)
            return sum(fill.quantity if fill.side == "1" else -fill.quantity for fill in fills)
        if want["quantity"] == "unfilled":
            order = self.orders[want["order"]]
            return order.fields[38] - order.filled
        return want["quantity"]

    def price(self, want, symbol):
        if want["price"] == "last_fill":
            return [fill.price for fill in self.fills.values() if fill.symbol == symbol][-1]
        return want["price"]

    def series_fields(self, root, expiry, type, strike):
        date = {200: expiry[:6], 205: expiry[6:]} if self.is_4_2 else {541: expiry}
        return {55: root, 167: "OPT", **date, 201: int(type == "call"), 202: strike}

    def receive(self, message):
        """Takes a message's fields by tag."""
        if message[35] != "8" or message.get(11) not in self.orders or self.is_repeat(message):
            return
        handlers = dict.fromkeys("F12", self.on_fill) | dict.fromkeys("4C", self.on_cancel)
        handlers |= {"8": self.on_reject, "5": self.on_replace}
        handlers |= {"H": self.on_bust, "G": self.on_correction}
        if handler := handlers.get(KINDS_IN_4_2.get(message.get(20), message[150])):
            handler(self.orders[message[11]], message)

    def is_repeat(self, report):
        """Only the ExecID can tell: a report that is flagged as resent may be new to us."""
        is_seen = report[17] in self.seen
        self.seen.add(report[17])
        return is_seen

    def on_fill(self, order, report):
        # A strategy's fill (442=3) counts towards the order, and its legs' (442=2) are the trades.
        if report.get(442) != "2":
            order.filled += int(report[32])
        if report.get(442) != "3":
            self.book(report)

    def on_bust(self, order, report):
        self.fills.pop(report[19], None)

    def on_correction(self, order, report):
        if self.fills.pop(report[19], None):
            self.book(report)

    def on_replace(self, order, report):
        order.fields |= {11: report[11], 38: int(report[38]), 44: report[44]}

    def on_cancel(self, order, report):
        order.is_done = True

    def on_reject(self, order, report):
        order.is_done = True

    def book(self, report):
        symbol = report.get(48, report[55])
        self.fills[report[17]] = Fill(report[11], symbol, report[54], int(report[32]), report[31])


def new_id():
    return uuid.uuid4().hex[:16]


def osi(root, expiry, type, strike):
    dollars, _, fraction = strike.partition(".")
    return f"{root:<6}{expiry[2:]}{type[0].upper()}{dollars:0>5}{fraction:0<3}"


def leg_fields(leg):
    if series := leg.get("series"):
        kind = "OC" if series["type"] == "call" else "OP"
        what = {600: series["root"], 608: kind, 611: series["expiry"], 612: series["strike"]}
    else:
        what = {600: leg["stock"], 608: "ES"}
    return what | {623: leg["ratio"], 624: SIDES[leg["side"]]}
