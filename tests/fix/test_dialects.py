"""The main flows in every dialect, on a real venue, through QuickFIX with its dictionaries.

An initiator fails the test if it has to reject anything that it receives.
"""

from contextlib import ExitStack

import pytest

from tests.fix.market import BUY_WRITE, CALL, CALL_LEG, DIALECTS, STOCK_LEG, STOCK_MARKET
from tests.fix.offline import columns
from tests.support.initiator import OURS, Initiator

QUOTE = f"117=Q|{CALL}|132=0.97|133=1.03|134=20|135=20"
PHLX_BUY_WRITE = f"555=2|654=S|{STOCK_LEG}|624=1|654=C|{CALL_LEG}|624=2"
TAGGED = "11={0}A|{1}|54=1|38=100|40=1|9373=P|20001={0}B|20002=1|20004={2}"
CROSS = (
    "548={0}|549=1|550=1|552=2|54=1|11={0}A|38=100|204=0|54=2|11={0}B|38=100|204=1|{1}|40=2|44={2}"
)
LIST = (
    "66={0}|68=2|73=2|67=1|11={0}A|38=100|40=1|{1}|54=1|"
    "67=2|11={0}B|204=1|38=100|40=2|44={2}|{1}|54=2|9373=P"
)
LEG_LIST = (
    "66={0}|68=2|73=2|67=1|11={0}A|38=100|40=1|67=2|11={0}B|204=1|38=100|40=2|44={2}|{1}|9373=P"
)

#: A PIXL, a Complex PIXL, a buy-write's legs, and the ExecTypes of a partial and a full fill.
SPELLINGS = {
    "44": (("D", TAGGED), ("s", CROSS), BUY_WRITE, "FF"),
    "42": (("D", TAGGED), ("AB", TAGGED), BUY_WRITE, "12"),
    "50": (("s", CROSS), ("AB", TAGGED), BUY_WRITE, "FF"),
    "PH": (("E", LIST), ("EB", LEG_LIST), PHLX_BUY_WRITE, "12"),
}


@pytest.fixture
def connect(venue):
    def log_on(name, ours=False):
        dialect = DIALECTS[name[-2:]]
        path = dialect.validating_dictionary(takes_notices=name.startswith("MM"))
        path = OURS / dialect.dictionary if ours else path
        return stack.enter_context(
            Initiator(venue.port, name, dialect.begin_string, validate_with=path)
        )

    with ExitStack() as stack:
        yield log_on


def respond_and_wait(maker, broker, msg_type, terms, agency):
    auction = maker.expect("R", {58: "PIXL"})[131]
    maker.send(msg_type, f"11=R{auction}|{terms}|54=2|38=30|40=2|9370={auction}")
    return auction, broker.expect("8", {11: agency, 39: "2"})


def test_the_main_flows(connect, dialect):
    pixl, complex_pixl, legs, (partial, full) = SPELLINGS[dialect]
    feed, maker, broker, copy = (
        connect(name + dialect) for name in ("FEED", "MM", "BROKER", "COPY")
    )
    assert broker.expect("h")[340] == "2"

    # A market, a quote, and market data.
    feed.send("W", STOCK_MARKET)
    assert feed.drain() == []
    maker.send("S", QUOTE)
    assert maker.drain()[-1].has({117: "Q", 297: "0"})
    copy.send("V", f"262=R|263=1|264=1|267=3|269=0|269=1|269=2|146=1|{CALL}")
    assert copy.expect("W").all(270) == ["0.97", "1.03"]

    # An order trades in part, and is replaced, asked about and cancelled.
    broker.send("D", f"11=1|{CALL}|54=1|38=25|40=2|44=1.03|1=ACC|77=O|439=0792")
    broker.send("G", f"11=2|41=1|{CALL}|54=1|38=30|40=2|44=0.95")
    broker.send("F", "11=3|41=2")
    broker.send("F", "11=4|41=2")
    broker.send("H", "11=2")
    broker.send("D", f"11=5|{CALL}|54=1|38=0|40=1")
    assert columns(broker.drain(), 35, 11, 39, 14, 1) == [
        ("8", "1", "0", "0", "ACC"),
        ("8", "1", "1", "20", "ACC"),
        ("8", "2", "1", "20", "ACC"),
        ("8", "3", "4", "20", "ACC"),
        ("9", "4", "4", None, None),
        ("8", "2", "4", "20", "ACC"),
        ("8", "5", "8", "0", None),
    ]
    assert maker.expect("8").has({11: "Q", 150: full, 32: "20", 31: "1.03"})
    assert copy.expect("X", {269: "2"}).has({270: "1.03", 271: "20"})
    maker.send("i", f"117=M|296=1|302=1|311=XYZ|304=1|295=1|299=1|{QUOTE.removeprefix('117=Q|')}")
    assert maker.expect("b", {117: "M"})[297] == "0"

    # A PIXL: 30 improve to 1.01, and the initiator takes the other 70 at its stop.
    broker.send(pixl[0], pixl[1].format("P", CALL, "1.02"))
    auction, last = respond_and_wait(maker, broker, "D", f"{CALL}|44=1.01", "PA")
    assert last.has({150: full, 32: "70", 31: "1.02", 6: "1.017", 198: auction})
    assert broker.expect("8", {11: "PA", 39: "1"}).has({150: partial, 32: "30", 31: "1.01"})

    # A buy-write in a Complex PIXL, whose stock is sold short by the initiator.
    broker.send(complex_pixl[0], complex_pixl[1].format("C", legs, "49.01") + "|9377=5")
    _, last = respond_and_wait(maker, broker, "AB", f"{legs}|44=49|9377=2", "CA")
    assert last.has({442: "3", 32: "70", 31: "49.01"})
    assert broker.expect("8", {11: "CB", 442: "2", 167: "CS"}).has({54: "5", 32: "7000"})

    # A stock-option order rests, and trades with another.
    maker.send("AB", f"11=6|{legs}|54=2|38=5|40=2|44=49|9377=2")
    maker.expect("8", {11: "6"})
    broker.send("AB", f"11=7|{legs}|38=5|40=2|44=49|9368=D")
    assert broker.expect("8", {11: "7", 167: "CS"}).has({54: "1", 32: "500", 31: "50.00"})
    assert copy.expect("8", {11: "7", 167: "OPT"}).has({54: "2", 32: "5", 31: "1.00"})

    # A halt, and messages that are not the session's to send or are badly written.
    feed.send("f", "55=XYZ|167=CS|326=2")
    assert broker.expect("f").has({55: "XYZ", 326: "2"})
    broker.send("h", "336=1|340=3")
    assert broker.expect("j")[372] == "h"
    broker.send("F", "11=8")
    assert broker.expect("3")[371] == "41"
    for session in (feed, maker, broker, copy):
        session.drain()


def test_all_four_dialects_trade_in_one_market_on_our_dictionaries(connect):
    maker = connect("MMPH", ours=True)
    brokers = [connect(f"BROKER{suffix}", ours=True) for suffix in ("44", "42", "50")]
    maker.send("S", QUOTE)
    maker.drain()

    for broker in brokers:
        broker.send("D", f"11=A|{CALL}|54=1|38=5|40=1|439=0792")
        fill = broker.expect("8", {39: "2"})
        assert maker.expect("8")[527] == fill.get(527, fill.get(376))

    brokers[2].send("AD", "568=T|569=0")
    assert columns(brokers[2].drain()[-4:], 35, 748) == [("AQ", "3"), *[("AE", "3")] * 3]

    maker.log_out()
    brokers[0].send("V", f"262=R|263=0|146=1|{CALL}")
    assert brokers[0].expect("W").all(269) == ["2"]


def test_resends_and_duplicates_of_live_and_finished_orders(connect, dialect):
    broker, order = connect(f"BROKER{dialect}"), f"{CALL}|54=1|38=10|40=2|44=0.50"
    broker.send("D", f"11=A|{order}")
    order_id = broker.expect("8", {150: "0"})[37]
    status = {20: "3"} if dialect in ("42", "PH") else {150: "I"}

    broker.send("D", f"97=Y|11=A|{order}")
    broker.expect("8", status | {37: order_id, 39: "0", 151: "10"})
    broker.send("F", "11=B|41=A")
    broker.expect("8", {150: "4"})
    broker.send("F", "97=Y|11=B|41=A")
    broker.expect("8", status | {37: order_id, 11: "B", 41: "A", 39: "4", 38: "10"})
    broker.send("D", f"11=A|{order}")
    broker.expect("8", {150: "8", 103: "6", 37: order_id, 39: "4", 151: "0"})


def test_a_makers_and_a_back_offices_messages(connect, venue, dialect):
    maker, broker = connect(f"MM{dialect}"), connect(f"BROKER{dialect}")
    is_old = dialect in ("42", "PH")
    maker.send("i", f"117=M|296=1|302=1|311=XYZ|304=1|295=1|299=E|{QUOTE.removeprefix('117=Q|')}")
    maker.expect("b")
    broker.send("V", "262=V|263=0|264=0|546=1 2|146=2|55=XYZ|167=OPT|55=XYZ|167=CS")
    assert [broker.expect("W").all(276) for _ in range(3)] == [[], ["D", "D"], []]
    broker.send("c", f"320=C|321=0|{CALL}")
    assert broker.expect("d")[323] == "1"
    broker.send("e", f"324=E|{CALL}|263=0")
    assert broker.expect("f", {324: "E"})[326] == "17"
    broker.send("g", "335=G|263=0")
    assert broker.expect("h", {335: "G"})[340] == "2"

    broker.send("D", f"11=1|{CALL}|54=1|38=10|40=1")
    fill = broker.expect("8", {39: "2"})
    assert maker.expect("8")[66 if is_old else 526] == "E"
    day = connect("COPY44")
    day.send("AD", "568=D|569=0")
    give_up = "76=0551" if is_old else "539=1|524=0551|525=D|538=4"
    terms = f"71=0|73=1|11=1|54=1|{CALL}|53=10|6=1.03|75={day.expect('AE')[75]}"
    for status in "01":
        broker.send("J", f"70=J|{terms}|78=2|79=A|80=4|79=B|80=6|{give_up}")
        assert broker.expect("P", {70: "J"})[87] == status
    assert "4 to A, 6 to B at 0551" in broker.expect("8", {19: fill[17]})[58]
    broker.send("Q", f"37={fill[37]}|17={fill[17]}|127=Z|{CALL}|54=1")
    if not is_old:
        broker.send("AN", "710=P|724=0")
        assert columns([broker.expect("AP"), broker.expect("AP")], 1, 708) == [
            ("A", "-412.00"),
            ("B", "-618.00"),
        ]
        broker.send("AN", "710=R|724=1")
        assert broker.expect("AO", {710: "R"})[729] == "2"
        broker.send("AD", "568=T|569=0")
        assert broker.expect("AE", {487: "2"}).all(80) == ["4", "6"]
    assert [it for it in broker.drain() if it[35] in "3j"] == []
