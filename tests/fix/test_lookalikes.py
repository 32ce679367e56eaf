"""An order that is read by its likeness to earlier ones is the order that a full reading gives."""

import random
from itertools import product

import pytest

from tests.fix.fuzz import TAGS, VALUES, mangle
from tests.fix.market import BUY_WRITE, CALL, DIALECTS, HIGH_CALL, HIGH_OSI, OSI, SPREAD
from tests.fix.offline import OfflineVenue, frame
from venue.fix.decode import Decoder
from venue.fix.decode.lookalikes import Lookalikes
from venue.model.orders import NewOrder, Side
from venue.model.text import from_wire

SERIES = [
    [CALL, HIGH_CALL, CALL.replace("201=1", "201=0"), CALL.replace("XYZ", "ABC")],
    [f"55={OSI}", f"55={HIGH_OSI}", "55=XYZ", "55=nonsense"],
]
LEGS = [[SPREAD, SPREAD.replace("624=2", "624=1")], [f"55=XYZ|{BUY_WRITE}", f"55=ABC|{BUY_WRITE}"]]
PRICES = ["1.05", "1.050", "0.99", "0", "-0.50", "1.005", "x", "99999999999"]
TERMS = [
    "54=1|38=5|40=2",
    "54=2|38=5|40=1",
    "54=2|38=7|40=2|59=1|1=A|77=O|204=1|18=G",
    "54=1|38=9|40=4|99=1.00|111=3",
    "54=1|38=5|40=2|453=1|448=X|452=4|207=XPHO|440=MM",
    "54=1|38=5|40=2|354=3|355=a|b",
    "54=1|38=5|40=2|44=1.05",
    "54=1|38=5|40=2|100=VENUE|60=20270104-15:00:00|58=note",
]


@pytest.fixture
def likenesses(monkeypatch):
    """Collects the orders that were read without a full reading."""
    found, read = [], Lookalikes.read

    def watched(self, message):
        order = read(self, message)
        found.extend(filter(None, [order]))
        return order

    monkeypatch.setattr(Lookalikes, "read", watched)
    return found


def family(chance):
    """Messages that share their tags, mostly, and differ in a few values."""
    msg_type = chance.choice(("D", "D", "AB"))
    instruments = chance.choice(SERIES if msg_type == "D" else LEGS)
    terms = chance.choice(TERMS).encode().split(b"|")
    if chance.random() < 0.3:
        terms.append(chance.choice(TAGS) + b"=" + chance.choice(VALUES))
    for _ in range(40):
        clordid = chance.choice(("A", "B=1", "é", "x" * 64, "x" * 65, "", " ", "\x00"))
        text = f"11={clordid}|{chance.choice(instruments)}|44={chance.choice(PRICES[:3] + PRICES)}"
        fields = text.encode().split(b"|") + terms
        if chance.random() < 0.3:
            at = chance.randrange(len(fields))
            fields[at] = fields[at].partition(b"=")[0] + b"=" + chance.choice(VALUES)
        elif chance.random() < 0.1:
            fields = mangle(fields, chance)
        yield msg_type, b"\x01".join(fields) + b"\x01"


@pytest.mark.parametrize(("sender", "dialect"), list(product(("BROKER", "MM"), DIALECTS)))
def test_what_came_before_never_changes_a_reading(sender, dialect, likenesses):
    session = sender + dialect
    chance, party = random.Random(session), OfflineVenue().application._parties[session]
    for _ in range(40):
        practised = Decoder(party)
        for msg_type, body in family(chance):
            message, throttled = from_wire(frame(session, msg_type, body)), chance.random() < 0.05
            expected = Decoder(party).decode(message, throttled)
            assert practised.decode(message, throttled) == expected, message
    assert len(likenesses) > 25


def test_parts_of_different_orders_make_a_new_one(offline, likenesses):
    offline.decode("BROKER44", "D", f"11=A|{CALL}|54=1|38=5|40=2|44=1.05")
    offline.decode("BROKER44", "D", f"11=B|{HIGH_CALL}|54=2|38=7|40=2|44=0.40")

    order = offline.decode("BROKER44", "D", f"11=C|{CALL}|54=2|38=7|40=2|44=1.05")

    assert likenesses == [order] == [NewOrder("BROKER44", "BROKER", "C", OSI, Side.SELL, 7, 105)]


def test_a_strategys_credit_is_no_price_for_a_series(offline):
    offline.decode("BROKER44", "AB", f"11=A|{SPREAD}|54=1|38=5|40=2|44=-0.50")
    offline.decode("BROKER44", "D", f"11=B|{CALL}|54=1|38=5|40=2|44=1.05")

    refusal = offline.decode("BROKER44", "D", f"11=C|{CALL}|54=1|38=5|40=2|44=-0.50")

    assert refusal.tag == 44
