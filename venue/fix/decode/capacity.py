"""Whose order it is. Tag 204 says so exactly, and several standard tags say so in part."""

from collections.abc import Iterable

from venue.fix.faults import invalid, missing, shown
from venue.fix.spec import label
from venue.model.orders import Capacity

_ANYONE: tuple[Capacity, ...] = ()
_PUBLIC = (Capacity.CUSTOMER, Capacity.PROFESSIONAL)
_MAKERS = (Capacity.MARKET_MAKER, Capacity.AWAY_MARKET_MAKER)
_OWN_ACCOUNT = (Capacity.FIRM, Capacity.BROKER_DEALER, Capacity.JOINT_BACK_OFFICE, *_MAKERS)
_OTHER_MEMBER = (Capacity.BROKER_DEALER, Capacity.FIRM, Capacity.JOINT_BACK_OFFICE, *_MAKERS)
_AGENT_OR_PRINCIPAL = {"A": _ANYONE, "I": _PUBLIC, "P": _OWN_ACCOUNT, "W": _OTHER_MEMBER}

#: By tag and value, the capacities that it allows, the likeliest first. Any other value needs 204
#: beside it, because markets differ on what it means.
ALLOWED: dict[int, dict[str, tuple[Capacity, ...]]] = {
    47: _AGENT_OR_PRINCIPAL,
    528: _AGENT_OR_PRINCIPAL | {"G": _OWN_ACCOUNT},
    529: dict.fromkeys("123789ABCDEFGHI", _ANYONE) | {"4": _MAKERS, "5": _MAKERS},
    581: dict.fromkeys(("1", "12", "13"), _ANYONE)
    | dict.fromkeys(("2", "3", "4", "6", "7", "11"), _OWN_ACCOUNT)
    | {"8": (Capacity.JOINT_BACK_OFFICE,), "10": _MAKERS},
    582: {"1": _OWN_ACCOUNT, "2": _OWN_ACCOUNT, "3": _OTHER_MEMBER, "4": _ANYONE, "5": _PUBLIC},
    1815: {
        "1": (Capacity.CUSTOMER,),
        "2": (Capacity.PROFESSIONAL,),
        "3": _OTHER_MEMBER,
        "4": _OTHER_MEMBER,
        "5": _OWN_ACCOUNT,
        "6": (Capacity.MARKET_MAKER,),
        "7": (Capacity.AWAY_MARKET_MAKER,),
    },
    1816: {"1": _ANYONE, "2": _OWN_ACCOUNT, "3": _MAKERS},
}


def capacity_of(
    stated: Capacity | None, default: Capacity, texts: Iterable[str | None]
) -> Capacity | None:
    """The capacity that fits all the tags, or None if they leave it open.

    `stated` is tag 204, and `texts` are the values of the tags in `ALLOWED`, in its order.
    """
    fitting, decided_by = (stated,) if stated else _ANYONE, 204
    for (tag, meanings), text in zip(ALLOWED.items(), texts, strict=True):
        for value in (text or "").split():
            if value not in meanings and stated is None:
                raise missing(204, f"when {label(tag)} is {shown(value)}")
            if allowed := meanings.get(value):
                if not fitting:
                    fitting, decided_by = allowed, tag
                elif not (fitting := tuple(each for each in fitting if each in allowed)):
                    raise invalid(tag, f"disagrees with {label(decided_by)} on whose order this is")
    if not fitting:
        return None
    return default if default in fitting else fitting[0]
