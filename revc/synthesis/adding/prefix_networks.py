"""In which order spans of columns are joined, until each reaches down to the lowest."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple


class Join(NamedTuple):
    """The span that ends at `upper` takes in the one that ends at `lower`, just below it."""

    upper: int
    lower: int
    passes_on: bool
    """A later join needs to know whether a carry would pass through both."""
    is_last: bool
    """No later join reads it."""


def joins(count: int, wanted: Collection[int], is_dense: bool) -> list[list[Join]]:
    """Level by level, only as far as the `wanted` spans need."""
    levels, read, passing = [], set[int](), set[int]()
    for level in reversed(list((_sklansky if is_dense else _brent_kung)(count))):
        kept = [
            Join(i, j, i in passing, i not in read) for i, j in level if i in read or i in wanted
        ]
        for upper, lower, passes_on, _ in kept:
            read.update([upper, lower])
            passing.update([upper, lower] if passes_on else [upper])
        levels.append(kept)
    return [level for level in reversed(levels) if level]


def _steps(count: int) -> list[int]:
    return [1 << level for level in range((count - 1).bit_length())]


def _sklansky(count: int) -> Iterator[list[tuple[int, int]]]:
    """The fewest levels (Sklansky, 1960). Many joins of a level read the same span."""
    for step in _steps(count):
        yield [(i, (i & -step) - 1) for i in range(count) if i & step]


def _brent_kung(count: int) -> Iterator[list[tuple[int, int]]]:
    """Up a tree and down again: twice the levels, and two joins a span (Brent and Kung, 1982)."""
    for step in _steps(count):
        yield [(i, i - step) for i in range(2 * step - 1, count, 2 * step)]
    for step in reversed(_steps(count)):
        yield [(i, i - step) for i in range(3 * step - 1, count, 2 * step)]
