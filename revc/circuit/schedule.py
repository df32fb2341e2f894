"""Laying gates out in time, each as early as its wires and its condition allow."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from revc.circuit.flat import Layout, as_tuples
from revc.circuit.gates import Gate

COMPILE_ABOVE = 600_000
"""Gates from which loading Numba pays."""
CONTROL, MEASURE = int(Gate.CONTROL), int(Gate.MEASURE)


def _advance(rows: Any, duration: Any, ready: Any, known: Any, starts: Any, waiting: Any) -> None:
    """`ready[-1]` absorbs unused operands. `waiting[0]` counts the controls that follow it."""
    for i, (kind, a, b, c, bit) in enumerate(rows):
        if kind == CONTROL:
            waiting[0] += 1
            waiting[waiting[0]] = a
            continue
        start = max(ready[a], ready[b], ready[c])
        if bit >= 0 and kind != MEASURE and known[bit] > start:
            start = known[bit]
        if waiting[0]:
            for j in range(1, waiting[0] + 1):
                start = max(start, ready[waiting[j]])
            for j in range(1, waiting[0] + 1):
                ready[waiting[j]] = start + duration[kind]
            waiting[0] = 0
        ready[a] = ready[b] = ready[c] = start + duration[kind]
        ready[-1] = 0
        if kind == MEASURE:
            known[bit] = start + duration[kind] * 2 // 3
        starts[i] = start


@cache
def _compiled() -> Callable[..., None]:
    from revc.jit import compiled

    return compiled(_advance)


class Clock:
    def __init__(self, layout: Layout, further_kinds: int) -> None:
        duration = [3 if gate is Gate.MEASURE else 1 for gate in Gate] + [1] * further_kinds
        self.compiled = layout.top.block.size > COMPILE_ABOVE
        self.duration = np.array(duration) if self.compiled else duration
        self.ready = self._zeros(layout.qubits + 1)
        self.known = self._zeros(layout.top.block.measurements + 1)
        self.waiting = self._zeros(layout.qubits + 1)

    def _zeros(self, length: int) -> Any:
        return np.zeros(length, np.int64) if self.compiled else [0] * length

    def advance(self, rows: Any) -> Any:
        """Schedule more gates, and return the layer in which each starts."""
        starts = self._zeros(len(rows))
        kernel = _compiled() if self.compiled else _advance
        rows = rows if self.compiled else as_tuples(rows)
        kernel(rows, self.duration, self.ready, self.known, starts, self.waiting)
        return starts
