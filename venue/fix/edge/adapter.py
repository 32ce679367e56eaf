"""One session's way in and way out, if it has a profile, a dictionary or Strict=Y."""

import re

from venue.config import SessionSettings
from venue.fix.decode import phlx
from venue.fix.dialects import PHLX, dialect_of
from venue.fix.edge import strict
from venue.fix.edge.fields import Pairs, fields_with, joined, orders_in, pairs_of
from venue.fix.edge.fitting import Fitter, dictionary_of
from venue.fix.edge.translation import Translation
from venue.fix.faults import Fault, Refusal, missing
from venue.fix.spec.layout import tags_in
from venue.model.wire import SOH, split

#: Self-trade prevention's tags are newer than most engines' dictionaries, so they go back only to
#: the session that wrote them.
_SELF_TRADE = fields_with((2362, 2964))


class Adapter:
    @staticmethod
    def is_needed(session: SessionSettings) -> bool:
        return bool(session.profile or session.dictionary or session.strict or _withholds(session))

    def __init__(self, session: SessionSettings) -> None:
        self._dialect = dialect = dialect_of(session)
        self._withholds = _withholds(session)
        profile, own = session.profile, dictionary_of(session)
        required = profile.required if profile else {}
        self._translation = translation = Translation(profile, dialect) if profile else None
        #: By the client's tag, the venue's, where they differ.
        self.our_tags = translation.our_tags if translation else {}
        self._required = {key: [*map(str, tags)] for key, tags in required.items()}
        self._fitter = own and Fitter(session, own, translation.their_tags if translation else {})
        self._rules = None
        if session.strict:
            expected = translation.named if translation else frozenset()
            self._rules = strict.rules_of(dialect, own, expected)
        #: The client's dictionary describes its own tags, and the dialect's what they mean.
        self._checks_as_written = own is not None

    def read(self, message: str) -> tuple[str, Fault | None]:
        """The message in the dialect's tags, and what is wrong with it as this client's."""
        if not (self._translation or self._rules):
            return message, None
        written = pairs_of(message)
        msg_type = next((value for tag, value in written if tag == "35"), "")
        pairs, fault = written, None
        if self._translation:
            pairs, fault = self._translation.inward(written)
            message = message if pairs == written else joined(pairs)
        # Answering a reject with a reject could go on for ever.
        if msg_type == "j":
            return message, None
        if self._rules and (self._checks_as_written or not fault):
            checked = written if self._checks_as_written else pairs
            fault = self._rules.violation(msg_type, checked) or fault
        return message, fault or self._lacking(msg_type, written)

    def violation(self, message: str) -> Fault | None:
        """Of a session message, under Strict=Y."""
        pairs = split(message)
        msg_type = dict(reversed(pairs)).get("35", "")
        return self._rules.violation(msg_type, pairs) if self._rules else None

    def meaning(self, written: Pairs) -> Pairs:
        return self._translation.inward(written)[0] if self._translation else written

    def reword(self, refusal: Refusal, written: str) -> None:
        """Blames the client's own tag, unless it wrote the venue's."""
        theirs = self._translation and self._translation.their_tags.get(str(refusal.tag))
        if theirs and f"\x01{refusal.tag}=" not in written:
            refusal.text = re.sub(rf"\w+ \({refusal.tag}\)", f"tag {theirs}", refusal.text)
            refusal.tag = int(theirs)

    def write(self, msg_type: str, body: str, echo: str, is_owed: bool) -> str | None:
        """None if the client would refuse the message, and can do without it."""
        if self._withholds and ("2362=" in body or "2964=" in body):
            body = _SELF_TRADE.sub("", body)
        if self._translation and self._translation.alters(body):
            body = joined(self._translation.outward(msg_type, split(body)))
        # A profile may echo a field that this report has already.
        for field in echo.split(SOH)[-2::-1]:
            if f"{SOH}{field.partition('=')[0]}=" not in SOH + body:
                body = field + SOH + body
        return self._fitter.fit(msg_type, split(body), is_owed) if self._fitter else body

    def _lacking(self, msg_type: str, written: Pairs) -> Fault | None:
        if required := self._required.get(msg_type):
            for _, fields in orders_in(self._dialect, written, self.our_tags):
                for tag in required:
                    if not fields.get(tag):
                        return missing(int(tag), "by this session's profile")
        return None


def _withholds(session: SessionSettings) -> bool:
    return session.role == "dropcopy" and 2964 in tags_in(dialect_of(session).layout("8"))


def required_tags(session: SessionSettings, msg_type: str) -> set[int]:
    """The tags that this session's dialect and profile ask for in a message, as its client writes
    them. Those within groups are not among them. Without Strict=Y some of the dialect's are
    forgiven."""
    dialect = dialect_of(session)
    ours = {slot.tag for slot in dialect.layout(msg_type) if slot.required}
    theirs: set[int] = set()
    if own := dictionary_of(session):
        theirs = {slot.tag for slot in own.layouts.get(msg_type, ()) if slot.required}
    elif dialect is PHLX:
        ours.update(phlx.REQUIRED.get(msg_type, {}).get(0, ()))
    else:
        layout = strict.standard_of(dialect).layouts.get(msg_type, ())
        ours.update(slot.tag for slot in layout if slot.required)
    if profile := session.profile:
        names = {meaning.means: tag for tag, meaning in profile.tags.items()}
        ours = {names.get(tag, tag) for tag in ours}
        theirs.update(profile.required.get(msg_type, ()))
    return ours | theirs
