"""A checkpoint gives back the state that it was made of."""

import zlib
from dataclasses import MISSING, asdict, fields, replace
from datetime import date

import pytest

from tests.fix.market import OSI
from tests.fix.offline import settings
from venue.model import orders as o
from venue.model.state import EngineState, Finished, in_brief, in_full
from venue.runtime.recovery.checkpoints import Checkpoint, dump_checkpoint, load_checkpoint
from venue.store.formats import as_json

LEGS = (o.Leg("XYZ", o.Side.SELL, 100, o.Marking.SHORT, "L\n1", "O"), o.Leg(OSI, o.Side.BUY, 1))
EVERY_TERM = o.NewOrder(
    *("S", "M", 'line\n"é"', "XYZ", o.Side.SELL, 9, -105, o.Capacity.FIRM, o.TimeInForce.GTD),
    *(True, True, "account", "C", "firm", 4, LEGS, True, o.Marking.SHORT, "pair", 99),
    *(date(2027, 3, 19), 2**63 - 1, 2, 3, True, next(iter(o.SelfTrade)), "desk"),
    next(iter(o.Routing)),
    directed_to="MM1",
    holds_auction=True,
)
ORDERS = [
    o.Order(
        7, EVERY_TERM, o.OrderKind.PIXL, 8, 5, 4, -420, o.Status.PARTIALLY_FILLED, 4, 3, True, 1
    ),
    o.Order(9, o.NewOrder("S", "M", "plain", OSI, o.Side.BUY, 1, None), o.OrderKind.ORDER, 9, 1),
]
CLORDIDS = {
    "S": {
        "late": Finished(10**13 + 9, o.Status.FILLED),
        "superseded\r\n\u2028": None,
        "early": Finished(2, o.Status.FILLED),
        "gone": Finished(5, o.Status.CANCELLED),
    },
    "quiet": {},
}


def test_the_example_has_every_term():
    assert all(
        getattr(EVERY_TERM, it.name) not in (it.default, MISSING) for it in fields(o.NewOrder)
    )


def as_one_line(checkpoint):
    return zlib.compress(as_json.dump(Checkpoint, checkpoint).encode())


@pytest.mark.parametrize("dump", [dump_checkpoint, as_one_line])
def test_orders_and_clordids_come_back_as_they_were(dump):
    state = EngineState(orders=ORDERS, clordids=CLORDIDS, halted={"XYZ"})

    loaded = load_checkpoint(dump(Checkpoint(settings().market, (), state))).state

    assert asdict(loaded) == asdict(state)
    assert loaded.orders[0].terms.legs[0].side is o.Side.SELL
    assert loaded.clordids["S"]["gone"].status is o.Status.CANCELLED


def test_a_book_of_many_lines_keeps_its_order():
    orders = [replace(ORDERS[1], order_id=number) for number in range(1201)]
    packed = dump_checkpoint(Checkpoint(settings().market, (), EngineState(orders=orders)))

    assert [order.order_id for order in load_checkpoint(packed).state.orders] == list(range(1201))


def test_clordids_given_in_brief_come_back_in_full():
    brief = {"S": {"filled": 8 * 41 + 3, "superseded": 0}, "T": {"expired": 8 * 43 + 5}}
    state = EngineState(clordids={"S": {"gone": Finished(42, o.Status.CANCELLED)}})
    state.brief_clordids = brief

    loaded = load_checkpoint(dump_checkpoint(Checkpoint(settings().market, (), state))).state

    assert loaded.clordids == {
        "S": {"filled": (41, "filled"), "superseded": None, "gone": (42, "cancelled")},
        "T": {"expired": (43, "expired")},
    }


@pytest.mark.parametrize("status", o.Status)
def test_the_last_order_of_the_last_partition_fits_a_bigint_in_brief(status):
    finished = Finished(2**15 * 10**13 - 1, status)

    assert in_brief(finished) < 2**63
    assert in_full(in_brief(finished)) == finished
