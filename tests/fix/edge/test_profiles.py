import pytest

from tests.fix.market import CALL, SPREAD, WHOLE_ORDER
from tests.fix.offline import columns, settings
from tests.support.initiator import STANDARD
from venue.config.profile import read_profile
from venue.errors import VenueError
from venue.fix.edge.adapter import required_tags
from venue.fix.edge.findings import findings
from venue.model.orders import Capacity

OURS = """
echo = [5001]
required = { D = [1, 77], s = [1] }
[tags.47]
means = 204
values = { C = "0", F = "1", M = "5" }
[tags.6624]
means = 624
values = { B = "1", S = "2" }
[rejects.UNKNOWN_SYMBOL]
103 = "0"
58 = "Y: symbol not supported"
"""
ORDER = f"11=A|1=X|77=O|{CALL}|54=1|38=10|40=2|44=0.50"


def test_a_tag_is_echoed_and_another_means_capacity_in_both_directions(profiled, dialect):
    venue, broker = profiled(OURS), f"BROKER{dialect}"

    (ack,) = venue.send(broker, "D", f"{ORDER}|5001=mine|47=F|526=S")

    assert ack.has({150: "0", 5001: "mine", 47: "F", 204: None, 526: "S"})
    assert venue.engine.order(broker, "A").terms.capacity is Capacity.FIRM


@pytest.mark.parametrize(
    ("order", "text"),
    [
        (ORDER.replace("1=X|", ""), "MISSING_FIELD: Account (1) is required by this session's"),
        (f"{ORDER}|47=1", "INVALID_FIELD: tag 47 must be one of C, F, M, not '1'"),
        (f"{ORDER}|47=C|204=1", "MALFORMED_MESSAGE: CustomerOrFirm (204) appears more than once"),
    ],
)
def test_what_the_profile_does_not_allow_is_rejected(profiled, order, text):
    (reject,) = profiled(OURS).send("BROKER44", "D", f"{order}|5001=mine")

    assert reject.has({150: "8", 5001: "mine"}) and reject[58].startswith(text)


def test_a_reject_is_worded_as_given_with_the_fields_that_it_has_a_place_for(profiled):
    venue = profiled(OURS)

    rejects = venue.send("BROKER44", "D", ORDER.replace("XYZ", "NOPE"))
    rejects += venue.send("BROKER44", "V", "262=R|263=0|146=1|" + CALL.replace("XYZ", "NOPE"))

    text = "Y: symbol not supported"
    assert columns(rejects, 35, 103, 58) == [("8", "0", text), ("Y", None, text)]


def test_it_holds_in_groups(profiled):
    venue = profiled(OURS).quote()
    legs = SPREAD.replace("624=1", "6624=B").replace("624=2", "6624=S")
    cross = "548=X|550=1|552=2|54=1|11=P|38=100|47=C|1=X|54=2|11=I|38=100|47=F{}|" + CALL

    (ack,) = venue.send("BROKER44", "AB", f"11=A|{legs}|38=1|40=2|44=0.10|9368=D")
    (unread,) = venue.send("BROKER44", "AB", f"11=B|{legs.replace('|6624=S', '')}|38=1|40=1")
    lacking = venue.send("BROKER44", "s", cross.format("") + "|40=2|44=1.00")
    acks = venue.send("BROKER44", "s", cross.format("|1=Y") + "|40=2|44=1.00")

    assert ack.all(6624) == ["B", "S"] and ack.get(624) is None
    assert "tag 6624 is required" in unread[58]
    assert columns(lacking, 150) == [("8",), ("8",)]
    assert columns(acks, 11, 150, 47) == [("P", "0", "C"), ("I", "0", "F")]


def test_a_strict_session_takes_its_profiles_tags_and_no_others(profiled, dialect):
    venue = profiled(OURS, "Strict=Y")
    order = f"5001=mine|11=A|1=X|{WHOLE_ORDER.replace('204=0', '47=C')}|54=1|38=10|40=2|44=0.50"

    replies = venue.send(f"BROKER{dialect}", "D", order)
    replies += venue.send(f"BROKER{dialect}", "D", f"{order}|5002=x")

    assert columns(replies, 35, 150, 371) == [("8", "0", None), ("3", None, "5002")]


def test_a_resend_is_known_by_the_clients_own_tags(profiled):
    venue = profiled("[tags.7011]\nmeans = 11")
    order = ORDER.replace("11=A", "7011=A")

    replies = venue.send("BROKER44", "D", order) + venue.send("BROKER44", "D", f"97=Y|{order}")

    assert columns(replies, 150, 7011, 11) == [("0", "A", None), ("I", "A", None)]


def test_the_tags_that_a_session_requires_are_given_as_its_client_writes_them():
    sessions = {each.name: each for each in settings(broker_keys="Profile=cboe").sessions}

    assert required_tags(sessions["MM44"], "D") == {11, 38, 40, 54, 60}
    assert required_tags(sessions["BROKER44"], "D") == {11, 38, 40, 54, 55, 60, 77, 167}
    assert required_tags(sessions["BROKERPH"], "D") & {47, 204} == {47}


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("ecko = [1]", "unknown key 'ecko'"),
        ("echo = 5001", "echo must be a list"),
        ('echo = ["Account"]', "echo must be a tag's number"),
        ("echo = [554]", "echo cannot be 554"),
        ("[tags.47]\nmeans = 204\necho = [1]", "go above the first"),
        ("[tags.47]\nmeans = 204\n[tags.204]", "tags.47 and tags.204 both mean 204"),
        ('[rejects.HALTD]\n58 = "x"', "did you mean HALTED"),
        ('[rejects.HALTED]\n58 = "a\\u0001b"', "rejects.HALTED.58 must be one line"),
        ("echo = [", "ours.toml"),
    ],
)
def test_a_mistake_in_a_profile_is_named(tmp_path, text, problem):
    (tmp_path / "ours.toml").write_text(text)

    with pytest.raises(VenueError, match=problem):
        read_profile("ours.toml", tmp_path)


def test_check_names_what_can_have_no_effect(tmp_path):
    path = tmp_path / "ours.toml"
    path.write_text("required = {d = [1]}\n[tags.1]\nmeans = 7777\n[tags.204]\nvalues = {C = 6}")
    session = settings(broker_keys=f"Profile={path}").sessions[0]

    assert [note.removeprefix("BROKER44: ours.toml: ") for note in findings([session])] == [
        "required.d has no effect, as FIX 4.4 takes no such message",
        "tags.1 means tag 7777, which FIX 4.4 does not use",
        "tags.204 gives 6, unknown in CustomerOrFirm (204)",
    ]


def test_an_echo_with_a_groups_tag_does_not_break_a_report(profiled):
    venue = profiled("echo = [136]", f"DataDictionary={STANDARD}/FIX44.xml")

    (ack,) = venue.send("BROKER44", "D", f"{ORDER}|136=x")

    assert ack.has({11: "A", 136: None})


def test_instructions_under_two_tags_are_all_obeyed(profiled):
    venue = profiled('[tags.9303]\nmeans = 18\nvalues = { P = "6" }')

    order = venue.decode("BROKER44", "D", f"11=A|{CALL}|54=1|38=10|18=1|40=2|44=0.50|9303=P")

    assert order == venue.decode("BROKER44", "D", f"11=A|{CALL}|54=1|38=10|18=1 6|40=2|44=0.50")
    assert order.post_only
