"""Where to split a line of steps, for a number of pebbles."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np


class Table(NamedTuple):
    """By pebbles and length: the fewest steps, and where to split. 0 is no split: Bennett's way."""

    steps: Any
    split: Any


def _table(length: int, pebbles: int, straight: Any, combine: Any) -> Table:
    steps = np.full((pebbles + 1, length + 1), np.inf)
    split = np.zeros((pebbles + 1, length + 1), int)
    for s in range(1, pebbles + 1):
        steps[s, : s + 1] = straight[: s + 1]
        for n in range(s + 1, length + 1):
            options = combine(steps, s, n)
            split[s, n] = np.argmin(options) + 1
            steps[s, n] = options[split[s, n] - 1]
    return Table(steps, split)


@lru_cache(maxsize=16)
def knill(length: int, pebbles: int) -> Table:
    """Knill's optimum (math/9508218): reach the split, go on from it, and take it back."""
    straight = 2 * np.arange(length + 1) - 1
    return _table(
        length,
        pebbles,
        straight,
        lambda f, s, n: f[s, 1:n] + f[s - 1, n - 1 : 0 : -1] + f[s - 1, 1:n],
    )


@lru_cache(maxsize=16)
def sweeps(length: int, pebbles: int, keeps_last: bool) -> Table:
    """Sweep and clean with the best splits, counting placements: sweep to the split, solve the
    rest with one pebble fewer, and clean up before the split, with one fewer if the last stays.
    """
    counts = np.arange(length + 1)
    cleaning = sweeps(length, pebbles, False).steps if keeps_last else None

    def combine(steps: Any, s: int, n: int) -> Any:
        before = steps[s, 1:n] if cleaning is None else cleaning[s - 1, 1:n]
        return counts[1:n] + steps[s - 1, n - 1 : 0 : -1] + before

    return _table(length, pebbles, counts, combine)
