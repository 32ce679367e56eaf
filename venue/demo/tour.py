"""The demo's five scenes. BROKER1 acts for its customers, and MM1 and MM2 compete for them."""

from datetime import date, timedelta
from decimal import Decimal

from venue.demo.clients import Clients, Fields
from venue.model.instruments import monthly_series

SESSIONS = ("BROKER1", "MM1", "MM2", "FEED")


def say(text: str) -> None:
    print(text, flush=True)


class Tour:
    def __init__(self, clients: Clients) -> None:
        self._fix = clients
        self._auctions = 0
        # Next week's front month is listed today, whatever the time zone.
        self._expiry = next(monthly_series("XYZ", [50_000], date.today() + timedelta(7))).expiry
        self._call = self._series(50)
        self._buy_write = f"55=XYZ 555=2 600=XYZ 608=ES 623=100 624=1 {self._leg(50, 2)}"

    def run(self) -> None:
        self._make_markets()
        self._pixl()
        self._pixl_iso()
        self._cola()
        self._stock_leg()
        self._rule_201()

    def _make_markets(self) -> None:
        self._feed("55=XYZ 167=CS 268=2 269=0 270=49.99 269=1 270=50.01")
        for maker, strike, bid, offer in (("MM1", 50, "0.97", "1.03"), ("MM2", 55, "0.30", "0.36")):
            sides = f"132={bid} 133={offer} 134=200 135=200"
            self._fix.send(maker, "S", f"117=QUOTE {self._series(strike)} {sides}")
            self._fix.first(maker, "35=AI 297=0")
            say(f"{maker} quotes the XYZ {self._expiry} {strike} call at {bid} to {offer}.")
        say("The feed has the stock at 49.99 to 50.01.")

    def _pixl(self) -> None:
        say("\n1. A PIXL: price improvement")
        say("   A customer buys 100 of the 50 call. BROKER1 guarantees them at 1.02.")
        self._send_pixl("D", "PIXL", f"{self._call} 54=1 38=100 40=2 44=1.03 20004=1.02")
        self._respond("D", self._call, ("MM1", 30, "1.00"), ("MM2", 100, "1.02"))
        self._tell_outcome("PIXL", against="1.03")
        kept = self._outcome("PIXL-I")["14"]
        say(f"   BROKER1 itself sold {kept} of them, as the initiator.")

    def _pixl_iso(self) -> None:
        say("\n2. A PIXL ISO: the broker has swept the other exchanges")
        self._feed(f"{self._call} 268=2 269=0 270=0.96 269=1 270=1.00")
        order = f"{self._call} 54=1 38=60 40=2 44=1.03 20004=1.02"
        say("   Another exchange offers 1.00. BROKER1 stops 60 at 1.02 in an ordinary PIXL.")
        self._send_pixl("D", "NOT-ISO", order)
        say(f"   Rejected: {self._fix.first('BROKER1', '11=NOT-ISO 150=8')['58']}")
        say("   It sends the same order as an intermarket sweep, with 18=f.")
        self._send_pixl("D", "ISO", f"{order} 18=f")
        self._respond("D", self._call, ("MM1", 60, "1.01"))
        self._tell_outcome("ISO", against="1.03")
        self._feed(f"{self._call} 268=2 269=0 270=0.96 269=1 270=1.04")

    def _cola(self) -> None:
        say("\n3. A COLA: a complex order is auctioned")
        spread = f"55=XYZ 555=2 {self._leg(50, 1)} {self._leg(55, 2)}"
        say(
            "   A customer bids 0.72 for 20 of the 50/55 call spread. Its legs are offered at 0.73."
        )
        self._fix.send("BROKER1", "AB", f"11=COLA {spread} 54=1 38=20 40=2 44=0.72 204=0")
        self._respond("AB", spread, ("MM2", 20, "0.69"))
        self._tell_outcome("COLA", against="0.73")

    def _stock_leg(self) -> None:
        say("\n4. A buy-write: the stock leg goes to NOS, the broker-dealer")
        say("   A customer buys 1,000 shares and sells 10 calls. BROKER1 guarantees 49.02 net.")
        terms = "54=1 38=10 40=2 44=49.04 20004=49.02 9377=2"
        self._send_pixl("AB", "BUY-WRITE", f"{self._buy_write} {terms}")
        self._respond("AB", f"{self._buy_write} 9377=2", ("MM1", 10, "49.00"))
        self._tell_outcome("BUY-WRITE", against="49.04")

    def _rule_201(self) -> None:
        say("\n5. Rule 201: a short sale is cancelled back")
        say("   XYZ trades at 44.90, over 10% below its close of 50.00, and is now restricted.")
        self._feed("55=XYZ 167=CS 268=3 269=0 270=44.90 269=1 270=44.94 269=2 270=44.90")
        say("   A customer sells the buy-write, its stock short, in a PIXL stopped at 43.88.")
        terms = "54=2 38=10 40=2 44=43.87 20004=43.88 9377=5"
        self._send_pixl("AB", "SHORT", f"{self._buy_write} {terms}")
        self._notice()
        say("   The stock's bid rises to 44.91. The only way to make 43.88 is to sell at that bid.")
        self._feed("55=XYZ 167=CS 268=2 269=0 270=44.91 269=1 270=44.94")
        self._tell_outcome("SHORT", against="43.87")

    def _series(self, strike: int) -> str:
        return f"55=XYZ 201=1 202={strike} 541={self._expiry:%Y%m%d}"

    def _leg(self, strike: int, side: int) -> str:
        return f"600=XYZ 608=OC 611={self._expiry:%Y%m%d} 612={strike} 623=1 624={side}"

    def _feed(self, snapshot: str) -> None:
        self._fix.send("FEED", "W", snapshot)
        self._fix.sync("FEED")

    def _send_pixl(self, msg_type: str, clordid: str, terms: str) -> None:
        pairing = f"204=0 9373=P 20001={clordid}-I 20002=1"
        self._fix.send("BROKER1", msg_type, f"11={clordid} {terms} {pairing}")

    def _notice(self) -> Fields:
        """The market makers' notice of the auction that has just been asked for."""
        notice = self._fix.first("MM1", "35=R", skip=self._auctions)
        self._auctions += 1
        side = "buy" if notice["54"] == "1" else "sell"
        say(f"   Notice to market makers: {notice['58']}, {side} {notice['38']} at {notice['44']}.")
        return notice

    def _respond(self, msg_type: str, instrument: str, *offers: tuple[str, int, str]) -> None:
        auction_id = self._notice()["131"]
        for maker, size, price in offers:
            terms = f"54=2 38={size} 40=2 44={price} 9370={auction_id}"
            self._fix.send(maker, msg_type, f"11=R{auction_id} {instrument} {terms}")
            say(f"   {maker} offers {size} at {price}.")

    def _outcome(self, clordid: str) -> Fields:
        """An order's last report, once all the reports of that moment have come."""
        last = self._fix.first("BROKER1", f"35=8 11={clordid} 151=0")
        self._fix.sync("BROKER1")
        return last

    def _tell_outcome(self, clordid: str, against: str) -> None:
        last = self._outcome(clordid)
        saved = Decimal(0)
        for fill in self._fix.received("BROKER1", f"11={clordid} 150=F"):
            verb = "bought" if fill["54"] == "1" else "sold"
            if fill.get("442") == "2":
                what = f"of the {fill['202']} call" if "202" in fill else f"shares of {fill['55']}"
                say(f"      leg: {verb} {fill['32']} {what} at {fill['31']}")
            else:
                say(f"   The customer {verb} {fill['32']} at {fill['31']}.")
                saved += abs(Decimal(against) - Decimal(fill["31"])) * int(fill["32"]) * 100
        if last["39"] == "2":
            say(f"   That is ${saved:.2f} better than the displayed {against}.")
        else:
            say(f"   Ended with {last['14']} filled: {last.get('58')}")
