"""Refuses what an order or a quote asks for and the venue does not do, by `spec.order_fields`."""

import re
from collections.abc import Collection, Mapping

from venue.fix.faults import Fault, shown
from venue.fix.spec.order_fields import (
    ORDER_FIELDS,
    OWN_COMP_ID,
    WHOLE_ORDER,
    OrderField,
    Treatment,
)
from venue.model.codes import Code

Pairs = Collection[tuple[str, str]]

_WHOLE_NUMBER = re.compile(r"0*([0-9]{1,30})(?:\.0*)?")


def refusable(read: Collection[str]) -> dict[str, OrderField]:
    """By tag, the fields to look out for in a message whose forms read these tags."""
    return {
        str(tag): field
        for tag, field in ORDER_FIELDS.items()
        if field.treatment is Treatment.REFUSED and (field.even_if_read or str(tag) not in read)
    }


def check(pairs: Pairs, watched: Mapping[str, OrderField]) -> None:
    """Raises a Fault for the first field, at any depth, that asks for something."""
    for tag, text in pairs:
        if tag in watched:
            field = watched[tag]
            if not all(_passes(field, _plain(value), pairs) for value in text.split()):
                raise Fault(Code.UNSUPPORTED_FIELD, _advice(field, text), field.tag)


def _passes(field: OrderField, value: str, pairs: Pairs) -> bool:
    if field.refused_values:
        return value.upper() not in field.refused_values
    harmless = field.harmless_values
    if value in harmless and value not in (WHOLE_ORDER, OWN_COMP_ID):
        return True
    if WHOLE_ORDER in harmless and _WHOLE_NUMBER.fullmatch(value):
        sizes = [_plain(size) for tag, size in pairs if tag == "38"]
        return bool(sizes) and all(
            _WHOLE_NUMBER.fullmatch(size) and int(size) <= int(value) for size in sizes
        )
    return OWN_COMP_ID in harmless and ("56", value) in pairs


def _plain(value: str) -> str:
    """Engines write zero as 0.00 too."""
    match = _WHOLE_NUMBER.fullmatch(value) if len(value) < 100 else None
    return match[1] if match else value


def _advice(field: OrderField, text: str) -> str:
    why = field.reason[0].lower() + field.reason[1:]
    return f"{field.name} ({field.tag}) cannot be {shown(text)}: {why}; leave it out"
