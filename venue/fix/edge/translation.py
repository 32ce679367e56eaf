"""A profile's tags, values and rejects. Each field is changed where it stands, so groups hold."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from venue.config.profile import Profile
from venue.fix.dialects import Dialect
from venue.fix.edge.fields import Pairs
from venue.fix.faults import Fault, shown
from venue.fix.spec import FIELDS
from venue.model.codes import Code

#: ExecInst holds several values, with spaces between them.
_SEVERAL = "18"
_LIST = "73"


class _Rule(NamedTuple):
    tag: str
    values: dict[str, str]


class Translation:
    def __init__(self, profile: Profile, dialect: Dialect) -> None:
        self._dialect = dialect
        self._inward = {
            str(tag): _Rule(str(meaning.means or tag), meaning.values)
            for tag, meaning in profile.tags.items()
        }
        self._outward = {
            rule.tag: _Rule(tag, {ours: theirs for theirs, ours in reversed(rule.values.items())})
            for tag, rule in self._inward.items()
        }
        self._rejects = profile.rejects
        #: By the venue's tag, the client's, where they differ.
        self.their_tags = {tag: rule.tag for tag, rule in self._outward.items() if rule.tag != tag}
        self.our_tags = {theirs: tag for tag, theirs in self.their_tags.items()}
        required = (tag for tags in profile.required.values() for tag in tags)
        #: The client's tags that are to be expected, though they mean nothing to the venue.
        self.named = frozenset(map(str, (*profile.echo, *required))).difference(self._inward)
        marks = [f"{tag}=" for tag in self._outward] + [f"58={code}" for code in self._rejects]
        self._marks = re.compile(f"\x01(?:{'|'.join(marks) or '(?!)'})")

    def inward(self, pairs: Pairs) -> tuple[Pairs, Fault | None]:
        """A value that is not listed keeps its meaning under the same tag. Under another, it would
        take on one that the client never meant, so it is refused."""
        translated, fault, has_instruction = list(pairs), None, False
        for at, (tag, value) in enumerate(pairs):
            if tag in self._inward:
                rule = self._inward[tag]
                parts = value.split(" ") if rule.tag == _SEVERAL else [value]
                translated[at] = rule.tag, " ".join(rule.values.get(it, it) for it in parts)
                has_instruction |= rule.tag == _SEVERAL != tag
                if rule.tag != tag and rule.values and not rule.values.keys() >= {*parts}:
                    text = f"tag {tag} must be one of {', '.join(rule.values)}, not {shown(value)}"
                    fault = fault or Fault(Code.INVALID_FIELD, text, int(tag))
        return _gathered(translated) if has_instruction else translated, fault

    def alters(self, body: str) -> bool:
        return bool(self._marks.search(f"\x01{body}"))

    def outward(self, msg_type: str, pairs: Pairs) -> Pairs:
        translated: list[tuple[str, str]] = []
        for pair in pairs:
            if pair[0] in self._outward:
                translated += self._theirs(*pair)
            else:
                translated.append(pair)
        if self._rejects and (wording := self._wording(msg_type, dict(reversed(pairs)))):
            return [*wording.items(), *(pair for pair in translated if pair[0] not in wording)]
        return translated

    def _theirs(self, tag: str, value: str) -> Iterator[tuple[str, str]]:
        """A value for which the client has no word stays under the venue's tag."""
        theirs, values = self._outward[tag]
        parts = value.split(" ") if tag == _SEVERAL else [value]
        listed = [it for it in parts if it in values or not values or theirs == tag]
        if listed:
            yield theirs, " ".join(values.get(it, it) for it in listed)
        # That tag may mean something else to this client.
        if (others := [it for it in parts if it not in listed]) and tag not in self._inward:
            yield tag, " ".join(others)

    def _wording(self, msg_type: str, fields: dict[str, str]) -> dict[str, str]:
        """A code may come in several kinds of reject. Each takes the fields that it has a place
        for, and any that are the client's own."""
        given = self._rejects.get(fields.get("58", "").partition(":")[0])
        if not given or (msg_type == "8" and "103" not in fields):
            return {}
        placed = {slot.tag for slot in self._dialect.layout(msg_type)}
        return {
            str(tag): value
            for tag, value in given.items()
            if tag in placed or tag not in FIELDS or str(tag) in self._inward
        }


def _gathered(pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """An order's instructions may come under two tags. Those in a list are several orders'."""
    values = [value for tag, value in pairs if tag == _SEVERAL]
    if len(values) < 2 or any(tag == _LIST for tag, _ in pairs):
        return pairs
    at = pairs.index((_SEVERAL, values[0]))
    rest = (pair for pair in pairs[at:] if pair[0] != _SEVERAL)
    return [*pairs[:at], (_SEVERAL, " ".join(values)), *rest]
