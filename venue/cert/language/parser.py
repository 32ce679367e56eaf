"""Reads a script, and names every mistake in it before anything runs."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from venue.cert.language import script as actions
from venue.cert.language.database_statements import read_operation, read_position, read_trade
from venue.cert.language.declarations import DECLARATIONS
from venue.cert.language.names import Names
from venue.cert.language.script import BROKER, Action, Script, Step
from venue.cert.language.setup import Setup
from venue.cert.language.shorthand import REPORTS, VERBS, Shorthand
from venue.cert.language.wants import read_want
from venue.errors import VenueError
from venue.files.text import Unreadable, plain_lines
from venue.fix.notation.fields import FieldReader, from_log
from venue.fix.notation.message import SESSION_TYPES, Message, pasted
from venue.fix.notation.patterns import Field, Pattern
from venue.fix.notation.vocabulary import message_type
from venue.fix.notation.words import Line, Mistake, Words, statements, unknown
from venue.model.text import printable

_MISTAKES_MAX = 10
_PROSE = re.compile(r"(title|source|say|section|step)(?:\s*:\s*|\s+|$)(.*)", re.I | re.S)
_PASTE = re.compile(r"(\w+):?\s+(send|expect|must\s+send)s?\b(.*)", re.I | re.S)
#: A declaration, one whose keyword is misspelt, or a capture.
_DEFINES = re.compile(
    r"^(?:series|strategy|session|class):?\s+([\w.-]+)|^\w+\s+(\w+)\s*=|=\s*\?(\w+)", re.I
)
#: A message that sets one of these, or is of one of these types, is playing the session level.
_SESSION_LEVEL_TAGS = frozenset({8, 9, 10, 34, 49, 52, 56})
_SESSION_LEVEL_TYPES = frozenset("45A")
_SESSION_VERBS = ("send", "expect", "ignore", "logon", "logout", "disconnect", "connect", "skip")
#: Keywords that give way to a session of the same name.
_YIELDING = ("venue", "only", "qcc", "pre-open", "want", "optional", "blotter")
_BROKER_ACTIONS = (actions.Expect, actions.ExpectNone, actions.ExpectFills, actions.Ignore)


class ScriptError(VenueError):
    """Mistakes in scripts, each with its file and line."""


def load(path: Path, setup: Setup, *, name: str = "", broker: str | None = None) -> Script:
    try:
        text = "".join(plain_lines(path))
    except Unreadable as error:
        raise ScriptError(str(error)) from None
    return parse(text, Script(path, name or str(path), setup.copy()), broker)


def parse(text: str, script: Script, broker: str | None = None) -> Script:
    """Fills `script` in. With the name of a broker's session, the text is a checklist."""
    parser, mistakes = _Parser(script, broker), []
    #: What the lines with mistakes would have defined. To use one is not a further mistake.
    undefined: set[str] = set()
    for line in statements(text):
        try:
            parser.read(line)
        except Mistake as mistake:
            is_consequence = _bare(mistake.missing) in undefined
            undefined |= {_bare(each[each.lastindex or 0]) for each in _DEFINES.finditer(line.text)}
            if is_consequence:
                continue
            shown = "".join(f"\n    {printable(each.strip())}" for each in line.text.split("\n"))
            mistakes.append(f"{script.path}:{line.number}: {printable(str(mistake))}{shown}")
    if not mistakes and not (script.actions if broker is None else script.steps):
        wanted = "nothing to send or expect" if broker is None else "no `step`"
        mistakes.append(f"{script.path}: there is {wanted} in it")
    if not mistakes:
        empty = (step for step in script.steps if not step.actions)
        mistakes += (f"{script.path}:{step.line.number}: this step is empty" for step in empty)
    if mistakes:
        raise ScriptError("\n".join(mistakes[:_MISTAKES_MAX]))
    script.steps_on_request = [step for step in script.steps if step.section in parser.on_request]
    script.steps = [step for step in script.steps if step.section not in parser.on_request]
    return script


def _bare(name: str) -> str:
    """`$A.expiry` names `a`."""
    return (name[1:].partition(".")[0] if name.startswith("$") else name).lower()


class _Parser:
    def __init__(self, script: Script, broker: str | None) -> None:
        self.script, self.broker = script, broker
        self.names = Names(script.setup, broker)
        self.section = "main"
        self.shared_captures: set[str] = set()
        self.given_setup = script.setup.copy()
        self.on_request: set[str] = set()
        self.commands: dict[str, Callable[[Words], Action]] = {
            "trade": lambda words: read_trade(words, self.names),
            "trades": lambda words: actions.CountTrades(words.count("the number of trades")),
            "position": lambda words: read_position(words, self.names),
            "operator": lambda words: read_operation(words, self.names),
            "wait": lambda words: actions.Wait(words.seconds()),
            "relay": self._relay,
            "blotter": self._blotter,
        }
        if broker is not None:
            script.sessions[BROKER] = broker

    def read(self, line: Line) -> None:
        new = list(self._statement(line))
        for action in new:
            if self._is_broker(getattr(action, "session", "")):
                self._check_broker_action(action)
        into = self.script.steps[-1].actions if self.script.steps else self.script.actions
        into += [(line, action) for action in new]

    def _statement(self, line: Line) -> Iterable[Action]:
        if prose := _PROSE.fullmatch(line.text):
            return self._prose(prose[1].lower(), " ".join(prose[2].split()), line)
        if (paste := _PASTE.fullmatch(line.text)) and (messages := pasted(paste[3])):
            return self._pasted(self._session(paste[1]), paste[2].lower(), messages)
        if messages := pasted(line.text):
            return [action for message in messages for action in self._logged(message)]
        words = Words(line.text)
        first = words.plain("a session's name or a keyword").removesuffix(":")
        new: list[Action] = []
        if first.lower() in _YIELDING and self._is_session(first):
            new = list(self._verb(self._session(first), words, line))
        elif first.lower() == "only":
            self._only_if(words)
        elif first.lower() == "want":
            self._want(words)
        elif first.lower() == "optional":
            self._checklists_only("optional")
            self.script.optional_sections.append(self.section)
        elif first.lower() in DECLARATIONS:
            DECLARATIONS[first.lower()](words, self.script, self.names)
        elif first.lower() in self.commands:
            new = [self.commands[first.lower()](words)]
        elif first.lower() in (*_SESSION_VERBS, *VERBS):
            raise Mistake(f"the line must begin with a session's name, as in: BROKER1 {first} ...")
        else:
            new = list(self._verb(self._session(first), words, line))
        words.end()
        return new

    def _prose(self, keyword: str, text: str, line: Line) -> Iterator[Action]:
        if not text:
            raise Mistake(f"`{keyword}` needs some words after it")
        if keyword in ("title", "source"):
            setattr(self.script, keyword, text)
            return
        self._checklists_only(keyword)
        if keyword == "say":
            yield actions.Say(self.names.resolve(text))
        elif keyword == "section":
            self.section = "-".join(text.lower().split())
        else:
            # A step may be run alone, so it cannot lean on what another captured.
            if not self.script.steps:
                self.shared_captures = self.names.captured
            self.names.captured = set(self.shared_captures)
            self.script.steps.append(Step(self.section, text, line))

    def _want(self, words: Words) -> None:
        self._checklists_only("want")
        above = self.script.steps[-1].actions if self.script.steps else []
        said = above[-1][1] if above else None
        if not isinstance(said, actions.Say) or said.wanted:
            raise Mistake("`want` goes directly below a step's `say`")
        said.wanted.update(read_want(words, self.names))

    def _blotter(self, words: Words) -> Action:
        self._checklists_only("blotter")
        self._check_in_step("`blotter`")
        return actions.Reconcile()

    def _only_if(self, words: Words) -> None:
        self._checklists_only("only if")
        words.choice("`if` and a setting", ("if",))
        met: list[bool] = []
        while not met or words.accept("or"):
            word = words.take("a setting")
            if word.operator != "=":
                raise Mistake(f"{str(word)!r} should be key=value, as in: only if opening=auction")
            met.append(self.given_setup.has(self.broker or "", word.text, word.value))
        if not any(met):
            self.on_request.add(self.section)

    def _is_session(self, name: str) -> bool:
        return name.upper() in (*self.script.sessions, *map(str.upper, self.script.setup.sessions))

    def _session(self, name: str) -> str:
        key, in_use = name.upper(), self.script.sessions
        if key not in in_use:
            known = {each.upper(): each for each in self.script.setup.sessions}
            if key == BROKER and key not in known:
                self._checklists_only(BROKER)
            if key not in known:
                choices = [*in_use, *known.values(), *DECLARATIONS, *self.commands, "title"]
                raise unknown("a session or a keyword", name, choices)
            if known[key] == self.broker:
                raise Mistake(f"{name} is the session being certified, so it cannot be played too")
            in_use[key] = known[key]
        return key

    def _verb(self, session: str, words: Words, line: Line) -> Iterable[Action]:
        verbs = (*_SESSION_VERBS, "manual", "must", *VERBS)
        written = words.plain("what the session does, such as send or expect").lower()
        verb = written.removesuffix("s")
        if verb not in verbs:
            raise unknown("something a session does", written, verbs)
        settings = self.script.setup.sessions[self.script.sessions[session]]
        short = Shorthand(session, words, self.names, line.number, settings)
        forms: dict[str, Callable[[], Iterable[Action]]] = {
            "send": lambda: _sending(session, short.sent.pattern()),
            "expect": lambda: [_expectation(short)],
            "must": lambda: [_demand(short)],
            "ignore": lambda: [
                actions.Ignore(session, short.expected.pattern() if words else None)
            ],
            "logon": lambda: [actions.Logon(session, short.sent.parts())],
            "logout": lambda: [actions.Leave(session, with_logout=True)],
            "disconnect": lambda: [actions.Leave(session, with_logout=False)],
            "connect": lambda: [actions.Connect(session)],
            "manual": lambda: [actions.TakeOver(session)],
            "skip": lambda: [actions.TakeOver(session, words.count("how many numbers to skip"))],
        }
        if verb == "must" and not self._is_broker(session):
            raise Mistake(f"`must send` is for {BROKER}, in a checklist")
        return forms[verb]() if verb in forms else VERBS[verb](short)

    def _pasted(self, session: str, verb: str, messages: list[Message]) -> Iterator[Action]:
        if verb.startswith("must") and not self._is_broker(session):
            raise Mistake(f"`must send` is for {BROKER}, in a checklist")
        for message in messages:
            pattern = from_log(message, self.names, sending=verb == "send")
            if verb == "send":
                yield from _sending(session, pattern)
            else:
                yield actions.Expect(session, (pattern,), from_broker=verb != "expect")

    def _logged(self, message: Message) -> Iterable[Action]:
        """A line of a log by itself: its CompIDs say who sends it or expects it."""
        if message.type in SESSION_TYPES - {"3"}:
            return ()
        ids = (message.get(49), message.get(56))
        for session in self.script.setup.sessions.values():
            ours = (session.target_comp_id, session.sender_comp_id)
            if ours in (ids, ids[::-1]):
                verb = "send" if ours == ids else "expect"
                return self._pasted(self._session(session.name), verb, [message])
        raise Mistake(
            "the message's CompIDs (49 and 56) are no session's; "
            "write `BROKER1 send` or `BROKER1 expect` in front of it"
        )

    def _relay(self, words: Words) -> Action:
        self._checklists_only("relay")
        reader = FieldReader(words, self.names, sending=True)
        verb = words.choice("what the relay does", ("lose", "swap", "repeat", "cut"))
        if verb in ("repeat", "cut"):
            self._check_in_step(BROKER)
            return actions.Repeat() if verb == "repeat" else actions.Cut()
        from_broker = words.choice("to or from", ("to", "from")) == "from"
        words.choice(BROKER, (BROKER.lower(),))
        kind = message_type(words.plain("a message type"))
        if verb == "lose":
            return actions.Intercept(from_broker, kind)
        words.choice("`for` and a message", ("for",))
        return actions.Intercept(from_broker, kind, reader.pattern())

    def _is_broker(self, session: str) -> bool:
        return self.broker is not None and session == BROKER

    def _check_broker_action(self, action: Action) -> None:
        if not isinstance(action, _BROKER_ACTIONS):
            raise Mistake(f"{BROKER} is the broker's own engine: write `say`, then `must send`")
        self._check_in_step(BROKER)

    def _check_in_step(self, what: str) -> None:
        if not self.script.steps:
            raise Mistake(f"{what} has no part before the first step")

    def _checklists_only(self, keyword: str) -> None:
        if self.broker is None:
            raise Mistake(f"`{keyword}` belongs to a checklist; run it with --broker SESSION")


def _sending(session: str, message: Pattern) -> Iterator[Action]:
    tags = {part.tag for part in message.parts if isinstance(part, Field)}
    if message.type in _SESSION_LEVEL_TYPES or tags & _SESSION_LEVEL_TAGS:
        yield actions.TakeOver(session)
    yield actions.Send(session, message)


def _expectation(short: Shorthand) -> Action:
    words = short.words
    if words.accept("nothing"):
        return actions.ExpectNone(
            short.session, None, words.seconds() if words.accept("for") else 0
        )
    if words.accept("no"):
        return actions.ExpectNone(short.session, _pattern(short))
    if words.accept("fills", "fill"):
        return short.fills()
    return actions.Expect(short.session, _alternatives(short))


def _demand(short: Shorthand) -> Action:
    short.words.choice("`send`", ("send",))
    return actions.Expect(short.session, _alternatives(short), from_broker=True)


def _alternatives(short: Shorthand) -> tuple[Pattern, ...]:
    patterns = [_pattern(short)]
    while short.words.accept("or"):
        patterns.append(_pattern(short))
    return tuple(patterns)


def _pattern(short: Shorthand) -> Pattern:
    if short.words.peek() in REPORTS:
        return short.report(short.words.choice("a report", REPORTS))
    return short.expected.pattern()
