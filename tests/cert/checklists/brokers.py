"""A broker's side of the checklist: what it sends for each instruction."""

import re
from itertools import count

_SERIES = re.compile(r"XYZ 20(\d\d)-(\d\d)-(\d\d) (\d+) call")
_ORDER = "21=1|40=2|60=20130821-14:30:00"
_SHORT_SALE = "11={new}|38=1|40=2|44=-43.00|555=2|600=XYZ|608=ES|623=100|624=%s|600={a}|623=1|624=1"

#: The words of an instruction, and the message that answers it.
ANSWERS = {
    r"^(Buy|Sell) (\d+) XYZ .* at ([\d.]+\d), immediate": (
        "D",
        "11={new}|55={a}|54={side}|38={1}|44={2}|59=3|" + _ORDER,
    ),
    r"^(Buy|Sell) (\d+) XYZ .* at ([\d.]+\d)": (
        "D",
        "11={new}|55={a}|54={side}|38={1}|44={2}|" + _ORDER,
    ),
    "with a price of 1.45": ("G", "11={new}|41={last}|55={a}|54=2|38=20|44=1.45|" + _ORDER),
    "Cancel it": ("F", "11={new}|41={last}|55={a}|54=2"),
    "exactly 2 contracts": ("G", "11={new}|41={last}|55={a}|54=1|38=6|44=1.10|" + _ORDER),
    "Enter the same again": ("D", "11={new}|55={a}|54=1|38=5|44=0.90|" + _ORDER),
    "at the opening only": ("D", "11={new}|55={a}|54=1|38=10|44=1.04|59=2|" + _ORDER),
    "let the order route": ("D", "11={new}|55={a}|54=1|38=5|44=1.00|847=FIND|" + _ORDER),
    "intermarket sweep": ("D", "11={new}|55={a}|54=1|38=5|44=1.05|18=f|" + _ORDER),
    "Send a PIXL": ("D", "11={new}|55={a}|54=1|38=100|40=1|9373=P|20001=I{new}|20002=1|20004=1.00"),
    r"Auction (\d+)": ("D", "11={new}|55={a}|54=2|38=20|44=1.04|9370={0}|" + _ORDER),
    "net debit": ("AB", "11={new}|38=5|40=2|44=0.60|555=2|600={a}|623=1|624=1|600={b}|623=1|624=2"),
    "net credit": ("AB", _SHORT_SALE % 5),
    "long sale": ("AB", _SHORT_SALE % 2),
}


class Trader:
    """Reads instructions as a person would, and knows nothing else of the checklist."""

    def __init__(self):
        self._numbers = count(1)
        self._series, self._last = [], None

    def answer(self, instruction):
        """A message's type and body, or None if the engine is to act by itself."""
        named = _SERIES.findall(instruction)
        self._series = [
            f"XYZ   {y}{m}{d}C{int(strike):05d}000" for y, m, d, strike in named
        ] or self._series
        for words, (kind, body) in ANSWERS.items():
            if found := re.search(words, instruction):
                last, self._last = self._last, f"ORDER-{next(self._numbers)}"
                side = "2" if instruction.startswith("Sell") else "1"
                a, b = self._series[0], self._series[-1]
                return kind, body.format(
                    *found.groups(), new=self._last, last=last, side=side, a=a, b=b
                )
        return None
