"""Cutting a circuit down to what can be simulated, and finding inputs for it."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from revc.checks.routines.branches import wires_under_h, with_flips_for_h
from revc.checks.routines.calls import Abridgement
from revc.checks.routines.inputs import find_inputs
from revc.checks.routines.sources import RoutineSource
from revc.checks.routines.stand_ins import Infeasible, has_many_tables, moves_in
from revc.checks.states import interpret
from revc.circuit.block import Use
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.reference.outcome import Reference

INPUTS = 1024
INPUTS_WITH_STAND_INS = 16
MOST_MOVES = 300_000
"""For the interpreter, in a routine that is checked with stand-ins."""
MOST_SOLVED_GATES = 200_000
MOST_AMPLITUDES = 1 << 16


class Trial:
    """How much of a circuit can be simulated, and on how many inputs."""

    def __init__(self, layout: Layout, most_gates: int, swaps: bool) -> None:
        """Conditionals that swap bring H gates of their own, which the source does not have."""
        self.abridgement = Abridgement(layout.top.block)
        block = self.abridgement.block
        splits = wires_under_h(block)
        if swaps and 1 << splits > MOST_AMPLITUDES:
            raise Infeasible(f"it swaps conditionals, with {splits:,} qubits in superposition")
        if splits and not swaps and (1 << splits > MOST_AMPLITUDES or block.size > most_gates):
            block, splits, self.abridgement.flips_for_h = with_flips_for_h(block), 0, True
        self.layout = Layout(
            layout.registers, layout.qubits, Use(block, layout.top.wires), layout.angles
        )
        takes_stand_ins = not splits and moves_in(block) <= MOST_MOVES
        if block.size > most_gates and not takes_stand_ins:
            raise Infeasible("it is too long")
        self.is_whole = block.size <= most_gates and not (
            takes_stand_ins and has_many_tables(block)
        )
        self.wanted = min(INPUTS, MOST_AMPLITUDES >> splits)
        if not self.is_whole:
            self.wanted, self.abridgement.reads_lazily = INPUTS_WITH_STAND_INS, True

    @property
    def alters_values(self) -> bool:
        """Then an assertion may fail that holds in the real program."""
        return self.abridgement.is_shorter or self.abridgement.flips_for_h

    def shortened(self, reference: Reference) -> Reference:
        return partial(reference, shortcuts=self.abridgement)

    def find_inputs(self, reference: Reference, seed: int) -> tuple[list[Any], int]:
        block = self.layout.top.block
        may_solve = self.is_whole and block.size <= MOST_SOLVED_GATES and not block.counts[Gate.H]
        registers = self.layout.registers
        if isinstance(reference, RoutineSource):
            registers = reference.registers
        return _some(
            *find_inputs(registers, self.shortened(reference), self.wanted, seed, may_solve)
        )

    def admitted(
        self, reference: Reference, inputs: list[Any], count: int
    ) -> tuple[list[Any], int]:
        holds = np.ones(count, bool)
        for _, origins in interpret(self.shortened(reference), inputs, count)[1]:
            holds[origins] = False
        return _some([column[holds] for column in inputs], int(holds.sum()))


def _some(inputs: list[Any], count: int) -> tuple[list[Any], int]:
    if not count:
        raise Infeasible("no input was found on which its assertions hold")
    return inputs, count
