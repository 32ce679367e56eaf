"""What PHLX's own layout asks, and allows, that the other dialects do not."""

from venue.fix.decode.forms import Fields

_SERIES = (55, 201, 202)
_LEG = (600, 608, 623, 624)
#: By MsgType and then by group, or 0 for the body, the tags that Strict=Y requires as PHLX does.
REQUIRED: dict[str, dict[int, tuple[int, ...]]] = {
    "D": {0: (*_SERIES, 54, 59, 204, 77)},
    "AB": {0: (555, 59, 204), 555: _LEG},
    "E": {73: (50, *_SERIES, 59, 204, 77)},
    "EB": {73: (50, 59, 204), 555: _LEG},
    "F": {0: (38,)},
    "G": {0: (*_SERIES, 54, 38, 40)},
    "AC": {0: (555, 38, 40), 555: _LEG},
}
#: PHLX has no fill-or-kill.
ABSENT_VALUES = {(59, "4")}

ORDERS = frozenset({"D", "AB", "E", "EB", "G", "AC"})
#: SecurityExchange and ClearingAccount, which together name an away market maker.
AWAY_MAKER_TAGS = frozenset({"207", "440"})
_OLD_BROKER_DEALER, _MAKER_WITH_CMTA = "3", "9"
MORE_CAPACITIES = frozenset({_OLD_BROKER_DEALER, _MAKER_WITH_CMTA})


def with_usual_capacities(fields: Fields) -> Fields:
    """PHLX has two more values of CustomerOrFirm (204), which stand for ones that we have."""
    for order in fields["73"] if fields["35"] in ("E", "EB") and "73" in fields else (fields,):
        capacity = order.get("204")
        if capacity == _MAKER_WITH_CMTA:
            order["204"] = "5"
        elif capacity == _OLD_BROKER_DEALER:
            order["204"] = "4" if all(map(order.get, AWAY_MAKER_TAGS)) else "2"
    return fields
