"""Simulating a circuit with its calls standing for what the source says that they do."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from operator import attrgetter
from typing import Any

import numpy as np

from revc.checks.routines.calls import Callee, callee_of
from revc.checks.routines.sources import RoutineSource, procedure_of
from revc.checks.states import States, interpret, simulate
from revc.circuit.block import Block, DeferredBlock, Row, Use
from revc.circuit.flat import Layout
from revc.circuit.gates import ROW, Gate
from revc.circuit.nesting import blocks_in, counted, uses_in
from revc.circuit.registers import Register, wires_of
from revc.elaborate.sharing.outlines import Filling
from revc.lanes import Lanes, to_numbers, to_wires
from revc.mdd.operations import claimed_call
from revc.reference.shortcuts import Shortcuts

FEW_TABLES = 16


class Infeasible(Exception):
    """Why a routine cannot be checked."""


def moves_in(block: Block, is_counted: Callable[[Block], bool] = bool) -> int:
    """About how many operations the interpreter would go through."""
    moves: dict[Block, int] = {}
    for inner in blocks_in(block):
        is_move = inner.claim and not claimed_call(inner.claim)
        uses = uses_in(counted(inner))
        moves[inner] = is_counted(inner) if is_move else sum(moves[use.block] for use in uses)
    return moves[block]


def has_many_tables(block: Block) -> bool:
    """Working out a table's gates takes far longer than simulating them."""
    return block.is_bounded and moves_in(block, attrgetter("is_bounded")) > FEW_TABLES


class RunWithStandIns:
    """For a circuit without `h`. A procedure's gates are run the first time, if they are few."""

    def __init__(self, layout: Layout, shortcuts: Shortcuts, most_gates: int) -> None:
        self._layout, self._shortcuts, self._gates_left = layout, shortcuts, most_gates
        self.simulated: set[Callee] = set()
        """Those whose gates were run."""
        self._pending: list[Use] = []
        self._measurements = 0

    def __call__(self, inputs: list[Any], count: int, seed: int) -> States:
        layout, self._seed, self._count = self._layout, seed, count
        pairs = zip(inputs, layout.registers, strict=True)
        given = [wire for column, register in pairs for wire in to_wires(column, register.size)]
        self._wires = given + [0] * (layout.qubits - len(given))
        self._lanes, self._dirty = Lanes.separate(count), np.zeros(count, bool)
        self._run(*layout.top)
        self._flush()
        ranges = [*wires_of(layout.registers), range(len(given), layout.qubits)]
        *columns, ancillas = [to_numbers(self._wires[r.start : r.stop], count) for r in ranges]
        return States(self._lanes, [*columns, (self._dirty | (ancillas != 0)).astype(np.int64)])

    def _run(self, block: Block, wires: Sequence[int]) -> None:
        callee = callee_of(block)
        if block.claim and not callee:
            self._add(Use(block, wires))
            return
        for part in block.parts:
            if not isinstance(part, Use):
                self._add_rows(part, wires, block.measuring)
                continue
            inner = [wires[wire] for wire in part.wires]
            if not (callee and self._stand_in(block, callee, inner)):
                self.simulated.update([callee] if callee else [])
                self._run(part.block, inner)

    def _add_rows(self, part: Sequence[int], wires: Sequence[int], measuring: bool) -> None:
        rows: list[Row] = list(zip(*[iter(part)] * ROW, strict=True))
        measured = self._measurements
        for kind, *_, back in rows:
            if back > measured:
                raise Infeasible("it keeps a measurement's outcome across a call")
            measured += kind in (Gate.MEASURE, Gate.UNAND_BY_MEASURING)
        self._add(Use(Block(rows, measuring), wires))

    def _add(self, use: Use) -> None:
        self._pending.append(use)
        self._measurements += use.block.measurements
        self._gates_left -= use.block.size
        if self._gates_left < 0:
            raise Infeasible("it has too many gates outside its calls")

    def _flush(self) -> None:
        if not self._pending:
            return
        qubits, self._seed = self._layout.qubits, self._seed + 1
        top = Use(Block(self._pending, self._layout.top.block.measuring), range(qubits + 1))
        state = [to_numbers(self._wires, self._count)]
        result = simulate(
            Layout([Register("", qubits)], qubits, top, self._layout.angles),
            state,
            self._lanes,
            self._seed,
        )
        self._lanes, self._wires = result.lanes, to_wires(result.columns[0], qubits)
        self._dirty |= result.columns[-1] != 0
        self._pending, self._measurements = [], 0

    def _stand_in(self, block: Block, callee: Callee, wires: list[int]) -> bool:
        """False where the source does not tell, as an assertion of it fails."""
        is_due = callee not in self.simulated and callee.block.size <= self._gates_left // 4
        if not procedure_of(callee.routine) or (is_due and not has_many_tables(callee.block)):
            return False
        self._flush()
        data = block.data if isinstance(block, DeferredBlock) else None
        call = data.outline if isinstance(data, Filling) else None
        source = RoutineSource(callee.routine, callee.backward, call)
        at = dict(zip(callee.places, wires, strict=True))
        holder = {position: at[place] - 1 for place, position in enumerate(source.wires, 1)}
        bits = (self._wires[holder[i]] if i in holder else 0 for i in range(len(source.start)))
        inputs = [to_numbers([*islice(bits, r.size)], self._count) for r in source.registers]
        result, broken = interpret(partial(source, shortcuts=self._shortcuts), inputs, self._count)
        if any(len(origins) for _, origins in broken):
            return False
        pairs = zip(result.columns, source.registers, strict=False)
        masks = (mask for column, register in pairs for mask in to_wires(column, register.size))
        for position, mask in enumerate(masks):
            if position in holder:
                self._wires[holder[position]] = mask
        self._lanes.amplitude = self._lanes.amplitude * result.lanes.amplitude
        return True
