"""A broker's client, to copy: an unmodified QuickFIX initiator with the standard dictionary.

With `make run` going:  .venv/bin/python examples/broker.py [PORT]

It finds two XYZ calls, seeks price improvement for a customer in a PIXL, and buys a call spread.

With no venue going:  .venv/bin/python examples/broker.py --certify [OPTIONS OF venue certify]

It earns a certificate with nobody at the keyboard. router.py keeps its orders and fills.
"""

import json
import queue
import subprocess
import sys
import sysconfig
import tempfile
import uuid
from contextlib import ExitStack, contextmanager
from decimal import Decimal

import quickfix as fix
from router import Router

SESSION = fix.SessionID("FIX.4.4", "BROKER1", "VENUE")
SETTINGS = {
    "ConnectionType": "initiator",
    "SocketConnectHost": "127.0.0.1",
    "SocketConnectPort": "9878",
    "DataDictionary": sysconfig.get_path("data") + "/share/quickfix/FIX44.xml",
    "StartTime": "00:00:00",
    "EndTime": "00:00:00",
    "HeartBtInt": "30",
    "ReconnectInterval": "1",
    # This client keeps no sequence numbers. With a FileStoreFactory, leave this out.
    "ResetOnLogon": "Y",
}
inbox = queue.Queue()


class Broker(fix.Application):
    """The callbacks run on QuickFIX's thread and under its lock, so they only queue."""

    def onLogon(self, session):
        inbox.put("35=A\x01")

    def fromApp(self, message, session):
        inbox.put(message.toString())

    def fromAdmin(self, message, session):
        # A Logout or a Reject has the venue's reason in Text (58).
        if message.getHeader().getField(35) in ("5", "3"):
            inbox.put(message.toString())

    def onCreate(self, session): ...
    def onLogout(self, session): ...
    def toAdmin(self, message, session): ...
    def toApp(self, message, session): ...


def send(msg_type, fields, groups=None):
    """`groups` gives each group's entries by its count tag. An entry's first tag delimits it."""
    message = fix.Message()
    message.getHeader().setField(35, msg_type)
    for tag, value in fields.items():
        message.setField(tag, str(value))
    for count_tag, entries in (groups or {}).items():
        for entry in entries:
            group = fix.Group(count_tag, next(iter(entry)))
            for tag, value in entry.items():
                group.setField(tag, str(value))
            message.addGroup(group)
    fix.Session.sendToTarget(message, SESSION)


def parse(text):
    """Each tag gives a list, as tags repeat in groups."""
    message = {}
    for field in text.split("\x01")[:-1]:
        tag, _, value = field.partition("=")
        message.setdefault(int(tag), []).append(value)
    return message


def receive(msg_type):
    """The next message of a type."""
    while True:
        message = parse(inbox.get(timeout=10))
        if message[35] == ["5"]:
            what = "refused the logon" if msg_type == "A" else "logged us out"
            sys.exit(f"The venue {what}: {message.get(58, ['it gave no reason'])[0]}")
        if message[35][0] in ("3", "j", "Y") or message.get(150) == ["8"]:
            sys.exit(f"Rejected: {message[58][0]}")
        if message[35] == [msg_type]:
            return message


def market(series):
    """A series' bid and offer."""
    groups = {267: [{269: 0}, {269: 1}], 146: [{55: "XYZ", **series}]}
    send("V", {262: uuid.uuid4(), 263: 0, 264: 1}, groups)
    snapshot = receive("W")
    prices = dict(zip(snapshot.get(269, []), snapshot.get(270, []), strict=False))
    if not {"0", "1"} <= prices.keys():
        sys.exit("Nobody is quoting. Is the market open, and the venue running with --simulate?")
    return Decimal(prices["0"]), Decimal(prices["1"])


def follow(clordid, limit):
    """Prints an order's fills until it is done."""
    while True:
        report = {tag: values[0] for tag, values in receive("8").items()}
        # A complex fill is followed by a report for each leg, with 442=2.
        if report[11] != clordid or report.get(442) == "2":
            continue
        if report[150] == "F":
            saving = limit - Decimal(report[31])
            print(f"  bought {report[32]} at {report[31]}, {saving} better than the offer")
        if report[151] == "0":
            print(f"  done: {report[14]} of {report[38]} filled", report.get(58, ""))
            return


def trade():
    send("x", {320: uuid.uuid4(), 559: 0, 55: "XYZ"})
    expiry = min(receive("y")[541])
    near, far = ({201: 1, 202: strike, 541: expiry} for strike in (50, 55))

    bid, offer = market(near)
    stop, clordid = offer - Decimal("0.02"), str(uuid.uuid4())
    print(f"The XYZ {expiry} 50 call is {bid} to {offer}. PIXL: buy 10, guaranteed at {stop}")
    customer = {11: clordid, 55: "XYZ", **near, 54: 1, 38: 10, 40: 2, 44: offer, 204: 0}
    send("D", {**customer, 9373: "P", 20001: uuid.uuid4(), 20002: 1, 20004: stop})
    follow(clordid, offer)

    limit, clordid = market(near)[1] - market(far)[0], str(uuid.uuid4())
    print(f"The 50/55 call spread is offered at {limit}. Multileg: buy 5")
    legs = [
        {600: "XYZ", 608: "OC", 611: expiry, 612: strike, 623: 1, 624: side}
        for strike, side in ((50, 1), (55, 2))
    ]
    send("AB", {11: clordid, 55: "XYZ", 54: 1, 38: 5, 40: 2, 44: limit, 204: 0}, {555: legs})
    follow(clordid, limit)


@contextmanager
def connected(**changes):
    settings, dictionary = fix.SessionSettings(), fix.Dictionary()
    for key, value in (SETTINGS | changes).items():
        dictionary.setString(key, str(value))
    settings.set(dictionary)
    settings.set(SESSION, fix.Dictionary())
    broker, store = Broker(), fix.MemoryStoreFactory()
    initiator = fix.SocketInitiator(broker, store, settings)
    initiator.start()
    try:
        yield
    finally:
        initiator.stop()


def certify(options):
    """Does as each line of `venue certify --format json` says, and gives its exit status."""
    router = Router(send)
    with ExitStack() as stack:
        blotter = stack.enter_context(tempfile.TemporaryDirectory()) + "/blotter.csv"
        command = [sys.executable, "-m", "venue", "certify", "--broker=BROKER1", "--port=0"]
        command += ["--format=json", f"--blotter={blotter}", "--engine=The example client"]
        examiner = stack.enter_context(
            subprocess.Popen([*command, "--wait=30", *options], stdout=subprocess.PIPE)
        )
        for line in map(json.loads, examiner.stdout):
            # An instruction is given only once QuickFIX has had every report before it.
            while not inbox.empty():
                router.receive({tag: values[0] for tag, values in parse(inbox.get()).items()})
            if line["event"] == "connect":
                settings = {"SocketConnectPort": line["port"], "ResetOnLogon": "N", "HeartBtInt": 2}
            elif line["event"] in ("verdict", "result"):
                print(line["verdict"], line.get("step") or line["title"], sep="  ")
                if line.get("reason"):
                    print("   ", line["reason"])
            elif line.get("action") == "logon" and not fix.Session.doesSessionExist(SESSION):
                stack.enter_context(connected(**settings))
            elif line.get("action") == "logout":
                fix.Session.lookupSession(SESSION).logout()
            elif line["event"] == "instruction":
                router.follow(line)
    return examiner.returncode


def main(port=SETTINGS["SocketConnectPort"], *options):
    if port == "--certify":
        sys.exit(certify(options))
    with connected(SocketConnectPort=port):
        try:
            receive("A")
            trade()
        except queue.Empty:
            sys.exit(f"No answer on port {port}. Is `make run` going?")


if __name__ == "__main__":
    main(*sys.argv[1:])
