"""Two more engines that we did not write. QuickFIX has its turn in `test_dialects`."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from threading import Timer
from xml.etree import ElementTree

import pytest
import simplefix

from tests.fix.market import BUY_WRITE, CALL, DIALECTS, EXPIRY, OSI, STOCK_MARKET
from tests.support.initiator import OURS
from tests.support.wire import Wire
from venue.operations.asking import insist
from venue.store.database import open_database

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


@pytest.fixture
def jspurefix(node, venue, dialect, tmp_path):
    """Sends a message by its fields' names, and gives the next of each type that is named."""
    about = DIALECTS[dialect]
    dictionary = ElementTree.parse(OURS / about.dictionary)
    if about.begin_string == "FIXT.1.1":
        # It takes one file for both layers.
        for part in ElementTree.parse(OURS / "FIXT11.xml").getroot():
            own = dictionary.find(part.tag)
            names = {it.get("name") for it in own}
            own.extend(it for it in part if it.get("name") not in names)
    dictionary.write(path := tmp_path / about.dictionary)
    command = [node, "relay.js", str(venue.port), path, f"BROKER{dialect}", about.begin_string]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=NODE, text=True, **pipes) as relay:
        received = map(json.loads, relay.stdout)

        def ask(msg_type, answers, **fields):
            print(json.dumps([msg_type, fields]), file=relay.stdin, flush=True)
            return [next(it for kind, it in received if kind == each) for each in answers.split()]

        deadline = Timer(60, relay.kill)
        deadline.start()
        yield ask
        relay.stdin.close()
        assert relay.wait() == 0
        deadline.cancel()


def test_jspurefix_takes_every_service(venue, maker, jspurefix, dialect):
    ask, is_old = jspurefix, dialect in ("42", "PH")
    call = {"Symbol": "XYZ", "PutOrCall": 1, "StrikePrice": 50, "MaturityDate": EXPIRY}
    whole = [{"Symbol": "XYZ", "SecurityType": kind} for kind in ("CS", "OPT")]
    deep = {"SubscriptionRequestType": "1", "MarketDepth": 0, "Scope": "1 2"}
    stock, book, _ = ask("V", "W W W", MDReqID="V", NoRelatedSym=whole, **deep)
    assert [it["MDEntryPx"] for it in stock["NoMDEntries"]] == [49.99, 50.01]
    assert [it.get("MDEntryPositionNo") for it in book["NoMDEntries"]] == [1, 1, None, None]
    order = {"Side": "1", "OrdType": "2", **call}
    (update,) = ask("D", "X", ClOrdID="LOW", OrderQty=1, Price=0.9, **order)
    (level,) = update["NoMDEntries"]
    assert (level["MDEntryPositionNo"], level["MDEntryID"][-3:]) == (2, "B90")
    assert level.get("MDPriceLevel") == (2 if dialect == "50" else None)

    assert ask("c", "d", SecurityReqID="C", **call)[0]["SecurityID"] == OSI
    assert ask("e", "f", SecurityStatusReqID="E", **call)[0]["SecurityTradingStatus"] == 17
    assert ask("g", "h", TradSesReqID="G")[0]["TradSesReqID"] == "G"

    _, fill = ask("D", "8 8", ClOrdID="A", OrderQty=10, Price=1.03, **order)
    maker.send("AD", "568=T|569=0")
    trade = maker.expect("AE")
    accounts = [{"AllocAccount": "ONE", "AllocQty": 4}, {"AllocAccount": "TWO", "AllocQty": 6}]
    terms = {"AllocTransType": "0", "Side": "1", "Quantity": 10, "TradeDate": trade[75], **call}
    terms |= {"AllocID": "J", "NoExecs": [{"ExecID": fill["ExecID"]}], "NoAllocs": accounts}
    accepted, corrected = ask("J", "P 8", **terms)
    assert (accepted["AllocStatus"], corrected["ExecRefID"]) == (0, fill["ExecID"])
    assert ask("J", "P", **terms)[0]["AllocRejCode"] == 7
    ask("Q", "", OrderID=fill["OrderID"], ExecID=fill["ExecID"], DKReason="Z", **call)
    if is_old:
        return
    _, *held = ask("AN", "AO AP AP", PosReqID="P")
    assert [(it["Account"], it["NoPositions"][0]["LongQty"]) for it in held] == [
        ("ONE", 4),
        ("TWO", 6),
    ]
    with open_database(venue.directory, url=venue.database_url) as database:
        insist(database, "desk", "bust", {"target": trade[527], "reason": "in error"})
    _, *story = ask("AD", "AQ AE AE AE", TradeRequestID="T", TradeRequestType=0)
    assert [it["TradeReportTransType"] for it in story] == [0, 2, 1]
    assert [it["TradeReportRefID"] for it in story[1:]] == [it["TradeReportID"] for it in story[:2]]
    assert story[1]["NoSides"][0]["NoAllocs"] == accounts
