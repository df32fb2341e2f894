"""Numbers in groups that can be joined."""


class Partition:
    def __init__(self, size: int) -> None:
        self._leaders = list(range(size))

    def leader(self, member: int) -> int:
        leaders = self._leaders
        while leaders[member] != member:
            leaders[member] = leaders[leaders[member]]
            member = leaders[member]
        return member

    def join(self, one: int, other: int) -> None:
        self._leaders[self.leader(one)] = self.leader(other)
