"""Who gets a PIXL or Complex PIXL order. Rule 1080(n)(ii)(E), SR-Phlx-2010-108 and 2013-46.

Best price first:

1. Where the initiator does not match, the others fill by tier.
2. Where it matches, it gets as much as all others together and they fill whole, unless that would
   complete the order. Then this is the final price. The stop is always final.
3. At the final price: customers with their reserves, the initiator's share of what remains, market
   makers, broker-dealers, their reserves, the leg markets, and the initiator for the rest.

The share is 40%, or 50% against exactly one other participant. House: it rounds down, and a
participant is another member with non-customer interest at that price, the legs counting as one.
A customer's all-or-none interest keeps its place if it can fill whole, and others' comes last.
The share gives way to that interest where the order would otherwise go on to a worse price.
"""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from venue.engine.core.auction import Award, Offer
from venue.engine.core.priority import (
    BROKER_DEALER,
    CUSTOMER,
    MARKET_MAKER,
    TIER_NAMES,
    pro_rata,
    ranks,
    share_out,
    tier_of,
    trades_only_whole,
)
from venue.model.orders import Order

SHARE_PERCENT = 40
SHARE_AGAINST_ONE_PERCENT = 50

#: The groups besides the three tiers.
_CUSTOMER_RESERVE, _RESERVE, _WHOLE, _LEGS = 3, 4, 5, 6
_TIER_WORDS = {MARKET_MAKER: "market makers", BROKER_DEALER: "broker-dealers"}


class Guarantee(NamedTuple):
    initiating: Order
    quantity: int
    stop: int
    #: The lowest cost at which the initiator matches.
    nwt: int
    #: Whether this mode gives 50% against one other participant.
    half_against_one: bool


def allocate(guarantee: Guarantee, offers: Iterable[Offer]) -> list[Award]:
    """Gives out the whole order. Every offer has an award, if only of nothing."""
    ranked = sorted(offers, key=lambda o: (o.cost, o.order.priority if o.order else 0))
    by_cost = {cost: list(group) for cost, group in groupby(ranked, key=lambda o: o.cost)}
    awards: list[Award] = []
    left = guarantee.quantity
    for cost in sorted({guarantee.stop, *by_cost}):
        there = by_cost.get(cost, [])
        if cost > guarantee.stop:
            awards += (nothing(o, "worse_than_stop", "priced worse than the stop") for o in there)
        elif not left:
            awards += (
                nothing(o, "not_reached", "the order filled at better prices") for o in there
            )
        else:
            given = _at_price(guarantee, cost, there, left)
            left -= sum(award.quantity for award in given)
            awards += given
    return awards


def nothing(offer: Offer, rule: str, reason: str) -> Award:
    return Award(offer, _tier_name(offer), 0, rule, f"{reason}: 0")


def _tier_name(offer: Offer) -> str:
    return "legs" if offer.order is None else TIER_NAMES[tier_of(offer.order)]


def _group(offer: Offer) -> int:
    if offer.order is None:
        return _LEGS
    tier = tier_of(offer.order)
    if offer.is_reserve:
        return _CUSTOMER_RESERVE if tier == CUSTOMER else _RESERVE
    return _WHOLE if tier != CUSTOMER and _is_whole(offer) else tier


def _is_whole(offer: Offer) -> bool:
    return offer.order is not None and trades_only_whole(offer.order.terms)


def _at_price(guarantee: Guarantee, cost: int, offers: list[Offer], left: int) -> list[Award]:
    """An all-or-none offer that cannot be filled is not there to be matched or counted."""
    passed_over: list[Award] = []
    while True:
        awards = _Price(guarantee, cost, offers, left).allocate()
        unfilled = [a for a in awards if a.rule == "all_or_none" and not a.quantity]
        if not unfilled:
            return awards + passed_over
        passed_over += unfilled
        gone = {award.offer for award in unfilled}
        offers = [offer for offer in offers if offer not in gone]


class _Price:
    """The allocation at one price."""

    def __init__(self, guarantee: Guarantee, cost: int, offers: list[Offer], left: int) -> None:
        self.guarantee = guarantee
        self.cost = cost
        self.offers = offers
        self.left = left
        self.initiator = Offer(cost, guarantee.initiating, left)
        self.awards: list[Award] = []
        #: Whether this price is final even without its all-or-none interest.
        self.is_final_anyway = self._is_final(sum(o.size for o in offers if not _is_whole(o)))

    def _is_final(self, others: int) -> bool:
        matches = self.cost >= self.guarantee.nwt
        return self.cost == self.guarantee.stop or (matches and 2 * others >= self.left)

    def allocate(self) -> list[Award]:
        others = sum(offer.size for offer in self.offers)
        is_final = self._is_final(others)
        self._in_time_order(CUSTOMER, "customer_priority", "customers come first, in time order")
        self._in_time_order(_CUSTOMER_RESERVE, "reserve", "a customer's reserve comes next")
        if is_final and self.offers:
            self._initiator_share()
        elif others and self.cost >= self.guarantee.nwt:
            self._initiator(others, "auto_match", f"matches the {others} offered by all others")
        self._pro_rata(MARKET_MAKER)
        self._pro_rata(BROKER_DEALER)
        self._reserves()
        self._all_or_none()
        self._in_time_order(_LEGS, "leg_markets", "the leg markets come after complex interest")
        if is_final and self.left:
            self._initiator(self.left, "initiator_remainder", "takes all that nobody else did")
        return self.awards

    def _of_group(self, group: int) -> list[Offer]:
        return [offer for offer in self.offers if _group(offer) == group]

    def _give(self, offer: Offer, quantity: int, rule: str, sum_in_words: str) -> None:
        tier = "initiator" if offer is self.initiator else _tier_name(offer)
        self.awards.append(Award(offer, tier, quantity, rule, f"{sum_in_words}: {quantity}"))
        self.left -= quantity

    def _initiator(self, quantity: int, rule: str, sum_in_words: str) -> None:
        self._give(self.initiator, quantity, rule, sum_in_words)

    def _in_time_order(self, group: int, rule: str, principle: str) -> None:
        for offer in self._of_group(group):
            words = f"{principle}; {offer.size} offered with {self.left} left"
            if _is_whole(offer) and offer.size > self.left:
                self._give(offer, 0, "all_or_none", f"{words}, too few to fill it whole")
            else:
                self._give(offer, min(offer.size, self.left), rule, words)

    def _initiator_share(self) -> None:
        participants = {
            offer.order and offer.order.terms.member
            for offer in self.offers
            if _tier_name(offer) != TIER_NAMES[CUSTOMER]
        }
        participants.discard(self.guarantee.initiating.terms.member)
        is_half = self.guarantee.half_against_one and len(participants) == 1
        percent = SHARE_AGAINST_ONE_PERCENT if is_half else SHARE_PERCENT
        share, fraction = divmod(self.left * percent, 100)
        words = f"{percent}% of the {self.left} left after customers"
        words += ", with one other participant" if is_half else ""
        words += ", rounded down" if fraction else ""
        if (room := self._room_beside_all_or_none()) < share:
            share, words = room, f"{words}, less what all-or-none interest needs to fill whole"
        self._initiator(share, "initiator_share", words)

    def _room_beside_all_or_none(self) -> int:
        """The most that the initiator can take without costing the order this price."""
        if self.is_final_anyway:
            return self.left
        divisible = [o for o in self.offers if _group(o) in (MARKET_MAKER, BROKER_DEALER, _RESERVE)]
        room = before = self.left - sum(offer.size for offer in divisible)
        for offer in self._whole_only():
            if offer.size <= room:
                room -= offer.size
        return room if room < before else self.left

    def _pro_rata(self, tier: int) -> None:
        offers, pool, who = self._of_group(tier), self.left, _TIER_WORDS[tier]
        sizes = [offer.size for offer in offers]
        total = sum(sizes)
        for offer, quantity in zip(offers, pro_rata(sizes, pool), strict=True):
            if not pool:
                words = f"nothing was left for {who}"
            elif pool >= total:
                words = f"the {pool} left cover all {total} offered by {who}"
            else:
                share, fraction = divmod(offer.size * pool, total)
                words = f"{offer.size}/{total} of the {pool} left for {who}"
                words += ", rounded down" if fraction else ""
                words += ", and 1 left over by time" if quantity > share else ""
            self._give(offer, quantity, "pro_rata", words)

    def _reserves(self) -> None:
        offers = {offer.order: offer for offer in self._of_group(_RESERVE) if offer.order}
        for group in ranks([(order, offer.size) for order, offer in offers.items()]):
            given = dict(share_out(group, self.left))
            for order, size in group:
                words = f"a reserve comes after all that is shown; {size} hidden, {self.left} left"
                self._give(offers[order], given.get(order, 0), "reserve", words)

    def _whole_only(self) -> list[Offer]:
        return sorted(self._of_group(_WHOLE), key=lambda o: TIER_NAMES.index(_tier_name(o)))

    def _all_or_none(self) -> None:
        for offer in self._whole_only():
            words = f"all-or-none ranks last; {offer.size} offered with {self.left} left"
            self._give(offer, offer.size if offer.size <= self.left else 0, "all_or_none", words)
