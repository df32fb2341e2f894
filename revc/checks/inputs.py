"""Choosing the inputs to check, among those that meet the preconditions.

An input is one number here: the bits of all registers that are not `out`, side by side.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from revc.checks.drawing import Drawer, Element
from revc.checks.states import interpret
from revc.checks.verdicts import SAMPLES
from revc.circuit.registers import Register
from revc.reference.outcome import Reference

EXHAUSTIVE_BITS = 20
BATCH = 1 << 16
REDRAWS = 3
WORTHWHILE = SAMPLES // 64
"""The new inputs that a round of mutations must give, to be tried again before the solver."""
SOLVED_AT_LEAST = 64
BORDER_INPUTS = 64
MOST_HALVINGS = 1024


class Inputs(NamedTuple):
    batches: list[list[Any]]
    """Each has a column for each register."""
    total: int
    skipped: int
    is_complete: bool
    """No other input meets the preconditions."""

    def thinned(self, factor: int) -> Inputs:
        batches = [[column[::factor] for column in batch] for batch in self.batches]
        return self._replace(batches=batches, total=sum(len(batch[0]) for batch in batches))


def choose_inputs(registers: list[Register], reference: Reference, seed: int) -> Inputs:
    """All that there are, or `SAMPLES` different ones, or as many as could be found."""
    search = Search(registers, reference, seed)
    chosen: Any
    if search.bits <= EXHAUSTIVE_BITS:
        everything = np.arange(1 << search.bits)
        chosen = np.concatenate([part[search.admits(part)] for part in _batches(everything)])
        is_complete = True
    else:
        is_complete = search.fill()
        chosen = np.array(list(search.found), object)
    skipped = (1 << search.bits) - len(chosen) if is_complete else search.rejected
    return Inputs(list(map(search.columns, _batches(chosen))), len(chosen), skipped, is_complete)


def _batches(inputs: Any) -> Iterator[Any]:
    return (inputs[start : start + BATCH] for start in range(0, len(inputs), BATCH))


class Search:
    """Tries the cheapest ways first: drawing, then mutating what was found, then the solver."""

    def __init__(self, registers: list[Register], reference: Reference, seed: int) -> None:
        self.registers, self.reference = registers, reference
        self.generator = random.Random(seed)
        self.drawer = Drawer(registers, self.generator)
        self.bits = self.drawer.bits
        self.found: dict[int, None] = {}
        self.rejected = 0

    def columns(self, inputs: Any) -> list[Any]:
        columns = []
        for register in self.registers:
            size = 0 if register.out else register.size
            columns.append((inputs & (1 << size) - 1).astype(object))
            inputs = inputs >> size
        return columns

    def admits(self, inputs: Any) -> Any:
        admitted = np.ones(len(inputs), bool)
        broken = interpret(self.reference, self.columns(inputs), len(inputs), only_preamble=True)[1]
        for failure, origins in broken:
            if failure.is_precondition:
                admitted[origins] = False
        return admitted

    def offer(self, candidates: Iterable[int], room: int = SAMPLES) -> int:
        """Keeps those that meet the preconditions, until there are `room`. Returns how many."""
        fresh = np.array([x for x in dict.fromkeys(candidates) if x not in self.found], object)
        admitted = fresh[self.admits(fresh)] if len(fresh) else fresh
        self.rejected += len(fresh) - len(admitted)
        kept = admitted[: max(0, room - len(self.found))]
        self.found.update(dict.fromkeys(kept))
        return len(kept)

    def fill(self) -> bool:
        """Returns whether the inputs found are all that there are."""
        drawer, room = self.drawer, SAMPLES - BORDER_INPUTS
        self.offer(drawer.varied(SAMPLES), room)
        if not self.rejected:
            while len(self.found) < SAMPLES and not self.rejected:
                self.offer(drawer.uniform() for _ in range(SAMPLES - len(self.found)))
            if len(self.found) == SAMPLES:
                return False
        for _ in range(REDRAWS):
            if len(self.found) < room:
                self.offer((drawer.uniform() for _ in range(SAMPLES)), room)
        if len(self.found) < room:
            self.offer((drawer.small() for _ in range(SAMPLES // 4)), room)
        self.mutate(room)
        self.reach_borders()
        self.mutate(SAMPLES)
        return len(self.found) < SAMPLES and self.solve()

    def mutate(self, room: int) -> None:
        while 0 < len(self.found) < room:
            if self.offer(self.drawer.mutants(list(self.found), SAMPLES), room) < WORTHWHILE:
                return

    def reach_borders(self) -> None:
        """The edge values of a precondition: move elements up or down as far as it allows."""
        if not self.found:
            return
        inputs = self.generator.choices(list(self.found), k=BORDER_INPUTS)
        for _ in range(2):
            elements = self.generator.choices(self.drawer.elements, k=BORDER_INPUTS)
            inputs = self._bisected(inputs, elements)
        self.offer(inputs)

    def _bisected(self, inputs: list[int], elements: list[Element]) -> list[int]:
        good = np.array(list(map(Element.read, elements, inputs)), object)
        bad = np.array([self.generator.choice([-1, 1 << e.width]) for e in elements], object)
        for _ in range(min(MOST_HALVINGS, 1 + max(e.width for e in elements))):
            middle = np.where(abs(good - bad) > 1, (good + bad) // 2, good)
            holds = self.admits(np.array(list(map(Element.set, elements, inputs, middle)), object))
            good, bad = np.where(holds, middle, good), np.where(holds, bad, middle)
        return list(map(Element.set, elements, inputs, good))

    def solve(self) -> bool:
        from revc.checks.proof.preconditions import SECONDS, solutions
        from revc.checks.proof.symbolic_bits import Unknown

        others = solutions(self.registers, self.reference, self.found, self.generator, SECONDS)
        try:
            while len(self.found) < SAMPLES:
                before = len(self.found)
                for solution in islice(others, min(SOLVED_AT_LEAST + before, SAMPLES - before)):
                    self.found[solution] = None
                if len(self.found) == before:
                    return True
                self.mutate(SAMPLES)
        except Unknown:
            pass
        finally:
            others.close()
        return False
