"""An operation is declared once, and reached in five ways."""

import json

import pytest

from tests.backoffice.office import OPERATOR, TOKENS, bearer, columns, items, office
from tests.support.database import query
from venue.cert.language.parser import ScriptError
from venue.cli.operate import _split
from venue.errors import VenueError
from venue.operations.arguments import BadArgument
from venue.operations.catalog import find, operations

SLOW = "away exchanges answer in 250 ms and fill 40%"


def test_an_operation_is_reached_in_every_way_and_logged(venue, site):
    site.url = venue.database_url
    venue.run("operator away_exchange 250 fill_percent=40")
    venue.operate("away_exchange")
    assert venue.operate("away_exchange", delay_ms=250, fill_percent=40) == SLOW
    venue.operate("away_exchange")
    command = site.run("operate", "away-exchange", "delay_ms=250", "--fill-percent", "40")
    assert (command.returncode, command.stdout) == (0, f"done: {SLOW}\n")
    venue.operate("away_exchange")
    given = {"delay_ms": 250, "fill_percent": 40}
    with office(venue.database_url, TOKENS) as http:
        for who, status in (("BROKER1", 403), (OPERATOR, 200)):
            answer = http.post("/api/operations/away_exchange", json=given, headers=bearer(who))
            assert answer.status_code == status
        venue.operate("away_exchange")
        form = given | {"action": "away_exchange", "reason": ""}
        assert http.post("/operations", data=form, headers=bearer("BROKER1")).status_code == 403
        page = http.post("/operations", data=form, headers=bearer(OPERATOR)).headers["location"]
        assert SLOW in http.get(page, headers=bearer(OPERATOR)).text
        log = [it for it in items(http, "operations") if it["action"] != "reset"]
        assert [it["action"] for it in items(http, "actions")] == list(operations())
    assert columns(log[::2], "action", "outcome", "detail") == [("away_exchange", "done", SLOW)] * 5
    assert [json.loads(it["arguments"]) for it in log[::2]] == [
        {"delay_ms": "250", "fill_percent": "40"}
    ] * 5
    journal = query(venue.database_url, "SELECT source FROM journal WHERE source LIKE 'oper%%'")
    assert sorted(row.source for row in journal) == sorted(
        f"operator {it['operator']}" for it in log
    )


def test_a_test_control_is_refused_unless_the_settings_allow_it(site):
    site.edit("venue.toml", "test_controls = true", "test_controls = false")
    site.serve()
    refused = site.run("operate", "away_exchange", "fill_percent=0")
    assert refused.returncode == 1 and "needs test_controls = true" in refused.stderr
    assert site.query("SELECT outcome FROM operator_requests") == [("refused",)]
    assert not site.query("SELECT 1 FROM journal WHERE source LIKE 'oper%%'")


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("halt", "halt needs a series or a stock"),
        ("halt XYZ QRS", "'QRS' is one too many"),
        ("close target=XYZ", "for the whole market"),
        ("away_exchange fill_percent=101", "not a whole number from 0 to 100"),
        ("away_exchange delay=5", "did you mean delay_ms"),
        ("away_exchange delay_ms=5 delay_ms=6", "twice|once"),
        ("block_member NOBODY", "NOBODY"),
        ("blok_member MM1", "did you mean block_member"),
    ],
)
def test_a_bad_request_says_what_to_change(_running_venue, words, advice):
    name, *rest = words.split()
    with pytest.raises(ScriptError, match=advice):
        _running_venue.run(f"operator {words}")
    with pytest.raises(VenueError, match=advice):
        in_order, by_name = _split(rest)
        _running_venue.operate(name, *in_order, **by_name)


def test_the_operations_of_a_card_share_its_form():
    forms = {}
    for each in operations().values():
        form = (each.schema, each.test_control)
        assert each.help and forms.setdefault(each.card, form) == form, each.name


def test_values_are_read_exactly_or_refused():
    def read(name, text):
        return find("order").argument(name).parse(text)

    prices = [read("stop_price", text) for text in ("1.05", "1.050", ".5", " 3")]
    assert prices == [105, 105, 50, 300]
    assert (read("iso", "Y"), read("side", "SELL"), read("routing", "find")) == (
        True,
        "sell",
        "FIND",
    )
    assert str(read("expires", "3/19/2027")) == "2027-03-19"
    for name, text in [
        ("stop_price", "1.055"),
        ("stop_price", "1e3"),
        ("quantity", "²"),
        ("quantity", "1.5"),
        ("expires", "2027-03"),
        ("side", "short"),
        ("iso", "perhaps"),
    ]:
        with pytest.raises(BadArgument, match=f"{name}: '{text}' is"):
            read(name, text)


def test_the_schema_is_that_of_the_functions_parameters():
    schema = find("fault").schema
    assert schema["required"] == ["target", "kind"]
    assert schema["properties"]["count"] == {
        "type": "integer",
        "minimum": 1,
        "maximum": 1_000_000,
        "description": "1 message by default",
    }
    assert find("correct_trade").schema["properties"]["side"]["enum"] == ["buy", "sell"]
