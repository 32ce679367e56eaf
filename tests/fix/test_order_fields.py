"""No instruction on an order or a quote is accepted and ignored."""

from functools import cache
from xml.etree import ElementTree

import pytest

from tests.fix.market import CALL, CALL_LEG, EXPIRY, HIGH_OSI, OSI, SPREAD, STOCK_LEG
from tests.fix.offline import columns
from tests.support.initiator import OURS, STANDARD
from venue.fix.decode import READERS
from venue.fix.spec import FIELDS, order_fields
from venue.fix.spec.order_fields import ORDER_FIELDS, Treatment
from venue.model.commands import Refuse
from venue.model.orders import Capacity

VERSIONS = [STANDARD / name for name in ("FIX42.xml", "FIX44.xml", "FIX50SP2.xml")]
#: Every body tag of D, E, AB, EB, G and AC in PHLX's FIX specification, version 1.0n.
PHLX_LAYOUT = (
    "1 11 18 21 38 40 41 44 47 50 54 55 58 59 60 67 73 76 77 79 99 109 167 200 201 202 203 204 205 "
    "207 439 440 541 555 564 600 608 610 611 612 623 624 654 9368 9370 9371 9372 9373 9374 9375 "
    "9376 9377 9378"
)
TERMS = "11=A|54=1|38=10|40=2|44=1.05"
ORDER = f"{TERMS}|{CALL}"
PRICES = "132=0.97|133=1.03|134=20|135=20"
PAIR = "73=2|67=1|11=A|54=1|38=10|40=1|67=2|11=B|54=2|38=10|44=1"
MESSAGES = {
    "D": ORDER,
    "AB": f"{TERMS}|{SPREAD}",
    "s": f"550=1|552=2|54=1|11=A|38=10|54=2|11=B|38=10|{CALL}|44=1",
    "E": f"9373=P|{CALL}|{PAIR}",
    "EB": f"9373=P|{SPREAD}|{PAIR}",
    "G": f"41=Z|{ORDER}",
    "AC": f"41=Z|{TERMS}|{SPREAD}",
    "S": f"117=Q|{CALL}|{PRICES}",
    "i": f"117=Q|296=1|302=1|295=1|299=1|{CALL}|{PRICES}",
}
READ = {msg_type: set(map(int, READERS[msg_type].shape.all_tags())) for msg_type in MESSAGES}


@cache
def dictionary(path):
    return ElementTree.parse(path).getroot()


def order_tags(path):
    """Each tag of the order and quote messages, at any depth, with its name."""
    root = dictionary(path)
    numbers = {field.get("name"): int(field.get("number")) for field in root.find("fields")}
    components = {each.get("name"): each for each in root.findall("components/component")}
    # The standard has since given PHLX's EB to a message of its own.
    types = MESSAGES.keys() - ({"EB"} if path in VERSIONS else set())
    found, waiting = {}, [each for each in root.find("messages") if each.get("msgtype") in types]
    while waiting:
        for part in waiting.pop():
            name = part.get("name")
            if part.tag != "component":
                found[numbers[name]] = name
                waiting.append(part)
            elif name in components:
                waiting.append(components.pop(name))
    return found


def standard_values(tag):
    path = f"fields/field[@number='{tag}']/value"
    return {value.get("enum") for each in VERSIONS for value in dictionary(each).findall(path)}


def test_the_table_has_every_field_of_the_dictionaries_once_and_by_its_name():
    names = {}
    for path in (*VERSIONS, OURS / "FIX42-PHLX.xml"):
        for tag, name in order_tags(path).items():
            names.setdefault(tag, set()).add(name)
    phlx = set(map(int, PHLX_LAYOUT.split()))

    assert len(names) > 4000
    assert (names.keys() | phlx) - ORDER_FIELDS.keys() == set()
    assert len(list(order_fields._fields())) == len(ORDER_FIELDS)
    for tag, field in ORDER_FIELDS.items():
        assert tag in names or tag in phlx or tag >= 40_000
        assert field.name in names.get(tag, {field.name}) or field.treatment is Treatment.HARMLESS


def test_the_table_says_truly_which_fields_are_read():
    read = set().union(*READ.values()) - {34, 35}
    by_treatment = {
        treatment: {tag for tag, field in ORDER_FIELDS.items() if field.treatment is treatment}
        for treatment in Treatment
    }

    assert by_treatment[Treatment.READ] == read - by_treatment[Treatment.REFUSED]
    assert FIELDS[18].values.keys() >= set(ORDER_FIELDS[18].harmless_values)


@pytest.mark.parametrize("msg_type", MESSAGES)
def test_every_refused_field_is_refused_by_name_unless_it_asks_for_nothing(offline, msg_type):
    def decode(extra):
        return offline.decode("MMPH", msg_type, f"{MESSAGES[msg_type]}|{extra}")

    plain = decode("58=text")
    assert not isinstance(plain, Refuse)
    for tag, field in ORDER_FIELDS.items():
        if tag == 79 and msg_type not in "Sis":
            assert decode("79=X") == plain, "PHLX's own tag"
            assert offline.decode("MM44", "D", "79=X").code == "UNSUPPORTED_FIELD"
        elif field.treatment is Treatment.REFUSED and (
            field.even_if_read or tag not in READ[msg_type]
        ):
            for value in field.refused_values or ["7"]:
                refusal = decode(f"{tag}={value}")
                assert refusal.code == "UNSUPPORTED_FIELD" and f"({tag})" in refusal.text
            for value in set(field.harmless_values) - {"all", "us"}:
                assert decode(f"{tag}={value}") == plain, (tag, value)


@pytest.mark.parametrize("msg_type", MESSAGES)
def test_harmless_and_user_defined_fields_change_nothing(offline, msg_type):
    harmless = [tag for tag, each in ORDER_FIELDS.items() if each.treatment is Treatment.HARMLESS]
    extra = "|".join(f"{tag}=1" for tag in (*harmless, 5000, 9303, 39_999))
    body = MESSAGES[msg_type]

    assert offline.decode("MMPH", msg_type, f"{body}|{extra}") == offline.decode(
        "MMPH", msg_type, body
    )


@pytest.mark.parametrize(
    ("tag", "base", "harmless"),
    [(18, ORDER, "125BEFgh"), (59, ORDER, "0"), (40, ORDER, "2"), (54, ORDER, "1B")],
)
def test_each_standard_value_is_obeyed_refused_or_known_to_ask_nothing(
    offline, tag, base, harmless
):
    plain = offline.decode("BROKER50", "D", base)
    others = "|".join(field for field in base.split("|") if not field.startswith(f"{tag}="))
    ignored = {
        value
        for value in standard_values(tag)
        if offline.decode("BROKER50", "D", f"{others}|{tag}={value}") == plain
    }

    assert ignored == set(harmless)


@pytest.mark.parametrize(
    ("field", "code"),
    [
        *((each, "UNSUPPORTED_FIELD") for each in ("1089=5", "210=9", "1138=0", "100=CBOE")),
        *((each, "UNSUPPORTED_FIELD") for each in ("100=us", "76=SEEK", "1083=1", "15=EUR")),
        *((each, "INVALID_FIELD") for each in ("18=G 7", "18=1 M", "18=fo", "99=1.00", "847=1")),
    ],
)
def test_an_instruction_that_is_not_obeyed_rejects_the_order(offline, dialect, field, code):
    offline.send("MM44", "D", f"11=X|{CALL}|54=2|38=1|40=2|44=1.05")

    (reject,) = offline.send(f"BROKER{dialect}", "D", f"{ORDER}|59=3|{field}")

    assert reject.has({150: "8", 39: "8", 103: "0" if dialect in ("42", "PH") else "11"})
    assert reject[58].startswith(f"{code}: ") and f"({field.split('=')[0]})" in reject[58]
    assert not offline.take("MM44")


@pytest.mark.parametrize(
    "field", ["110=0.00", "110=", "110=1", "111=0", "432=", "99=0.0", "100=VENUE", "76=ABCD"]
)
def test_a_value_that_asks_for_nothing_passes(offline, field):
    assert offline.decode("BROKER44", "D", f"{ORDER}|{field}") == offline.decode(
        "BROKER44", "D", ORDER
    )


def test_a_refused_replace_or_quote_changes_nothing_and_a_cancel_always_passes(offline, dialect):
    maker = f"MM{dialect}"
    offline.send(maker, "D", ORDER)

    replies = offline.send(maker, "G", "11=B|41=A|210=5")
    replies += offline.send(maker, "S", f"{MESSAGES['S']}|62=20270104-16:00:00")
    replies += offline.send(maker, "i", f"{MESSAGES['i']}|647=10")

    assert [reply[58].split(":")[0] for reply in replies] == ["UNSUPPORTED_FIELD"] * 3
    assert offline.engine.depth(OSI, 5) == ([(105, 10)], [])
    assert offline.send(maker, "F", "11=C|41=A|110=5|99=1")[0][150] == "4"


@pytest.mark.parametrize(
    ("sender", "fields", "capacity"),
    [
        ("BROKER", "528=P", Capacity.FIRM),
        ("BROKER", "47=P", Capacity.FIRM),
        ("BROKER", "528=G|582=1", Capacity.FIRM),
        ("BROKER", "528=W", Capacity.BROKER_DEALER),
        ("BROKER", "528=A", Capacity.CUSTOMER),
        ("BROKER", "1815=2", Capacity.PROFESSIONAL),
        ("BROKER", "528=P|529=1 5", Capacity.MARKET_MAKER),
        ("BROKER", "528=P|204=7", Capacity.JOINT_BACK_OFFICE),
        ("BROKER", "47=C|204=0", Capacity.CUSTOMER),
        ("MM", "528=P", Capacity.MARKET_MAKER),
        ("MM", "47=I", Capacity.CUSTOMER),
    ],
)
def test_standard_tags_say_whose_order_it_is(offline, dialect, sender, fields, capacity):
    assert offline.decode(sender + dialect, "D", f"{ORDER}|{fields}").capacity is capacity


def test_each_side_of_a_cross_has_its_own_capacity_and_a_replace_keeps_it(offline):
    cross = offline.decode("BROKER44", "s", MESSAGES["s"].replace("11=B", "11=B|528=P"))

    assert (cross.agency.capacity, cross.initiating.capacity) == (Capacity.CUSTOMER, Capacity.FIRM)
    assert "capacity" in offline.decode("BROKER44", "G", "11=B|41=A|528=A").unstated
    assert "capacity" not in offline.decode("BROKER44", "G", "11=B|41=A|528=P").unstated


def with_leg(leg):
    return f"{TERMS}|555=2|{STOCK_LEG}|624=1|{leg}|624=2"


@pytest.mark.parametrize(
    ("msg_type", "body", "tag"),
    [
        *(
            ("D", f"{ORDER}|{extra}", extra.rpartition("|")[2].partition("=")[0])
            for extra in (
                *("461=OPXXXX", "461=ESXXXX", "200=209904", "200=20990321", "205=21"),
                *(f"48={HIGH_OSI}".replace("XYZ", "ABC"), "204=0|528=P", "47=I|528=P", "528=R"),
                "453=1|448=1|452=4|439=2",
            )
        ),
        ("D", f"{ORDER}|48={HIGH_OSI}", 202),
        ("D", f"{TERMS}|55={OSI}|48={HIGH_OSI}", 48),
        ("D", f"{TERMS}|55={OSI}|461=OP", 461),
        ("D", f"{TERMS}|55={OSI}|200=209904", 200),
        ("D", ORDER.replace("40=2", "40=1"), 44),
        ("D", f"{ORDER}|9373=P|20001=B|20002=1|9371=1|9372=1", 9372),
        ("G", "11=B|41=A|40=1|44=1", 44),
        ("G", "11=B|41=A|44=1|20004=2", 20004),
        ("AB", f"55=ABC|{MESSAGES['AB']}", 55),
        ("AB", with_leg(f"{CALL_LEG}|1358=0"), 1358),
        ("AB", with_leg(f"{CALL_LEG}|609=CS"), 609),
        ("AB", with_leg(f"{CALL_LEG}|610=209904"), 610),
        ("AB", with_leg(f"{CALL_LEG}|602={HIGH_OSI}"), 612),
        ("AB", with_leg(f"{CALL_LEG}|687=7"), 687),
        ("s", f"{MESSAGES['s']}|40=3", 40),
        ("s", f"{MESSAGES['s']}|20004=2", 20004),
        ("E", f"{MESSAGES['E']}|40=4", 40),
        ("E", f"{SPREAD}|{MESSAGES['E']}", 555),
        ("S", f"{MESSAGES['S']}|461=OP", 461),
    ],
)
def test_tags_that_disagree_are_refused(offline, msg_type, body, tag):
    refusal = offline.decode("MMPH", msg_type, body)

    assert refusal.code in ("INVALID_FIELD", "MISSING_FIELD") and f"({tag})" in refusal.text


@pytest.mark.parametrize(
    "series",
    [
        f"48={OSI}",
        f"55=[N/A]|48={OSI}|22=8",
        f"55=XYZ|48={OSI.replace(' ', '')}",
        f"{CALL}|48=98765X101|22=1|461=OCASPS|200=209903w3|205=20",
    ],
)
def test_a_series_may_be_named_in_the_security_id(offline, dialect, series):
    (ack,) = offline.send(f"BROKER{dialect}", "D", f"{TERMS}|{series}")

    assert ack.has({150: "0", 48: OSI})


@pytest.mark.parametrize(
    "leg",
    [
        f"600=XYZ|608=OC|610={EXPIRY}|612=50|623=1",
        f"600=XYZ|602={OSI}|603=8|623=1",
        f"{CALL_LEG}|609=OPT|610=209903|1358=1|687=10",
    ],
)
def test_these_are_all_the_same_leg(offline, leg):
    expected = offline.decode("BROKER44", "AB", with_leg(CALL_LEG))

    assert offline.decode("BROKER44", "AB", with_leg(leg)) == expected


@pytest.mark.parametrize(("msg_type", "done"), [("F", "4"), ("G", "5")])
def test_a_changes_order_id_must_be_that_of_its_order(offline, dialect, msg_type, done):
    broker = f"BROKER{dialect}"
    first, second = (offline.send(broker, "D", ORDER.replace("=A", f"={each}"))[0] for each in "AZ")

    (refused,) = offline.send(broker, msg_type, f"11=B|41=A|37={second[37]}|38=5")
    replies = offline.send(broker, msg_type, f"11=B|41=A|37={first[37]}|38=5")
    replies += offline.send(broker, msg_type, "11=C|41=Z|37=NONE|38=5")

    assert refused.has({35: "9", 37: first[37], 39: "0"})
    assert refused[58].startswith("ORDER_MISMATCH: ")
    assert columns(replies, 150, 37) == [(done, first[37]), (done, second[37])]
