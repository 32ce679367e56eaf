"""Whatever one session sends, the others trade on."""

import random

from tests.support.wire import framed, series

TERMS = f"55={series(strike=45)}|54=1|38=1|40=2|44=0.05"
SOUND = {
    "0": "112=x",
    "1": "112=x",
    "2": "7=1|16=0",
    "3": "45=1|373=5",
    "4": "36=9",
    "5": "58=bye",
    "A": "98=0|108=30|789=2",
    "D": f"11=A|{TERMS}",
    "G": f"11=B|41=A|{TERMS}",
    "F": "11=C|41=A",
    "H": "11=A",
    "V": f"262=R|263=1|267=1|269=0|146=1|55={series(strike=45)}",
    "AD": "568=T|569=1|37=1",
    "ZZ": "",
}
TAGS = b"7 16 34 35 36 43 45 49 50 52 56 90 91 95 96 97 108 112 115 122 123 141 369 789".split()
VALUES = [
    *b"0 -1 1 2 Y N x 1.5 = A 999999999 +3 000000000000000000003 99991231-23:59:60".split(),
    *(b"", b"\xff\x00", b"9" * 30, b"9" * 5000),
    *(b"%d" % (2**bits + step) for bits in (31, 32, 63, 64) for step in (-1, 0, 2)),
]


def mangled(client, dice):
    msg_type = dice.choice([*SOUND, *"244A"])
    flag = dice.choice(("", "", "123=Y", "141=Y", "43=Y|122=20200101-00:00:00"))
    fields = client.message(msg_type, SOUND[msg_type], header=flag).split(b"\x01")[2:-2]
    for _ in range(dice.randrange(3)):
        # The body is at the end. Most damage to the header only ends the connection.
        at = max(dice.randrange(len(fields)), dice.randrange(len(fields)))
        tag = dice.choice((fields[at].partition(b"=")[0], dice.choice(TAGS)))
        fields[at : at + dice.randrange(2)] = [b"%b=%b" % (tag, dice.choice(VALUES))]
    return framed(b"\x01".join(fields) + b"\x01")


def test_another_session_trades_on_through_mangled_messages(running, wire):
    dice = random.Random(11)
    buyer, seller = wire("BROKER2").ready(), wire("BROKER3").ready()
    for turn in range(300):
        client = wire("BROKER1")
        assert client.log_on(reset=True)[35] == "A"
        client.socket.sendall(b"".join(mangled(client, dice) for _ in range(5)))
        client.socket.shutdown(1)
        client.read_to_end()
        client.close()
        if turn % 30 == 29:
            buyer.order(f"b{turn}", 1, 1, "1.00")
            buyer.sync()
            seller.order(f"s{turn}", 2, 1, "1.00")
            assert seller.reports(150) == [("0",), ("F",)]
    assert "Traceback" not in running.log(), running.log()
