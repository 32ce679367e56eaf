"""A good-till order lives until its time or the close of its date, and no longer."""

from tests.simulation.checks.family import Family
from tests.simulation.stories import is_stock
from tests.simulation.violation import require
from venue.model import commands
from venue.model.dates import new_york_date
from venue.model.events import DayChanged
from venue.model.instruments import parse_osi


class Expiry(Family):
    def __init__(self, shadow, seen):
        super().__init__(shadow, seen)
        self.dated = {}

    def has_passed(self, terms, day):
        if terms.expire_ns is not None:
            return terms.expire_ns <= self.shadow.now_ns
        return is_over(terms.expire_date, day)

    def is_held(self, story):
        """An auction, or contracts that are away, put its end off."""
        return story.auction_id in self.shadow.auctions or story.routed

    def on_command(self, command, events):
        old = self.shadow.day
        dates = {event.day.trade_date for event in events if isinstance(event, DayChanged)}
        was_running = old and (old.is_open or old.is_pre_open)
        rolls = was_running and dates - {old.trade_date}
        self.is_close = bool(rolls or (was_running and isinstance(command, commands.CloseMarket)))

    def on_Accepted(self, event):
        terms = event.terms
        if terms.time_in_force == "gtd":
            self.dated[event.order.order_id] = None
            has_one = (terms.expire_date is None) != (terms.expire_ns is None)
            require(has_one, "expiry", "needs one date or one time: {}", terms)

    on_Replaced = on_Accepted

    def on_match(self, match):
        for story, *_ in match.parties:
            if story.terms.time_in_force == "gtd" and not (match.auction or self.is_held(story)):
                passed = self.has_passed(story.terms, self.shadow.day)
                # What is due at one moment may be done in either order.
                is_just_now = story.terms.expire_ns == self.shadow.now_ns
                require(not passed or is_just_now, "expiry", "traded after its time: {}", match)

    def on_Cancelled(self, event):
        story = self.shadow.live.get(event.order.order_id)
        if not story or story.terms.time_in_force not in ("gtc", "gtd"):
            return
        terms, day = story.terms, self.shadow.day
        if terms.price_cents is None and not story.is_dormant:
            return
        require(event.code != "DISCONNECTED", "expiry", "did not outlast its session: {}", story)
        if event.code == "EXPIRED" and not story.was_ended:
            day = day._replace(is_open=False, is_pre_open=False) if self.is_close else day
            symbols = [symbol for symbol, _ in story.legs if not is_stock(symbol)]
            is_due = any(is_over(parse_osi(symbol).expiry, day) for symbol in symbols) or (
                terms.time_in_force == "gtd" and self.has_passed(terms, day)
            )
            # The trade date may have been moved on past its time.
            is_due |= bool(terms.expire_ns) and new_york_date(terms.expire_ns) < day.trade_date
            require(is_due, "expiry", "expired early: {}", terms)

    def on_rest(self, engine):
        shadow = self.shadow
        if self.is_close:
            prices = (*shadow.away.values(), *shadow.stock_nbbo_e4.values())
            require(not any(map(any, prices)), "expiry", "prices outlived their day: {}", prices)
            for story in shadow.live.values():
                lasts = story.terms.time_in_force in ("gtc", "gtd") or story.routed
                require(lasts, "expiry", "outlived its day: {}", story.terms)
        for order_id in list(self.dated):
            story = shadow.live.get(order_id)
            if not story or story.terms.time_in_force != "gtd":
                del self.dated[order_id]
            elif not self.is_held(story):
                passed = self.has_passed(story.terms, shadow.day)
                require(not passed, "expiry", "alive after its time: {}", story.terms)


def is_over(date, day):
    is_closed = not (day.is_open or day.is_pre_open)
    return date < day.trade_date or (date == day.trade_date and is_closed)
