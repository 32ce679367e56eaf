"""`released_signatures.txt` has a line for each released function, class, method and attribute.

An argument is marked `/` if given only by position, `*` if only by name, and `=` if optional.
"""

from importlib import import_module
from inspect import Parameter, signature
from pathlib import Path

import pytest

from venue.fix.decode.feed import SessionStatusForm
from venue.fix.decode.order_forms import TermsForm

RELEASED = (Path(__file__).parent / "released_signatures.txt").read_text().splitlines()


def takes(function, arguments):
    """Whether it can be called by position and by name, with and without the defaults."""
    now = signature(function)
    by_position = [a.strip("/=") for a in arguments if a[0] != "*"]
    if list(now.parameters)[: len(by_position)] != by_position:
        return False
    if any(now.parameters[name].kind is Parameter.KEYWORD_ONLY for name in by_position):
        return False
    unnamed, named = [a for a in arguments if a[0] == "/"], [a for a in arguments if a[0] != "/"]
    try:
        now.bind(*unnamed, **{a.strip("*="): None for a in named})
        now.bind(*unnamed, **{a.strip("*"): None for a in named if a[-1] != "="})
    except TypeError:
        return False
    return True


def still_works(line):
    name, is_called, arguments = line.rstrip(")").partition("(")
    path, _, attributes = name.partition(":")
    found = import_module(path)
    for attribute in attributes.split("."):
        if attribute in getattr(found, "model_fields", ()):
            return True
        if not hasattr(found, attribute):
            return False
        found = getattr(found, attribute)
    return not is_called or takes(found, arguments.split())


def test_everything_released_still_takes_its_arguments():
    assert [line for line in RELEASED if not still_works(line)] == []


@pytest.mark.parametrize(
    "changed",
    [
        lambda b, a=0: None,
        lambda a, b: None,
        lambda a, b=0, *, c: None,
        lambda a, *, b=0: None,
        lambda a, c=0, b=0: None,
    ],
)
def test_a_changed_signature_is_noticed(changed):
    assert takes(lambda a, b=0, c=0: None, ["a", "b="])
    assert not takes(changed, ["a", "b="])


def test_the_engine_takes_its_exchange_by_either_name():
    floor = object()
    dealer = import_module("venue.engine.packages").Dealer
    rest = {"cbook": None, "order": None, "kind": None}

    assert dealer(floor=floor, **rest).floor is floor
    assert dealer(exchange=floor, **rest).exchange is floor
    with pytest.raises(TypeError, match="exchange"):
        dealer(floor=floor, exchange=floor, **rest)


def test_forms_keep_their_released_attributes():
    assert [SessionStatusForm.read({"340": v}).is_open for v in "234"] == [True, False, False]
    assert [TermsForm.read({"11": "A", "9373": v}).is_pixl for v in "PQ"] == [True, False]
    assert not TermsForm.read({"11": "A"}).is_pixl
