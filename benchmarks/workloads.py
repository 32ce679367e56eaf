"""What the benchmarks send. A workload that is timed leaves the books as it found them."""

import itertools
import random

from benchmarks.driver import Message

#: In a mass quote.
ENTRIES = 100
_ids = itertools.count()


def _order(symbol, side, price, more=""):
    terms = f"54={side}|38=1|40=2|44={price}|204=0|60=20270104-15:00:00.000"
    return Message("D", f"11=o{next(_ids)}|55={symbol}|{terms}|{more}")


def plain(symbols, more=""):
    """Every second order trades with the one before, so an order has two reports on average."""
    dice = random.Random(1)
    while True:
        symbol = dice.choice(symbols)
        yield _order(symbol, 1, "1.00", more)
        yield _order(symbol, 2, "1.00", more)


def resting(symbols):
    """Good-till-cancelled bids and offers, away from where `plain` trades."""
    for number, symbol in enumerate(itertools.cycle(symbols)):
        cents = number // len(symbols) % 40
        side, price = (1, f"0.{10 + cents}") if cents % 2 else (2, f"2.{10 + cents}")
        yield _order(symbol, side, price, "59=1|")


def stops_and_dated(symbols):
    """Buy stops that `plain` never elects, and bids that are good till a date or a time."""
    kinds = "stop", "59=6|432=20991231|", "stop", "59=6|126=20991231-15:00:00|"
    for number, symbol in enumerate(itertools.cycle(symbols)):
        lap = number // len(symbols)
        kind, cents = kinds[lap % len(kinds)], 10 + lap % 40
        if kind == "stop":
            order = _order(symbol, 1, "2.90", f"59=1|99=2.{cents}|")
            yield order._replace(fields=order.fields.replace("|40=2|", "|40=4|"))
        else:
            yield _order(symbol, 1, f"0.{cents}", kind)


def crossing(symbols):
    for symbol in symbols:
        yield _order(symbol, 1, "1.02")
        yield _order(symbol, 2, "1.00")


def clordid(order):
    return order.fields[3 : order.fields.index("|")]


def replaces(orders):
    """Each doubles an order's size, and its ClOrdID is the order's with an r in front."""
    for order in orders:
        terms = order.fields.removeprefix("11=").replace("|38=1|", "|38=2|")
        yield Message("G", f"41={clordid(order)}|11=r{terms}")


def cancels(orders):
    return (Message("F", f"11=x{clordid(it)}|41={clordid(it)}|") for it in orders)


def allocations(orders, day):
    for order in orders:
        terms = "|".join(order.fields.split("|")[1:3])
        booked = f"73=1|11={clordid(order)}|53=1|78=1|79=GIVEN|80=1"
        yield Message("J", f"70=a{next(_ids)}|71=0|75={day:%Y%m%d}|{terms}|{booked}|")


def _markets(symbols):
    dice = random.Random(2)
    while True:
        sides = f"132=0.{dice.randrange(80, 95)}|133=1.{dice.randrange(10, 25)}|134=10|135=10"
        yield f"55={dice.choice(symbols)}|{sides}|"


def quotes(symbols):
    return (Message("S", f"117=q{next(_ids)}|{market}") for market in _markets(symbols))


def mass_quotes(symbols):
    """The same markets as `quotes`, ENTRIES to a message."""
    markets = _markets(symbols)
    while True:
        entries = "".join(f"299={number}|{next(markets)}" for number in range(ENTRIES))
        yield Message("i", f"117=q{next(_ids)}|296=1|302=1|311=XYZ|295={ENTRIES}|{entries}")


def _spread(legs, side, price, more=""):
    written = f"555=2|600={legs[0]}|624=1|623=1|600={legs[1]}|624=2|623=1"
    return Message("AB", f"11=c{next(_ids)}|54={side}|38=1|40=2|44={price}|{more}{written}|")


def spreads(symbols):
    """Every second one trades with the one before."""
    for legs in itertools.cycle(itertools.pairwise(symbols)):
        yield from (_spread(legs, side, "0.00", "9368=D|") for side in (1, 2))


def buy_writes(symbols):
    """Of a stock at 50.00 and an option at 1.00. Every second one trades with the one before."""
    for symbol in itertools.cycle(symbols):
        legs = f"555=2|600=XYZ|609=CS|624=1|623=100|600={symbol}|624=2|623=1"
        for side in ("54=1", "54=2|9377=2"):
            yield Message("AB", f"11=c{next(_ids)}|{side}|38=1|40=2|44=49.00|9368=D|{legs}|")


def away_markets(symbols):
    return (Message("W", f"55={it}|268=2|269=0|270=0.95|269=1|270=1.05|") for it in symbols)


def routed(symbols):
    """Each reaches the offer of `away_markets`."""
    return (_order(symbol, 1, "1.05", "847=FIND|") for symbol in symbols)


def colas(symbols):
    """Each starts an auction, and is cancelled when that ends."""
    return (_spread(legs, 1, "-0.01", "59=3|") for legs in itertools.pairwise(symbols))


def pixls(symbols):
    for symbol in symbols:
        paired = f"9373=P|20001=i{next(_ids)}|20002=1|20004=1.00|"
        yield _order(symbol, 1, "1.00", paired)._replace(answers=2)


def mixed(symbols):
    """In each 100 messages: 88 plain orders, 10 spreads of which every second trades, a PIXL
    and a spread that starts a COLA. Auctions take turns over half of the series."""
    half = len(symbols) // 2
    orders = plain(symbols[:half])
    for legs in itertools.cycle(itertools.pairwise(symbols[half:])):
        yield from itertools.islice(orders, 88)
        yield from itertools.islice(spreads(legs), 10)
        yield from pixls(legs[:1])
        yield _spread(legs, 1, "-0.01")
