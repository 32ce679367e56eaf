"""Allocations, position requests and Don't Know Trades, on one running venue.

`test_one_record` follows allocations into every report."""

from contextlib import closing
from itertools import count

import pytest

from tests.backoffice.office import TOKENS, bearer, columns, items, office
from tests.clearing.business import CALL, FEES
from tests.support.served import Site

_numbers = count(1)


@pytest.fixture(scope="module")
def site(new_database):
    with closing(Site(new_database())) as site:
        site.append("venue.toml", FEES)
        site.serve()
        site.one, site.two = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
        site.copy = site.wire("DROPCOPY").ready()
        ((site.day,),) = site.query("SELECT trade_date FROM partitions")
        yield site


class Block:
    """BROKER1 has bought 10 at 1.00 and 5 at 1.03 in one order. Its accounts are its own."""

    def __init__(self, site):
        self.site, self.name = site, f"B{next(_numbers)}"
        site.two.order(f"{self.name}a", 2, 10, "1.00", symbol=CALL)
        site.two.order(f"{self.name}b", 2, 5, "1.03", symbol=CALL)
        site.two.sync()
        site.one.order(self.name, 1, 15, "1.03", f"1={self.name}|77=O", CALL)
        self.fills = site.one.sync("8")[-2:]
        self.order = f"73=1|11={self.name}"

    def message(self, alloc_id, terms, *accounts):
        group = "".join(f"|79={self.name}{account}" for account in accounts)
        head = f"70={self.name}{alloc_id}|{terms}|55={CALL}|75={self.site.day:%Y%m%d}"
        head += "" if "71=" in terms else "|71=0"
        head += "" if "54=" in terms else "|54=1"
        return f"{head}|78={len(accounts)}{group}"

    def allocate(self, *terms, wire=None):
        wire = wire or self.site.one
        wire.send("J", self.message(*terms))
        return wire.expect("P")

    def held(self):
        rows = self.site.query(
            f"SELECT account, net, net_cash FROM positions WHERE account ~ '^{self.name}[A-Z]*$'"
        )
        return {account.removeprefix(self.name): (net, cash) for account, net, cash in rows}


@pytest.fixture
def block(site):
    yield Block(site)
    site.one.sync(), site.two.sync(), site.copy.sync()


@pytest.mark.rule("16.3")
def test_an_account_that_names_a_price_chooses_first(block):
    terms = f"{block.order}|53=15|6=1.01"
    assert block.allocate("J", terms, "X|80=12", "Y|366=1.00|80=3")[87] == "0"
    assert block.held() == {"X": (12, -1215), "Y": (3, -300)}


@pytest.mark.parametrize(
    ("terms", "accounts", "reason", "words"),
    [
        ("{order}|53=14", ["X|80=14"], "1", "the fills come to 15, not 14"),
        ("{order}|53=15", ["X|80=14"], "1", "come to 14"),
        ("{order}|53=15|6=1.02", ["X|80=15"], "2", "average price is 1.01"),
        ("{order}|53=15", ["X|366=1.01|80=15"], "2", "keeps its own price"),
        ("{order}|53=15|54=2", ["X|80=15"], "5", "has no sale"),
        ("73=1|37=999999|53=15", ["X|80=15"], "5", "order 999999"),
        ("124=1|32=4|17={fill}|53=4", ["X|80=4"], "1", "allocated whole"),
        ("53=15", ["X|80=15"], "7", "which fills"),
        ("71=2|72=NONE", [], "7", "names no allocation"),
    ],
)
def test_an_allocation_that_does_not_fit_changes_nothing(block, terms, accounts, reason, words):
    terms = terms.format(order=block.order, fill=block.fills[0][17])
    answer = block.allocate("J", terms, *accounts)
    assert (answer[87], answer[88]) == ("1", reason) and words in answer[58]
    assert block.held() == {"": (15, -1515)}


def test_a_member_cannot_allocate_anothers_fills(block, site):
    for named in (f"73=1|37={block.fills[0][37]}|53=15", f"124=1|527={block.fills[0][527]}|53=15"):
        assert block.allocate("J", named, "X|80=15", wire=site.two)[88] == "5"


def test_a_replace_lets_go_of_what_it_leaves_out_and_a_resend_changes_nothing(block):
    whole = "1", f"{block.order}|53=15", "X|80=7", "Y|80=8"
    assert block.allocate(*whole)[87] == "0"
    assert "used today" in block.allocate(*whole)[58]
    part = f"71=1|72={block.name}1|124=1|17={block.fills[1][17]}|53=5"
    assert block.allocate("2", part, "Z|80=5")[87] == "0"
    assert block.allocate("1", f"97=Y|{whole[1]}", *whole[2:])[87] == "0"
    assert block.held() == {"": (10, -1000), "Z": (5, -515)}
    assert block.allocate("3", f"{block.order}|53=10", "X|80=10")[87] == "0", "the free fill"


@pytest.mark.rule("16.3")
def test_of_two_allocations_of_one_fill_at_once_only_one_is_taken(block, site):
    for wire, account in (site.one, "X"), (site.copy, "Y"):
        wire.send("J", block.message(account, f"{block.order}|53=15", f"{account}|80=15"))
    answers = {"X": site.one.expect("P")[87], "Y": site.copy.expect("P")[87]}
    assert sorted(answers.values()) == ["0", "1"]
    assert block.held() == {min(answers, key=answers.get): (15, -1515)}


def test_a_split_is_found_by_its_accounts_and_hidden_from_the_other_side(block, site):
    block.allocate("J", f"{block.order}|53=15", "X|80=4", "Y|80=11|539=1|524=0551|538=14")
    trade_id, account = block.fills[0][527], f"{block.name}X"
    with office(site.url, TOKENS) as http:
        sides = items(http, "trade-sides", "BROKER1", trade=trade_id)
        assert columns(sides, "quantity", "cash", "fee", "open_close", "clearing_firm") == [
            (4, "-400.00", "1.80", "O", None),
            (6, "-600.00", "2.70", "O", "0551"),
        ]
        assert items(http, "trade-sides", "BROKER1", account=account) == sides[:1]
        assert columns(items(http, "trades", account=account), "trade_id") == [(trade_id,)]
        assert items(http, "trades", "BROKER2", account=account) == []
        own, other = (
            http.get(f"/trades/{trade_id}", headers=bearer(it)).text
            for it in ("BROKER1", "BROKER2")
        )
        assert f"4 to {account}, 6 to {block.name}Y at 0551" in own and account not in other


def test_a_position_request_selects_and_says_when_there_is_nothing(block, site):
    def ask(terms):
        site.one.send("AN", f"710=R|{terms}")
        return site.one.expect("AO")

    assert ask(f"1={block.name}|55=XYZ")[727] == "1"
    assert site.one.expect("AP")[48] == CALL
    for terms in (f"1={block.name}|55=XYZ|167=CS", f"1={block.name}|715=20200102"):
        assert columns([ask(terms)], 727, 728, 729) == [("0", "2", "0")]
    assert columns([ask("724=1"), ask("263=1")], 728, 729) == [("4", "2")] * 2


@pytest.mark.parametrize("with_ids", [True, False])
def test_a_split_fill_reconciles_whole_or_share_by_share(block, site, with_ids):
    assert block.allocate("J", f"{block.order}|53=15", "Y|80=3", "X|80=12")[87] == "0"
    first, second = (fill[527] for fill in block.fills)

    def breaks(*shares):
        rows = [("trade_id", "clordid,symbol,side,quantity,price,account")]
        rows += [
            (first, f"{block.name},{CALL},buy,{n},1.00,{to and block.name + to}")
            for n, to in shares
        ]
        rows += [(second, f"{block.name},{CALL},buy,5,1.03,{block.name}X")]
        text = "\n".join(",".join(row[not with_ids :]) for row in rows)
        with office(site.url, TOKENS) as http:
            found = http.post("/api/reconcile", content=text, headers=bearer("BROKER1")).json()
        return [
            it["break"] for it in found["breaks"] if str(it["trade_id"]) in (first, second, "None")
        ]

    assert breaks((7, "X"), (3, "Y")) == breaks((3, "Y"), (7, "X")) == breaks((10, "")) == []
    assert breaks((6, "X"), (4, "Y")) == ["quantity", "quantity"]
    assert breaks((7, "X")) == ["missing_in_file"]


def test_a_dont_know_is_shown_with_its_trade_but_never_with_anothers(block, site):
    fill = block.fills[0]
    for wire in site.one, site.two:
        wire.send("Q", f"37={fill[37]}|17={fill[17]}|127=E|55={CALL}|54=1|32=10|31=1|58=<b>no")
        assert wire.sync("3") == []
    with office(site.url, TOKENS) as http:
        assert columns(items(http, "dont-knows"), "member", "trade_id", "reason", "price") == [
            ("BROKER1", fill[527], "price exceeds limit", "1.00"),
            ("BROKER2", None, "price exceeds limit", "1.00"),
        ]
        page = http.get("/dont-knows", headers=bearer("BROKER2")).text
        assert "&lt;b&gt;no" in page and "Not found" in page and "BROKER1" not in page

        def busted():
            return columns(items(http, "dont-knows"), "busted")

        assert busted() == [(False,), (False,)]
        site.operate("bust", target=fill[527], reason="disputed")
        assert busted() == [(True,), (False,)]
        assert "Busted" in http.get("/dont-knows", headers=bearer("BROKER1")).text
