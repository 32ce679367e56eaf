"""Finds the venue's session for each of a log's, or declares one like it."""

import re
from collections.abc import Iterator

from venue.cert.language.setup import Setup
from venue.cert.recording.aliases import legs
from venue.cert.recording.conversation import QUOTES, Session, Turn, code_of
from venue.config import SessionSettings
from venue.config.sessions import FIELD_OF_KEY
from venue.model.codes import Code

_FEEDS = frozenset("Wfh")
_PHLX_TYPES = frozenset({"E", "EB"})


class Sessions:
    def __init__(self, turns: list[Turn], setup: Setup) -> None:
        self._setup = setup
        self._turns: dict[Session, list[Turn]] = {}
        for turn in turns:
            self._turns.setdefault(turn.session, []).append(turn)
        self.names = {session: self._name(n, session) for n, session in enumerate(self._turns, 1)}

    def has_feed(self) -> bool:
        return any(self._sent(session) & _FEEDS for session in self._turns)

    def declarations(self, underlyings: list[str]) -> Iterator[str]:
        for session, name in self.names.items():
            known = self._setup.sessions.get(name)
            wanted = self._settings(session)
            if known and all(_has(known, key, value) for key, value in wanted.items()):
                continue
            if known and wanted["BeginString"] != "FIX.4.2":
                wanted["Dialect"] = "standard"
            yield f"session {name} " + " ".join(f"{key}={value}" for key, value in wanted.items())
            if (
                not known
                and "Role" not in wanted
                and (rights := self._rights(session, underlyings))
            ):
                yield f"member {name} {rights}"

    def _name(self, number: int, session: Session) -> str:
        for each in self._setup.sessions.values():
            if (each.target_comp_id, each.sender_comp_id) == session:
                return each.name
        # A CompID may be anything, a keyword included, but a name in a script is one word.
        return f"{re.sub('[^A-Z0-9]+', '_', session.sender.upper())[:20]}_{number}"

    def _sent(self, session: Session) -> set[str]:
        return {turn.message.type for turn in self._turns[session] if turn.to_venue}

    def _settings(self, session: Session) -> dict[str, str]:
        turns = self._turns[session]
        replies = [turn.message for turn in turns if not turn.to_venue]
        settings = {"BeginString": turns[0].message.get(8) or "FIX.4.4"}
        # Of FIX 4.2's two dialects, only PHLX's has lists and echoes the capacity.
        is_phlx = self._sent(session) & _PHLX_TYPES or any(each.get(204) for each in replies)
        if is_phlx and settings["BeginString"] == "FIX.4.2":
            settings["Dialect"] = "phlx"
        if any(each.type == "R" for each in replies):
            settings["AuctionNotices"] = "Y"
        if any(each.type == "8" and code_of(each) == Code.DISCONNECTED for each in replies):
            settings["CancelOnDisconnect"] = "Y"
        if self._sent(session) & _FEEDS:
            settings |= {"Role": "feed"}
        return settings

    def _rights(self, session: Session, underlyings: list[str]) -> str:
        requests = [turn.message for turn in self._turns[session] if turn.to_venue]
        rights = []
        if any(each.type in QUOTES or each.get(204) == "5" for each in requests):
            rights.append(f'market_maker="{" ".join(underlyings)}"')
        if any(legs(each) for each in requests):
            rights.append("nos_agreement=QSR")
        return " ".join(rights)


def _has(session: SessionSettings, key: str, value: str) -> bool:
    return getattr(session, FIELD_OF_KEY[key]) in (value, True)
