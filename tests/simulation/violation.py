"""How a check fails."""


class Violation(AssertionError):
    def __init__(self, invariant, detail):
        super().__init__(f"{invariant}: {detail}")
        self.invariant = invariant


def require(condition, invariant, detail, *evidence):
    if not condition:
        raise Violation(invariant, detail.format(*evidence))
