"""All that differs between the four dialects, but for the layouts in `spec.messages`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from venue.config import SessionSettings
from venue.fix.spec import MESSAGES
from venue.fix.spec.layout import Slot, slots


@dataclass(frozen=True, slots=True, eq=False)
class Dialect:
    name: str
    #: Its file in `fix_specs/`.
    dictionary: str
    #: What the layouts select it by.
    traits: frozenset[str]
    #: The tag that gives a fill's trade ID.
    trade_id_tag: int = 527
    #: By tag, what to send for a value that it lacks. None leaves the field out.
    stand_ins: Mapping[int, Mapping[str, str | None]] = field(default_factory=dict)

    def has(self, msg_type: str) -> bool:
        return msg_type in MESSAGES and MESSAGES[msg_type].trait in self.traits

    @property
    def reports_mass_cancels(self) -> bool:
        """PHLX's r is only for its kill switch."""
        return "4.4+" in self.traits

    def layout(self, msg_type: str) -> tuple[Slot, ...]:
        return slots(MESSAGES[msg_type].layout, self.traits)


_OLDER_VALUES: dict[int, dict[str, str | None]] = {
    102: {"6": "2", "99": "2"},
    103: {"11": "0", "13": "0", "16": "0", "99": "0"},
    150: dict.fromkeys("FGHI") | {"L": "D"},
    297: {"6": "1"},
    300: {"99": None},
    326: {"21": "1"},
    368: {"99": None},
    373: dict.fromkeys(("13", "14", "15", "16", "17", "18", "99")),
    378: {"8": "4"},
    380: {"6": "0"},
}
_NEWER_VALUES: dict[int, dict[str, str | None]] = {
    39: {"5": None},
    103: {"16": "99"},
    150: dict.fromkeys("12"),
    530: {"8": None},
    531: {"K": None},
}

FIX42 = Dialect(
    "FIX 4.2",
    "FIX42.xml",
    frozenset({"any", "4.2", "standard", "plain-4.2"}),
    trade_id_tag=376,
    stand_ins=_OLDER_VALUES | {167: {"MLEG": None}},
)
PHLX = Dialect(
    "phlx",
    "FIX42-PHLX.xml",
    frozenset({"any", "4.2", "phlx", "legs", "r"}),
    stand_ins=_OLDER_VALUES | {103: {"11": "0", "13": "0", "99": "0"}},
)
FIX44 = Dialect(
    "FIX 4.4",
    "FIX44.xml",
    frozenset({"any", "4.4", "4.4+", "standard", "legs", "r"}),
    stand_ins=_NEWER_VALUES | {150: _NEWER_VALUES[150] | {"L": "D"}, 851: {"4": None}},
)
FIX50 = Dialect(
    "FIX 5.0 SP2",
    "FIX50SP2.xml",
    frozenset({"any", "5.0", "4.4+", "standard", "legs", "r"}),
    stand_ins=_NEWER_VALUES,
)

#: By a session's BeginString and Dialect settings.
DIALECTS = {
    ("FIX.4.4", "standard"): FIX44,
    ("FIX.4.2", "standard"): FIX42,
    ("FIXT.1.1", "standard"): FIX50,
    ("FIX.4.2", "phlx"): PHLX,
}


def dialect_of(session: SessionSettings) -> Dialect:
    return DIALECTS[session.begin_string, session.dialect]
