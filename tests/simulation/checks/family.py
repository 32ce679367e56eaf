class Family:
    """The checks of one family of rules. `Audit` says which methods it may have."""

    def __init__(self, shadow, seen):
        self.shadow, self.seen = shadow, seen
