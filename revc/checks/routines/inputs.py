"""Inputs on which none of a routine's assertions fails.

To tell that takes a whole run, so this search is far more sparing than that for an entry point.
"""

from __future__ import annotations

from contextlib import closing, suppress
from itertools import islice
from typing import Any

import numpy as np

from revc.checks.inputs import Search
from revc.checks.proof.preconditions import solutions
from revc.checks.proof.symbolic_bits import TABULATED_INPUTS, Unknown
from revc.circuit.registers import Register
from revc.reference.outcome import Reference

MUTATIONS = 3
MOST_SOLVED = 64
SOLVER_SECONDS = 5


def find_inputs(
    registers: list[Register], reference: Reference, wanted: int, seed: int, may_solve: bool
) -> tuple[list[Any], int]:
    """A column for each register, and their length."""
    search = Search(registers, reference, seed)
    drawer, enough = search.drawer, wanted // 2 + 1
    if 1 << search.bits > wanted:
        search.offer(drawer.varied(wanted), wanted)
    if search.bits <= TABULATED_INPUTS and len(search.found) < enough:
        everything = range(1 << search.bits)
        tried = min(len(everything), len(everything) if may_solve else 4 * wanted)
        search.offer(search.generator.sample(everything, tried), wanted)
    elif len(search.found) < enough:
        search.offer((drawer.small() for _ in range(wanted // 4)), wanted)
        if may_solve and len(search.found) < enough:
            others = solutions(registers, reference, search.found, search.generator, SOLVER_SECONDS)
            with closing(others), suppress(Unknown):
                for solution in islice(others, min(MOST_SOLVED, wanted - len(search.found))):
                    search.found[solution] = None
        for _ in range(MUTATIONS):
            if 0 < len(search.found) < enough:
                search.offer(drawer.mutants(list(search.found), wanted), wanted)
    return search.columns(np.array(list(search.found), object)), len(search.found)
