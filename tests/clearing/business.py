"""A small business of two days, traded over FIX, with fees and a back office's changes.

    Day one  1  BROKER1 buys 10 CALL from BROKER2 at 1.00, in account A1
             2  BROKER1 buys  3 CALL from BROKER2 at 1.10, in account A1
             3  BROKER1 sells 4 PUT  to   BROKER2 at 2.00, in the account ODD
    Day two     trade 1 is adjusted to 0.90 and given up, and trade 2 is busted
             4  BROKER1 sells 2 CALL to BROKER2 at 1.20, in account A1

BROKER2 always rests, and gets 0.1025 a contract. BROKER1 takes, and pays 0.45.
"""

from datetime import date, timedelta

from tests.support.wire import series

CALL, PUT = series(), series(call=False)
ODD = '=<b>&"'
FEES = '[fees.default]\nsimple_add = "-0.1025"\nsimple_remove = "0.45"\n'


def trade(one, two, name, side, quantity, price, account="A1", symbol=CALL):
    two.order(name, 3 - side, quantity, price, symbol=symbol)
    two.sync()
    one.order(name, side, quantity, price, f"1={account}|77=O", symbol)
    return one.sync("8")[-1][527]


def trade_two_days(site):
    """Gives their dates, which are in one month."""
    monday = (date.today().replace(day=1) + timedelta(40)).replace(day=8)
    monday += timedelta(-monday.weekday() % 7)
    site.operate("next_day", date=monday + timedelta(1))
    one, two = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
    first = trade(one, two, "1", 1, 10, "1.00")
    second = trade(one, two, "2", 1, 3, "1.10")
    trade(one, two, "3", 2, 4, "2.00", ODD, PUT)
    site.operate("next_day")
    site.operate("adjust_price", target=first, price="0.90", reason="obvious error")
    site.operate("correct_trade", target=first, side="buy", clearing_firm="0123", reason="give-up")
    site.operate("bust", target=second, reason="in error")
    trade(one, two, "4", 2, 2, "1.20")
    site.clients = one, two
    return monday + timedelta(1), monday + timedelta(2)
