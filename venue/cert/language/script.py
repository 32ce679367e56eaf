"""A script once it has been read: plain actions, with every shorthand and alias spelt out."""

from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from venue.cert.language.setup import Setup
from venue.fix.notation.patterns import Part, Pattern
from venue.fix.notation.words import Line

#: In a checklist, the name of the session that is being certified.
BROKER = "BROKER"


@dataclass(frozen=True)
class Send:
    session: str
    message: Pattern


@dataclass(frozen=True)
class Expect:
    session: str
    #: Any one of these will do.
    patterns: tuple[Pattern, ...]
    #: The answer to what was just sent: once the venue has handled that, waiting is of no use.
    prompt: bool = False
    #: The message is one that the broker sends, not one that it gets.
    from_broker: bool = False


@dataclass(frozen=True)
class ExpectNone:
    session: str
    #: None stands for any message.
    pattern: Pattern | None = None
    seconds: float = 0.0


@dataclass(frozen=True)
class ExpectFills:
    session: str
    clordid: str
    quantities: dict[Decimal, Decimal]
    each: tuple[Part, ...] = ()


@dataclass(frozen=True)
class Ignore:
    session: str
    pattern: Pattern | None = None


@dataclass(frozen=True)
class Logon:
    session: str
    parts: tuple[Part, ...] = ()


@dataclass(frozen=True)
class Connect:
    session: str


@dataclass(frozen=True)
class Leave:
    session: str
    with_logout: bool


@dataclass(frozen=True)
class TakeOver:
    """From here the script plays the session level itself, after skipping some numbers."""

    session: str
    skipped: int = 0


@dataclass(frozen=True)
class CheckTrade:
    columns: dict[str, str]


@dataclass(frozen=True)
class CheckPosition:
    member: str
    symbol: str
    #: Columns of the view `positions`, each summed over the member's accounts. `?name` captures.
    figures: dict[str, str]


@dataclass(frozen=True)
class CountTrades:
    count: int


@dataclass(frozen=True)
class Operate:
    action: str
    target: str
    arguments: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Wait:
    seconds: float


@dataclass(frozen=True)
class Say:
    text: str
    #: The same for a program: an `action`, and its terms.
    wanted: dict[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class Repeat:
    """The relay sends the broker its latest fill again, under a new sequence number."""


@dataclass(frozen=True)
class Cut:
    """The relay drops the broker's connection, and takes no other until the next instruction."""


@dataclass(frozen=True)
class Reconcile:
    """The engine's own record of its fills must agree with the run's trades."""


@dataclass(frozen=True)
class Intercept:
    """The relay loses the next such message, or passes another on in its place."""

    from_broker: bool
    type: str
    substitute: Pattern | None = None


Action = (
    Send
    | Expect
    | ExpectNone
    | ExpectFills
    | Ignore
    | Logon
    | Connect
    | Leave
    | TakeOver
    | CheckTrade
    | CheckPosition
    | CountTrades
    | Operate
    | Wait
    | Say
    | Intercept
    | Repeat
    | Cut
    | Reconcile
)
Actions = list[tuple[Line, Action]]


@dataclass
class Step:
    """One item of a checklist."""

    section: str
    title: str
    line: Line
    actions: Actions = field(default_factory=list)


@dataclass
class Script:
    path: Path
    name: str
    setup: Setup
    bundled: bool = False
    title: str = ""
    source: str = ""
    timeout_s: float | None = None
    #: For each name that the script uses, the venue's session.
    sessions: dict[str, str] = field(default_factory=dict)
    #: The classes of its series.
    underlyings: set[str] = field(default_factory=set)
    #: In a checklist, what comes before the first step.
    actions: Actions = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    #: Steps for settings that this venue lacks. They run only if their section is named.
    steps_on_request: list[Step] = field(default_factory=list)
    #: The sections that a broker may declare to be outside its engine's scope.
    optional_sections: list[str] = field(default_factory=list)

    @property
    def every_step(self) -> list[Step]:
        return sorted(self.steps + self.steps_on_request, key=lambda step: step.line.number)

    def uses(self, *kinds: type) -> bool:
        return any(isinstance(action, kinds) for _, action in self.actions)


@dataclass(frozen=True)
class BrokenScript:
    """A file that cannot be run, which must not keep the others from running."""

    path: Path
    name: str
    mistakes: str
