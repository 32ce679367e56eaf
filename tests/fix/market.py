"""The market that these tests trade in: a broker, a market maker, a feed and a drop copy, each
with a session in every dialect."""

from typing import NamedTuple

from tests.support.initiator import OURS, STANDARD

EXPIRY = "20990320"
CALL = f"55=XYZ|201=1|202=50|541={EXPIRY}"
OSI = "XYZ   990320C00050000"
HIGH_CALL = f"55=XYZ|201=1|202=55|541={EXPIRY}"
HIGH_OSI = "XYZ   990320C00055000"
CALL_LEG = f"600=XYZ|608=OC|611={EXPIRY}|612=50|623=1"
HIGH_CALL_LEG = f"600=XYZ|608=OC|611={EXPIRY}|612=55|623=1"
STOCK_LEG = "600=XYZ|608=ES|623=100"
SPREAD = f"555=2|{CALL_LEG}|624=1|{HIGH_CALL_LEG}|624=2"
BUY_WRITE = f"555=2|{STOCK_LEG}|624=1|{CALL_LEG}|624=2"
#: The series, with all else that any dialect requires of a new order on a strict session.
WHOLE_ORDER = f"{CALL}|21=1|59=0|60=20270104-15:00:00|77=O|204=0"
STOCK_MARKET = "55=XYZ|167=CS|268=2|269=0|270=49.99|269=1|270=50.01"


class Dialect(NamedTuple):
    #: Ends the names of its sessions: BROKER44, MM44, FEED44, COPY44.
    suffix: str
    begin_string: str
    setting: str
    dictionary: str

    def validating_dictionary(self, takes_notices):
        """The standard's own, except where the venue says that ours is needed."""
        needs_ours = self.setting == "phlx" or (takes_notices and self.begin_string == "FIX.4.2")
        return (OURS if needs_ours else STANDARD) / self.dictionary


DIALECTS = {
    "44": Dialect("44", "FIX.4.4", "standard", "FIX44.xml"),
    "42": Dialect("42", "FIX.4.2", "standard", "FIX42.xml"),
    "50": Dialect("50", "FIXT.1.1", "standard", "FIX50SP2.xml"),
    "PH": Dialect("PH", "FIX.4.2", "phlx", "FIX42-PHLX.xml"),
}
_SESSIONS = {
    "BROKER": "Member=BROKER",
    "MM": "Member=MM\nAuctionNotices=Y\nDefaultCapacity=5",
    "FEED": "Role=feed",
    "COPY": "Member=BROKER\nRole=dropcopy",
}
_VENUE_TOML = """
[venue]
test_controls = true
{venue}

[auctions]
pixl_ms = 400
cola_ms = 400

[classes.XYZ]
previous_close = "50.00"

[members.BROKER]
finra_member = true
nos_agreement = "AGU"

[members.MM]
market_maker = ["XYZ"]
nos_agreement = "QSR"
{maker}
"""
_REALISTIC = {
    "venue": 'opening = "auction"\nroute_ms = 20',
    "maker": "quote_risk_contracts = 50",
}


def whole_spread(suffix):
    """A spread, with what a strict session requires but for its ID, size and price."""
    legs = SPREAD.replace("600=", "654=L|600=") if suffix == "PH" else SPREAD
    return f"55=XYZ|54=1|{legs}|21=1|59=0|60=20270104-15:00:00|204=0|9368=D"


def write_settings(directory, expiry=EXPIRY, strikes=(50, 55), realistic=False, broker_keys=""):
    """`realistic` turns on the rules that are off by default. `broker_keys` are sessions.cfg's."""
    sessions = "".join(
        f"[SESSION]\nBeginString={dialect.begin_string}\nDialect={dialect.setting}\n"
        f"TargetCompID={name}{dialect.suffix}\n{keys}\n{broker_keys * (name == 'BROKER')}\n"
        for dialect in DIALECTS.values()
        for name, keys in _SESSIONS.items()
    )
    more = _REALISTIC if realistic else dict.fromkeys(_REALISTIC, "")
    defaults = "[DEFAULT]\nSenderCompID=VENUE\nSocketAcceptPort=9878\n"
    (directory / "sessions.cfg").write_text(defaults + sessions)
    (directory / "venue.toml").write_text(_VENUE_TOML.format_map(more))
    day = f"{expiry[:4]}-{expiry[4:6]}-{expiry[6:]}"
    rows = "".join(f"XYZ,{day},C,{strike}\n" for strike in strikes)
    (directory / "series.csv").write_text(f"underlying,expiry,type,strike\n{rows}")
    return directory
