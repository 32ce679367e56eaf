"""A client's own dictionary. QuickFIX, given the same file, judges all that the client is sent."""

from xml.etree.ElementTree import SubElement

import pytest

from tests.fix.market import BUY_WRITE, CALL, OSI, WHOLE_ORDER, write_settings
from tests.fix.offline import OfflineVenue, columns, settings, validate
from tests.support.initiator import OURS, STANDARD
from venue.config import load_settings
from venue.errors import VenueError
from venue.fix.edge.findings import findings

ORDER = f"11=A|{WHOLE_ORDER.replace('|204=0', '')}|54=1|38=10|40=2|44=0.50"
REPORT = "messages/message[@msgtype='8']"


def without(name):
    return f".//*[@name='{name}']"


def run(path, session, *messages, keys=""):
    key = "AppDataDictionary" if session == "BROKER50" else "DataDictionary"
    venue = OfflineVenue(validates=False, broker_keys=f"{key}={path}\n{keys}").quote()
    sent = [reply for message in messages for reply in venue.send(session, *message)]
    for reply in sent:
        validate(session, reply[35], reply.text.partition("\x01")[2], [path])
    return sent


def test_a_field_a_value_and_a_group_that_it_lacks_are_left_out(derived):
    reason = "fields/field[@number='103']/value[@enum='11']"
    path = derived("FIX44.xml", without("PutOrCall"), without("Parties"), reason)

    sent = run(
        path,
        "BROKER44",
        ("D", f"{ORDER}|439=123|109=C|526=S"),
        ("D", f"{ORDER.replace('11=A', '11=B')}|59=9".replace("59=0|", "")),
        ("V", f"262=R|263=0|146=1|{CALL}"),
        ("x", "320=R|559=4"),
    )

    assert columns(sent, 35, 48, 201) == [(kind, OSI, None) for kind in "88Wy"]
    assert sent[0].has({453: None, 448: None, 109: None, 526: "S"}) and sent[1][103] == "99"


def test_fix_50_goes_without_the_fields_that_other_engines_lack(derived):
    names = "LastUpdateTime", "SelfMatchPreventionID", "SelfMatchPreventionInstruction"
    path = derived("FIX50SP2.xml", *map(without, names))

    sent = run(
        path, "BROKER50", ("D", f"{ORDER}|2362=D|2964=1"), ("V", f"262=R|263=0|146=1|{CALL}")
    )

    assert columns(sent, 35, 2362, 2964, 779) == [(kind, None, None, None) for kind in "8W"]


def test_a_groups_fields_take_its_order(derived):
    def side_before_ratio(tree):
        leg = tree.find("components/component[@name='InstrumentLeg']")
        leg.remove(side := leg.find("field[@name='LegSide']"))
        leg.insert(1, side)

    path = derived("FIX44.xml", edit=side_before_ratio)

    (ack,) = run(path, "BROKER44", ("AB", f"11=A|{BUY_WRITE}|38=1|40=2|44=45|9368=D"))

    assert "|555=2|600=XYZ|624=1|608=ES|623=100|654=1|600=XYZ|624=2|" in repr(ack)


def test_a_message_that_it_lacks_is_not_sent_unless_it_is_owed(derived):
    path = derived("FIX44.xml", REPORT, "messages/message[@msgtype='W']")
    venue = OfflineVenue(validates=False, broker_keys=f"DataDictionary={path}")

    assert venue.send("BROKER44", "V", f"262=R|263=0|146=1|{CALL}") == []
    assert columns(venue.send("BROKER44", "D", ORDER), 150, 201) == [("0", "1")]


def test_strict_holds_messages_to_it(derived):
    def own_tag(tree):
        SubElement(tree.find("fields"), "field", number="5001", name="Desk", type="INT")
        SubElement(tree.find("messages/message[@msgtype='D']"), "field", name="Desk", required="Y")

    path = derived("FIX44.xml", "fields/field[@number='77']/value[@enum='C']", edit=own_tag)
    orders = ORDER, f"{ORDER}|5001=x", f"{ORDER.replace('77=O', '77=C')}|5001=1", f"{ORDER}|5001=1"

    sent = run(path, "BROKER44", *(("D", order) for order in orders), keys="Strict=Y")

    assert columns(sent, 371, 373) == [("5001", "1"), ("5001", "6"), ("77", "5"), (None, None)]
    assert sent[3][150] == "0"


def notes(keys, name):
    return list(findings([it for it in settings(broker_keys=keys).sessions if it.name == name]))


def test_check_names_what_it_lacks(derived):
    def more_required(tree):
        tree.find(f"{REPORT}/field[@name='TradeDate']").set("required", "Y")

    trade = "fields/field[@number='150']/value[@enum='F']"
    removed = (
        f"{REPORT}/field[@name='LastPx']",
        without("PutOrCall"),
        without("SecurityList"),
        trade,
    )
    path = derived("FIX44.xml", *removed, edit=more_required)

    found = notes(f"DataDictionary={path}", "BROKER44")

    assert [note.removeprefix("BROKER44: FIX44.xml ") for note in found] == [
        "lacks what ExecutionReport (8) needs: LastPx (31)",
        "requires in ExecutionReport (8) what the venue does not send: TradeDate (75)",
        "lacks messages that the venue sends: SecurityList (y)",
        "lacks values that ExecType (150) needs: F",
        "has no place in some messages for PutOrCall (201), so those go without",
    ]


def test_check_has_nothing_against_the_standard_or_the_venues_own():
    assert notes(f"DataDictionary={STANDARD}/FIX44.xml", "BROKER44") == []
    assert notes(f"DataDictionary={OURS}/FIX42-PHLX.xml\nStrict=Y", "BROKERPH") == []


def test_a_file_that_is_absent_is_a_note_and_a_broken_one_is_refused(tmp_path):
    write_settings(tmp_path, broker_keys="DataDictionary=ours.xml")
    assert any("there is no file 'ours.xml'" in note for note in load_settings(tmp_path).notes)

    (tmp_path / "ours.xml").write_text("<fix><fields>")
    with pytest.raises(VenueError, match=r"line \d+: DataDictionary .* not a QuickFIX data dict"):
        load_settings(tmp_path)
