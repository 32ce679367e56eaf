"""Runs a day's journal through today's engine, and compares the trades with those recorded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import zip_longest
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from venue.config import SessionSettings
from venue.engine import Engine
from venue.fix.application import FixApplication
from venue.fix.services.requests import Request
from venue.model.commands import Command
from venue.model.events import AwayTrade, DayChanged, Trade
from venue.model.orders import Side
from venue.model.prices import format_e4
from venue.model.text import from_wire
from venue.nos import SimulatedNos
from venue.runtime.recovery.checkpoints import load_checkpoint
from venue.runtime.recovery.journal import REFUSED, REQUEST, Reload, load_command
from venue.runtime.recovery.rules_digest import rules_digest
from venue.store.copies.archived import check_not_archived
from venue.store.formats.journal_entries import Entry, entries
from venue.store.formats.values import to_ns
from venue.store.tables import (
    IDS_PER_PARTITION,
    checkpoints,
    in_partition,
    partitions,
    trade_versions,
    trades,
)

_ROWS_PER_READ = 5000


class TradeFacts(NamedTuple):
    trade_id: int
    symbol: str
    price_e4: int
    quantity: int
    #: None for the side that was on an away market.
    buy_order_id: int | None
    sell_order_id: int | None
    auction_id: int | None
    market: str | None = None

    def __str__(self) -> str:
        auction = f", in auction {self.auction_id}" if self.auction_id else ""
        buyer, seller = (
            self.market if order_id is None else f"order {order_id}"
            for order_id in (self.buy_order_id, self.sell_order_id)
        )
        return (
            f"trade {self.trade_id}: {self.quantity} {self.symbol} at {format_e4(self.price_e4)}, "
            f"{buyer} buys from {seller}{auction}"
        )


class Difference(NamedTuple):
    recorded: TradeFacts | None
    replayed: TradeFacts | None
    #: The journal entry that made the replayed trade.
    entry: Entry | None


@dataclass(slots=True)
class Result:
    commands: int = 0
    trades: int = 0
    difference: Difference | None = None
    #: The difference is in a stretch that other code recorded, perhaps under other rules.
    rules_may_differ: bool = False


class _Stretch(NamedTuple):
    """A part of the journal, from one checkpoint to the next."""

    after_trade_id: int
    rules: str | None


class _Silent:
    def send(self, session_name: str, msg_type: str, body: str) -> None:
        raise AssertionError("a replay only decodes")

    send_now = send


def replay(connection: Connection, day: date) -> Result:
    """Give it a connection with a snapshot of its own if the venue may be running."""
    check_not_archived(connection, day)
    result = Result()
    for partition in connection.scalars(select(partitions.c.partition)).all():
        stretches: list[_Stretch] = []
        replayed = _replayed(connection, partition, day, result, stretches)
        for recorded, made in zip_longest(_recorded(connection, partition, day), replayed):
            facts, entry = made or (None, None)
            if recorded != facts:
                result.difference = Difference(recorded, facts, entry)
                trade_id = min(it.trade_id for it in (recorded, facts) if it)
                begun = [it for it in stretches if it.after_trade_id < trade_id]
                result.rules_may_differ = bool(begun) and begun[-1].rules != rules_digest()
                return result
            result.trades += 1
    return result


def _recorded(connection: Connection, partition: int, day: date) -> Iterator[TradeFacts]:
    """At the prices at which they were made, whatever corrections came later."""
    first = (trade_versions.c.trade_id == trades.c.trade_id) & (trade_versions.c.version == 0)
    query = (
        select(trades, func.coalesce(trade_versions.c.price, trades.c.price).label("made_at"))
        .outerjoin_from(trades, trade_versions, first)
        .where(trades.c.trade_date == day, in_partition(trades.c.trade_id, partition))
        .order_by(trades.c.trade_id)
    )
    for row in connection.execute(query.execution_options(yield_per=_ROWS_PER_READ)):
        parties = (row.buy_order_id, row.sell_order_id, row.auction_id, row.market)
        price_e4 = int(row.made_at * 10_000)
        yield TradeFacts(row.trade_id, row.symbol, price_e4, row.quantity, *parties)


def _replayed(
    connection: Connection, partition: int, day: date, result: Result, stretches: list[_Stretch]
) -> Iterator[tuple[TradeFacts, Entry]]:
    """Each start of the venue, and each open, began from a checkpoint. So does its replay."""
    starts = connection.execute(
        select(checkpoints.c.journal_id, checkpoints.c.trade_date)
        .where(checkpoints.c.partition == partition)
        .order_by(checkpoints.c.journal_id)
    ).all()
    for start, end in zip_longest(starts, starts[1:]):
        if (start.trade_date or date.min) > day or (end and (end.trade_date or date.min) < day):
            continue
        next_id = end.journal_id if end else (partition + 1) * IDS_PER_PARTITION
        packed = select(checkpoints.c.state).where(checkpoints.c.journal_id == start.journal_id)
        checkpoint = load_checkpoint(connection.execute(packed).scalar_one())
        stretches.append(_Stretch(checkpoint.state.counters.trade_id, checkpoint.rules))
        engine = Engine(checkpoint.market, SimulatedNos(), checkpoint.state)
        application = FixApplication(_forgiving(checkpoint.sessions), _Silent(), checkpoint.market)
        for entry in entries(connection, start.journal_id, next_id - 1):
            command = _command(application, entry)
            if isinstance(command, Reload):
                application.reconfigure(_forgiving(command.sessions), command.market)
            # One command can end a day's auctions and begin the next day.
            today = engine.day.trade_date
            for event in engine.apply(command, to_ns(entry.time)) if command else []:
                if isinstance(event, DayChanged):
                    today = event.day.trade_date
                elif isinstance(event, Trade | AwayTrade) and today == day:
                    yield _facts(event), entry
            if (today or date.min) > day:
                return
            result.commands += today == day


def _forgiving(sessions: Sequence[SessionSettings]) -> list[SessionSettings]:
    """What is replayed has passed Strict=Y, perhaps by a client's dictionary, which is not kept."""
    return [session.model_copy(update={"strict": False}) for session in sessions]


def _command(application: FixApplication, entry: Entry) -> Command | None:
    # A refusal changed nothing, and may have had a cause that is not in the message: a throttle.
    if entry.kind in (REQUEST, REFUSED):
        return None
    if entry.command is not None:
        return load_command(entry.kind, entry.command)
    decoded = application.decode(entry.source, from_wire(entry.message or b""), False)
    return None if isinstance(decoded, Request) else decoded


def _facts(trade: Trade | AwayTrade) -> TradeFacts:
    if isinstance(trade, AwayTrade):
        terms, order_id = trade.order.terms, trade.order.order_id
        buyer, seller = (order_id, None) if terms.side is Side.BUY else (None, order_id)
        printed = (trade.trade_id, terms.symbol, trade.price_cents * 100, trade.quantity)
        return TradeFacts(*printed, buyer, seller, None, trade.market)
    parties = (trade.buyer.order_id, trade.seller.order_id, trade.auction_id)
    return TradeFacts(trade.trade_id, trade.symbol, trade.price_e4, trade.quantity, *parties)
