"""Says why an opening's price won, and why each other price lost."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from venue.backoffice.queries.values import Row
from venue.backoffice.wording import thousands

_TIED = "Several prices would trade {matched}, the most possible"
_REASONS = {
    "most_contracts": "No other price would trade as many contracts as the {matched} at {price}.",
    "least_imbalance": _TIED + ". Of those, {price} leaves the fewest contracts unfilled.",
    "buy_pressure": _TIED + ", and leave as many unfilled. Buyers are left over at each, so the "
    "highest wins: {price}.",
    "sell_pressure": _TIED + ", and leave as many unfilled. Sellers are left over at each, so the "
    "lowest wins: {price}.",
    "midpoint": _TIED
    + ", and leave as many unfilled. Neither side is left over at all of them, so "
    "the price is their midpoint, rounded up to an increment: {price}.",
}
_TIE_BREAKS = {"buy_pressure": "A higher price tied", "sell_pressure": "A lower price tied"}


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
        return words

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
        elif it["rule"] == "least_imbalance":
            verdict = "Leaves more unfilled"
        else:
            verdict = self._tie(abs(buys - sells))
        return Candidate(price, buys, sells, False, verdict)

    def _tie(self, unfilled: int) -> str:
        most = (
            it
            for it in self.opening["levels"]
            if min(it["buys"], it["sells"]) == self.opening["matched"]
        )
        if unfilled > min(abs(it["buys"] - it["sells"]) for it in most):
            return "Leaves more unfilled"
        return _TIE_BREAKS.get(self.opening["rule"], "Tied, so the midpoint was taken")
