"""What each node of a growing graph gives on many inputs, and which nodes agree on them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from revc.mdd.bits import Bits, Literal
from revc.mdd.xag import Xag

RANDOM_WORDS = 8
MOST_WORDS = 256
MOST_CELLS = 20_000_000
LANES_PER_EXAMPLE = 4
COMPARISONS = 4_000_000_000
"""For all the nodes together. In a large graph each is only held against those near it."""
WORK_PER_MATCH, WORK_PER_EXAMPLE = 20_000, 100_000


class Signatures:
    def __init__(self, xag: Xag, capacity: int) -> None:
        self.xag, self.random = xag, np.random.default_rng(0)
        words = min(MOST_WORDS, max(2 * RANDOM_WORDS, MOST_CELLS // capacity))
        self.values = np.zeros((words, capacity), np.int64)
        self.gates = np.zeros((capacity, 3), np.int32)
        self.is_offered = np.zeros(capacity, np.bool_)
        self.is_offered[: xag.inputs + 1] = True
        self.size, self.words, self.examples = xag.inputs + 1, RANDOM_WORDS, 0
        self._inputs = self.values[:, 1 : self.size]
        for word in range(RANDOM_WORDS):
            # Long conjunctions only come true where most inputs are alike.
            self._inputs[word] = self._sparse(1 + word // 2) ^ -(word % 2)
        self.reach, self.work = COMPARISONS // capacity, 0
        self._simulate, self._first_match = _compiled()

    def _sparse(self, halvings: int) -> Any:
        shape = (halvings, self.xag.inputs)
        return np.bitwise_and.reduce(self.random.integers(-(2**63), 2**63, shape))

    def _catch_up(self) -> None:
        """With the gates made since the last time."""
        first, self.size = self.size, self.xag.size
        for node in range(first, self.size):
            self.gates[node] = self.xag.gates[node]
        if first < self.size:
            self._simulate(self.gates, self.values, first, self.size, 0, self.words)

    def add_example(self, inputs: Mapping[int, bool]) -> None:
        """And a few of its neighbours. When there is no room, they replace the oldest."""
        word, lane = divmod(self.examples * LANES_PER_EXAMPLE, 64)
        word = RANDOM_WORDS + word % (len(self.values) - RANDOM_WORDS)
        self.examples, self.words = self.examples + 1, max(self.words, word + 1)
        fresh = self._sparse(1)
        nodes = np.fromiter(inputs, np.int64, len(inputs)) - 1
        fresh[nodes] = -np.fromiter(inputs.values(), np.int64, len(inputs))
        for other in range(1, LANES_PER_EXAMPLE * bool(inputs)):
            fresh[nodes[self.random.integers(len(nodes))]] ^= np.int64(1) << lane + other
        older = (1 << lane) - 1
        self._inputs[word] = self._inputs[word] & older | fresh & ~older
        self._simulate(self.gates, self.values, self.xag.inputs + 1, self.size, word, word + 1)
        self.work += WORK_PER_EXAMPLE + 3 * self.size + 150 * len(inputs)

    def match(self, literal: Literal, given: Bits, end: int) -> Literal | None:
        """The first offered literal, of a node before `end`, that agrees where all `given` hold."""
        self._catch_up()
        values, first = self.values[: self.words], max(1, end - self.reach)
        conditions = np.array(given, np.int64)
        found = self._first_match(values, self.is_offered, literal >> 1, conditions, first, end)
        self.work += WORK_PER_MATCH + max(0, (end if found < 0 else found >> 1) - first)
        return None if found < 0 else int(found) ^ literal & 1


def _simulate(gates: Any, values: Any, first: int, end: int, low: int, high: int) -> None:
    for word in range(low, high):
        row = values[word]
        for node in range(first, end):
            left, right = gates[node, 1], gates[node, 2]
            a, b = row[left >> 1] ^ -(left & 1), row[right >> 1] ^ -(right & 1)
            row[node] = a & b if gates[node, 0] else a ^ b


def _first_match(values: Any, is_offered: Any, node: int, given: Any, first: int, end: int) -> int:
    """The constant, or a node from `first` on. The word that last told two nodes apart is tried first."""
    care, telling = np.full(len(values), -1), 0
    for word in range(len(values)):
        for literal in given:
            care[word] &= values[word, literal >> 1] ^ -(literal & 1)
    other = 0
    while other < end:
        for sign in range(2 * is_offered[other]):
            word, tried = telling, 0
            while not (values[word, other] ^ values[word, node] ^ -sign) & care[word]:
                word, tried = word + 1 if word + 1 < len(values) else 0, tried + 1
                if tried == len(values):
                    return 2 * other + sign
            telling = word
        row, mask, other = values[telling], care[telling], max(first, other + 1)
        same, opposite = row[node] & mask, ~row[node] & mask
        while other < end and row[other] & mask != same and row[other] & mask != opposite:
            other += 1
    return -1


@cache
def _compiled() -> tuple[Callable[..., None], Callable[..., int]]:
    from revc.jit import compiled

    return compiled(_simulate), compiled(_first_match)
