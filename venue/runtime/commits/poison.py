"""Messages from a batch that the database refused. Each is rejected when it is sent again."""

from venue.model.wire import split
from venue.store.writing import batch
from venue.store.writing.bulk import Row

#: A message's session and fields, its MsgSeqNum among them, less those that a resend changes.
Fingerprint = tuple[str, frozenset[tuple[bytes, bytes]]]
_CHANGED_BY_RESEND = (b"9", b"10", b"43", b"52", b"97", b"122", b"369")


def fingerprint(session: str, message: bytes) -> Fingerprint:
    return session, frozenset(it for it in split(message) if it[0] not in _CHANGED_BY_RESEND)


def poisoned_by(journal: list[Row]) -> set[Fingerprint]:
    entries = map(batch.JOURNAL.named, journal)
    return {fingerprint(entry.source, entry.message) for entry in entries if entry.message}
