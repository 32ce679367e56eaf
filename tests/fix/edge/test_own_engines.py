"""Real engines with validation on, on a strict session with a profile and a dictionary."""

import json
import subprocess
from xml.etree import ElementTree

import pytest

from tests.fix.market import CALL, EXPIRY, write_settings
from tests.fix.test_engines import NODE, improve_by_a_cent, maker, node  # noqa: F401
from tests.support.initiator import OURS, Initiator
from venue.runtime.processes.temporary import TemporaryVenue


@pytest.fixture(scope="module")
def _running_venue(tmp_path_factory):
    """The brokers have two tags of their own, and a report without PutOrCall or a liquidity."""
    folder = tmp_path_factory.mktemp("adapted")
    tree = ElementTree.parse(OURS / "FIX44.xml")
    order, report = (tree.find(f"messages/message[@msgtype='{kind}']") for kind in "D8")
    for number, name in (("5001", "Desk"), ("6204", "Origin")):
        ElementTree.SubElement(
            tree.find("fields"), "field", number=number, name=name, type="STRING"
        )
        for message in (order, report):
            ElementTree.SubElement(message, "field", name=name, required="N")
    for name in ("PutOrCall", "LastLiquidityInd"):
        report.remove(report.find(f"field[@name='{name}']"))
    tree.write(folder / "FIX44.xml")
    profile = 'echo = [5001]\n[tags.6204]\nmeans = 204\nvalues = { C = "0", F = "1" }'
    (folder / "ours.toml").write_text(profile)
    write_settings(folder, broker_keys="Profile=ours.toml\nDataDictionary=FIX44.xml\nStrict=Y")
    with TemporaryVenue(folder) as running:
        yield running


def test_jspurefix_trades_by_its_own_profile_and_dictionary(node, venue, maker):  # noqa: F811
    own = {"Desk": "D7", "Origin": "C"}
    arguments = venue.port, venue.directory / "FIX44.xml", EXPIRY, json.dumps(own)
    command = [node, "broker.js", *map(str, arguments)]
    with subprocess.Popen(command, cwd=NODE, stdout=subprocess.PIPE, text=True) as broker:
        try:
            improve_by_a_cent(maker)
            output, _ = broker.communicate(timeout=60)
        finally:
            broker.kill()

    fills = [report for report in map(json.loads, output.splitlines()) if report["ExecType"] == "F"]
    assert broker.returncode == 0 and len(fills) == 4 and own.items() <= fills[0].items()


def test_quickfix_trades_by_its_own_profile_and_dictionary(venue, maker):  # noqa: F811
    with Initiator(venue.port, "BROKER44", validate_with=venue.directory / "FIX44.xml") as broker:
        broker.send("D", f"11=A|{CALL}|54=1|38=5|40=2|44=1.03|5001=D7|6204=F")

        assert broker.expect("8", {150: "F"}).has({5001: "D7", 6204: "F", 201: None})
