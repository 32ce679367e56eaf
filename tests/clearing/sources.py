"""BROKER1's business, worked out apart from each place where a back office might look for it.

Each reader uses only what its source says. All but two end in `Side`s, one for each trade that
stands; the statement and the API's and SQL's positions are already sums.
"""

import re
from collections import Counter
from decimal import Decimal
from html.parser import HTMLParser
from typing import NamedTuple
from xml.etree import ElementTree


class Side(NamedTuple):
    symbol: str
    #: Below zero for a sale.
    bought: int
    price: Decimal
    #: Of a side that is split, whatever its shares have in common.
    account: str | None
    clearing_firm: str | None
    #: The size of each share, by its account and clearing firm.
    split: dict | None = None

    def shares(self):
        return self.split or {(self.account, self.clearing_firm): abs(self.bought)}

    def booked(self, shares):
        """`shares` are pairs of a booking and a size."""
        sizes = Counter()
        for booking, size in shares:
            sizes[booking] += size
        account, firm = (it[0] if len(set(it)) == 1 else None for it in zip(*sizes, strict=True))
        split = dict(sizes) if len(sizes) > 1 else None
        return self._replace(account=account, clearing_firm=firm, split=split)


class Books(NamedTuple):
    #: By trade ID.
    sides: dict[str, Side]
    fees: Decimal


def _side_of(message):
    firm = message.get(448) if message.get(452) == "4" else message.get(439)
    bought = int(message[32]) * (1 if message[54] == "1" else -1)
    return Side(message[48], bought, Decimal(message[31]), message.get(1), firm)


def _shares_in(report):
    shares = []
    for tag, value in report["pairs"]:
        if tag == 79:
            shares.append({})
        if shares:
            shares[-1][tag] = value
    return {(it[79], it.get(757)): int(it[80]) for it in shares} or None


def _shares_in_words(text):
    found = re.findall(r"(\d+) to (\w+)(?: at (\w+))?", text.partition("it is booked")[2])
    shares = {(account, firm or None): int(size) for size, account, firm in found}
    return shares if len(shares) > 1 else None


def from_execution_reports(messages):
    sides, fees = {}, Decimal()
    for it in messages:
        if it[35] != "8" or it[150] not in "FGH" or it.get(442) == "3":
            continue
        assert (it[527] in sides) == (it[150] != "F"), "a change needs its fill, and a fill is new"
        split = _shares_in_words(it.get(58, ""))
        if "it is booked" not in it.get(58, "") and it[527] in sides:
            split = sides[it[527]].split
        sides[it[527]] = _side_of(it)._replace(split=split)
        if it[150] == "H":
            del sides[it[527]]
        if it[150] != "G":
            fees += Decimal(it[137])
    return Books(sides, fees)


def from_trade_capture(messages):
    """Each replace or cancel names the report that it changes."""
    reports, fees = {}, Decimal()
    for it in (each for each in messages if each[35] == "AE"):
        if it[487] != "0":
            del reports[it[572]]
        if it[487] != "1":
            reports[it[571]] = it
        if it[487] != "2":
            fees += Decimal(it[137])
    sides = {it[527]: _side_of(it)._replace(split=_shares_in(it)) for it in reports.values()}
    return Books(sides, fees)


def from_market_data(messages):
    """The tape: each trade's symbol, size and price. It knows no sides."""
    tape = {}
    for message in (each for each in messages if each[35] == "X"):
        entries = []
        for tag, value in message["pairs"]:
            if tag == 279:
                entries.append({})
            if entries:
                entries[-1][tag] = value
        for it in entries:
            if it[279] == "2":
                del tape[it[278]]
            else:
                tape[it[278]] = it[48], int(it[271]), Decimal(it[270])
    return tape


def from_rows(rows):
    """The API's `trade-sides`, or the view `trade_sides`."""
    sides = {}
    for trade_id in {it["trade_id"] for it in rows}:
        own = [it for it in rows if it["trade_id"] == trade_id]
        bought = sum(it["quantity"] * (1 if it["side"] == "buy" else -1) for it in own)
        whole = Side(own[0]["symbol"], bought, Decimal(own[0]["price"]), None, None)
        shares = (((it["account"], it["clearing_firm"]), it["quantity"]) for it in own)
        sides[str(trade_id)] = whole.booked(shares)
    return Books(sides, sum(Decimal(it["fee"]) for it in rows))


def from_clearing_files(files):
    reports, fees = {}, Decimal()
    for file in files:
        for it in ElementTree.fromstring(file).iterfind(".//{*}TrdCaptRpt"):
            action = it.get("TransTyp")
            if action != "0":
                del reports[it.get("RptRefID")]
            if action != "1":
                reports[it.get("RptID")] = it
            if action != "2":
                fees += Decimal(it.find(".//{*}MiscFees").get("Amt"))

    def side(report):
        parties = {it.get("R"): it.get("ID") for it in report.iterfind("{*}RptSide/{*}Pty")}
        split = {
            (it.get("Acct"), next((firm.get("ID") for firm in it), None)): int(it.get("Qty"))
            for it in report.iterfind("{*}RptSide/{*}Alloc")
        }
        sign = 1 if report.find("{*}RptSide").get("Side") == "1" else -1
        terms = sign * int(report.get("LastQty")), Decimal(report.get("LastPx"))
        return Side(
            report.find("{*}Instrmt").get("ID"),
            *terms,
            parties.get("24"),
            parties.get("14"),
            split or None,
        )

    return Books({it.get("TrdID"): side(it) for it in reports.values()}, fees)


def from_position_reports(reports):
    held = {(it[1], it.get(48, it[55])): _first(it, 704) - _first(it, 705) for it in reports}
    return {key: net for key, net in held.items() if net}


def _first(message, tag):
    return next(int(value) for each, value in message["pairs"] if each == tag)


class Statement(HTMLParser):
    """A statement's page. `tables` has, by title, each row as a dict."""

    def __init__(self, page):
        super().__init__()
        self._rows, self._title, self._text = {}, None, ""
        self.feed(page)
        self.tables = {
            title: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
            for title, rows in self._rows.items()
        }

    def handle_starttag(self, tag, attributes):
        self._text = ""
        if tag == "tr":
            self._rows[self._title].append([])

    def handle_data(self, data):
        self._text += data

    def handle_endtag(self, tag):
        if tag == "h2":
            self._title = self._text.strip()
            self._rows[self._title] = []
        elif tag in ("td", "th"):
            self._rows[self._title][-1].append(self._text.strip().replace(",", ""))

    def positions(self, title):
        held = Counter()
        for row in self.tables[title]:
            held[row["Account"], row["Symbol"]] += int(row["Position"])
        return dict(held)

    def cash(self, name):
        return next(Decimal(row["Amount"]) for row in self.tables["Cash"] if row["For"] == name)

    def volume(self):
        """Contracts traded on the day, less those busted on it."""
        made, changes = self.tables["Trades"][:-1], self.tables["Corrections and busts"][:-1]
        busted = (it for it in changes if it["Change"].startswith("busted"))
        return sum(int(it["Quantity"]) for it in made) - sum(int(it["Quantity"]) for it in busted)
