"""Keeps a member's Don't Know Trade for the operator. The trade stands until the operator acts."""

import logging

from venue.fix.services.requests import DontKnow
from venue.model.prices import format_e4
from venue.model.text import printable
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder

log = logging.getLogger(__name__)


def store_dont_know(recorder: Recorder, said: DontKnow) -> None:
    log.warning("%s disputes ExecID %s: %s", said.session, printable(said.exec_id), said.reason)
    recorder.write_now(
        batch.DONT_KNOW,
        session=said.session,
        member=said.member,
        order_id=said.order_id,
        exec_id=said.exec_id,
        reason=said.reason,
        symbol=said.symbol,
        side=said.side,
        quantity=said.quantity,
        price=None if said.price_e4 is None else format_e4(said.price_e4),
        text=said.text,
    )
