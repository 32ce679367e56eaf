"""Each pattern at its default threshold, and the near misses that must raise nothing."""

from datetime import date

import pytest
from sqlalchemy import select

from tests.reports.recorded import BUY, CUSTOMER, SELL, reverse
from venue.backoffice.reports.surveillance import INCIDENTS_SHOWN_MAX, alerts
from venue.backoffice.reports.thresholds import Thresholds
from venue.clearing.corrections import rebook
from venue.model.commands import SetHalt, SetNosRefusal
from venue.model.orders import Leg, Marking
from venue.store.tables import rejects

MARCH = date(2027, 3, 1), date(2027, 3, 31)


def raised(recorded, dates=MARCH, **thresholds):
    with recorded.reading() as connection:
        return alerts(connection, *dates, Thresholds(**thresholds))


def found(recorded, **thresholds):
    return [(a.pattern, a.member, list(a.evidence)) for a in raised(recorded, **thresholds)]


def reject_ids(recorded):
    with recorded.reading() as connection:
        return connection.scalars(select(rejects.c.reject_id).order_by("reject_id")).all()


def auctions(*started):
    return [("auction", auction.auction_id) for auction in started]


def stopped_buy(recorded):
    return recorded.pixl(recorded.series("0.97", "1.03"), BUY, 100, "1.00")


def test_an_ordinary_month_raises_nothing(march):
    assert raised(march.recorded, (date.min, date.max)) == []


class TestOwnResponse:
    @pytest.mark.parametrize(("quantity", "price"), [(10, "0.99"), (101, "0.99"), (10, "1.02")])
    def test_one_is_enough_whatever_else_is_wrong_with_it(self, recorded, quantity, price):
        auction = stopped_buy(recorded)
        recorded.apply(recorded.response(auction, "B1", quantity, price), refused=True)

        (alert,) = raised(recorded)
        assert (alert.pattern, alert.trade_date) == ("own_response", date(2027, 3, 1))
        assert alert.summary == "B1 sent 1 response to an auction of its own on 2027-03-01."
        assert list(alert.evidence) == [*auctions(auction), ("reject", *reject_ids(recorded))]

    def test_near_misses(self, recorded):
        own = stopped_buy(recorded)
        another = recorded.pixl(recorded.series("0.97", "1.03"), BUY, 100, "1.00", member="B2")
        recorded.respond(another, "B1", 10, "0.99")
        recorded.change(own.initiating, price_cents=99)
        recorded.apply(recorded.response(own, "B3", 10, "1.02"), refused=True)

        assert found(recorded) == []


class TestOversizeResponses:
    def test_alone_summed_and_replaced_all_count(self, recorded):
        first, second = stopped_buy(recorded), stopped_buy(recorded)
        recorded.apply(recorded.response(first, "MM2", 101, "0.99"), refused=True)
        recorded.wait(1)
        response = recorded.respond(second, "MM2", 60, "0.99")
        recorded.apply(recorded.response(second, "MM2", 41, "0.99"), refused=True)
        recorded.wait(1)
        recorded.change(response, quantity=101, auction_id=None, refused=True)

        one, two, three = (("reject", reject_id) for reject_id in reject_ids(recorded))
        evidence = [*auctions(first), one, *auctions(second), two, three]
        assert found(recorded) == [("oversize_responses", "MM2", evidence)]

    def test_near_misses(self, recorded):
        auction = stopped_buy(recorded)
        for member in ("MM2", "MM2", "B2"):
            recorded.apply(recorded.response(auction, member, 101, "0.99"), refused=True)
        recorded.respond(auction, "MM2", 100, "0.99")
        recorded.respond(auction, "MM2", 100, "0.98")
        recorded.apply(recorded.response(auction, "MM2", 10, "1.02"), refused=True)

        assert found(recorded) == []
        assert [alert.member for alert in raised(recorded, oversize_responses=2)] == ["MM2"]


class TestEarlyEnds:
    def test_orders_quotes_and_complex_orders_all_count(self, recorded):
        first = stopped_buy(recorded)
        order = recorded.order("MM2", first.order.terms.symbol, BUY, 1, "1.01")
        recorded.wait(1)
        second = stopped_buy(recorded)
        recorded.quote("MM2", second.order.terms.symbol, "1.01", "1.10")
        recorded.wait(1)
        legs = recorded.spread()
        third = recorded.pixl(legs, SELL, 10, "1.10")
        complex_order = recorded.order("MM2", legs, SELL, 1, "1.09")

        # The quote never traded, so there is no order to show for it.
        evidence = [
            *auctions(first),
            ("order", order.order_id),
            *auctions(second, third),
            ("order", complex_order.order_id),
        ]
        assert found(recorded) == [("early_ends", "MM2", evidence)]

    def test_near_misses(self, recorded):
        for member, price in (("B2", "1.01"), ("B2", "1.01"), ("B3", "1.01"), ("B2", "1.00")):
            recorded.order(member, stopped_buy(recorded).order.terms.symbol, BUY, 1, price)
            recorded.finish()
        for _ in range(3):
            recorded.apply(SetHalt(stopped_buy(recorded).order.terms.symbol, True))

        assert found(recorded) == []


class TestSplitOrders:
    @staticmethod
    def piece(recorded, instrument, side=BUY, stop="1.00", then_ms=1000, account="A", **more):
        auction = recorded.pixl(instrument, side, 10, stop, account=account, **more)
        recorded.finish()
        recorded.wait(then_ms - 1000)
        return auction

    def test_three_pieces_each_within_ten_seconds_of_the_last(self, recorded):
        symbol = recorded.series("0.97", "1.03")
        self.piece(recorded, symbol, then_ms=10_001)
        pieces = [self.piece(recorded, symbol, then_ms=10_000) for _ in range(3)]

        assert found(recorded) == [("split_orders", "B1", auctions(*pieces))]

    def test_a_strategy_is_the_same_however_it_is_written(self, recorded):
        legs = recorded.spread()
        pieces = [
            self.piece(recorded, legs, BUY, "1.10"),
            self.piece(recorded, legs[::-1], BUY, "1.10"),
            self.piece(recorded, reverse(legs), SELL, "-1.10"),
        ]

        assert found(recorded) == [("split_orders", "B1", auctions(*pieces))]

    def test_leaving_out_the_account_does_not_hide_it(self, recorded):
        symbol = recorded.series("0.97", "1.03")
        pieces = [self.piece(recorded, symbol, account=None) for _ in range(3)]

        assert found(recorded) == [("split_orders", "B1", auctions(*pieces))]

    def test_near_misses(self, recorded):
        symbol, legs = recorded.series("0.97", "1.03"), recorded.spread()
        for _ in range(2):
            self.piece(recorded, symbol)
            self.piece(recorded, legs, BUY, "1.10")
        self.piece(recorded, symbol, side=SELL)
        self.piece(recorded, symbol, account="B")
        self.piece(recorded, symbol, member="B2")
        self.piece(recorded, recorded.series("0.97", "1.03"))
        self.piece(recorded, reverse(legs), BUY, "-1.10")
        self.piece(recorded, (legs[0], legs[1]._replace(ratio=2)), BUY, "0.00", then_ms=3001)
        self.piece(recorded, symbol)  # 10.001 seconds after the second piece.

        assert found(recorded) == []
        assert len(found(recorded, split_gap_seconds=11)) == 1

    def test_colas_are_not_pieces(self, recorded):
        legs = recorded.spread()
        for price in ("1.00", "1.01", "1.02"):
            recorded.cola(legs, BUY, 10, price)
            recorded.finish()

        assert found(recorded) == []

    def test_sending_again_what_nos_refused_is_not_splitting(self, recorded):
        recorded.stock("50.00", "50.10")
        recorded.apply(SetNosRefusal("XYZ", True))
        legs = (Leg("XYZ", SELL, 100, Marking.LONG), Leg(recorded.series("1.00", "1.10"), BUY, 1))
        for _ in range(3):
            self.piece(recorded, legs, BUY, "-49.00")

        assert found(recorded) == []


class TestCustomerCrosses:
    def test_either_account_may_buy_in_any_instrument(self, recorded):
        symbol = recorded.series("0.97", "1.03")
        trade_ids = [
            recorded.cross(symbol, BUY, "1.00", "ANN", "BOB"),
            recorded.cross(symbol, SELL, "1.00", "ANN", "BOB"),
            recorded.cross(recorded.spread(), BUY, "1.00", "BOB", "ANN"),
        ]

        (alert,) = raised(recorded)
        assert alert.summary == "B1 crossed account ANN with account BOB 3 times on 2027-03-01."
        assert list(alert.evidence) == [("trade", trade_id) for trade_id in trade_ids]

    def test_leaving_out_an_account_does_not_hide_it(self, recorded):
        for _ in range(3):
            recorded.cross(recorded.series(), BUY, "1.00", "ANN")

        (alert,) = raised(recorded)
        assert "crossed an unnamed account with account ANN 3 times" in alert.summary

    def test_booking_it_elsewhere_does_not_hide_it(self, recorded):
        trade_ids = [recorded.cross(recorded.series(), BUY, "1.00", "ANN", "BOB") for _ in range(3)]
        with recorded.reading() as connection:
            moved = rebook(connection, trade_ids[0], BUY, {"account": "CAT"}, "desk", "asked")
        recorded.apply(moved)

        (alert,) = raised(recorded)
        assert "crossed account ANN with account BOB 3 times" in alert.summary

    def test_near_misses(self, recorded):
        symbol = recorded.series("0.97", "1.03")
        recorded.cross(symbol, BUY, "1.00", "ANN", "BOB")
        recorded.cross(recorded.spread(), BUY, "1.00", "ANN", "BOB")  # Two legs, but one cross.
        recorded.cross(symbol, BUY, "1.00", "ANN", "CAT")
        recorded.cross(symbol, BUY, "1.00", "ANN", "BOB", member="B2")
        recorded.bust(recorded.cross(symbol, BUY, "1.00", "ANN", "BOB"))
        recorded.order("B1", symbol, BUY, 10, "1.00", CUSTOMER, account="ANN")
        recorded.order("B1", symbol, SELL, 10, "1.00", CUSTOMER, account="BOB")

        assert found(recorded) == []


class TestColaInterest:
    @staticmethod
    def joined(recorded, side, price, *, cola=(BUY, "1.00"), sweep=True, in_reverse=False):
        """MM2 takes part in a COLA on a strategy at .90 to 1.20. Returns the evidence of it."""
        legs = recorded.spread()
        auction = recorded.cola(legs, cola[0], 10, cola[1])
        auction_id = auction.auction_id if sweep else None
        written = reverse(legs) if in_reverse else legs
        order = recorded.order("MM2", written, side, 5, price, auction_id=auction_id)
        recorded.finish()
        return [*auctions(auction), ("order", order.order_id)]

    def test_five_of_ten(self, recorded):
        evidence = [
            *self.joined(recorded, BUY, "1.00"),
            *self.joined(recorded, SELL, "-0.95", sweep=False, in_reverse=True),
            *self.joined(recorded, SELL, "1.25"),
            *self.joined(recorded, BUY, "0.85", cola=(SELL, "1.10")),
            *self.joined(recorded, SELL, "1.45", cola=(BUY, None)),
        ]
        for _ in range(5):
            self.joined(recorded, SELL, "1.00")

        assert found(recorded) == [("cola_interest", "MM2", evidence)]
        assert "to 5 of the 10 COLAs" in raised(recorded)[0].summary

    def test_five_of_eleven_is_too_small_a_share(self, recorded):
        for side in [BUY] * 5 + [SELL] * 6:
            self.joined(recorded, side, "1.00")

        assert found(recorded) == []
        assert len(found(recorded, cola_percent=45)) == 1

    def test_near_misses(self, recorded):
        for _ in range(3):
            self.joined(recorded, BUY, "1.00")
        legs = recorded.spread()
        twice = recorded.cola(legs, BUY, 10, "1.00")
        for price in ("0.98", "0.99"):
            recorded.order("MM2", legs, BUY, 5, price, auction_id=twice.auction_id)
        recorded.finish()
        self.joined(recorded, SELL, "1.24")
        self.joined(recorded, BUY, "0.86", cola=(SELL, "1.10"))
        self.joined(recorded, SELL, "1.44", cola=(BUY, None))
        self.joined(recorded, BUY, "-1.00", in_reverse=True)

        assert found(recorded) == []
        assert "to 4 of the 8 COLAs" in raised(recorded, cola_auctions=4)[0].summary

    def test_only_what_joins_a_cola_counts(self, recorded):
        legs = recorded.spread()
        recorded.cola(legs, BUY, 10, "1.00")
        recorded.order("MM2", legs, BUY, 5, "0.95", do_not_auction=True)
        recorded.respond(stopped_buy(recorded), "MM2", 10, "0.99")
        recorded.finish()
        self.joined(recorded, BUY, "1.00")

        assert "to 1 of the 1 COLAs" in raised(recorded, cola_auctions=1)[0].summary

    def test_a_day_of_ordinary_interest_does_not_raise_it_again(self, recorded):
        self.joined(recorded, BUY, "1.00")
        recorded.open("2027-03-02")
        self.joined(recorded, SELL, "1.00")

        assert [alert.trade_date.day for alert in raised(recorded, cola_auctions=1)] == [1]


class TestWindow:
    @staticmethod
    def cross_on(recorded, *days):
        for day in days:
            recorded.open(f"2027-03-{day:02}")
            recorded.cross(recorded.series(), BUY, "1.00", "ANN", "BOB")

    def test_it_is_seven_calendar_days_and_each_further_incident_alerts_again(self, recorded):
        self.cross_on(recorded, 2, 4, 8, 9, 15)

        assert [(alert.trade_date.day, alert.summary[-38:]) for alert in raised(recorded)] == [
            (9, "3 times from 2027-03-04 to 2027-03-09."),
            (8, "3 times from 2027-03-02 to 2027-03-08."),
        ]

    def test_a_days_alerts_do_not_depend_on_the_range_asked_for(self, recorded):
        self.cross_on(recorded, 2, 4, 8, 9)
        ninth, eighth = raised(recorded)

        assert raised(recorded, (date(2027, 3, 8),) * 2) == [eighth]
        assert raised(recorded, (date(2027, 3, 9), date.max)) == [ninth]

    def test_evidence_is_cut_to_the_latest_incidents(self, recorded):
        symbol = recorded.series()
        trade_ids = [recorded.cross(symbol, BUY, "1.00") for _ in range(INCIDENTS_SHOWN_MAX + 1)]

        (alert,) = raised(recorded)
        assert [record.id for record in alert.evidence] == trade_ids[1:]
        assert alert.summary.endswith("101 times on 2027-03-01. The evidence is of the latest 100.")
