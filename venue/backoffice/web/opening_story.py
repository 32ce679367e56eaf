"""Says why an opening's price won, and why each other price lost, from what was recorded."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from venue.backoffice.queries.values import Row
from venue.backoffice.wording import thousands

_TIED = "Several prices would trade {matched}, the most possible"
_REASONS = {
    "most_contracts": "No other allowed price would trade as many as the {matched} at {price}.",
    "least_imbalance": _TIED + ". Of those, {price} leaves the fewest contracts unfilled.",
    "buy_pressure": _TIED + ", and leave as many unfilled. Buyers are left over at each, so the "
    "highest wins: {price}.",
    "sell_pressure": _TIED + ", and leave as many unfilled. Sellers are left over at each, so the "
    "lowest wins: {price}.",
    "midpoint": _TIED + ", and leave as few unfilled. The price is their midpoint, rounded up to "
    "an increment: {price}. It need not be any order's limit.",
}
_ALL_OR_NONE = "All-or-none orders took no part: they can trade only with what the opening left."
_TIE_BREAKS = {
    "buy_pressure": "A higher price tied",
    "sell_pressure": "A lower price tied",
    "midpoint": "Tied, so the midpoint was taken",
}


class Candidate(NamedTuple):
    price: str
    buys: int
    sells: int
    won: bool
    verdict: str

    @property
    def matched(self) -> int:
        return min(self.buys, self.sells)

    @property
    def left_over(self) -> str:
        return left_over(self.buys - self.sells)


def left_over(imbalance: int) -> str:
    return (
        f"{thousands(abs(imbalance))} to {'buy' if imbalance > 0 else 'sell'}"
        if imbalance
        else "None"
    )


@dataclass(frozen=True)
class OpeningStory:
    opening: Row

    def reason(self) -> str:
        it = self.opening
        words = _REASONS[it["rule"]].format(matched=thousands(it["matched"]), price=it["price"])
        if it["away_bid"] or it["away_offer"]:
            words += " Only prices at or inside the away market were weighed."
        return f"{words} {_ALL_OR_NONE}"

    def candidates(self) -> list[Candidate]:
        """Highest first. A midpoint need not be anyone's limit, so it may have to be added."""
        it = self.opening
        matched, imbalance = it["matched"], it["imbalance"]
        by_price = {Decimal(level["price"]): self._loser(**level) for level in it["levels"]}
        if by_price:
            buys, sells = matched + max(imbalance, 0), matched - min(imbalance, 0)
            by_price[Decimal(it["price"])] = Candidate(
                it["price"], buys, sells, True, "The opening price"
            )
        return [by_price[price] for price in sorted(by_price, reverse=True)]

    def _loser(self, price: str, buys: int, sells: int) -> Candidate:
        it = self.opening
        if min(buys, sells) < it["matched"]:
            verdict = "Trades fewer contracts"
        elif abs(buys - sells) > abs(it["imbalance"]):
            verdict = "Leaves more unfilled"
        else:
            verdict = _TIE_BREAKS.get(it["rule"], "Tied")
        return Candidate(price, buys, sells, False, verdict)

    def why_filled(self, fill: Row) -> str:
        if not fill["price"]:
            return "Market orders fill first."
        if Decimal(fill["price"]) != Decimal(self.opening["price"]):
            return "Its limit is better than the opening price."
        if fill["capacity"] == "customer":
            turn = "customers fill first, in time order"
        else:
            turn = "it shares by size what the tiers before it left"
        if shown := fill["display_quantity"]:
            return (
                f"At the opening price, {turn}. That is for the {thousands(shown)} that it showed. "
                "Its hidden part comes after all that was shown."
            )
        return f"At the opening price, {turn}."
