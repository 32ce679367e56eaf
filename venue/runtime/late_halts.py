"""Trades made between a stock's halt and the venue's hearing of it are void (2010-108, note 19).

The engine forgets trades, so they are read from the records before the halt is run. The busts then
go into the halt's own commit, and no crash can keep the one without the others. House: a time that
is too old busts nothing, and is stored as a reject, which raises a surveillance alert.
"""

from collections.abc import Mapping

from sqlalchemy.exc import DBAPIError

from venue.engine import Engine
from venue.errors import VenueError
from venue.fix.edge.echoes import Echoes
from venue.gate.session import Session
from venue.model.codes import Code
from venue.model.commands import Bust, Command, Refuse, SetHalt
from venue.model.dates import utc_stamp
from venue.runtime.commits.committer import Committer
from venue.runtime.questions.reader import Reader
from venue.runtime.recovery.order_envelopes import envelopes_of_fills, restore_envelopes
from venue.store.database import cause
from venue.store.reading.busts import load_busts_since


def sequel(
    halt: SetHalt,
    feed: str,
    now_ns: int,
    engine: Engine,
    committer: Committer,
    reader: Reader,
    sessions: Mapping[str, Session],
    echoes: Echoes,
) -> list[Command]:
    """What must be run straight after this halt, which has not been run yet."""
    stock, market = halt.symbol, engine.market
    if halt.halted_ns is None or stock not in market.classes:
        return []

    def alert(why: str) -> list[Command]:
        text = f"{stock} is halted, but none of its trades was busted: {why}"
        return [Refuse(feed, None, None, stock, Code.LATE_HALT, text)]

    from_ns = halt.void_from_ns(now_ns, market)
    if from_ns is None:
        # A feed may repeat a halt, with its first time, for as long as it lasts.
        if stock in engine.halted():
            return []
        if not halt.halted_ns:
            return alert("TransactTime (60) is not a UTC time such as 20270319-14:30:00.000")
        return alert(
            f"its halt, at {utc_stamp(halt.halted_ns - 1)}, is more than "
            f"{market.late_halt_ms} ms old (late_halt_ms)"
        )
    reason = f"{stock} had been halted since {utc_stamp(from_ns - 1)}"
    committer.commit_now()
    try:
        busts = reader.read_now(lambda it: load_busts_since(it, stock, from_ns, feed, reason))
        # One query finds the envelopes for them all, and another the echoes.
        together = Bust((), tuple(fill for bust in busts for fill in bust.fills), feed, reason)
        restore_envelopes(sessions, reader.read_now(lambda it: envelopes_of_fills(it, together)))
        echoes.recall(together)
    except (VenueError, DBAPIError) as error:
        return alert(cause(error))
    return [*busts]
