"""The prices at which a class may be quoted."""

from venue.model.market import OptionClass

#: Each class's increment under 3.00, and from 3.00 up.
INCREMENTS_CENTS = {"penny": (1, 5), "penny-all": (1, 1), "standard": (5, 10)}
INCREMENT_BREAK_CENTS = 300


def rounded_down(option_class: OptionClass | None, cost: int) -> int:
    """The highest cost, up to this one, whose price is in the increment."""
    # A class that has left the settings keeps its orders until the restart cancels them.
    fine, coarse = INCREMENTS_CENTS[option_class.increments if option_class else "penny-all"]
    return cost - cost % (fine if abs(cost) < INCREMENT_BREAK_CENTS else coarse)
