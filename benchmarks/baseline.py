"""The baseline: a Python QuickFIX acceptor with a FileStore that neither matches nor stores.

It takes strings in and sends strings out, as many as the venue would: an acknowledgement for each
order, and two fills for each sale. It does so inside the callback and with no dictionary, which is
the fastest way we found, so that the comparison does not flatter the venue.
"""

import itertools
import sys
import tempfile

import quickfix

_REPORT = (
    "8=FIX.4.4\x019=0\x0135=8\x0137={id}\x0117={id}\x0111={clordid}\x01150={kind}\x0139={status}"
    "\x0155={symbol}\x0154={side}\x0138=1\x0144=1.00\x01151=0\x0114=1\x016=1.00\x0110=000\x01"
)


class Acknowledger(quickfix.Application):
    def __init__(self):
        super().__init__()
        self.ids = itertools.count(1)

    def onCreate(self, session_id):
        self.session = quickfix.Session.lookupSession(session_id)

    def fromApp(self, message, session_id):
        order = dict(field.split("=", 1) for field in message.toString().split("\x01")[:-1])
        fills = [("F", "2")] * 2 if order["54"] == "2" else []
        for kind, status in [("0", "0"), *fills]:
            text = _REPORT.format(
                id=next(self.ids),
                clordid=order["11"],
                kind=kind,
                status=status,
                symbol=order["55"],
                side=order["54"],
            )
            self.session.send(quickfix.Message(text, False))

    def ignore(self, *_):
        pass

    onLogon = onLogout = toAdmin = fromAdmin = toApp = ignore


def main(port):
    with tempfile.TemporaryDirectory() as store:
        values = quickfix.Dictionary()
        for key, value in {
            "ConnectionType": "acceptor",
            "SocketAcceptPort": port,
            "SocketNodelay": "Y",
            "AllowedRemoteAddresses": "127.0.0.1",
            "NonStopSession": "Y",
            "UseDataDictionary": "N",
            "FileStorePath": store,
        }.items():
            values.setString(key, value)
        settings = quickfix.SessionSettings()
        settings.set(quickfix.SessionID("FIX.4.4", "VENUE", "BROKER1"), values)
        acceptor = quickfix.SocketAcceptor(
            Acknowledger(), quickfix.FileStoreFactory(settings), settings
        )
        acceptor.start()
        print("ready", flush=True)
        sys.stdin.read()
        acceptor.stop(True)


if __name__ == "__main__":
    main(sys.argv[1])
