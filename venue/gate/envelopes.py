"""Turns a client's sub IDs, location IDs and third parties round in what it is sent.

A hub sends orders for many firms and traders on one session, and finds each answer's owner by
these fields, its envelope. So an answer takes the envelope of its request, and what comes later (a
fill, a market data update) takes that of the order, quote or subscription that it belongs to. An
envelope is the text of its fields. It is stored with the report, so a resend has it too.
"""

import re
from collections import OrderedDict
from collections.abc import Mapping
from functools import lru_cache

from venue.gate import limits
from venue.model.envelope_tags import TURNED
from venue.model.text import from_wire
from venue.model.wire import split

#: The tags of the two parties themselves, as opposed to those they act for.
_OWN_TAGS = ("50", "57", "142", "143")
_FIELD = re.compile(
    rb"\x01(5[07]|11[56]|12[89]|14[2-5])=([^\x01]{1,%d})(?=\x01)" % limits.ENVELOPE_VALUE_BYTES_MAX
)
_MSG_TYPE = re.compile(rb"\x0135=([^\x01]*)")
_QUOTE_ID = re.compile(rb"\x01117=([^\x01]{1,256})\x01")
_SUBSCRIPTION_ID = re.compile(rb"\x01(262|568)=([^\x01]{1,256})\x01")
_REPORT_FIELD = re.compile(r"(?:^|\x01)(11|20|37|41|150|151)=([^\x01]*)")
_UPDATE_FIELD = re.compile(r"(?:^|\x01)(262|568)=([^\x01]*)")
#: Auction notices, halts and the market's status go to everyone, and answer nothing.
_ANNOUNCEMENTS = ("R", "f", "h")
_UPDATES = ("W", "X", "AE")
_CHANGES = (b"F", b"G", b"AC")


def envelope_of(message: bytes) -> str:
    """The header fields for an answer to this message."""
    found = _FIELD.findall(message)
    return _turned(tuple(found)) if found else ""


@lru_cache(maxsize=1024)
def _turned(fields: tuple[tuple[bytes, bytes], ...]) -> str:
    first = dict(reversed(fields))
    return _text({TURNED[int(tag)]: from_wire(value) for tag, value in first.items()})


@lru_cache(maxsize=1024)
def _merged(usual: str, envelope: str) -> str:
    return _text({int(tag): value for tag, value in split(usual + envelope)})


def _text(values: Mapping[int, str]) -> str:
    return "".join(f"{tag}={values[tag]}\x01" for tag in sorted(values))


class _Latest(OrderedDict[str, str]):
    def note(self, key: str, envelope: str) -> None:
        self.pop(key, None)
        if envelope:
            self[key] = envelope
            if len(self) > limits.ENVELOPES_REMEMBERED_MAX:
                self.popitem(last=False)


class Envelopes:
    def __init__(self, client_ids: Mapping[int, str]) -> None:
        #: What every message has: the IDs in the settings, and those of the last Logon.
        self.usual = self._configured = _text({TURNED[tag]: it for tag, it in client_ids.items()})
        #: False until the session has any envelope, so that most sessions pay for none of this.
        self.in_use = bool(self.usual)
        self._request = ""
        self._running_type: bytes | None = None
        self._live_orders: dict[str, str] = {}
        #: Legs' reports and busts come after an order's last fill.
        self._finished_orders = _Latest()
        self._quotes = _Latest()
        self._subscriptions = _Latest()

    def logged_on(self, logon_envelope: str) -> None:
        own = {int(tag): value for tag, value in split(logon_envelope) if tag in _OWN_TAGS}
        self.usual = _merged(self._configured, _text(own))
        self.in_use |= bool(self.usual)

    def restore(self, order_id: int, message: bytes) -> None:
        """Recalls a live order's envelope from the message that placed or replaced it."""
        if envelope := envelope_of(message):
            self._live_orders[str(order_id)], self.in_use = envelope, True

    def begin(self, message: bytes) -> None:
        """An application message is about to run. Its answers may outlast `end`: see `header`."""
        envelope = envelope_of(message)
        if not (envelope or self.in_use):
            return
        self._request, self.in_use = envelope, True
        self._running_type = found[1] if (found := _MSG_TYPE.search(message)) else b""
        if self._running_type in (b"S", b"i") and (found := _QUOTE_ID.search(message)):
            self._quotes.note(from_wire(found[1]), envelope)
        elif self._running_type in (b"V", b"AD") and (found := _SUBSCRIPTION_ID.search(message)):
            self._subscriptions.note(from_wire(b"%b=%b" % found.groups()), envelope)

    def end(self) -> None:
        self._running_type = None

    def answering(self, envelope: str) -> str:
        return _merged(self.usual, envelope) if envelope else self.usual

    def header(self, msg_type: str, body: str) -> str:
        """For an application message. One that answers a look-up comes late, but the connection
        has read nothing meanwhile, so the last request is still its own."""
        if msg_type == "8":
            return self.answering(self._of_report(dict(reversed(_REPORT_FIELD.findall(body)))))
        if msg_type in _UPDATES and (found := _UPDATE_FIELD.search(body)):
            return self.answering(self._subscriptions.get(f"{found[1]}={found[2]}", ""))
        return self.answering("" if msg_type in _ANNOUNCEMENTS else self._request)

    def _of_report(self, report: dict[str, str]) -> str:
        order_id, exec_type = report.get("37", ""), report.get("150")
        # FIX 4.2 marks a status with ExecTransType.
        if exec_type == "I" or report.get("20") == "3":
            return self._request
        is_running = self._running_type is not None
        if is_running and exec_type == "8":
            return self._request
        envelope = self._live_orders.pop(order_id, None) or self._finished_orders.get(order_id, "")
        if is_running and exec_type in ("0", "5"):
            envelope = self._request
        if report.get("151") == "0":
            self._finished_orders.note(order_id, envelope)
        elif envelope:
            self._live_orders[order_id] = envelope
        if self._running_type in _CHANGES and "41" in report:
            return self._request
        # A quote's fill has its QuoteID as the ClOrdID.
        return envelope or self._quotes.get(report.get("11", ""), "")
