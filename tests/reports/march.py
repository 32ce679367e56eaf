"""March 2027: ten PIXL auctions, seven Complex PIXL auctions, and business around them.

Each scene's comment gives the fills that the rules call for, as quantity at price against whom,
then in brackets the cents by which they beat the NBBO and the stop. The tests add these up.
"""

from tests.reports.recorded import BUY, CUSTOMER, FIRM, SELL, only, reverse
from venue.model.commands import SetHalt
from venue.model.events import Trade
from venue.model.orders import Capacity, Leg, Marking, TimeInForce


def play(recorded):
    """Returns the auctions and orders that the report lists by ID."""
    named = {}
    days = {
        "2027-02-26": (_in_another_month,),
        "2027-03-03": (_first_wednesday, _complex_first_wednesday),
        "2027-03-10": (_early_ends, _complex_early_ends),
        "2027-03-17": (_third_wednesday, _complex_third_wednesday),
        "2027-03-31": (_outside_pixl, _cut_short_by_the_close),
        "2027-04-01": (_in_another_month,),
    }
    for day, scenes in days.items():
        recorded.open(day)
        for scene in scenes:
            named |= scene(recorded) or {}
    return named


def _in_another_month(recorded):
    recorded.pixl(recorded.series("1.00", "1.05"), BUY, 10, "1.03")
    recorded.pixl(recorded.spread(), BUY, 10, "1.10")
    recorded.finish()
    recorded.pixl(recorded.series("1.00", "1.05"), BUY, 10, "1.03")
    recorded.bust(recorded.finish()[0].trade_id)


def _first_wednesday(recorded):
    # S1: 10 at .98 other (5, 2); 20 at .99 maker (4, 1); 70 at 1.00 initiator (3, 0).
    auction = recorded.pixl(recorded.series("0.97", "1.03"), BUY, 100, "1.00")
    recorded.respond(auction, "B2", 10, "0.98")
    recorded.respond(auction, "MM2", 20, "0.99")
    recorded.cancel(recorded.respond(auction, "B3", 10, "1.00"))
    recorded.finish()

    # S2, a sale: 10 at 1.01 initiator (1, 0). A rejected response makes no participant.
    auction = recorded.pixl(recorded.series("1.00", "1.05"), SELL, 10, "1.01")
    recorded.apply(recorded.response(auction, "B2", 11, "1.02"), refused=True)
    recorded.finish()

    # S3: 10 at 1.00 maker and 10 initiator (10, 5); 29 at 1.05 initiator (5, 0).
    auction = recorded.pixl(recorded.series("0.90", "1.10"), BUY, 49, "1.05", FIRM, nwt="market")
    recorded.respond(auction, "MM2", 10, "1.00")
    recorded.finish()


def _early_ends(recorded):
    # S4: 15 at .98 customer (5, 2); 35 at 1.00 initiator (3, 0).
    symbol = recorded.series("0.97", "1.03")
    s4 = recorded.pixl(symbol, BUY, 50, "1.00")
    recorded.respond(s4, "B2", 15, "0.98", CUSTOMER)
    recorded.wait(400)
    recorded.quote("MM2", symbol, "1.01", "1.10")

    # S5, a sale: 60 at 1.00 initiator (4, 0).
    symbol = recorded.series("0.96", "1.03")
    s5 = recorded.pixl(symbol, SELL, 60, "1.00", FIRM)
    recorded.wait(250)
    recorded.order("B3", symbol, SELL, 5, "0.99")

    # S6: 20 at 1.03 initiator (2, 0), which is the stop once it has been improved.
    symbol = recorded.series("1.00", "1.05")
    s6 = recorded.pixl(symbol, BUY, 20, "1.04")
    recorded.respond(s6, "MM2", 20, "1.02")
    recorded.change(s6.initiating, price_cents=103)
    recorded.wait(600)
    recorded.apply(SetHalt(symbol, True))
    return {"S4": s4, "S5": s5, "S6": s6}


def _third_wednesday(recorded):
    # S7: 32 at .96 unrelated (7, 6); 10 at 1.00 maker and 10 initiator (3, 2); 48 at 1.02
    # initiator (1, 0). On the book meanwhile: 1 at 1.03, then 2 and 8 at .97.
    symbol = recorded.series("0.97", "1.03", size=10)
    s7 = recorded.pixl(symbol, BUY, 100, "1.02", nwt="1.00")
    recorded.respond(s7, "MM2", 10, "1.00")
    recorded.order("B3", symbol, BUY, 1, "1.03")  # Marketable, but on the PIXL order's side.
    recorded.order("B3", symbol, SELL, 5, "1.03")  # Opposite, but not marketable.
    at_market = recorded.order("B3", symbol, SELL, 2, None)
    at_limit = recorded.order("B2", symbol, SELL, 40, "0.96", CUSTOMER)
    recorded.finish()

    # S8, with no market: 5 at 2.00 initiator (none, 0).
    recorded.pixl(recorded.series(), BUY, 5, "2.00")
    recorded.finish()

    # S9: 10 at 1.02 maker, busted; 20 at 1.04 initiator (1, 0).
    auction = recorded.pixl(recorded.series("1.00", "1.05"), BUY, 30, "1.04")
    recorded.respond(auction, "MM2", 10, "1.02")
    recorded.bust(recorded.finish()[0].trade_id)
    return {"S7": s7, "at market": at_market, "at limit": at_limit}


def _cut_short_by_the_close(recorded):
    # S10: 10 at 1.03 initiator (2, 0). A professional is not a public customer.
    recorded.pixl(recorded.series("1.00", "1.05"), BUY, 10, "1.03", Capacity.PROFESSIONAL)


def _complex_first_wednesday(recorded):
    # C1, .90 to 1.20: 20 at 1.05 maker (15, 5); 30 at 1.10 initiator (10, 0). 2 contracts each.
    legs = recorded.spread()
    auction = recorded.pixl(legs, BUY, 50, "1.10")
    recorded.order("MM2", reverse(legs), BUY, 20, "-1.05", auction_id=auction.auction_id)
    recorded.finish()

    # C2, .70 to 1.40, a sale whose smallest leg is 50: 5 at .90 other and 5 initiator (20, 10);
    # 15 at .80 initiator (10, 0). 5 contracts each.
    auction = recorded.pixl(recorded.spread(2, 3), SELL, 25, "0.80", FIRM, nwt="market")
    recorded.respond(auction, "B2", 5, "0.90")
    recorded.finish()

    # C3, -1.30 to -.80, with legs of 49 and 147: 49 at -.90 initiator (10, 0). 4 contracts each.
    recorded.pixl(recorded.spread(1, 3), BUY, 49, "-0.90")
    recorded.finish()


def _complex_early_ends(recorded):
    # C4, .90 to 1.20: all at the stop, 4 maker and 6 initiator (10, 0). 2 contracts each.
    legs = recorded.spread()
    c4 = recorded.pixl(legs, BUY, 10, "1.10", FIRM)
    recorded.respond(c4, "MM2", 4, "1.00")
    recorded.wait(300)
    recorded.order("B3", legs, BUY, 1, "1.11", do_not_auction=True)

    # C5, a buy-write at 48.90 to 49.10: 60 at 49.05 initiator (5, 0). 1 contract each.
    recorded.stock("50.00", "50.10")
    call = recorded.series("1.00", "1.10")
    legs = (Leg("XYZ", BUY, 100), Leg(call, SELL, 1))
    c5 = recorded.pixl(legs, BUY, 60, "49.05", contra={"reversal_marking": Marking.LONG})
    recorded.wait(700)
    recorded.apply(SetHalt(call, True))
    return {"C4": c4, "C5": c5}


def _complex_third_wednesday(recorded):
    # C6, .90 to 1.20: 8 at 1.05 in the legs, one unrelated and one a maker's (15, 5); 12 at 1.10
    # initiator (10, 0). 2 contracts each. Meanwhile 3 are sold to the legs at .90, in reverse.
    legs = recorded.spread()
    c6 = recorded.pixl(legs, BUY, 20, "1.10")
    in_reverse = recorded.order("B2", reverse(legs), BUY, 3, "-0.90")
    recorded.order("B3", legs[0].symbol, SELL, 8, "2.05", CUSTOMER)
    recorded.finish()

    # C7, .90 to 1.20: 4 at 1.00 maker, busted; 6 at 1.10 initiator (10, 0). 2 contracts each.
    auction = recorded.pixl(recorded.spread(), BUY, 10, "1.10")
    recorded.respond(auction, "MM2", 4, "1.00")
    recorded.bust(recorded.finish()[0].trade_id)
    return {"C6": c6, "in reverse": in_reverse}


def _outside_pixl(recorded):
    # Simple trades of 60, 5 and, crossed, 10. One of 7 is busted, and a PIXL is rejected.
    symbol = recorded.series("1.00", "1.05")
    recorded.order("B2", symbol, BUY, 60, "1.05")
    recorded.order("B2", symbol, BUY, 5, "1.05")
    recorded.cross(symbol, BUY, "1.02")
    recorded.bust(
        only(recorded.apply(recorded.terms("B2", symbol, BUY, 7, "1.05")), Trade).trade_id
    )
    recorded.apply(recorded.pair(symbol, BUY, 10, "1.05"), refused=True)

    # Complex trades of 10, crossed, and 50, at 2 contracts each. A COLA for 2 finds no seller.
    legs = recorded.spread()
    recorded.cross(legs, BUY, "1.00")
    recorded.order("B2", legs, BUY, 50, "1.20", time_in_force=TimeInForce.IOC)
    recorded.cola(recorded.spread(), BUY, 2, "1.00")
    recorded.finish()
