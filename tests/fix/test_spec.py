"""The tables, what is written from them, and how they explain a message."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.fix.offline import validate
from tests.support.initiator import STANDARD
from venue.fix.decode import READERS
from venue.fix.dialects import DIALECTS
from venue.fix.spec import FIELDS, MESSAGES, describe, tag_named
from venue.fix.spec.__main__ import generated_files
from venue.fix.spec.layout import tags_in
from venue.fix.text.explain import explain

ROOT = Path(__file__).parents[2]


def test_the_dictionaries_and_the_reference_have_not_drifted():
    files = dict(generated_files())

    stale = [path for path, text in files.items() if (ROOT / path).read_text() != text]
    assert not stale, "run `python -m venue.fix.spec`"
    assert {path.relative_to(ROOT) for path in ROOT.glob("fix_specs/*.xml")} < files.keys()


@pytest.mark.parametrize("dialect", DIALECTS.values(), ids=lambda dialect: dialect.name)
def test_a_reader_of_the_reference_arrives_at_each_dialects_layouts(dialect):
    page = (ROOT / "docs/reference/fix-reference.md").read_text().split("## Fields")[0]
    rows = dict(re.findall(r"^\| (.+) \| (.+) \|$", page, re.MULTILINE))
    name = dialect.name.removeprefix("FIX ").removesuffix(" SP2")

    def holds(label):
        named = label.removeprefix("not ").replace("4.4+", "4.4, 5.0").split(", ")
        return (name in named) != label.startswith("not ")

    def read(text):
        for label, tags in re.findall(r"\(([^():]+): ([^()]+)\)", text):
            return read(text.replace(f"({label}: {tags})", tags if holds(label) else ""))
        return re.sub("[A-Za-z]+", lambda component: read(rows[component[0]]), text)

    def written(layout):
        return " ".join(
            ("**{}**" if it.required else "{}").format(it.tag)
            + (f" [{written(it.members)}]" if it.members else "")
            for it in layout
        )

    found = {}
    for title, tags in rows.items():
        msg_type, *about = title.rstrip(")").replace(" (", " ").split(" ", 2)
        if about and all(map(holds, about[1:])):
            found[msg_type] = re.findall(r"[][]|[\d*]+", read(tags))
    assert found == {
        key: re.findall(r"[][]|[\d*]+", written(dialect.layout(key)))
        for key in MESSAGES
        if dialect.has(key)
    }


def test_standard_fields_have_the_standards_names():
    names = {}
    for version in ("FIX42.xml", "FIX50SP2.xml", "FIXT11.xml", "FIX44.xml"):
        for field in ElementTree.parse(STANDARD / version).getroot().find("fields"):
            names[int(field.get("number"))] = field.get("name")

    ours = {tag: field.name for tag, field in FIELDS.items() if tag < 5000}
    assert ours == {tag: names[tag] for tag in ours}


def test_every_message_and_tag_that_is_read_is_in_the_reference():
    def read(shape):
        return set(shape.tags).union(*map(read, shape.groups.values()))

    def listed(*msg_types):
        layouts = (dialect.layout(each) for dialect in DIALECTS.values() for each in msg_types)
        return {str(tag) for layout in layouts for tag in tags_in(layout)} | {
            "34",
            "35",
            "43",
            "97",
        }

    assert READERS.keys() == {
        key for key, each in MESSAGES.items() if each.direction in ("in", "both")
    }
    # Orders of every kind share their forms.
    orders = "D", "AB", "s", "E", "EB", "G", "AC"
    for msg_type, reader in READERS.items():
        kin = orders if msg_type in orders else (msg_type,)
        assert read(reader.shape) <= listed(*kin), msg_type


@pytest.mark.parametrize(
    ("session", "fields", "complaint"),
    [
        ("BROKER44", "204=0", "204"),
        ("BROKER44", "18=f", "18"),
        ("BROKER50", "1=", "without a value"),
        ("BROKER42", "20=0|527=1", "527"),
        ("BROKERPH", "20=0|9882=X", "9882"),
    ],
)
def test_the_tests_own_validation_can_fail(session, fields, complaint):
    body = f"37=1|17=1|150=0|39=0|55=XYZ|54=1|151=1|14=0|6=0|{fields}|"

    with pytest.raises(AssertionError) as failure:
        validate(session, "8", body.replace("|", "\x01"))
    assert complaint in re.sub(" in 8=FIX.*", "", str(failure.value))


def test_fields_are_described_and_found_by_name():
    assert describe(35, "AB") == ("MsgType", "NewOrderMultileg")
    assert describe(18, "f G") == ("ExecInst", "IntermarketSweep, AllOrNone")
    assert describe(44, "1.05") == ("Price", None)
    assert describe(7777, "x") == ("7777", None)
    assert [tag_named(name) for name in ("clordid", "LastShares", "Nothing")] == [11, 32, None]


def test_an_explanation_indents_groups_and_masks_passwords():
    message = "35=V|554=secret|146=1|55=XYZ|555=2|600=XYZ|7777=x|600=XYZ|263=1|354=3|355=a|b|junk|"

    fields = explain(message.replace("|", "\x01"))

    assert [(field.tag, field.value, field.depth) for field in fields] == [
        (35, "V", 0),
        (554, "***", 0),
        (146, "1", 0),
        (55, "XYZ", 1),
        (555, "2", 1),
        (600, "XYZ", 2),
        (7777, "x", 2),
        (600, "XYZ", 2),
        (263, "1", 0),
        (354, "3", 0),
        (355, "a\x01b", 0),
        (0, "junk", 0),
    ]
