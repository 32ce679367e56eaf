"""Each way of writing a message gives the command that it means."""

from dataclasses import replace

import pytest

from tests.fix.market import BUY_WRITE, CALL, CALL_LEG, EXPIRY, OSI, STOCK_LEG
from venue.model.commands import NewPixl, Quote
from venue.model.orders import Capacity, Leg, Marking, NewOrder, Side, TimeInForce
from venue.model.prices import Bbo

TERMS = "11=A|54=1|38=10|40=2|44=1.05"
ORDER = NewOrder("BROKER44", "BROKER", "A", OSI, Side.BUY, 10, 105)
LEGS = (Leg("XYZ", Side.BUY, 100), Leg(OSI, Side.SELL, 1))


@pytest.mark.parametrize(
    "body",
    [
        f"{TERMS}|{CALL}",
        f"{TERMS}|55=XYZ|167=OPT|201=1|202=50.000|200=209903|205=20",
        f"{TERMS}|55=XYZ|201=1|202=50.0|200={EXPIRY}",
        f"{TERMS}|55=XYZ|461=OCASPS|202=50|541={EXPIRY}",
        f"{TERMS}|55={OSI}",
        f"{TERMS}|55=XYZ990320C00050000",
        f"{TERMS}|55={OSI}|201=1|202=50|200=209903",
        f"11=A|54=1|38=10.0|40=2|44=1.050|{CALL}",
        f"11=A|54=1|38=0010.|40=2|44=01.05000000000000000000|{CALL}",
        f"{TERMS}|{CALL}|21=1|18=1|59=0|204=0|100=PHLX|58=a=b|7777=|38=10",
        f"{TERMS}|454=2|455=X|456=4|455=Y|456=1|{CALL}|6000=2|6001=a|6001=b",
        f"{TERMS}|453=2|448=T|447=D|452=11|802=1|523=x|803=1|448=F|452=1|{CALL}",
        f"{TERMS}|354=8|355=a|38=999|{CALL}",
        f"{TERMS}|354=8|355=a|59=3|b|{CALL}",
        f"{TERMS}|354=6|355=a|59=3|{CALL}",
        f"{TERMS}|95=7|96=é€|=|{CALL}|93=2|89=||",
        *(f"{TERMS}|{CALL}|60=20270104-15:00:00{'.123456789'[:n]}" for n in (0, *range(2, 11))),
    ],
)
def test_these_are_all_the_same_order(offline, body):
    assert offline.decode("BROKER44", "D", body) == ORDER


@pytest.mark.parametrize(
    ("fields", "terms"),
    [
        ("18=f|59=3", {"iso": True, "time_in_force": TimeInForce.IOC}),
        ("18=G f", {"iso": True, "all_or_none": True}),
        ("59=1|204=8", {"time_in_force": TimeInForce.GTC, "capacity": Capacity.PROFESSIONAL}),
        ("1=ACC|77=C|439=0792", {"account": "ACC", "open_close": "C", "clearing_firm": "0792"}),
        ("453=2|448=X|452=1|448=0792|447=D|452=4", {"clearing_firm": "0792"}),
        ("9370=12", {"auction_id": 12}),
        ("9370=12|9373=P", {"auction_id": 12}),
    ],
)
def test_optional_terms(offline, fields, terms):
    assert offline.decode("BROKER44", "D", f"{TERMS}|{CALL}|{fields}") == replace(ORDER, **terms)


def test_the_session_gives_the_capacity_when_the_order_does_not(offline):
    assert offline.decode("MM44", "D", f"{TERMS}|{CALL}").capacity is Capacity.MARKET_MAKER


@pytest.mark.parametrize(
    "legs",
    [
        BUY_WRITE,
        f"54=B|55=[N/A]|{BUY_WRITE}",
        f"555=2|600=XYZ|624=1|623=100.0|608=ESXXXX|600=XYZ|624=2|623=1|612=50|611={EXPIRY}|608=OCASPS",
        f"555=2|600=XYZ|609=CS|623=100|624=1|600={OSI}|623=1|624=2",
        f"555=2|{STOCK_LEG}|539=2|524=a|538=1|524=b|538=2|624=1|{CALL_LEG}|7001=x|618=2|619=|x|624=2",
    ],
)
def test_these_are_all_the_same_buy_write(offline, legs):
    order = offline.decode("BROKER44", "AB", f"11=A|{legs}|38=5|40=2|44=49")

    assert order == NewOrder("BROKER44", "BROKER", "A", "XYZ", Side.BUY, 5, 4900, legs=LEGS)


def test_a_reversed_order_keeps_its_legs_and_its_credit_as_written(offline):
    order = offline.decode("BROKER44", "AB", f"11=A|54=2|{BUY_WRITE}|38=5|40=2|44=-.4|9377=5")

    assert (order.side, order.legs, order.price_cents) == (Side.SELL, LEGS, -40)
    assert order.reversal_marking is Marking.SHORT


AGENCY = "11=A|38=50|204=0|1=CUST"
CONTRA = "11=B|38=50|204=1|1=HOUSE"
INITIATING = "9373=P|20001=B|20002=1|20003=HOUSE"
PHLX_LEGS = f"555=2|654=1|{STOCK_LEG}|624=1|654=2|{CALL_LEG}|624=2"


@pytest.mark.parametrize(
    ("msg_type", "body"),
    [
        ("D", f"{AGENCY}|54=2|{CALL}|40=2|44=1.01|{INITIATING}|20004=1.01"),
        ("s", f"549=2|550=2|552=2|54=2|{AGENCY}|54=1|{CONTRA}|{CALL}|40=2|44=1.01"),
        ("s", f"44=1.01|{CALL}|550=2|552=2|54=1|{CONTRA}|54=2|{AGENCY}"),
        ("s", f"38=50|204=1|550=2|552=2|54=2|11=A|204=0|1=CUST|54=1|11=B|1=HOUSE|{CALL}|44=1.01"),
        (
            "E",
            f"68=2|73=2|67=1|{AGENCY}|{CALL}|54=2|40=2|44=1.01|"
            f"67=2|{CONTRA}|{CALL}|54=1|40=2|44=1.01|9373=P",
        ),
        ("E", f"9373=P|{CALL}|73=2|67=1|{AGENCY}|54=2|40=2|44=1.01|67=2|{CONTRA}|54=1|44=1.01"),
    ],
)
def test_every_layout_of_a_pixl_is_the_same_command(offline, msg_type, body):
    agency = NewOrder("BROKERPH", "BROKER", "A", OSI, Side.SELL, 50, 101, account="CUST")
    contra = replace(agency, clordid="B", side=Side.BUY, capacity=Capacity.FIRM, account="HOUSE")

    assert offline.decode("BROKERPH", msg_type, f"{body}|9371=2|9372=1.02") == NewPixl(
        agency, contra, 102
    )


@pytest.mark.parametrize(
    ("msg_type", "body"),
    [
        ("AB", f"{AGENCY}|{PHLX_LEGS}|40=2|44=49|{INITIATING}|20004=49"),
        ("s", f"550=1|552=2|54=1|{AGENCY}|54=2|{CONTRA}|{PHLX_LEGS}|40=2|44=49"),
        ("EB", f"9373=P|{PHLX_LEGS}|73=2|67=1|{AGENCY}|40=2|44=49|67=2|{CONTRA}|40=2|44=49"),
        ("EB", f"73=2|67=1|{AGENCY}|54=1|40=2|44=49|67=2|{CONTRA}|54=2|44=49|{PHLX_LEGS}|9373=P"),
    ],
)
def test_every_layout_of_a_complex_pixl_is_the_same_command(offline, msg_type, body):
    legs = tuple(leg._replace(ref_id=ref) for leg, ref in zip(LEGS, "12", strict=True))
    agency = NewOrder(
        "BROKERPH", "BROKER", "A", "XYZ", Side.BUY, 50, 4900, account="CUST", legs=legs
    )
    contra = replace(agency, clordid="B", side=Side.SELL, capacity=Capacity.FIRM, account="HOUSE")
    contra.reversal_marking = Marking.SHORT_EXEMPT

    assert offline.decode("BROKERPH", msg_type, f"{body}|9371=1|9377=6") == NewPixl(
        agency, contra, nwt_at_market=True
    )


def test_a_replace_states_only_what_it_holds(offline):
    command = offline.decode("BROKER44", "G", "11=B|41=A|44=1.01|9371=2|9372=0.99")

    stated = set(NewOrder.__slots__) - set(command.unstated)
    assert stated == {"session", "member", "clordid", "price_cents"}
    assert (command.orig_clordid, command.terms.price_cents, command.nwt_cents) == ("A", 101, 99)


@pytest.mark.parametrize("bid", ["", "134=0|", "132=0|134=0|", "132=0.95|134=0|"])
def test_a_side_of_no_size_is_removed(offline, bid):
    quote = offline.decode("MM44", "S", f"117=Q|{CALL}|{bid}133=1.03|135=20")

    assert quote == Quote("MM44", "MM", "Q", OSI, None, 0, 103, 20)


@pytest.mark.parametrize(
    ("entries", "nbbo", "trades", "close"),
    [
        ("268=2|269=0|270=49.9975|271=100|269=1|270=50.01", Bbo(499_975, 500_100), (), None),
        (
            "268=3|269=1|270=50.02|269=1|270=50.01|269=2|270=50",
            Bbo(None, 500_100),
            (500_000,),
            None,
        ),
        ("268=2|269=2|270=44|269=2|270=46", None, (440_000, 460_000), None),
        ("268=1|269=5|270=51", None, (), 510_000),
        ("268=0", Bbo(), (), None),
    ],
)
def test_a_snapshot_replaces_both_sides_unless_it_has_only_prints(
    offline, entries, nbbo, trades, close
):
    update = offline.decode("FEED44", "W", f"55=XYZ|167=CS|{entries}")

    assert (update.nbbo_e4, update.trades_e4, update.previous_close_e4) == (nbbo, trades, close)


def test_a_business_reject_is_not_answered(offline):
    assert offline.send("BROKER44", "j", "372=8|380=0") == []
