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
_RULES = {
    "customer": "By customer priority, in time order",
    "small_order": "By the specialist's entitlement to a small order",
    "specialist": "By the specialist's entitlement",
    "directed": "By the entitlement to a directed order",
    "pro_rata": "Pro rata by size, within its tier",
    "reserve": "From a reserve, after all that was shown",
    "all_or_none": "As an all-or-none order, after all that was shown",
}
_BY_LIQUIDITY = {
    "opening": "By price and then tier, at the opening price",
    "neither": "As a cross, with no auction",
    "removed": "At the best price that rested",
}


class Step(NamedTuple):
    time: str
    kind: str
    title: str
    #: None for a step of routing, of which the member gets no report.
    report: Row | None

    @property
    def rule(self) -> str | None:
        """Which rule gave a fill. Both sides of a trade on a book are told the resting one's."""
        if self.report is None or self.kind != "fill":
            return None
        if self.report["auction_id"] and self.report["liquidity"] == "neither":
            return "By the auction's allocation"
        return _RULES.get(self.report["rule"]) or _BY_LIQUIDITY.get(self.report["liquidity"])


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
        if o["directed_to"]:
            yield "Directed to", o["directed_to"]
        if o["bound"] is not None:
            yield "Trade range ends at", o["bound"]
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
