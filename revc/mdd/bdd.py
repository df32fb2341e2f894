"""Binary decision diagrams (Bryant, 1986)."""

MOST_LEVELS = 400
"""Inputs. Each is a level of recursion."""


class TooLarge(Exception):
    pass


class Bdd:
    """A function is a number, and 0 and 1 are the constants. Level 0 is decided first."""

    def __init__(self, most_steps: int) -> None:
        self.most_steps = most_steps
        self.nodes = [(MOST_LEVELS, 0, 0), (MOST_LEVELS, 1, 1)]
        """A level, and where its input's two values lead."""
        self._unique: dict[tuple[int, int, int], int] = {}
        self._results: dict[tuple[bool, int, int], int] = {}

    @property
    def steps(self) -> int:
        return len(self._results)

    def input(self, level: int) -> int:
        if not 0 <= level < MOST_LEVELS:
            raise TooLarge
        return self._node(level, 0, 1)

    def _node(self, level: int, low: int, high: int) -> int:
        if low == high:
            return low
        if (key := (level, low, high)) not in self._unique:
            self._unique[key] = len(self.nodes)
            self.nodes.append(key)
        return self._unique[key]

    def apply(self, is_and: bool, a: int, b: int) -> int:
        """The AND, or else the XOR."""
        a, b = min(a, b), max(a, b)
        if a == b:
            return a * is_and
        if a <= is_and:
            return b if a == is_and else 0
        if (key := (is_and, a, b)) not in self._results:
            if self.steps > self.most_steps:
                raise TooLarge
            level = min(self.nodes[a][0], self.nodes[b][0])
            x, y = (self.nodes[n][1:] if self.nodes[n][0] == level else (n, n) for n in (a, b))
            self._results[key] = self._node(
                level, self.apply(is_and, x[0], y[0]), self.apply(is_and, x[1], y[1])
            )
        return self._results[key]
