"""Each pattern at its default threshold, and the near misses that must raise nothing."""

from datetime import date

import pytest
from sqlalchemy import select

from tests.reports.floor import BUY, CUSTOMER, SELL, reverse
from venue.backoffice.reports.surveillance import INCIDENTS_SHOWN_MAX, alerts
from venue.backoffice.reports.thresholds import Thresholds
from venue.model.commands import SetHalt, SetNosRefusal
from venue.model.orders import Leg, Marking
from venue.store.tables import rejects

MARCH = date(2027, 3, 1), date(2027, 3, 31)


def raised(floor, dates=MARCH, **thresholds):
    with floor.reading() as connection:
        return alerts(connection, *dates, Thresholds(**thresholds))


def found(floor, **thresholds):
    return [(a.pattern, a.member, list(a.evidence)) for a in raised(floor, **thresholds)]


def reject_ids(floor):
    with floor.reading() as connection:
        return connection.scalars(select(rejects.c.reject_id).order_by("reject_id")).all()


def auctions(*started):
    return [("auction", auction.auction_id) for auction in started]


def stopped_buy(floor):
    return floor.pixl(floor.series("0.97", "1.03"), BUY, 100, "1.00")


def test_an_ordinary_month_raises_nothing(march):
    assert raised(march.floor, (date.min, date.max)) == []


class TestOwnResponse:
    @pytest.mark.parametrize(("quantity", "price"), [(10, "0.99"), (101, "0.99"), (10, "1.02")])
    def test_one_is_enough_whatever_else_is_wrong_with_it(self, floor, quantity, price):
        auction = stopped_buy(floor)
        floor.apply(floor.response(auction, "B1", quantity, price), refused=True)

        (alert,) = raised(floor)
        assert (alert.pattern, alert.trade_date) == ("own_response", date(2027, 3, 1))
        assert alert.summary == "B1 sent 1 response to an auction of its own on 2027-03-01."
        assert list(alert.evidence) == [*auctions(auction), ("reject", *reject_ids(floor))]

    def test_near_misses(self, floor):
        own = stopped_buy(floor)
        another = floor.pixl(floor.series("0.97", "1.03"), BUY, 100, "1.00", member="B2")
        floor.respond(another, "B1", 10, "0.99")
        floor.change(own.initiating, price_cents=99)
        floor.apply(floor.response(own, "B3", 10, "1.02"), refused=True)

        assert found(floor) == []


class TestOversizeResponses:
    def test_alone_summed_and_replaced_all_count(self, floor):
        first, second = stopped_buy(floor), stopped_buy(floor)
        floor.apply(floor.response(first, "MM2", 101, "0.99"), refused=True)
        floor.wait(1)
        response = floor.respond(second, "MM2", 60, "0.99")
        floor.apply(floor.response(second, "MM2", 41, "0.99"), refused=True)
        floor.wait(1)
        floor.change(response, quantity=101, auction_id=None, refused=True)

        one, two, three = (("reject", reject_id) for reject_id in reject_ids(floor))
        evidence = [*auctions(first), one, *auctions(second), two, three]
        assert found(floor) == [("oversize_responses", "MM2", evidence)]

    def test_near_misses(self, floor):
        auction = stopped_buy(floor)
        for member in ("MM2", "MM2", "B2"):
            floor.apply(floor.response(auction, member, 101, "0.99"), refused=True)
        floor.respond(auction, "MM2", 100, "0.99")
        floor.respond(auction, "MM2", 100, "0.98")
        floor.apply(floor.response(auction, "MM2", 10, "1.02"), refused=True)

        assert found(floor) == []
        assert [alert.member for alert in raised(floor, oversize_responses=2)] == ["MM2"]


class TestEarlyEnds:
    def test_orders_quotes_and_complex_orders_all_count(self, floor):
        first = stopped_buy(floor)
        order = floor.order("MM2", first.order.terms.symbol, BUY, 1, "1.01")
        floor.wait(1)
        second = stopped_buy(floor)
        floor.quote("MM2", second.order.terms.symbol, "1.01", "1.10")
        floor.wait(1)
        legs = floor.spread()
        third = floor.pixl(legs, SELL, 10, "1.10")
        complex_order = floor.order("MM2", legs, SELL, 1, "1.09")

        # The quote never traded, so there is no order to show for it.
        evidence = [
            *auctions(first),
            ("order", order.order_id),
            *auctions(second, third),
            ("order", complex_order.order_id),
        ]
        assert found(floor) == [("early_ends", "MM2", evidence)]

    def test_near_misses(self, floor):
        for member, price in (("B2", "1.01"), ("B2", "1.01"), ("B3", "1.01"), ("B2", "1.00")):
            floor.order(member, stopped_buy(floor).order.terms.symbol, BUY, 1, price)
            floor.finish()
        for _ in range(3):
            floor.apply(SetHalt(stopped_buy(floor).order.terms.symbol, True))

        assert found(floor) == []


class TestSplitOrders:
    @staticmethod
    def piece(floor, instrument, side=BUY, stop="1.00", then_ms=1000, account="A", **more):
        auction = floor.pixl(instrument, side, 10, stop, account=account, **more)
        floor.finish()
        floor.wait(then_ms - 1000)
        return auction

    def test_three_pieces_each_within_ten_seconds_of_the_last(self, floor):
        symbol = floor.series("0.97", "1.03")
        self.piece(floor, symbol, then_ms=10_001)
        pieces = [self.piece(floor, symbol, then_ms=10_000) for _ in range(3)]

        assert found(floor) == [("split_orders", "B1", auctions(*pieces))]

    def test_a_strategy_is_the_same_however_it_is_written(self, floor):
        legs = floor.spread()
        pieces = [
            self.piece(floor, legs, BUY, "1.10"),
            self.piece(floor, legs[::-1], BUY, "1.10"),
            self.piece(floor, reverse(legs), SELL, "-1.10"),
        ]

        assert found(floor) == [("split_orders", "B1", auctions(*pieces))]

    def test_leaving_out_the_account_does_not_hide_it(self, floor):
        symbol = floor.series("0.97", "1.03")
        pieces = [self.piece(floor, symbol, account=None) for _ in range(3)]

        assert found(floor) == [("split_orders", "B1", auctions(*pieces))]

    def test_near_misses(self, floor):
        symbol, legs = floor.series("0.97", "1.03"), floor.spread()
        for _ in range(2):
            self.piece(floor, symbol)
            self.piece(floor, legs, BUY, "1.10")
        self.piece(floor, symbol, side=SELL)
        self.piece(floor, symbol, account="B")
        self.piece(floor, symbol, member="B2")
        self.piece(floor, floor.series("0.97", "1.03"))
        self.piece(floor, reverse(legs), BUY, "-1.10")
        self.piece(floor, (legs[0], legs[1]._replace(ratio=2)), BUY, "0.00", then_ms=3001)
        self.piece(floor, symbol)  # 10.001 seconds after the second piece.

        assert found(floor) == []
        assert len(found(floor, split_gap_seconds=11)) == 1

    def test_colas_are_not_pieces(self, floor):
        legs = floor.spread()
        for price in ("1.00", "1.01", "1.02"):
            floor.cola(legs, BUY, 10, price)
            floor.finish()

        assert found(floor) == []

    def test_sending_again_what_nos_refused_is_not_splitting(self, floor):
        floor.stock("50.00", "50.10")
        floor.apply(SetNosRefusal("XYZ", True))
        legs = (Leg("XYZ", SELL, 100, Marking.LONG), Leg(floor.series("1.00", "1.10"), BUY, 1))
        for _ in range(3):
            self.piece(floor, legs, BUY, "-49.00")

        assert found(floor) == []


class TestCustomerCrosses:
    def test_either_account_may_buy_in_any_instrument(self, floor):
        symbol = floor.series("0.97", "1.03")
        trade_ids = [
            floor.cross(symbol, BUY, "1.00", "ANN", "BOB"),
            floor.cross(symbol, SELL, "1.00", "ANN", "BOB"),
            floor.cross(floor.spread(), BUY, "1.00", "BOB", "ANN"),
        ]

        (alert,) = raised(floor)
        assert alert.summary == "B1 crossed account ANN with account BOB 3 times on 2027-03-01."
        assert list(alert.evidence) == [("trade", trade_id) for trade_id in trade_ids]

    def test_leaving_out_an_account_does_not_hide_it(self, floor):
        for _ in range(3):
            floor.cross(floor.series(), BUY, "1.00", "ANN")

        (alert,) = raised(floor)
        assert "crossed an unnamed account with account ANN 3 times" in alert.summary

    def test_near_misses(self, floor):
        symbol = floor.series("0.97", "1.03")
        floor.cross(symbol, BUY, "1.00", "ANN", "BOB")
        floor.cross(floor.spread(), BUY, "1.00", "ANN", "BOB")  # Two legs, but one cross.
        floor.cross(symbol, BUY, "1.00", "ANN", "CAT")
        floor.cross(symbol, BUY, "1.00", "ANN", "BOB", member="B2")
        floor.bust(floor.cross(symbol, BUY, "1.00", "ANN", "BOB"))
        floor.order("B1", symbol, BUY, 10, "1.00", CUSTOMER, account="ANN")
        floor.order("B1", symbol, SELL, 10, "1.00", CUSTOMER, account="BOB")

        assert found(floor) == []


class TestColaInterest:
    @staticmethod
    def joined(floor, side, price, *, cola=(BUY, "1.00"), sweep=True, in_reverse=False):
        """MM2 takes part in a COLA on a strategy at .90 to 1.20. Returns the evidence of it."""
        legs = floor.spread()
        auction = floor.cola(legs, cola[0], 10, cola[1])
        auction_id = auction.auction_id if sweep else None
        written = reverse(legs) if in_reverse else legs
        order = floor.order("MM2", written, side, 5, price, auction_id=auction_id)
        floor.finish()
        return [*auctions(auction), ("order", order.order_id)]

    def test_five_of_ten(self, floor):
        evidence = [
            *self.joined(floor, BUY, "1.00"),
            *self.joined(floor, SELL, "-0.95", sweep=False, in_reverse=True),
            *self.joined(floor, SELL, "1.25"),
            *self.joined(floor, BUY, "0.85", cola=(SELL, "1.10")),
            *self.joined(floor, SELL, "1.45", cola=(BUY, None)),
        ]
        for _ in range(5):
            self.joined(floor, SELL, "1.00")

        assert found(floor) == [("cola_interest", "MM2", evidence)]
        assert "to 5 of the 10 COLAs" in raised(floor)[0].summary

    def test_five_of_eleven_is_too_small_a_share(self, floor):
        for side in [BUY] * 5 + [SELL] * 6:
            self.joined(floor, side, "1.00")

        assert found(floor) == []
        assert len(found(floor, cola_percent=45)) == 1

    def test_near_misses(self, floor):
        for _ in range(3):
            self.joined(floor, BUY, "1.00")
        legs = floor.spread()
        twice = floor.cola(legs, BUY, 10, "1.00")
        for price in ("0.98", "0.99"):
            floor.order("MM2", legs, BUY, 5, price, auction_id=twice.auction_id)
        floor.finish()
        self.joined(floor, SELL, "1.24")
        self.joined(floor, BUY, "0.86", cola=(SELL, "1.10"))
        self.joined(floor, SELL, "1.44", cola=(BUY, None))
        self.joined(floor, BUY, "-1.00", in_reverse=True)

        assert found(floor) == []
        assert "to 4 of the 8 COLAs" in raised(floor, cola_auctions=4)[0].summary

    def test_only_what_joins_a_cola_counts(self, floor):
        legs = floor.spread()
        floor.cola(legs, BUY, 10, "1.00")
        floor.order("MM2", legs, BUY, 5, "0.95", do_not_auction=True)
        floor.respond(stopped_buy(floor), "MM2", 10, "0.99")
        floor.finish()
        self.joined(floor, BUY, "1.00")

        assert "to 1 of the 1 COLAs" in raised(floor, cola_auctions=1)[0].summary

    def test_a_day_of_ordinary_interest_does_not_raise_it_again(self, floor):
        self.joined(floor, BUY, "1.00")
        floor.open("2027-03-02")
        self.joined(floor, SELL, "1.00")

        assert [alert.trade_date.day for alert in raised(floor, cola_auctions=1)] == [1]


class TestWindow:
    @staticmethod
    def cross_on(floor, *days):
        for day in days:
            floor.open(f"2027-03-{day:02}")
            floor.cross(floor.series(), BUY, "1.00", "ANN", "BOB")

    def test_it_is_seven_calendar_days_and_each_further_incident_alerts_again(self, floor):
        self.cross_on(floor, 2, 4, 8, 9, 15)

        assert [(alert.trade_date.day, alert.summary[-38:]) for alert in raised(floor)] == [
            (9, "3 times from 2027-03-04 to 2027-03-09."),
            (8, "3 times from 2027-03-02 to 2027-03-08."),
        ]

    def test_a_days_alerts_do_not_depend_on_the_range_asked_for(self, floor):
        self.cross_on(floor, 2, 4, 8, 9)
        ninth, eighth = raised(floor)

        assert raised(floor, (date(2027, 3, 8),) * 2) == [eighth]
        assert raised(floor, (date(2027, 3, 9), date.max)) == [ninth]

    def test_evidence_is_cut_to_the_latest_incidents(self, floor):
        symbol = floor.series()
        trade_ids = [floor.cross(symbol, BUY, "1.00") for _ in range(INCIDENTS_SHOWN_MAX + 1)]

        (alert,) = raised(floor)
        assert [record.id for record in alert.evidence] == trade_ids[1:]
        assert alert.summary.endswith("101 times on 2027-03-01. The evidence is of the latest 100.")
