"""An order's record in words: its special terms, and each step of its life."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from venue.backoffice.queries.values import Row
from venue.backoffice.wording import clock, day_and_clock, instrument, thousands, words

_TITLES = {
    "elected": "The stop was elected",
    "pending_cancel": "A cancel waits for the contracts that are away",
    "pending_replace": "A replace waits for the contracts that are away",
    "fill": "Filled",
    "leg_fill": "Leg filled:",
    "bust": "Busted",
    "leg_bust": "Leg busted:",
    "correction": "Corrected to",
    "leg_correction": "Leg corrected to",
}
_ROUTING = {
    "DNR": "DNR: never sent to an away market",
    "FIND": "FIND: may be sent to an away market once, on entry",
    "SRCH": "SRCH: may be sent to an away market whenever one is better",
}
_SELF_TRADE = {
    "cancel-incoming": "Cancel the incoming order",
    "cancel-resting": "Cancel the resting order",
    "cancel-both": "Cancel both orders",
}


class Step(NamedTuple):
    time: str
    kind: str
    title: str
    #: None for a step of routing, of which the member gets no report.
    report: Row | None


@dataclass(frozen=True)
class OrderStory:
    order: Row

    def steps(self) -> list[Step]:
        reports = [
            (int(it["exec_id"]), Step(it["time"], it["kind"], _report_title(it), it))
            for it in self.order["history"]
        ]
        routes = [
            (int(it["after_exec_id"]), Step(it["time"], it["kind"], _route_title(it), None))
            for it in self.order["routes"]
        ]
        return [step for _, step in sorted(reports + routes, key=lambda pair: pair[0])]

    def terms(self) -> Iterator[tuple[str, str]]:
        """Those that a plain order lacks."""
        o = self.order
        if o["trigger_price"]:
            yield (
                "Stop price",
                f"{o['trigger_price']}, {'elected' if o['elected'] else 'not elected'}",
            )
        if o["expire_date"]:
            yield "Expires", f"At the close on {o['expire_date']}"
        if o["expire_time"]:
            yield "Expires", day_and_clock(o["expire_time"])
        if o["min_quantity"]:
            yield "Minimum", f"{thousands(o['min_quantity'])} at once"
        if o["display_quantity"]:
            now = f", {thousands(o['shown'])} now" if o["leaves"] and o["shown"] else ""
            yield "Reserve", f"Shows {thousands(o['display_quantity'])} at a time{now}"
        if o["self_trade"]:
            yield "On a self-trade", _SELF_TRADE[o["self_trade"]]
        if o["self_trade_id"]:
            yield "Self-trade ID", o["self_trade_id"]
        if o["routing"]:
            yield "Routing", _ROUTING[o["routing"]]
        if o["routed"]:
            yield "Away now", thousands(o["routed"])


def _report_title(step: Row) -> str:
    if step["status"] == "expired" and step["kind"] == "cancelled":
        return "Expired"
    parts = [_TITLES.get(step["kind"]) or words(step["kind"])]
    if step["quantity"] is not None:
        leg = step["leg_symbol"] and instrument(step["leg_symbol"])
        parts += [
            step["leg_side"],
            thousands(step["quantity"]),
            leg,
            f"at {step['price'] or 'the market'}",
        ]
    if step["trigger_price"]:
        parts.append(f"with a stop at {step['trigger_price']}")
    if step["market"]:
        parts.append(f"on the away market {step['market']}")
    if step["liquidity"] == "opening":
        parts.append("in the opening")
    return " ".join(filter(None, parts))


def _route_title(step: Row) -> str:
    contracts = f"{thousands(step['quantity'])} at {step['price']}"
    if step["kind"] == "exposed":
        return f"Exposed {contracts} here until {clock(step['exposed_until'])}, for anyone to match"
    if step["kind"] == "routed":
        return f"Routed {contracts} to {step['market']}"
    return f"{step['market']} answered: {thousands(step['filled'])} of the {contracts} traded"
