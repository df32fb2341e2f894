"""Decision diagrams settle at once what SAT finds hard about adders: that a tree of carries equals a ripple."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from functools import partial, reduce
from itertools import islice

from revc.mdd.algebra import variables
from revc.mdd.bdd import MOST_LEVELS, Bdd, TooLarge

MOST_STEPS = 600_000


class Decisions:
    """For the symbolic bits of one algebra."""

    def __init__(self, operands: Mapping[int, tuple[int, int]]) -> None:
        self._operands = operands
        self._bdd = Bdd(MOST_STEPS)
        self._apply = self._bdd.apply
        self._of_atom, self._levels = {0: 1}, 0
        self._depths: dict[int, int] = {}
        self._recent = deque([(0, 0)], maxlen=32)
        self.has_helped = False

    def is_false(self, bit: int) -> bool:
        """False also where the diagrams grow too large, as they then do for good."""
        try:
            self._build(bit)
            is_false = self._of(bit) == 0
        except (TooLarge, RecursionError):
            is_false = self.has_helped = False
        self.has_helped |= is_false
        return is_false

    def _build(self, bit: int) -> None:
        """Deepest first, which meets the inputs of a ripple column by column: the order that suits it."""
        depths = self._depths
        for atom, (left, right) in islice(self._operands.items(), len(depths), None):
            depths[atom] = 1 + max(depths.get(x, 0) for x in variables(left | right))

        def shallowest_first(bits: int) -> list[int]:
            return sorted(
                (x for x in variables(bits) if x not in self._of_atom),
                key=lambda x: depths.get(x, 0),
            )

        pending = shallowest_first(bit)
        while pending:
            atom = pending[-1]
            left, right = self._operands.get(atom, (0, 0))
            if missing := shallowest_first(left | right):
                pending += missing
                continue
            pending.pop()
            if atom not in self._of_atom:
                self._of_atom[atom] = (
                    self._apply(True, self._of(left), self._of(right)) if left else self._input()
                )

    def _input(self) -> int:
        """Later ones go on top, so that a carry's diagram is built on the one before."""
        self._levels += 1
        return self._bdd.input(MOST_LEVELS - self._levels)

    def _of(self, bit: int) -> int:
        """Long XORs mostly differ from a recent one in a few atoms."""
        near, start = min(self._recent, key=lambda known: (known[0] ^ bit).bit_count())
        if (near ^ bit).bit_count() >= bit.bit_count():
            near = start = 0
        parts = sorted(
            map(self._of_atom.__getitem__, variables(bit ^ near)), key=self._bdd.nodes.__getitem__
        )
        whole = self._apply(False, start, reduce(partial(self._apply, False), reversed(parts), 0))
        self._recent.append((bit, whole))
        return whole
