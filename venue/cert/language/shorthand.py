"""One-line forms of the usual exchanges. Each is a `send`, and an `expect` of its answer."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from venue.cert.language.names import AUCTION, Names
from venue.cert.language.script import Action, Expect, ExpectFills, Send
from venue.config import SessionSettings
from venue.fix.notation.fields import CAPACITIES, FieldReader, implied
from venue.fix.notation.patterns import Field, Group, Instrument, Part, Pattern, Test
from venue.fix.notation.words import Mistake, Words

#: The ExecType of each report that `expect` knows by a word.
REPORTS = {"accepted": "0", "cancelled": "4", "canceled": "4", "replaced": "5", "rejected": "8"}
REPORTS |= {"expired": "C", "elected": "D"}
_QUOTE_TAGS = {"bid": (132, 134), "offer": (133, 135)}
_ENTRY_TYPES = {"bid": "0", "offer": "1", "last": "2", "close": "5"}
_LEGS = 555
#: What each side of a pair has of its own.
_SIDE_TAGS = (11, 54, 38, 204, 1, 77)
#: By the ExecType of a change, the one that says it is pending.
_PENDING = {"4": "6", "5": "E"}


class Shorthand:
    def __init__(
        self,
        session: str,
        words: Words,
        names: Names,
        line_number: int,
        settings: SessionSettings | None = None,
    ) -> None:
        self.session, self.words, self.names = session, words, names
        self.line_number = line_number
        self.is_phlx = settings is not None and settings.dialect == "phlx"
        self.is_fix_5 = settings is not None and settings.begin_string == "FIXT.1.1"
        self.sent = FieldReader(words, names, sending=True, is_phlx=self.is_phlx)
        self.expected = FieldReader(words, names, sending=False, is_phlx=self.is_phlx)

    def order(self, *extra: tuple[int, str]) -> Iterator[Action]:
        clordid, parts = self._terms(*extra)
        yield self._send("AB" if _has_legs(parts) else "D", parts)
        yield from self._acknowledged(clordid)

    def respond(self) -> Iterator[Action]:
        return self.order((9370, f"${AUCTION}"))

    def pixl(self) -> Iterator[Action]:
        clordid, parts = self._terms((9373, "P"))
        if not self.words.accept("against"):
            raise Mistake("a PIXL names its initiating order: add `against` and a ClOrdID")
        initiating = self._id("the initiating order's ClOrdID")
        capacity = "firm"
        if self.words.peek() in CAPACITIES:
            capacity = self.words.choice("a capacity", CAPACITIES)
        parts = self.sent.parts(
            *parts, *implied((20001, initiating), (20002, CAPACITIES[capacity]))
        )
        self.names.orders[self.session, initiating] = tuple(map(_other_side, _identity(parts)))
        yield self._send("AB" if _has_legs(parts) else "D", parts)
        yield from self._acknowledged(clordid, initiating)

    def qcc(self) -> Iterator[Action]:
        clordid, parts = self._terms()
        if not self.words.accept("against"):
            raise Mistake("a QCC names its other side: add `against` and a ClOrdID")
        contra = self._id("the other side's ClOrdID")
        first = [part for part in parts if _tag(part) in _SIDE_TAGS]
        shared = [part for part in parts if part not in first]
        same = (_other_side(part) for part in first if _tag(part) in (54, 38))
        second = self.sent.parts(*implied((11, contra)), *same)
        if not any(_tag(part) == 204 for part in second):
            second += (Field(204, CAPACITIES["firm"]),)
        yield self._send(*self._pair(clordid, (tuple(first), second), shared))
        yield from self._acknowledged(clordid, contra)

    def _pair(
        self, name: str, orders: tuple[tuple[Part, ...], ...], shared: list[Part]
    ) -> tuple[str, tuple[Part, ...]]:
        """A QCC in the session's own layout: a cross, or PHLX's list."""
        kind = Field(9373, "Q")
        if not self.is_phlx:
            sides = tuple(tuple(sorted(each, key=lambda p: _tag(p) != 54)) for each in orders)
            side = next((p.value for p in orders[0] if isinstance(p, Field) and p.tag == 54), "1")
            cross = implied((548, name), (549, "1"), (550, side or "1"))
            return "s", (*cross, Group(552, sides), *shared, kind)
        legs = [part for part in shared if _tag(part) == _LEGS]
        terms = [part for part in shared if part not in legs]
        entries = tuple((Field(67, str(n)), *each, *terms) for n, each in enumerate(orders, 1))
        return "EB" if legs else "E", (Field(66, name), kind, Group(73, entries), *legs)

    def cancel(self) -> Iterator[Action]:
        original = self._id("the ClOrdID of the order to cancel")
        ids = implied((11, f"CANCEL-{self.line_number}"), (41, original))
        order = self.names.orders.get((self.session, original), ())
        terms = (part for part in order if not isinstance(part, Group))
        yield self._send("F", self.sent.parts(*ids, *terms))
        yield from self._changed("4", original)

    def replace(self) -> Iterator[Action]:
        original = self._id("the ClOrdID of the order to replace")
        if not self.words.accept("with"):
            raise Mistake("write: replace OLD with NEW buy 10 A @ 1.05")
        _, parts = self._terms((41, original))
        yield self._send("AC" if _has_legs(parts) else "G", parts)
        yield from self._changed("5", original)

    def quote(self) -> Iterator[Action]:
        quote_id = name = self.words.plain("a series")
        if name.lower() not in self.names.instruments and self.words.peek() not in _QUOTE_TAGS:
            name = self.words.plain("a series")
        parts = [*implied((117, quote_id)), Instrument(self.names.series(name))]
        while self.words.peek() in _QUOTE_TAGS:
            price_tag, size_tag = _QUOTE_TAGS[self.words.choice("a side", _QUOTE_TAGS)]
            parts += implied((size_tag, size := self.words.number("a size")))
            if Decimal(size):
                self.words.at()
                parts += implied((price_tag, self.words.number("a price")))
        yield self._send("S", self.sent.parts(*parts))
        refusal = self._refusal()
        status = Field(297, "0" if refusal is None else "5")
        answer = (Field(117, quote_id), status, *(refusal or ()))
        # FIX 4.2 has no AI, and answers with b.
        yield Expect(self.session, (Pattern("AI", answer), Pattern("b", answer)), prompt=True)

    def away(self) -> Iterator[Action]:
        return self._snapshot(Instrument(self.names.series(self.words.plain("a series"))))

    def stock(self) -> Iterator[Action]:
        return self._snapshot(*self._stock())

    def halt(self, status: str = "2") -> Iterator[Action]:
        if self.words.peek() in self.names.instruments:
            what: list[Part] = [Instrument(self.names.series(self.words.plain("a series")))]
        else:
            what = self._stock()
        yield self._send("f", self.sent.parts(*what, *implied((326, status))))

    def open(self, status: str = "2") -> Iterator[Action]:
        yield self._send("h", self.sent.parts(*implied((336, "1"), (340, status))))

    def report(self, word: str) -> Pattern:
        exec_type = "L" if word == "elected" and self.is_fix_5 else REPORTS[word]
        ids = implied((11, self._id("a ClOrdID")), (150, exec_type))
        return Pattern("8", self.expected.parts(*ids))

    def fills(self) -> ExpectFills:
        clordid = self._id("a ClOrdID")
        quantities: dict[Decimal, Decimal] = {}
        while not quantities or self.words.peek()[:1].isdigit():
            quantity = self.words.count("a quantity, as in 10 @ 1.05,")
            self.words.at()
            price = Decimal(self.words.number("a price"))
            quantities[price] = quantities.get(price, Decimal()) + quantity
            if not quantity:
                raise Mistake("a fill is of 1 or more; to expect none, write: expect nothing")
        return ExpectFills(self.session, clordid, quantities, self.expected.parts())

    def _id(self, what: str) -> str:
        if self.words.peek() in ("buy", "sell"):
            raise Mistake(f"{what} must come before `{self.words.peek()}`")
        return self.names.resolve(self.words.plain(what))

    def _terms(self, *extra: tuple[int, str]) -> tuple[str, tuple[Part, ...]]:
        clordid = self._id("a ClOrdID")
        parts = self.sent.parts(*implied((11, clordid), *extra))
        tags = {part.tag for part in parts if not isinstance(part, Instrument)}
        if not {54, 38, 40} <= tags:
            raise Mistake("an order has a side, a size and a price: buy 10 A @ 1.05, or @ market")
        if not any(isinstance(part, Instrument) for part in parts) and not tags & {55, _LEGS}:
            raise Mistake("the order names no series or strategy")
        self.names.orders[self.session, clordid] = _identity(parts)
        return clordid, parts

    def _stock(self) -> list[Part]:
        return implied((55, self.names.setup.underlying(self.words.plain("a stock"))), (167, "CS"))

    def _snapshot(self, *what: Part) -> Iterator[Action]:
        entries = []
        while self.words.peek() in _ENTRY_TYPES:
            kind = self.words.choice("bid, offer, last or close", _ENTRY_TYPES)
            entries.append(tuple(implied((269, _ENTRY_TYPES[kind]), *self._entry())))
        yield self._send("W", self.sent.parts(*what, Group(268, tuple(entries))))

    def _entry(self) -> list[tuple[int, str]]:
        """`1.03`, or with a size and an exchange `10 @ 1.03 on CBOE`."""
        number = self.words.number("a price")
        fields = [(270, number)]
        if self.words.accept("@", "at"):
            fields = [(270, self.words.number("a price")), (271, number)]
        if self.words.peek() == "on" and "on" not in self.names.instruments:
            self.words.accept("on")
            fields.append((275, self.names.resolve(self.words.plain("an exchange"))))
        return fields

    def _send(self, kind: str, parts: tuple[Part, ...]) -> Send:
        return Send(self.session, Pattern(kind, parts))

    def _answer(self, kind: str, *parts: Part) -> Expect:
        return Expect(self.session, (Pattern(kind, parts),), prompt=True)

    def _refusal(self) -> tuple[Part, ...] | None:
        if not self.words.accept("->"):
            return None
        self.words.accept("rejected")
        return self.expected.parts()

    def _acknowledged(self, *clordids: str) -> Iterator[Action]:
        refusal = self._refusal()
        exec_type = Field(150, "0" if refusal is None else "8")
        for clordid in clordids:
            yield self._answer("8", Field(11, clordid), exec_type, *refusal or ())

    def _changed(self, exec_type: str, original: str) -> Iterator[Action]:
        if not self.words.accept("->"):
            yield self._answer("8", Field(41, original), Field(150, exec_type))
        elif self.words.accept("pending"):
            pending = Field(150, _PENDING[exec_type])
            yield self._answer("8", Field(41, original), pending, *self.expected.parts())
        else:
            self.words.accept("rejected")
            yield self._answer("9", Field(41, original), *self.expected.parts())


VERBS: dict[str, Callable[[Shorthand], Iterator[Action]]] = {
    "order": Shorthand.order,
    "respond": Shorthand.respond,
    "pixl": Shorthand.pixl,
    "qcc": Shorthand.qcc,
    "cancel": Shorthand.cancel,
    "replace": Shorthand.replace,
    "quote": Shorthand.quote,
    "away": Shorthand.away,
    "stock": Shorthand.stock,
    "halt": Shorthand.halt,
    "resume": lambda shorthand: shorthand.halt("3"),
    "open": Shorthand.open,
    "pre-open": lambda shorthand: shorthand.open("4"),
    "close": lambda shorthand: shorthand.open("3"),
}


def _tag(part: Part) -> int | None:
    return None if isinstance(part, Instrument) else part.tag


def _has_legs(parts: tuple[Part, ...]) -> bool:
    return any(_tag(part) == _LEGS for part in parts)


def _identity(parts: tuple[Part, ...]) -> tuple[Part, ...]:
    return tuple(part for part in parts if not isinstance(part, Field) or part.tag in (54, 55))


def _other_side(part: Part) -> Part:
    if isinstance(part, Field) and part.tag == 54 and part.test is Test.EQUALS:
        return Field(54, "1" if part.value == "2" else "2", implied=True)
    return part
