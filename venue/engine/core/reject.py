"""How a check says no. Every check runs before the command changes anything."""

from venue.model.codes import Code


class Reject(Exception):
    """`text` tells the sender what to change."""

    def __init__(self, code: Code, text: str) -> None:
        super().__init__(code, text)
        self.code = code
        self.text = text
