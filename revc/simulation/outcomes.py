"""The outcomes of measurements, as a function of the seed, the measurement and the input.

So none need be kept, and it makes no difference how the inputs are shared among threads.
"""

from __future__ import annotations

import random
from typing import Any

import numpy as np

from revc.lanes import to_integers

WORD = 64
PAGE_WORDS = 1 << 12
PAGE_MEASUREMENTS = 64
KEPT_PAGES = 64
# From SplitMix64 (Steele, Lea and Flood, 2014), with Stafford's constants.
STEP, FIRST, SECOND = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))


def outcome_word(key: Any, flip: Any, position: Any) -> Any:
    """64 outcomes. It is written so that both NumPy and Numba can run it."""
    x = key + position * STEP
    x = (x ^ x >> np.uint64(30)) * FIRST
    x = (x ^ x >> np.uint64(27)) * SECOND
    return x ^ x >> np.uint64(31) ^ flip


class Outcomes:
    """Measurement `m` has the `words` words from position `m * words` on."""

    def __init__(self, inputs: int, seed: int, opposite: bool) -> None:
        self.words = -(-inputs // WORD)
        self.key = np.uint64(random.Random(seed).getrandbits(WORD))
        self.flip = np.uint64((1 << WORD) - 1 if opposite else 0)
        self._everyone = (1 << inputs) - 1
        self._per_page = max(1, min(PAGE_MEASUREMENTS, PAGE_WORDS // max(1, self.words)))
        self._pages: dict[int, list[int]] = {}

    def __getitem__(self, measurement: int) -> int:
        """A bit for each input."""
        page, place = divmod(measurement, self._per_page)
        if page not in self._pages:
            if len(self._pages) == KEPT_PAGES:
                self._pages.clear()
            self._pages[page] = self._drawn(page)
        return self._pages[page][place]

    def _drawn(self, page: int) -> list[int]:
        size = self._per_page * self.words
        positions = np.arange(page * size, (page + 1) * size, dtype=np.uint64)
        words = outcome_word(self.key, self.flip, positions).reshape(self._per_page, self.words)
        if self.words == 1:
            return list((words[:, 0] & np.uint64(self._everyone)).tolist())
        return [outcome & self._everyone for outcome in to_integers(words)]
