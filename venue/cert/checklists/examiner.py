"""Leads a broker's engine through a checklist, and judges each step by the messages."""

import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Protocol

from venue.cert.checklists.blotter import Blotter
from venue.cert.checklists.relay import Relay
from venue.cert.language import script as do
from venue.cert.language.parser import ScriptError
from venue.cert.language.script import BROKER, Action, Script, Step
from venue.cert.runner.database import operate
from venue.cert.runner.inbox import Inbox
from venue.cert.runner.link import ANSWER_WAIT_S
from venue.cert.runner.player import Player, Target
from venue.cert.runner.results import Entry, Failure, Outcome
from venue.cert.runner.venues import new_suffix
from venue.fix.notation.message import DISCONNECT, HEADER_TAGS
from venue.fix.notation.patterns import Field, Pattern
from venue.fix.notation.words import unknown

CHECKLIST = Path(__file__).parent / "broker.script"
#: How long an instruction is held back for an engine that does not answer a TestRequest.
_CATCH_UP_S = 5.0
#: A TestRequest that falls in a gap is filled over and never answered, so it is sent again.
_ASK_AGAIN_S = 0.25
_POSS_RESEND = 97


class Guide(Protocol):
    """Whoever sits at the broker's engine."""

    def begin(self, step: Step, number: int, total: int) -> None: ...

    def say(self, text: str, wanted: Mapping[str, object]) -> None: ...

    def ask_for_blotter(self) -> Path | None: ...

    def judged(self, outcome: Outcome) -> None: ...

    def skipped(self, outcome: Outcome) -> None: ...

    def wants_retry(self, attempts: int) -> bool: ...


def chosen_steps(checklist: Script, sections: Sequence[str]) -> list[Step]:
    known = list(dict.fromkeys(step.section for step in checklist.every_step))
    wanted = [name.strip().lower() for given in sections for name in given.split(",")]
    for name in wanted:
        if name not in known:
            raise ScriptError(str(unknown("a section of the checklist", name, known)))
    return [step for step in checklist.every_step if step.section in wanted] or checklist.steps


class Examiner(Player):
    """Plays the other side. `listen` makes the relay, given what records its messages."""

    def __init__(
        self,
        checklist: Script,
        target: Target,
        listen: Callable[["Examiner"], Relay],
        guide: Guide,
        wait_s: float,
        blotter: Path | None = None,
    ) -> None:
        super().__init__(checklist, target)
        self.guide, self.wait_s = guide, wait_s
        self.relay = listen(self)
        self._began_ns = time.time_ns()
        self._blotter = blotter and Blotter(blotter, self._began_ns)
        self._request_ids = count(1)
        self._current = Outcome("", "", "", str(checklist.path))
        self._last_failed: Outcome | None = None

    def examine(self, steps: Sequence[Step], without: Collection[str] = ()) -> Iterator[Outcome]:
        """An outcome for each of the checklist's steps, chosen or not."""
        self._prepare()
        absent = False
        steps = [step for step in steps if step.section not in without]
        for step in self.script.every_step:
            if step not in steps and step in self.script.steps_on_request:
                continue
            if step not in steps or absent:
                why = (
                    "the broker is not logged on" if step in steps else "its section was not chosen"
                )
                why = "the engine is declared not to do this" if step.section in without else why
                self.guide.skipped(skipped := replace(self._outcome(step), skipped=why))
                yield skipped
                continue
            attempts: list[Outcome] = []
            while not attempts or (attempts[-1].failure and self.guide.wants_retry(len(attempts))):
                self.guide.begin(step, steps.index(step) + 1, len(steps))
                attempts.append(self._attempt(step))
                self.guide.judged(attempts[-1])
            last = attempts[-1]
            absent = last.failure is not None and not self._heard_from_broker(last)
            yield replace(last, earlier_attempts=attempts[:-1])

    def perform(self, action: Action) -> None:
        if isinstance(action, do.Say):
            terms = action.wanted.items()
            wanted = {key: self.text(it) if isinstance(it, str) else it for key, it in terms}
            self._say(self.text(action.text), wanted)
        elif isinstance(action, do.Repeat):
            self._repeat_fill()
        elif isinstance(action, do.Cut):
            self._catch_up()
            self.relay.cut()
            self.relay.to_broker.wait(lambda: self.relay.live is None, ANSWER_WAIT_S)
        elif isinstance(action, do.Reconcile):
            self._reconcile()
        elif isinstance(action, do.Intercept):
            substitute = action.substitute and self.bind(action.substitute)
            self.relay.intercepts.append(replace(action, substitute=substitute))
        else:
            super().perform(action)

    def inbox(self, action: do.Expect | do.ExpectFills | do.ExpectNone | do.Ignore) -> Inbox:
        if action.session != BROKER:
            return super().inbox(action)
        return self.relay.from_broker if _is_demand(action) else self.relay.to_broker

    def inboxes(self) -> list[Inbox]:
        return [self.relay.from_broker, self.relay.to_broker, *super().inboxes()]

    def patience_s(self, action: do.Expect | do.ExpectFills) -> float:
        return self.wait_s if _is_demand(action) else super().patience_s(action)

    def close(self) -> None:
        self.relay.close()
        super().close()

    def _prepare(self) -> None:
        try:
            self.play(self.script.actions)
        except Failure as failure:
            place = (
                f"{self.script.path}:{failure.line.number}" if failure.line else self.script.path
            )
            raise ScriptError(f"{place}: before the first step, {failure.reason}") from None

    def _outcome(self, step: Step) -> Outcome:
        path = str(self.script.path)
        return Outcome(f"{step.section}: {step.title}", step.section, step.title, path)

    def _attempt(self, step: Step) -> Outcome:
        outcome, began = self._outcome(step), time.monotonic()
        self._current = outcome
        # An engine that reconnects by itself may have sent its Logon already.
        if self._last_failed and not _asks_for_logon(step):
            self._sweep()
            self._last_failed.evidence += self._take_evidence()
        self.target.suffix = new_suffix()
        try:
            if _needs_session(step):
                self._await_logon()
            self.play(step.actions)
            self._require_no_faults()
        except Failure as failure:
            outcome.failure = failure
        self._last_failed = outcome if outcome.failure else None
        self.relay.intercepts.clear()
        self.relay.admitting.set()
        self._forget()
        outcome.evidence = self._take_evidence()
        outcome.seconds = time.monotonic() - began
        return outcome

    def _take_evidence(self) -> list[Entry]:
        taken, self.evidence = self.evidence, []
        return taken

    def _say(self, text: str, wanted: Mapping[str, object]) -> None:
        self._catch_up()
        self.relay.admitting.set()
        self._current.instructions.append(text)
        self.guide.say(text, wanted)

    def _catch_up(self) -> None:
        """An instruction goes by another road than the reports, and must not overtake them."""
        inbox, asked = self.relay.from_broker, list[Pattern]()
        deadline = time.monotonic() + min(self.wait_s, _CATCH_UP_S)
        while self.relay.live and not inbox.unexpected() and time.monotonic() < deadline:
            name = f"CAUGHT-UP-{next(self._request_ids)}"
            asked.append(Pattern("0", (Field(112, name),)))
            try:
                self._test_request(name)
            except Failure:
                # The session has just ended, and the step's next line will say so.
                return
            with suppress(Failure):
                inbox.take(asked, _ASK_AGAIN_S)
                return

    def _test_request(self, name: str) -> None:
        operate(self.database(), "test_request", self.relay.session.name, {"request_id": name})

    def _repeat_fill(self) -> None:
        """The relay has no sequence numbers of its own, so it takes a TestRequest's."""
        if (fill := self.relay.last_fill) is None:
            raise Failure("the broker has had no fill to repeat")
        body = (Field(tag, value) for tag, value in fill.pairs if tag not in HEADER_TAGS)
        again = Pattern(fill.type, (Field(_POSS_RESEND, "Y"), *body))
        self.relay.intercepts.append(do.Intercept(False, "1", again))
        self._test_request("REPEAT")

    def _reconcile(self) -> None:
        check = self.database(), self.relay.session.member or ""
        if blotter := self._blotter:
            wanted = {"action": "blotter", "file": str(blotter.path)}
            text = f"Write the fills that your engine has booked to {blotter.path}."
            self._current.note = blotter.check(*check, self.wait_s, lambda: self._say(text, wanted))
        elif path := self.guide.ask_for_blotter():
            self._current.note = Blotter(path, self._began_ns).check(*check, 0, lambda: None)
        else:
            self._current.skipped = "no blotter was given; name its file with --blotter"

    def _await_logon(self) -> None:
        if self.relay.live is None:
            self._say("Log on.", {"action": "logon"})
            if not self.relay.to_broker.wait(lambda: self.relay.live, self.wait_s):
                raise Failure(f"{self.relay.session.name} did not log on within {self.wait_s:g} s")
            self._forget()

    def _require_no_faults(self) -> None:
        for inbox in (self.relay.from_broker, self.relay.to_broker):
            # A disconnection that the step expected is in both inboxes, and left in one.
            for message in inbox.unexpected():
                if message.type != DISCONNECT or inbox is self.relay.to_broker:
                    raise inbox.left_over(message)

    def _heard_from_broker(self, outcome: Outcome) -> bool:
        name = self.relay.session.name
        return bool(self.relay.live) or any(entry.session == name for entry in outcome.evidence)

    def _forget(self) -> None:
        for inbox in self.inboxes():
            inbox.clear()

    def _sweep(self) -> None:
        """Clears away what a failed step left: halting a stock ends its auctions."""
        members = {
            self.script.setup.sessions[name].member for name in self.script.sessions.values()
        }
        halts = ("halt", "resume")
        requests = [(action, root) for root in self.script.underlyings for action in halts]
        requests += [("clear_reactions", self.relay.session.name), ("open", "")]
        requests += [("cancel_member", member) for member in members if member]
        for action, target in requests:
            with suppress(Failure):
                operate(self.database(), action, target)
        self.barrier()
        self._forget()


def _is_demand(action: Action) -> bool:
    return isinstance(action, do.Expect) and action.from_broker


def _needs_session(step: Step) -> bool:
    is_paperwork = all(isinstance(action, do.Say | do.Reconcile) for _, action in step.actions)
    return not (is_paperwork or _asks_for_logon(step))


def _asks_for_logon(step: Step) -> bool:
    demands = (action for _, action in step.actions if isinstance(action, do.Expect))
    first = next((action for action in demands if action.from_broker), None)
    return first is not None and first.patterns[0].type == "A"
