"""Mangles good messages, and checks that the FIX application has a valid answer to each.

python -m tests.fix.fuzz SEED COUNT
"""

import random
import resource
import sys
from collections import Counter

from tests.fix.market import BUY_WRITE, CALL, DIALECTS, OSI, SPREAD, STOCK_MARKET
from tests.fix.offline import OfflineVenue, frame
from venue.fix.services.requests import Request, TradeCapture
from venue.fix.spec import FIELDS
from venue.model.commands import Refuse
from venue.model.state import Finished
from venue.model.text import from_wire

MEMORY_BYTES = 1 << 30
PRICES = "132=0.97|133=1.03|134=20|135=20"
PAIR = "73=2|67=1|11={id}|54=1|38=50|40=1|67=2|11={id}B|54=2|38=50|204=1|40=2"
GOOD = [
    ("BROKER", "D", f"11={{id}}|{CALL}|54=1|38=10|40=2|44=0.99|59=0|1=A|77=O|453=1|448=X|452=4"),
    ("BROKER", "D", f"11={{id}}|55={OSI}|54=2|38=1|40=1|354=3|355=a|b|18=G"),
    (
        "BROKER",
        "D",
        f"11={{id}}|{CALL}|54=1|38=50|40=1|9373=P|20001={{id}}B|20002=1|20004=1.02|9371=1",
    ),
    ("BROKER", "AB", f"11={{id}}|{BUY_WRITE}|654=L|564=C|54=2|38=5|40=2|44=49|9377=5"),
    ("MM", "AB", f"11={{id}}|{BUY_WRITE}|38=5|40=2|44=49"),
    ("BROKER", "s", f"548=X|550=1|552=2|54=1|11={{id}}|38=5|54=2|11={{id}}B|38=5|{SPREAD}|44=0.55"),
    ("BROKER", "E", f"66=L|{PAIR}|44=1.02|{CALL}|9373=P"),
    ("BROKER", "EB", f"66=L|{PAIR}|44=0.55|{SPREAD}|9373=P|9371=2|9372=0.5"),
    ("BROKER", "G", f"11={{id}}|41={{old}}|{CALL}|54=1|38=5|40=2|44=0.98"),
    ("BROKER", "AC", f"11={{id}}|41={{old}}|{BUY_WRITE}|38=4|44=49"),
    ("BROKER", "F", "11={id}|41={old}"),
    ("BROKER", "H", "11={old}|790=R|55=XYZ|54=1"),
    ("BROKER", "q", "11={id}|530=2|311=XYZ|54=1"),
    ("COPY", "AF", f"584=M|585=1|{CALL}"),
    ("COPY", "V", f"262={{old}}|263=1|267=2|269=0|269=2|146=2|{CALL}|55=XYZ|{SPREAD}"),
    ("COPY", "x", "320=L|55=XYZ"),
    ("COPY", "c", "320=L|321=3"),
    ("COPY", "AD", "568=T|569=1|37=1|580=1|75=20270104|60=20270104-15:00:00.123"),
    ("MM", "S", f"117=Q|{CALL}|{PRICES}"),
    ("MM", "i", f"117=M|296=1|302=S|311=XYZ|295=2|299=1|{CALL}|{PRICES}|299=2|55={OSI}|134=0"),
    ("MM", "Z", f"117=Z|298=1|295=1|{CALL}"),
    ("FEED", "W", STOCK_MARKET),
    ("FEED", "W", f"{CALL}|268=2|269=0|270=0.9|269=1|270=1.1"),
    ("FEED", "f", f"{CALL}|326=3"),
    ("FEED", "h", "340=2"),
]
VALUES = [
    *b"0 1 2 3 5 7 B P -1 -0 . 1e9 NaN 999999 1000000 99999.99 0.001 20990229 00000000".split(),
    *(b"", b" ", b"=", b"\x00", b"\xff\xfe", b"\r\n", b"[N/A]", b"XYZ", b"%s{0}", OSI.encode()),
    *(
        "²".encode(),
        "\u0661".encode(),
        "\U0010ff01".encode(),
        b"9" * 5000,
        b"x" * 65,
        b"0" * 4400 + b"1",
    ),
]
TAGS = [str(tag).encode() for tag in FIELDS if tag not in (8, 9, 10, 35)] + [b"", b"x", b"0"]


def mangle(fields, chance):
    index = chance.randrange(len(fields))
    tag = fields[index].partition(b"=")[0]
    other = chance.randrange(len(fields))
    replacements = (
        [],
        [tag + b"=" + chance.choice(VALUES)],
        [tag + b"=" + chance.choice(VALUES)],
        [fields[index], chance.choice(TAGS) + b"=" + chance.choice(VALUES)],
        [fields[index], fields[other]],
        [fields[index], *fields[index:other] * chance.choice((1, 1, 1, 100))],
        [chance.randbytes(chance.randrange(12))],
    )
    return fields[:index] + chance.choice(replacements) + fields[index + 1 :] or [b""]


def run(seed, count):
    chance, offline, outcomes = random.Random(seed), OfflineVenue().quote(), Counter()
    for number in range(count):
        if number % 500 == 0:
            offline = OfflineVenue().quote()
        sender, msg_type, body = chance.choice(GOOD)
        session = sender + chance.choice(list(DIALECTS))
        fields = body.format(id=number, old=number - chance.randrange(20)).encode().split(b"|")
        for _ in range(chance.choice((0, 1, 1, 1, 2, 4))):
            fields = mangle(fields, chance)
        message = frame(session, msg_type, b"\x01".join(fields)[:65_000] + b"\x01")
        try:
            outcomes[handle(offline, session, message, throttled=chance.random() < 0.02)] += 1
        except Exception:
            print(f"seed {seed}, message {number}: {message[:2000]!r}", file=sys.stderr)
            raise
    return outcomes


def handle(offline, session, message, throttled):
    """`OfflineVenue` validates each reply."""
    offline.sent.clear()
    decoded = offline.application.decode(session, from_wire(message), throttled)
    if isinstance(decoded, Request):
        lookup = offline.application.answer(decoded, offline.now_ns, offline.engine)
        if lookup:
            stored = offline.engine.order(session, getattr(decoded, "clordid", None))
            assert isinstance(decoded, TradeCapture) or isinstance(stored, Finished)
        return "request"
    if decoded is not None:
        offline.apply(decoded)
    if isinstance(decoded, Refuse):
        assert decoded.code != "INTERNAL_ERROR" and len(decoded.text) < 1000
        assert offline.sent[session][0][58].startswith(decoded.code)
        return "refusal"
    if offline.engine.next_timer_ns and len(message) % 5 == 0:
        offline.run_next_timer()
    return "command"


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    print(*(f"{name}={count}" for name, count in sorted(run(*map(int, sys.argv[1:])).items())))
