"""A bad message gets its dialect's proper reject, which names the tag and is itself valid."""

import re

import pytest

from tests.fix.market import BUY_WRITE, CALL, CALL_LEG, OSI, SPREAD, STOCK_LEG
from tests.fix.offline import SEQ_NUM, OfflineVenue, columns, inbound
from venue.model.text import to_wire

ORDER = f"11=A|{CALL}|54=1|38=10|40=2|44=1.05"


def changed(**values):
    """The order with other values for some tags, or without them where the value is None."""
    fields = dict(field.split("=") for field in ORDER.split("|"))
    fields |= {tag.lstrip("_"): value for tag, value in values.items()}
    return "|".join(f"{tag}={value}" for tag, value in fields.items() if value is not None)


UNSUPPORTED = re.findall(
    r"(\d+)=(\S*)", "54=Z 54=5 40=P 59=5 204=6 18=M 77=X 201=C 202=0 167=FUT 9370=x 1= 59="
)
BAD_ORDERS = [
    *(
        ("D", changed(**{tag: None}), "MISSING_FIELD", tag)
        for tag in ["55", "201", "202", "541", "54", "38", "40", "44"]
    ),
    *(
        ("D", changed(_38=quantity), "INVALID_QUANTITY", "38")
        for quantity in (
            "0",
            "-1",
            "1.5",
            "1000000",
            "1e3",
            "ten",
            " 10",
            "1_0",
            "\u0661",
            "9" * 5000,
        )
    ),
    *(
        ("D", changed(_44=price), "INVALID_PRICE", "44")
        for price in ("0", "-1", "1.055", "100000", "NaN", "inf", "1e2", "1,05", ".", "0x10")
    ),
    ("D", changed(_11="A" * 65), "INVALID_CLORDID", "11"),
    ("D", changed(_55="xyz"), "UNKNOWN_SYMBOL", "55"),
    ("D", changed(_55=OSI, _202="55"), "INVALID_FIELD", "202"),
    ("D", changed(_541="21990320"), "INVALID_FIELD", "541"),
    ("D", changed(_541=None, _200="209902", _205="30"), "INVALID_FIELD", "205"),
    *(("D", changed(**{tag: value}), "INVALID_FIELD", tag) for tag, value in UNSUPPORTED),
    ("D", f"{ORDER}|38=1000", "MALFORMED_MESSAGE", "38"),
    ("D", f"{ORDER}|453=3|448=A|452=4", "MALFORMED_MESSAGE", "453"),
    ("D", f"{ORDER}|{SPREAD}", "INVALID_FIELD", "555"),
    ("D", f"{ORDER}|9371=1", "MISSING_FIELD", "9373"),
    ("D", f"{ORDER}|9373=P|20002=1|20004=1", "MISSING_FIELD", "20001"),
    ("AB", "11=A|38=1|40=1", "MISSING_FIELD", "555"),
    ("AB", f"11=A|38=1|40=1|{SPREAD}".replace("555=2", "555=3"), "MALFORMED_MESSAGE", "555"),
    ("AB", f"11=A|38=1|40=1|555=2|{STOCK_LEG}|{CALL_LEG}|624=2", "MISSING_FIELD", "624"),
    ("AB", f"11=A|38=1|40=1|{BUY_WRITE}".replace("624=2", "624=5"), "INVALID_FIELD", "624"),
    ("AB", f"11=A|38=1|40=1|{BUY_WRITE}".replace("608=OC", "608=FF"), "INVALID_FIELD", "608"),
    ("AB", f"11=A|38=1|40=1|{BUY_WRITE}".replace("|612=50", ""), "MISSING_FIELD", "612"),
]


@pytest.mark.parametrize(
    ("msg_type", "body", "code", "tag"), BAD_ORDERS, ids=lambda value: ascii(value[-24:])
)
def test_a_bad_order_gets_a_rejecting_report_in_every_dialect(offline, msg_type, body, code, tag):
    clordid = body.split("|")[0].removeprefix("11=")
    for session in ("BROKER44", "BROKER42", "BROKER50", "BROKERPH"):
        (reject,) = offline.send(session, msg_type, body)

        assert reject.has({35: "8", 150: "8", 39: "8", 11: clordid})
        assert reject[58].startswith(f"{code}: ") and f"({tag})" in reject[58]
        assert len(reject[58]) < 250 and 103 in reject


@pytest.mark.parametrize("junk", ["junk", "=5", "59 =3", "x=1"])
def test_a_piece_that_is_no_field_rejects_the_order(offline, junk):
    (reject,) = offline.send("BROKER44", "D", f"{ORDER}|{junk}")

    assert reject[58].startswith("MALFORMED_MESSAGE: ") and junk.strip("=") in reject[58]


def test_the_limits_themselves_are_accepted(offline):
    (ack,) = offline.send("BROKER44", "D", changed(_11="é" * 64, _38="999999", _44="99999.95"))

    assert ack.has({150: "0", 11: "é" * 64, 38: "999999", 44: "99999.95"})


@pytest.mark.parametrize(
    ("msg_type", "body", "tag"),
    [
        ("D", f"{ORDER}|9373=P|20001=B|20004=1", 20002),
        ("D", f"{ORDER}|9373=P|20001=B|20002=1|9371=2", 9372),
        ("s", f"550=3|552=2|54=1|11=A|38=5|54=2|11=B|38=5|{CALL}|44=1", 550),
        ("s", f"550=1|552=2|54=1|11=A|38=5|54=2|11=B|38=6|{CALL}|44=1", 38),
        ("E", f"73=2|67=1|11=A|54=1|38=5|40=1|67=2|11=B|54=2|38=5|44=1|{CALL}", 9373),
        ("E", f"9373=P|73=2|67=1|11=A|54=1|38=5|40=1|{CALL}|67=2|11=B|54=2|38=5|202=55", 202),
    ],
)
def test_both_orders_of_a_bad_pixl_are_rejected(offline, msg_type, body, tag):
    rejects = offline.send("BROKERPH", msg_type, body)

    assert columns(rejects, 150, 11, 54) == [("8", "A", "1"), ("8", "B", "2")]
    assert all(f"({tag})" in reject[58] for reject in rejects)
    assert rejects[0][58].startswith("PAIR_MISMATCH: ") == (tag in (38, 202))
    assert rejects[0][17] != rejects[1][17]


@pytest.mark.parametrize(
    ("sender", "msg_type", "body", "tag", "reason"),
    [
        ("BROKER", "D", changed(_11=None), "11", "1"),
        ("BROKER", "D", changed(_11=""), "11", "4"),
        ("BROKER", "F", "11=B", "41", "1"),
        ("BROKER", "H", CALL, "11", "1"),
        ("BROKER", "q", "11=B|530=4", "530", "5"),
        ("MM", "S", CALL, "117", "1"),
        ("FEED", "W", f"{CALL}|268=1|269=0|270=one", "270", "6"),
        ("FEED", "W", f"{CALL}|268=1|269=0|270=1.005", "270", "5"),
        ("FEED", "f", "55=XYZ|326=9", "326", "5"),
        ("FEED", "h", "336=1", "340", "1"),
    ],
)
def test_a_session_reject_names_the_tag_where_nothing_better_can_be_built(
    offline, dialect, sender, msg_type, body, tag, reason
):
    (reject,) = offline.send(sender + dialect, msg_type, body)

    assert reject.has({35: "3", 45: SEQ_NUM, 372: msg_type, 371: tag, 373: reason})


def test_a_bad_replace_gets_a_cancel_reject_with_the_orders_status(offline, dialect):
    (ack,) = offline.send(f"BROKER{dialect}", "D", ORDER)
    (reject,) = offline.send(f"BROKER{dialect}", "G", "11=B|41=A|38=-1")

    assert reject.has({35: "9", 11: "B", 41: "A", 37: ack[37], 39: "0", 434: "2"})
    assert reject[58].startswith("INVALID_QUANTITY: OrderQty (38)")


def test_a_bad_quote_gets_a_quote_reject(offline, dialect):
    (reject,) = offline.send(f"MM{dialect}", "S", f"117=Q|{CALL}|134=5")

    assert reject.has({35: "AI" if dialect in ("44", "50") else "b", 117: "Q", 297: "5"})
    assert reject[58].startswith("MISSING_FIELD: BidPx (132)")


@pytest.mark.parametrize(
    ("sender", "msg_type", "body"),
    [
        ("BROKER", "W", f"{CALL}|268=0"),
        ("BROKER", "f", "55=XYZ|326=2"),
        ("MM", "h", "340=3"),
        ("FEED", "D", ORDER),
        ("FEED", "V", f"262=R|263=0|146=1|{CALL}"),
        ("COPY", "D", ORDER),
        ("COPY", "F", "11=B|41=A"),
        ("COPY", "q", "11=B|530=7"),
    ],
)
def test_a_role_may_send_only_its_own_messages(offline, dialect, sender, msg_type, body):
    (reject,) = offline.send(sender + dialect, msg_type, body)

    reason = "6" if dialect in ("44", "50") else "0"
    assert reject.has({35: "j", 45: SEQ_NUM, 372: msg_type, 380: reason})
    assert reject[58].startswith("NOT_PERMITTED: ")
    assert not offline.sent


@pytest.mark.parametrize(
    ("session", "msg_type"),
    [
        ("BROKER44", "E"),
        ("BROKER42", "EB"),
        ("BROKER42", "AD"),
        ("BROKERPH", "x"),
        ("BROKER50", "U7"),
        ("BROKER44", "8"),
    ],
)
def test_an_unsupported_message_gets_a_business_reject(offline, session, msg_type):
    (reject,) = offline.send(session, msg_type, "11=A")

    assert reject.has({35: "j", 372: msg_type, 379: "A", 380: "3"})
    assert reject[58].startswith("UNSUPPORTED_MESSAGE: ") and "(35)" in reject[58]


def test_a_feed_hears_of_a_symbol_that_is_not_listed(offline, dialect):
    (reject,) = offline.send(f"FEED{dialect}", "f", "55=NOPE|326=2")

    assert reject.has({35: "j", 45: SEQ_NUM, 372: "f", 380: "2"})
    (refused,) = offline.engine.apply(offline.decode(f"FEED{dialect}", "f", "55=NOPE|326=2"), 0)
    assert refused.refusal.session == f"FEED{dialect}"


def test_over_the_rate_orders_and_quotes_are_rejected_and_cancels_pass(offline):
    offline.send("MM44", "D", ORDER)

    def over(msg_type, body):
        (reply,) = offline.send("MM44", msg_type, body, throttled=True)
        return reply[35], reply.get(58, "").split(":")[0]

    assert over("D", changed(_11="B")) == ("8", "THROTTLED")
    assert over("G", "11=C|41=A|38=5") == ("9", "THROTTLED")
    assert over("S", f"117=Q|{CALL}|133=2|135=1") == ("AI", "THROTTLED")
    assert over("AF", "584=M|585=7") == ("j", "THROTTLED")
    assert over("F", "11=D|41=A") == ("8", "")
    assert over("q", "11=E|530=7") == ("r", "")
    assert over("Z", "298=4") == ("b", "")
    assert over("S", f"117=Q|{CALL}|134=0|135=0") == ("AI", "")


def test_a_feed_is_never_throttled(offline):
    offline.send("FEED44", "f", "55=XYZ|326=2", throttled=True)

    assert "XYZ" in offline.engine.halted()


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1", "shift_jis", "utf-16"])
def test_text_in_any_encoding_comes_back_byte_for_byte(offline, dialect, encoding):
    text = "Zoë§=".encode(encoding, errors="replace")
    body = changed(_11="%b", _1="%b", _58="%b").encode() % (text, text, text)

    (ack,) = offline.send(f"BROKER{dialect}", "D", body)

    assert (ack[150], to_wire(ack[11]), to_wire(ack[1])) == ("0", text, text)


def test_the_runtime_can_refuse_a_message_that_the_engine_failed_on(offline):
    message = inbound("BROKER44", "D", ORDER)

    offline.apply(
        offline.application.refusal("BROKER44", message, "INTERNAL_ERROR", "it\x01failed")
    )

    assert columns(offline.take("BROKER44"), 150, 11, 48, 58) == [
        ("8", "A", OSI, "INTERNAL_ERROR: it failed")
    ]


@pytest.mark.parametrize(
    ("old", "new", "text"),
    [
        ("55=XYZ", "55=XYY", "lists no options on XYY; listed classes: XYZ"),
        ("0320", "0321", "no XYZ options expire on 2099-03-21; listed expiries: 2099-03-20"),
        (
            "2099",
            "2020",
            "expired on 2020-03-20; listed expiries: 2099-03-20",
        ),
        ("201=1", "201=0", "no XYZ puts expire on 2099-03-20, only calls"),
        (
            "202=50",
            "202=52.5",
            "no XYZ call of 2099-03-20 has the strike 52.5; "
            "the nearest of the 20 listed strikes: 30, 40, 50, 60, 70, 80",
        ),
    ],
)
def test_an_unknown_series_is_told_which_part_is_wrong_and_what_is_listed(old, new, text):
    offline, series = OfflineVenue(strikes=range(10, 201, 10)), CALL.replace(old, new)

    replies = offline.send("MM44", "D", f"11=A|{series}|54=1|38=1|40=1")
    replies += offline.send("MM44", "S", f"117=Q|{series}|132=1|134=1")
    replies += offline.send("MM44", "V", f"262=R|263=0|146=1|{series}")

    assert columns(replies, 35) == [("8",), ("AI",), ("Y",)]
    assert all(it[58].startswith("UNKNOWN_SYMBOL: ") and it[58].endswith(text) for it in replies)
