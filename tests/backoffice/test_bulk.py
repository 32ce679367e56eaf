"""The quick export gives the very text of the plain one."""

from dataclasses import replace

import pytest
from sqlalchemy import Text, literal, select

from venue.backoffice import bulk, export
from venue.backoffice.queries.catalog import LISTINGS
from venue.backoffice.queries.listing import Listing, Search
from venue.backoffice.queries.viewer import LOCAL_OPERATOR, Viewer
from venue.model.text import from_wire
from venue.store.database import connect
from venue.store.tables import trades


@pytest.fixture(scope="module")
def database(days_url):
    database = connect(days_url)
    yield database
    database.dispose()


def both_ways(database, search, limit=None):
    batches = list(export.batches(database, search, limit=limit))
    plain = *export.as_csv(search.kinds, batches), *export.as_json(batches)
    quick = *bulk.as_csv(database, search, limit=limit), *bulk.as_json(database, search, limit, 60)
    return "".join(quick), "".join(plain)


@pytest.mark.parametrize("name", LISTINGS)
def test_every_list(database, name):
    quick, plain = both_ways(database, Search(LISTINGS[name], LOCAL_OPERATOR, {}))
    assert quick == plain


@pytest.mark.parametrize(("newest", "limit"), [(False, None), (True, 7), (False, 5)])
@pytest.mark.parametrize("viewer", [LOCAL_OPERATOR, Viewer("token", "BROKER1")])
def test_many_batches(database, viewer, newest, limit):
    search = Search(replace(LISTINGS["trades"], batch=1), viewer, {}, newest)
    quick, plain = both_ways(database, search, limit)
    assert quick == plain and quick.count("\r\n") > 5


@pytest.mark.parametrize(
    "text",
    [
        None,
        "null",
        "%s\\\x7f",
        "a\rb",
        "a\x01b",
        "-1",
        " =1",
        "\uff1d1",
        'a"b',
        "a,b",
        "a\nb",
        "\tx",
        from_wire(b"caf\xe9"),
        "",
    ],
)
def test_awkward_text(database, text):
    query = select(trades.c.trade_id, literal(text, Text).label("text"))
    listing = Listing("texts", "", lambda viewer: query, key=(trades.c.trade_id,))
    quick, plain = both_ways(database, Search(listing, LOCAL_OPERATOR, {}))
    assert quick == plain
