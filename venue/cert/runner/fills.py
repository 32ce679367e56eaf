"""`expect fills`: how many an order got at each price, however the venue split them."""

from collections.abc import Callable
from decimal import Decimal

from venue.cert.language.script import ExpectFills
from venue.cert.runner.inbox import Inbox, is_leg
from venue.cert.runner.results import Failure
from venue.fix.notation import vocabulary
from venue.fix.notation.matching import Row, compare, series_of, side_by_side
from venue.fix.notation.message import Message
from venue.fix.notation.patterns import Pattern
from venue.fix.notation.words import decimal_of

#: ExecType in FIX 4.4 and later, and in 4.2.
FILL_TYPES = ("F", "1", "2")
_SHARES_A_CONTRACT = 100

Quantities = dict[Decimal, Decimal]


def expect_fills(wanted: ExpectFills, inbox: Inbox, seconds: float) -> dict[str, str]:
    """Gives what the fields captured from the last of the fills."""
    got: Quantities = {}
    captured: dict[str, str] = {}
    while sum(got.values()) < sum(wanted.quantities.values()):
        report = inbox.next_for(wanted.clordid, seconds)
        if report is None or report.get(150) not in FILL_TYPES or is_leg(report):
            raise _shortfall(wanted, got, report, inbox)
        pattern = Pattern("8", wanted.each)
        if not (comparison := compare(pattern, report)).agrees:
            reason = f"in a fill of {wanted.clordid}, {comparison.differences}"
            raise Failure(reason, side_by_side(pattern, report))
        inbox.remove(report)
        captured = comparison.captured
        price = _number(report, 31)
        got[price] = got.get(price, Decimal()) + _number(report, 32)
        if report.get(442) == "3":
            _take_legs(report, inbox, seconds)
    if got != wanted.quantities:
        raise _difference(wanted, got, "")
    return captured


def _take_legs(fill: Message, inbox: Inbox, seconds: float) -> None:
    """Takes a complex fill's leg reports, which must add up to it in size and in price."""
    clordid, units = fill.get(11) or "", _number(fill, 32)
    ratios = [decimal_of(value) or Decimal() for tag, value in fill.pairs if tag == 623]
    legs: list[Message] = []
    is_whole = _completeness(fill, sum(ratios) * units)
    while not is_whole(legs):
        leg = inbox.next_for(clordid, seconds)
        if leg is None or not is_leg(leg):
            break
        inbox.remove(leg)
        legs.append(leg)
    if not is_whole(legs) or _paid(legs) != _owed(fill):
        rows = [
            Row(f"Leg {vocabulary.shown(54, leg.get(54) or '')}", "", _traded(leg), None)
            for leg in legs
        ]
        sizes = Row("Contracts and shares", str(sum(ratios) * units), str(_size(legs)), None)
        total = Row("Net amount", str(_owed(fill)), str(_paid(legs)), False)
        reason = f"the legs of {clordid}'s fill of {_traded(fill)} do not add up to it"
        raise Failure(reason, [*rows, *([sizes] if ratios else []), total])


def _completeness(fill: Message, size: Decimal) -> Callable[[list[Message]], bool]:
    if size:
        return lambda legs: _size(legs) == size
    # Standard FIX 4.2 has no leg group, so only the money shows that all the legs have come.
    return lambda legs: len(legs) > 1 and _paid(legs) == _owed(fill)


def _size(legs: list[Message]) -> Decimal:
    return sum((_number(leg, 32) for leg in legs), Decimal())


def _owed(fill: Message) -> Decimal:
    amount = _number(fill, 32) * _number(fill, 31)
    return -amount if fill.get(54) in ("2", "C") else amount


def _paid(legs: list[Message]) -> Decimal:
    total = Decimal()
    for leg in legs:
        amount = _number(leg, 32) * _number(leg, 31) / (1 if series_of(leg) else _SHARES_A_CONTRACT)
        total += amount if leg.get(54) == "1" else -amount
    return total


def _shortfall(
    wanted: ExpectFills, got: Quantities, report: Message | None, inbox: Inbox
) -> Failure:
    if report is not None:
        text = f": {report.get(58)}" if report.get(58) else ""
        then = f", and its next report has ExecType {vocabulary.shown(150, report.get(150) or '')}"
        return _difference(wanted, got, then + text)
    others = dict.fromkeys(each.get(11) for each in inbox.unexpected() if each.get(11))
    hint = f"; reports are waiting for {', '.join(map(str, others))}" if others else ""
    return _difference(wanted, got, hint)


def _difference(wanted: ExpectFills, got: Quantities, more: str) -> Failure:
    rows = []
    for price in {**wanted.quantities, **got}:
        expected, received = wanted.quantities.get(price, 0), got.get(price, 0)
        rows.append(Row(f"Filled at {price}", str(expected), str(received), expected == received))
    reason = f"{wanted.clordid} was filled {_listed(got)}, not {_listed(wanted.quantities)}{more}"
    return Failure(reason, rows)


def _listed(quantities: Quantities) -> str:
    return ", ".join(f"{size} @ {price}" for price, size in quantities.items()) or "0"


def _traded(report: Message) -> str:
    return f"{report.get(32)} @ {report.get(31)}"


def _number(report: Message, tag: int) -> Decimal:
    return decimal_of(report.get(tag)) or Decimal()
