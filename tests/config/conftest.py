from datetime import date

import pytest

from venue.config import load_settings
from venue.errors import VenueError

MINIMAL = {
    "sessions.cfg": """\
[DEFAULT]
BeginString=FIX.4.4
SenderCompID=VENUE
SocketAcceptPort=9878

[SESSION]
TargetCompID=BROKER1
Member=BROKER1
""",
    "venue.toml": """\
[venue]
hours = "always"      # open until a feed or operator closes it
http_port = 8780

[auctions]
pixl_ms = 1000
cola_ms = 1000

[classes.XYZ]
increments = "penny"
previous_close = "50.00"
ace_percent = "10"    # and/or ace_amount

[members.BROKER1]
finra_member = true
nos_agreement = "AGU"

[members.MM1]
market_maker = ["XYZ"]
""",
    "series.csv": "underlying,expiry,type,strike\nXYZ,2027-03-19,C,50\n",
}


class Folder:
    """A folder that begins with the smallest complete settings."""

    def __init__(self, path):
        self.path = path
        for name, text in MINIMAL.items():
            self.write(name, text)

    def write(self, name, content):
        (self.path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self

    def add(self, name, text):
        return self.write(name, (self.path / name).read_text() + text + "\n")

    def edit(self, name, old, new):
        text = (self.path / name).read_text()
        assert old in text
        return self.write(name, text.replace(old, new))

    def load(self, today=date(2027, 1, 4)):
        return load_settings(self.path, today)

    def error(self):
        with pytest.raises(VenueError) as caught:
            self.load()
        return str(caught.value).replace(f"{self.path}/", "")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.delenv("VENUE_FIX_PORT", raising=False)
    monkeypatch.delenv("VENUE_HTTP_PORT", raising=False)
    return Folder(tmp_path)
