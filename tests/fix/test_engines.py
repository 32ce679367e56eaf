"""Two more engines that we did not write. QuickFIX has its turn in `test_dialects`."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
import simplefix

from tests.fix.market import BUY_WRITE, CALL, EXPIRY, STOCK_MARKET
from tests.support.initiator import OURS
from tests.support.wire import Wire

NODE = Path(__file__).parent / "node"


@pytest.fixture
def maker(venue):
    """A market maker that quotes the call, and offers five buy-writes at 49.00."""
    feed, maker = Wire(venue.port, "FEED44").ready(), Wire(venue.port, "MM44").ready()
    feed.send("W", STOCK_MARKET)
    feed.sync()
    maker.send("S", f"117=Q|{CALL}|132=0.97|133=1.03|134=20|135=20")
    maker.send("AB", f"11=OFFER|54=2|{BUY_WRITE}|38=5|40=2|44=49|9377=2")
    maker.sync()
    yield maker
    feed.close()
    maker.close()


def improve_by_a_cent(maker):
    auction = maker.expect("R")[131]
    maker.send("D", f"11=R|{CALL}|54=2|38=100|40=2|44=1.01|9370={auction}")


class SimplefixBroker(Wire):
    """Writes its messages with simplefix too, as `Wire` reads them with it."""

    def message(self, msg_type, fields=""):
        message = simplefix.FixMessage()
        header = {
            8: self.begin_string,
            35: msg_type,
            49: self.name,
            56: "VENUE",
            34: self.next_number,
        }
        for tag, value in header.items():
            message.append_pair(tag, value, header=True)
        message.append_utc_timestamp(52, precision=6, header=True)
        message.append_strings(filter(None, fields.split("|")))
        self.next_number += 1
        return message.encode()


def test_simplefix_completes_a_pixl_and_a_stock_option_order(venue, maker):
    broker = SimplefixBroker(venue.port, "BROKER44").ready()

    broker.send("D", f"11=A|{CALL}|54=1|38=100|40=1|9373=P|20001=B|20002=1|20004=1.02")
    improve_by_a_cent(maker)
    maker.expect("8"), maker.expect("8")
    broker.send("AB", f"11=C|{BUY_WRITE}|38=5|40=2|44=49|9368=D")

    reports = broker.reports(150, 11, 167, 32, 31)
    broker.close()
    assert sorted(report[1:] for report in reports if report[0] == "F") == [
        ("A", "OPT", "100", "1.01"),
        ("C", "CS", "500", "50.00"),
        ("C", "MLEG", "5", "49.00"),
        ("C", "OPT", "5", "1.00"),
    ]


@pytest.fixture(scope="module")
def node():
    if shutil.which("node") and (NODE / "node_modules" / "jspurefix").is_dir():
        return shutil.which("node")
    stop = pytest.fail if os.environ.get("CI") else pytest.skip
    return stop("needs Node, and `npm install --no-package-lock` in tests/fix/node")


def test_jspurefix_completes_a_pixl_and_a_stock_option_order(node, venue, maker):
    command = [node, "broker.js", str(venue.port), str(OURS / "FIX44.xml"), EXPIRY]
    with subprocess.Popen(command, cwd=NODE, stdout=subprocess.PIPE, text=True) as broker:
        try:
            improve_by_a_cent(maker)
            output, _ = broker.communicate(timeout=60)
        finally:
            broker.kill()

    fills = [report for report in map(json.loads, output.splitlines()) if report["ExecType"] == "F"]
    names = "ClOrdID", "SecurityType", "LastQty", "LastPx"
    assert sorted(tuple(fill[name] for name in names) for fill in fills) == [
        ("JS-AGENCY", "OPT", 100, 1.01),
        ("JS-BUY-WRITE", "CS", 500, 50),
        ("JS-BUY-WRITE", "MLEG", 5, 49),
        ("JS-BUY-WRITE", "OPT", 5, 1),
    ]
    assert [leg["LegCFICode"] for leg in fills[1]["NoLegs"]] == ["ES", "OC"]
    assert broker.returncode == 0
