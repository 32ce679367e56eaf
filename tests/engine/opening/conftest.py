from dataclasses import replace

import pytest

from tests.engine.pit import Pit, market


@pytest.fixture
def open_pit(view):
    """An open market whose series open with an auction."""
    return Pit(view, replace(market(), opening="auction"))


@pytest.fixture
def pit(open_pit):
    open_pit.pre_open()
    return open_pit
