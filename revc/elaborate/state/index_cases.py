"""What is known of run-time indices in one case of a statement, such as that `i` is 2 in `a[i] = …`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from revc.mdd.bits import Word


class Index(NamedTuple):
    word: Word
    expression: object
    """Its form and the declarations of its names, as a call may give equal values on other bits."""

    def equals(self, other: Index) -> bool:
        return self.word == other.word or self.expression == other.expression


class Pick(NamedTuple):
    by: Index
    position: int
    misses: bool = False
    """The index is then none of the positions below this one."""

    def is_outside(self, length: int) -> bool:
        return self.position >= length

    def excludes(self, other: Pick) -> bool:
        if self.misses or not self.by.equals(other.by):
            return False
        return self.position < other.position if other.misses else self.position != other.position


def can_all_hold(picks: Sequence[Pick]) -> bool:
    return not any(first.excludes(second) for first in picks for second in picks)
