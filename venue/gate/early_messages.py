"""Messages that came ahead of a sequence gap. QuickFIX queues only their headers."""


class EarlyMessages:
    def __init__(self) -> None:
        self.by_number: dict[int, bytes] = {}
        self.size_bytes = 0

    def keep(self, number: int, message: bytes) -> None:
        self.size_bytes += len(message) - len(self.by_number.get(number, b""))
        self.by_number[number] = message

    def drop_before(self, number: int) -> None:
        if self.by_number and min(self.by_number) < number:
            self.by_number = {at: it for at, it in self.by_number.items() if at >= number}
            self.size_bytes = sum(map(len, self.by_number.values()))
