from datetime import date
from decimal import Decimal

import pytest

from venue.errors import VenueError
from venue.model.instruments import Series
from venue.model.market import Entitlements, Market, Member, OptionClass, Protections, QuoteLimits
from venue.model.orders import SelfTrade

TOML = "venue.toml"
ON = Protections()
TOKEN = f'[tokens.desk]\nrole = "operator"\nsha256 = "{"a" * 64}"'
EAST = '[classes.ABC]\nstrikes = [10]\n[partitions.east]\nclasses = ["ABC"]\nport = 9900\n'


def test_the_minimal_files_give_their_market(folder):
    assert folder.load().market == Market(
        classes={"XYZ": OptionClass("XYZ", "penny", 500_000, Decimal(10), protections=ON)},
        series=(Series("XYZ", date(2027, 3, 19), True, 50_000),),
        members={
            "BROKER1": Member("BROKER1", finra_member=True, nos_agreement="AGU"),
            "MM1": Member("MM1", market_maker=frozenset({"XYZ"})),
        },
    )


def test_without_the_file_classes_come_from_the_series_and_members_from_the_sessions(folder):
    (folder.path / TOML).unlink()
    market = folder.load().market

    assert market.classes == {"XYZ": OptionClass("XYZ", protections=ON)}
    assert market.members == {"BROKER1": Member("BROKER1")}


def test_prices_without_quotes_are_exact(folder):
    folder.add(TOML, "[classes.abc]\nprevious_close = 19.99\nace_amount = 0.29\nstrikes = [8.2, 9]")

    assert folder.load().market.classes["ABC"] == OptionClass(
        "ABC",
        previous_close_e4=199_900,
        ace_amount_cents=29,
        strikes_e3=(8_200, 9_000),
        protections=ON,
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_files_saved_on_windows_give_the_same_settings(folder, encoding):
    clean = folder.load()
    for path in folder.path.iterdir():
        path.write_bytes(f"# Zürich\n{path.read_text()}".replace("\n", "\r\n").encode(encoding))

    assert folder.load() == clean


def test_a_file_that_notepad_renamed_is_not_taken_as_absent(folder):
    (folder.path / TOML).rename(folder.path / "venue.toml.txt")

    assert "is venue.toml.txt misnamed" in folder.error()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("pixl_ms", "pixel_ms", "unknown key 'pixel_ms' in [auctions]; did you mean pixl_ms?"),
        ("[auctions]", "[auction]", "unknown key 'auction'; did you mean auctions?"),
        ("[auctions]\n", "", "unknown key 'pixl_ms' in [venue]; it belongs under [auctions]"),
        ("pixl_ms = 1000", "pixl_ms = 0", "auctions.pixl_ms must be greater than or equal to 1"),
        ("pixl_ms = 1000", "pixl_ms = true", "auctions.pixl_ms must be a number"),
        ('"penny"', '"nickel"', "classes.XYZ.increments must be 'penny', 'penny-all' or"),
        ('"50.00"', '"50,00"', "classes.XYZ.previous_close must be a number such as 12.50"),
        ('"50.00"', "nan", "classes.XYZ.previous_close must be a finite number"),
        ('"50.00"', '"50.00001"', "previous_close must have no more than 4 decimal places"),
        ("classes.XYZ", "classes.TOOLONGNAME", "classes.TOOLONGNAME must be a ticker"),
        ('["XYZ"]', '["XYY"]', "market_maker names XYY, which is not a class; did you mean XYZ?"),
        ("[venue]", "[venue]\nopening = true", "venue.opening must be 'none' or 'auction'"),
        ("[venue]", "[venue]\nroute_ms = 0", "venue.route_ms must be greater than or equal to 1"),
        ("[venue]", "[venue]\nprotections = true", "it belongs under [classes]"),
        ("increments", "market_width = 0.005\nincrements", "must have no more than 2 decimal"),
        ("market_maker", 'self_trade = "on"\nmarket_maker', "self_trade must be 'off', 'cancel-"),
        ("market_maker", "max_day_value = 0\nmarket_maker", "max_day_value must be greater than 0"),
        ("market_maker", "quote_risk_ms = 5\nmarket_maker", "MM1 needs quote_risk_contracts or"),
        ("8780", "9878", "venue.http_port 9878 is also a FIX port"),
        ('"always"', "always", "(at line 2, column 9); put text in quotes"),
        ('"always"', "\u201calways\u201d", "use straight quotes"),
        ("= true", "= True", "write true or false in lower case"),
    ],
)
def test_a_mistake_is_named_with_its_key(folder, old, new, cause):
    error = folder.edit(TOML, old, new).error()

    assert error.startswith("venue.toml: ")
    assert cause in error


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (TOKEN.replace("operator", "member"), 'tokens.desk needs member = "NAME"'),
        (TOKEN + '\nmember = "BROKER1"', "tokens.desk is an operator's and sees every member"),
        (TOKEN.replace("operator", "member") + '\nmember = "BROKR1"', "did you mean BROKER1?"),
        (TOKEN.replace("a" * 64, "secret"), "tokens.desk.sha256 must be 64 hex digits"),
        (TOKEN + "\n" + TOKEN.replace("desk", "b"), "tokens.b has the same sha256 as tokens.desk"),
        ('[tls]\ncertificate = "a.crt"\nkey = "a.key"', "tls.certificate: there is no file a.crt"),
        ('[tls]\ncertificate = "series.csv"\nkey = "series.csv"', "needs a PEM certificate"),
        ('[tls]\ncertificate = "C:\\certs"', "write a Windows path with /"),
        (EAST.replace("east", "main"), "partitions.main is the name for the classes assigned to"),
        (EAST + '[partitions.west]\nclasses = "ABC"\nport = 1', "class ABC is in both"),
        (EAST + '[partitions.west]\nclasses = "XYZ"\nport = 9900', "is also partitions.east.port"),
        (EAST.replace('["ABC"]', '["ABD"]'), "partitions.east.classes names ABD"),
    ],
)
def test_a_bad_table_is_refused(folder, table, cause):
    assert cause in folder.add(TOML, table).error()


def test_an_exposed_back_office_needs_a_token(folder):
    folder.edit(TOML, "[venue]", '[venue]\nhttp_host = "0.0.0.0"')

    assert "needs tokens" in folder.error()
    assert [token.name for token in folder.add(TOML, TOKEN).load().tokens] == ["desk"]


def test_an_agreement_of_the_wrong_kind_is_noted(folder):
    notes = folder.edit(TOML, '"AGU"', '"QSR"').load().notes

    assert any("BROKER1 cannot send stock legs" in note for note in notes)


def test_each_partition_has_its_own_classes_and_ports_and_knows_the_others(folder):
    settings = folder.add(TOML, EAST + "http_port = 8900").load()
    main, east = settings.for_partition(None), settings.for_partition("east")

    assert (main.partition, main.sessions[0].port, main.http_port) == ("main", 9878, 8780)
    assert (east.partition, east.sessions[0].port, east.http_port) == ("east", 9900, 8900)
    assert (list(main.market.classes), list(east.market.classes)) == (["XYZ"], ["ABC"])
    assert {series.underlying for series in east.market.series} == {"ABC"}
    assert main.market.elsewhere == {"ABC": "partition east, port 9900"}
    assert east.market.elsewhere == {"XYZ": "partition main, port 9878"}


def test_a_partition_that_serves_nothing_is_refused(folder):
    settings = folder.add(TOML, EAST.replace('["ABC"]', '["ABC", "XYZ"]')).load()

    with pytest.raises(VenueError, match="give --partition east"):
        settings.for_partition(None)
    with pytest.raises(VenueError, match="did you mean east"):
        settings.for_partition("eats")


def test_the_environment_moves_only_this_process(folder, monkeypatch):
    monkeypatch.setenv("VENUE_FIX_PORT", "7001")
    monkeypatch.setenv("VENUE_HTTP_PORT", "0")
    settings = folder.add(TOML, EAST + "http_port = 8900").load()
    east = settings.for_partition("east")

    assert [(s.sessions[0].port, s.http_port) for s in (settings, east)] == [(7001, 0)] * 2
    assert east.market.elsewhere == {"XYZ": "partition main, port 9878"}
    monkeypatch.setenv("VENUE_FIX_PORT", "x")
    assert folder.error() == "VENUE_FIX_PORT must be a port from 1 to 65535, not 'x'"


def test_the_opening_protections_and_limits_reach_the_market(folder):
    assert not folder.load().test_controls
    folder.edit(
        TOML,
        'hours = "always"',
        'hours = "XNYS"\nopening = "Auction"\npre_open_minutes = 30\nroute_ms = 50\n'
        "test_controls = true",
    )
    folder.add(
        TOML,
        """self_trade = "cancel-both"
        quote_risk_percent = 150
        quote_risk_ms = 2000
        max_order_qty = 500
        max_order_value = 1_000_000
        max_day_value = "2500000.50"
        [classes.ABC]
        protections = false
        [classes.QRS]
        limit_percent = 20
        cheap_limit_percent = 70
        cheap_price = 0.50
        market_width = 2
        trade_range_amount = "0.29"
        trade_range_percent = 0
        strategy_buffer = 0""",
    )
    settings = folder.load()
    market = settings.market

    assert (market.opening, market.pre_open_minutes, market.route_ms) == ("auction", 30, 50)
    assert settings.test_controls
    assert [it.protections for it in market.classes.values()] == [
        ON,
        None,
        Protections(20, 70, 50, 200, 29, 0, 0),
    ]
    assert market.members["MM1"] == Member(
        "MM1",
        market_maker=frozenset({"XYZ"}),
        self_trade=SelfTrade.CANCEL_BOTH,
        quote_limits=QuoteLimits(None, 150, 2000),
        max_order_qty=500,
        max_order_value_cents=100_000_000,
        max_day_value_cents=250_000_050,
    )
    assert not any("effect" in note for note in settings.notes)


@pytest.mark.parametrize(
    ("table", "key", "note"),
    [
        ("[venue]", "pre_open_minutes = 5", 'has no effect without opening = "auction"'),
        ("[classes.XYZ]", "market_width = 1\nprotections = false", "market_width to no effect"),
        ("[members.BROKER1]", "quote_risk_contracts = 9", "BROKER1 makes no markets"),
    ],
)
def test_a_figure_of_a_rule_that_is_off_is_noted(folder, table, key, note):
    assert note in " ".join(folder.edit(TOML, table, f"{table}\n{key}").load().notes)


def test_lists_nested_too_deeply_are_refused(folder):
    folder.add(TOML, f"[classes.abc]\nstrikes = {'[' * 3000}{']' * 3000}")

    assert "nested too deeply" in folder.error()


def test_a_specialist_and_its_figures_are_read(folder):
    folder.edit(
        TOML, "[classes.XYZ]", '[classes.XYZ]\nspecialist = "MM1"\nspecialist_percents = [50]'
    )

    assert folder.load().market.classes["XYZ"].entitlements == Entitlements("MM1", 5, (50,), 40)


@pytest.mark.parametrize(("name", "key"), [("BROKER1", ""), ("MM1", "streaming = false")])
def test_a_specialist_must_stream_quotes_in_its_class(folder, name, key):
    folder.edit(TOML, "[classes.XYZ]", f'[classes.XYZ]\nspecialist = "{name}"')
    folder.edit(TOML, "[members.MM1]", f"[members.MM1]\n{key}")

    assert f"classes.XYZ.specialist names {name}, which streams no quotes in XYZ" in folder.error()
