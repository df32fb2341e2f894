"""Bounding the work that goes into constructions while plans are being priced."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import inf
from typing import Any

from revc.circuit.block import Block
from revc.clock import watched_by
from revc.mdd.routine import Routine
from revc.planning.resources import Resources
from revc.synthesis.builder import Construction
from revc.synthesis.library import Library

STEPS_PER_BLOCK = 20
"""What asking for a block takes, beside one step for each of its wires."""
UNTIL_TIME_IS_UP = 1 << 60
"""The steps of an attempt that only the clock ends. One of infinitely many is never ended."""


class Spent(Exception):
    """The steps or the time for this attempt are used up."""


class MeteredLibrary(Library):
    def __init__(self, measuring: bool, resources: Resources) -> None:
        super().__init__(measuring)
        self.resources = resources
        """Of the innermost attempt."""
        self.steps = 0
        self._last_step = inf

    def fewest_qubits(self, routine: Routine, backward: bool) -> int:
        """No circuit of the routine will be found on fewer. It takes a planner to answer that."""
        raise NotImplementedError

    @contextmanager
    def attempt(self, steps: float, share: float) -> Iterator[Resources]:
        """Constructions raise `Spent` after so many steps, or a share of the time that is left."""
        outer = self.resources, self._last_step
        try:
            with self.resources.part(share) as self.resources, watched_by(self.check):
                self._last_step = self.steps + steps
                yield self.resources
        finally:
            self.resources, self._last_step = outer

    def check(self) -> None:
        is_metered = self._last_step < inf
        if is_metered and (self.steps > self._last_step or self.resources.seconds_left <= 0):
            raise Spent

    def block(
        self, construction: Construction, arguments: Sequence[Any], clean: int, others: int
    ) -> tuple[Block, list[int]]:
        self.check()
        block, wires = super().block(construction, arguments, clean, others)
        self.steps += STEPS_PER_BLOCK + len(wires)
        return block, wires
