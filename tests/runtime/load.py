"""What the kill test sends: every kind of order, with away markets that move and openings."""

import itertools
import random
import threading
import time

from tests.support.wire import series
from venue.model.dates import utc_stamp

BROKERS = ("BROKER1", "BROKER2")
PACE_S = 0.01
#: Of each so many messages, the last tenth come in a pre-open.
_CYCLE = 200
#: In every second cycle these come at once, since a large batch is stored in ways of its own.
_BURST = range(50, 150)
_SYMBOLS = [series(strike=strike, call=call) for strike in range(40, 65, 5) for call in (1, 0)]
_BOOKS, _ROUTED, _AUCTIONED = _SYMBOLS[:4], _SYMBOLS[4:6], _SYMBOLS[6:]


class Load(threading.Thread):
    """Goes on sending whatever befalls the venue. QuickFIX keeps what it cannot deliver."""

    def __init__(self, clients, seed):
        super().__init__(daemon=True)
        self.clients = clients
        #: Each message's session and ClOrdID. The feed's have None.
        self.sent = []
        self.ending = threading.Event()
        self._dice = random.Random(seed)
        self._orders = []

    def run(self):
        kinds, weights = zip(*_WEIGHTS.items(), strict=True)
        for number in itertools.count():
            if self.ending.wait(0 if number % (2 * _CYCLE) in _BURST else PACE_S):
                break
            if number % _CYCLE in (0, _CYCLE * 9 // 10):
                self._feed("h", f"336=1|340={4 if number % _CYCLE else 2}")
            if number % 20 == 0:
                self._move_away_market()
            self._dice.choices(kinds, weights)[0](self, f"o{number}")
        self._feed("h", "336=1|340=2")

    def _send(self, name, msg_type, clordid, fields):
        self.clients[name].send(msg_type, f"11={clordid}|{fields}")
        self.sent.append((name, clordid))

    def _feed(self, msg_type, fields):
        self.clients["FEED"].send(msg_type, fields)
        self.sent.append(("FEED", None))

    def _move_away_market(self):
        dice = self._dice
        bid = dice.randrange(98, 103)
        levels = ((0, bid, "XCBO"), (1, bid + 2, "XCBO"), (1, bid + 3, "XISX"))
        entries = "|".join(
            f"269={side}|270={cents / 100:.2f}|271={dice.randint(20, 200)}|275={market}"
            for side, cents, market in levels
        )
        self._feed("W", f"55={dice.choice(_ROUTED)}|268=3|{entries}")

    def _enter(self, clordid, terms, msg_type="D", least=1):
        dice = self._dice
        name, quantity = dice.choice(BROKERS), least + dice.randrange(60)
        self._send(name, msg_type, clordid, f"54={dice.choice('12')}|38={quantity}|{terms}")
        self._orders.append((name, clordid))

    def _limit(self, symbols=_BOOKS):
        return f"55={self._dice.choice(symbols)}|44=1.0{self._dice.randrange(4)}"

    def plain(self, clordid):
        self._enter(clordid, f"40=2|{self._limit()}")

    def special(self, clordid):
        expiry = utc_stamp(time.time_ns() + self._dice.randrange(10**8, 3 * 10**9))
        terms = (f"59=6|126={expiry}", "111=5", "59=3|110=5", "18=6", "59=2", "2964=2")
        self._enter(clordid, f"40=2|{self._limit()}|{self._dice.choice(terms)}", least=6)

    def stop(self, clordid):
        limit = self._dice.choice((f"40=3|55={_BOOKS[0]}", f"40=4|{self._limit()}"))
        self._enter(clordid, f"{limit}|99=1.0{self._dice.randrange(4)}")

    def routed(self, clordid):
        routing = self._dice.choice(("FIND", "FIND", "SRCH", "DNR"))
        self._enter(clordid, f"40=2|{self._limit(_ROUTED)}|847={routing}")

    def spread(self, clordid):
        legs = f"555=2|600={_BOOKS[0]}|623=1|624=1|600={_BOOKS[2]}|623=1|624=2"
        self._enter(clordid, f"40=2|44=0.0{self._dice.randrange(3)}|{legs}", "AB")

    def pixl(self, clordid, kind="P", least=1):
        paired = f"9373={kind}|20001=i{clordid}|20002=1|20004=2.00"
        terms = f"40=2|44=2.00|55={self._dice.choice(_AUCTIONED)}|{paired}"
        self._enter(clordid, terms, least=least)

    def qcc(self, clordid):
        self.pixl(clordid, "Q", least=1000)

    def change(self, clordid):
        if not self._orders:
            return
        name, earlier = self._dice.choice(self._orders[-50:])
        if self._dice.random() < 0.7:
            self._send(name, "F", clordid, f"41={earlier}")
        else:
            self._send(name, "G", clordid, f"41={earlier}|38={self._dice.randint(1, 80)}")
            self._orders.append((name, clordid))


_WEIGHTS = {
    Load.plain: 25,
    Load.special: 15,
    Load.stop: 6,
    Load.routed: 18,
    Load.spread: 8,
    Load.pixl: 7,
    Load.qcc: 1,
    Load.change: 20,
}
