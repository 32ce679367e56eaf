"""Strict=Y, and what the `phlx` dialect takes as PHLX does."""

import pytest

from tests.fix.market import CALL, CALL_LEG, DIALECTS, HIGH_CALL_LEG, OSI, WHOLE_ORDER, whole_spread
from tests.fix.offline import OfflineVenue, columns, inbound

ORDER = f"11=A|{WHOLE_ORDER}|54=1|38=10|40=2|44=0.50"


@pytest.fixture
def strict():
    return OfflineVenue(broker_keys="Strict=Y")


def without(body, tag):
    return "|".join(field for field in body.split("|") if not field.startswith(f"{tag}="))


def test_messages_that_follow_the_dictionary_are_taken(strict, dialect):
    broker, terms = f"BROKER{dialect}", f"{WHOLE_ORDER}|54=1|38=10"

    replies = strict.send(broker, "D", f"{ORDER}|111=2|2964=1|847=SRCH")
    replies += strict.send(broker, "G", f"11=B|41=A|{terms}|40=2|44=0.60")
    replies += strict.send(broker, "F", f"11=C|41=B|{CALL}|54=1|38=10|60=20270104-15:00:00")
    replies += strict.send(broker, "AB", f"11=D|{whole_spread(dialect)}|38=1|40=2|44=0.10")
    replies += strict.send(broker, "V", f"262=R|263=0|264=0|267=1|269=0|146=1|55={OSI}")

    assert columns(replies, 35, 150) == [*(("8", each) for each in "0540"), ("W", None)]


@pytest.mark.parametrize(
    ("change", "tag", "reason"),
    [
        ("|7777=x", "7777", "3"),
        ("|270=1", "270", "2"),
        ("|58=", "58", "4"),
        ("|58=a|58=a", "58", "13"),
        ("|203=7", "203", "5"),
        ("|99=0.0.", "99", "6"),
        ("|57=DESK", "57", "14"),
    ],
)
def test_what_is_otherwise_forgiven_gets_a_reject(strict, offline, dialect, change, tag, reason):
    """FIX 4.2's reasons end at 11."""
    (reject,) = strict.send(f"BROKER{dialect}", "D", ORDER + change)

    reason = None if int(reason) > 11 and dialect in ("42", "PH") else reason
    assert reject.has({35: "3", 372: "D", 371: tag, 373: reason}) and "Strict=Y" in reject[58]
    if tag != "99":
        assert columns(offline.send(f"BROKER{dialect}", "D", ORDER + change), 150) == [("0",)]


def test_a_good_message_excuses_no_value_in_the_next(strict):
    orders = (ORDER.replace("11=A", f"11={at}") + f"|203={it}" for at, it in enumerate("0771"))

    replies = [reply for order in orders for reply in strict.send("BROKER44", "D", order)]

    assert columns(replies, 35, 371) == [("8", None), ("3", "203"), ("3", "203"), ("8", None)]


@pytest.mark.parametrize(
    ("suffix", "required"), [("42", {21, 60}), ("44", {60}), ("50", {60}), ("PH", {59, 204, 77})]
)
def test_each_dialect_requires_its_own_tags(strict, suffix, required):
    for tag in (21, 60, 59, 204, 77):
        body = without(ORDER, tag).replace("11=A", f"11={tag}")
        (reply,) = strict.send(f"BROKER{suffix}", "D", body)
        assert reply.has({35: "3", 371: str(tag), 373: "1"} if tag in required else {150: "0"})


@pytest.mark.parametrize(
    ("old", "new", "tag", "reason"),
    [
        ("555=2", "555=3", "555", "16"),
        ("623=1|624=1", "624=1|623=1", "623", "15"),
        ("555=2|600=XYZ|608=OC", "555=2|608=OC|600=XYZ", "600", "15"),
    ],
)
def test_a_group_has_its_count_and_its_order(strict, old, new, tag, reason):
    spread = f"11=A|{whole_spread('44')}|38=1|40=2|44=0.10"
    assert strict.send("BROKER44", "AB", spread)[0][150] == "0"

    (reject,) = strict.send("BROKER44", "AB", spread.replace(old, new))

    assert reject.has({35: "3", 371: tag, 373: reason})


def test_phlx_requires_a_cancels_size_and_a_lists_traders_and_has_no_fill_or_kill(strict):
    terms = f"50=TRADER|{WHOLE_ORDER}|38=100|40=2|44=1.00"
    pixl = f"73=2|67=1|11=A|{terms}|54=1|67=2|11=B|{terms.replace('204=0', '204=1')}|54=2|9373=P"
    legs = f"555=2|654=1|{CALL_LEG}|624=1|654=2|{HIGH_CALL_LEG}|624=2"
    terms = "50=TRADER|38=100|40=2|44=0.55|59=0"
    complex_pixl = f"73=2|67=1|11=C|204=0|{terms}|67=2|11=D|204=1|{terms}|{legs}|9373=P"
    strict.quote()

    rejects = strict.send("BROKERPH", "F", "11=B|41=A")
    rejects += strict.send("BROKERPH", "E", without(pixl, 50))
    rejects += strict.send("BROKERPH", "D", ORDER.replace("59=0", "59=4"))
    taken = strict.send("BROKERPH", "E", pixl) + strict.send("BROKERPH", "EB", complex_pixl)

    assert columns(rejects, 35, 371) == [("3", "38"), ("3", "50"), ("3", "59")]
    assert columns(taken, 11, 150) == [(each, "0") for each in "ABCD"]


@pytest.mark.parametrize(
    ("tags", "capacity"), [("204=3", "2"), ("204=3|207=W|440=ABC", "4"), ("204=9", "5")]
)
def test_phlx_alone_has_two_more_capacities(offline, tags, capacity):
    for suffix in DIALECTS:
        (reply,) = offline.send(f"MM{suffix}", "D", f"11=A|{CALL}|54=1|38=1|40=2|44=0.5|{tags}")
        assert reply.has({150: "0", 204: capacity} if suffix == "PH" else {150: "8"})


def test_the_first_three_fields_have_their_order(strict):
    for msg_type, body in (("0", ""), ("D", ORDER)):
        message = inbound("BROKER44", msg_type, body)
        late = message.replace(f"35={msg_type}\x0149=BROKER44", f"49=BROKER44\x0135={msg_type}")

        assert strict.application.session_fault("BROKER44", message) is None
        assert strict.application.session_fault("BROKER44", late)[:2] == (35, 14)
    assert strict.application.decode("BROKER44", late, False).text.endswith("third (Strict=Y)")
