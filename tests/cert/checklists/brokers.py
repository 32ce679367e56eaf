"""The example's router at a FIX session, and the bugs that real engines have had."""

import importlib.util
import json
from pathlib import Path

from venue.cert.reporting.json_lines import JsonLines
from venue.cert.runner.client import Client
from venue.fix.notation.message import split
from venue.fix.notation.patterns import Field, Pattern

EXAMPLES = Path(__file__).parents[3] / "examples"
_spec = importlib.util.spec_from_file_location("router", EXAMPLES / "router.py")
_module = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(_module)
Router = _module.Router


class Broker(JsonLines):
    """Knows only the lines of JSON. It gets the first message that holds `wrong[0]` wrong."""

    def __init__(self, router=Router, wrong=("", ""), retries=0):
        super().__init__(retries=retries)
        self.kind, self.wrong = router, wrong
        self.engine, self.lines = None, []

    def sit_at(self, engine):
        self.engine, self.router = engine, self.kind(self.send, engine.settings.begin_string)

    def hear(self, entry):
        if not entry.to_venue:
            self.router.receive(dict(reversed(entry.message.pairs)))

    def write(self, line):
        self.lines.append(line := json.loads(line))
        if line["event"] != "instruction" or not self.engine:
            return
        if line["action"] == "logon":
            self.engine.inbox.wait(lambda: not self.engine.connected, 30)
            self.engine.logon()
        self.router.follow(line)

    def send(self, msg_type, fields, groups):
        pairs = list(fields.items())
        for tag, entries in groups.items():
            pairs += [(tag, len(entries)), *(pair for entry in entries for pair in entry.items())]
        right = "".join(f"{tag}={value}|" for tag, value in pairs)
        body = right.replace(*self.wrong, 1)
        self.wrong = self.wrong if body == right else ("", "")
        self.engine.send(Pattern(msg_type, tuple(Field(*pair) for pair in split(body).pairs)))


class Deaf(Client):
    """Answers neither a TestRequest nor a ResendRequest."""

    def _answer(self, message):
        pass


class NeverAsksForAResend(Client):
    def _count(self, message):
        return None


class IgnoresABust(Router):
    def on_bust(self, order, report):
        pass


class IgnoresACorrection(Router):
    def on_correction(self, order, report):
        pass


class BooksACorrectionAsAFill(Router):
    def on_correction(self, order, report):
        self.book(report)


class CountsADuplicateTwice(Router):
    def receive(self, message):
        super().receive(message | {17: f"known by its MsgSeqNum, {message.get(34)}"})


class DropsWhatIsResent(Router):
    def is_repeat(self, report):
        return report.get(43) == "Y" or super().is_repeat(report)


class CountsLegsWithTheirStrategy(Router):
    def on_fill(self, order, report):
        order.filled += int(report[32])


class ForgetsAnOrderAsItCancels(Router):
    def change(self, msg_type, order, fields, groups):
        del self.orders[order.fields[11]]
        super().change(msg_type, order, fields, groups)


class IgnoresAReject(Router):
    def on_reject(self, order, report):
        pass


class TakesACancelForGranted(Router):
    def cancel(self, want):
        super().cancel(want)
        self.orders[want["order"]].is_done = True


class IgnoresAnUnsolicitedCancel(Router):
    def on_cancel(self, order, report):
        order.is_done = 41 in report


class KeepsTheFirstClOrdID(Router):
    def on_replace(self, order, report):
        order.fields[44] = report[44]


class ReplacesWithWhatIsToStayOpen(Router):
    def replace(self, want):
        super().replace({"order": want["order"], "quantity": want["working"]})


class TakesAHaltForACancel(Router):
    def receive(self, message):
        for order in self.orders.values():
            order.is_done |= message.get(326) == "2"
        super().receive(message)


class DropsEveryOrderAtTheClose(Router):
    def receive(self, message):
        for order in self.orders.values():
            order.is_done |= message.get(340) == "3"
        super().receive(message)


class BooksNothing(Router):
    def book(self, report):
        pass


class BooksTheLimitPrice(Router):
    def book(self, report):
        super().book(report | {31: report[44]})
