"""Arranges an auction's record for its page: a timeline, and the allocation price by price."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from venue.backoffice.queries.values import Row
from venue.backoffice.wording import thousands
from venue.model.house import HOUSE
from venue.model.instruments import is_stock
from venue.model.orders import Side

#: No setting gives a longer one.
_TIMER_MS_MAX = 60_000
_ENDINGS = {
    "timer": "The timer ran out",
    "stop_crossed": "Ended early: the market crossed the stop",
    "halt": "Ended early by a halt",
    "close": "Ended early by the close",
    "interrupt": "Ended early: the venue stopped",
    "cancelled": "Ended early: the order was cancelled",
}
_ARRIVALS = {
    "response": "{} responded",
    "joined": "{} joined",
    "unrelated": "{} sent an unrelated order",
    "cancelled": "{}'s order was cancelled",
}


class Moment(NamedTuple):
    offset_ms: int
    #: start, end, or the event's kind.
    kind: str
    title: str
    detail: str
    order_id: str | None


class Level(NamedTuple):
    price: str
    quantity: int
    steps: list[Row]


@dataclass(frozen=True)
class Story:
    auction: Row

    def levels(self) -> list[Level]:
        """The prices that traded, best first, as they were allocated."""
        filled = (step for step in self.auction["allocation"] if step["quantity"])
        groups = groupby(filled, lambda step: step["price"])
        by_price = [(price, list(steps)) for price, steps in groups]
        return [Level(p, sum(step["quantity"] for step in steps), steps) for p, steps in by_price]

    def timeline(self) -> list[Moment]:
        auction = self.auction
        moments = [self._start(), *map(self._event, auction["events"])]
        if auction["ended_at"]:
            moments.append(self._end())
        return moments

    def is_held(self) -> bool:
        return self._offset_ms(self.auction["due_at"]) > _TIMER_MS_MAX

    def response(self) -> dict[str, object]:
        """The ticket for a response that takes the whole order at its latest stop, or its limit."""
        auction = self.auction
        stops = (it["price"] for it in reversed(auction["events"]) if it["kind"] == "improved")
        legs = ", ".join(f"{it['side']} {it['ratio']} {it['symbol']}" for it in auction["legs"])
        side = Side(auction["side"]).opposite
        sells_stock = any(
            is_stock(it["symbol"]) and it["side"] == auction["side"] for it in auction["legs"]
        )
        return {
            "member": HOUSE,
            "side": side,
            "quantity": auction["quantity"],
            **({"legs": legs} if legs else {"symbol": auction["symbol"]}),
            **({"marking": "long"} if sells_stock else {}),
            "price": next(stops, auction["price"]) or "",
            "auction_id": auction["auction_id"],
        }

    def _offset_ms(self, time: str) -> int:
        elapsed = datetime.fromisoformat(time) - datetime.fromisoformat(self.auction["time"])
        return elapsed // timedelta(milliseconds=1)

    def _start(self) -> Moment:
        auction = self.auction
        title = f"{auction['member']} began the auction" if auction["member"] else "The notice"
        if auction["kind"] == "cola":
            detail = _terms(auction)
        else:
            detail = f"{auction['side']} {thousands(auction['quantity'])}, {_guarantee(auction)}"
        return Moment(0, "start", title, detail, auction["order_id"])

    def _event(self, event: Row) -> Moment:
        if event["kind"] == "improved":
            title, detail = "The initiator improved its terms", _guarantee(event)
        else:
            title, detail = _ARRIVALS[event["kind"]].format(event["member"]), _terms(event)
        return Moment(
            self._offset_ms(event["time"]), event["kind"], title, detail, event["order_id"]
        )

    def _end(self) -> Moment:
        auction = self.auction
        # As it was then, whatever has been busted since. Only its sender sees every step.
        filled = sum(level.quantity for level in self.levels()) if auction["member"] else 0
        details = (
            auction["ended_by_member"] and f"by {auction['ended_by_member']}",
            auction["cancel_code"] and f"cancelled back as {auction['cancel_code']}",
            f"{thousands(filled)} filled" if filled else None,
        )
        detail = ", ".join(filter(None, details))
        offset_ms = self._offset_ms(auction["ended_at"])
        title = _ENDINGS[auction["end_reason"]]
        if auction["end_reason"] == "timer" and offset_ms < self._offset_ms(auction["due_at"]):
            title = "An operator ended it"
        return Moment(offset_ms, "end", title, detail, None)


def _terms(order: Row) -> str:
    return f"{order['side']} {thousands(order['quantity'])} at {order['price'] or 'the market'}"


def _guarantee(terms: Row) -> str:
    if terms["nwt_at_market"]:
        return f"guaranteed at {terms['price']}, matching at every price"
    matching = f", matching as far as {terms['nwt']}" if terms["nwt"] else ""
    return f"guaranteed at {terms['price']}{matching}"
