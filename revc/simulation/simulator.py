"""The circuit simulator.

Each wire is one integer with a bit for every lane, so a gate acts on thousands of basis states at
once. One more such integer holds their signs. An H gate splits lanes and merges those that meet,
which makes this a sparse state vector too: its cost follows the amplitudes that are not zero.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from revc.circuit.angle_table import AngleTable
from revc.circuit.flat import Layout
from revc.circuit.gates import ANGLED, BEYOND_SIGNS, EIGHTHS, Gate
from revc.lanes import Lanes, grouped, require_room, to_flags, to_mask, to_numbers
from revc.simulation.outcomes import Outcomes

LANES_PER_STEP = 1 << 13
"""In Python a gate takes one step, and one more for every so many lanes."""
STEPS_TO_LOAD = 2_000_000
"""Loading the compiled kernel takes as long as this many steps."""
STEPS_TO_START = 10_000
"""Shorter runs gain too little from the kernel."""
X, CX, AND, UNAND = map(int, (Gate.X, Gate.CX, Gate.AND, Gate.UNAND))
Z, CZ, CCZ = map(int, (Gate.Z, Gate.CZ, Gate.CCZ))
MEASURE, CONTROL = int(Gate.MEASURE), int(Gate.CONTROL)


class Simulator:
    _steps_asked = 0
    """Over all runs, so that many of middling length come to use the kernel too."""

    def __init__(
        self, wires: list[int], lanes: Lanes, seed: int = 0, opposite: bool = False
    ) -> None:
        """Runs with one seed see the same measurement outcomes, or with `opposite` the others."""
        self.lanes = lanes
        self.count = self.inputs = len(lanes.origin)
        self.wires = [*wires, (1 << self.count) - 1]
        """The last is all ones, so that an operand of -1 is a control that always holds."""
        self.sign = 0
        self.misused = 0
        """Lanes in which a gate that counts on a zero did not get one."""
        self._outcomes = Outcomes(self.inputs, seed, opposite)
        self._has_split = False

    def run_circuit(self, layout: Layout) -> None:
        """In Python or in the compiled kernel, whichever is faster. The result is the same."""
        block = layout.top.block
        steps = block.size + block.size * self.count // LANES_PER_STEP
        if steps > STEPS_TO_START and not any(block.counts[gate] for gate in BEYOND_SIGNS):
            Simulator._steps_asked += steps
            if Simulator._steps_asked > STEPS_TO_LOAD:
                self.run_compiled(layout)
                return
        self.run(layout.rows(), layout.angles)

    def run_compiled(self, layout: Layout, threads: int | None = None) -> None:
        """For a whole circuit with no H, and no phase but signs. By default the size chooses the threads."""
        from revc.simulation.tiles import run_in_tiles

        masks = [self.wires[-1], *self.wires[:-1], self.sign, self.misused]
        masks = run_in_tiles(layout.top, masks, self._outcomes, threads)
        _, *self.wires[:-1], self.sign, self.misused = masks

    def run(self, rows: Iterable[Sequence[int]], angles: AngleTable | None = None) -> None:
        wires = self.wires
        controls: list[int] = []
        latest, outcome = -1, 0
        for kind, a, b, c, bit in rows:
            if bit < 0:
                if kind == CX:
                    wires[b] ^= wires[a]
                    continue
                if kind == X:
                    wires[a] ^= wires[-1]
                    continue
                if kind <= UNAND:
                    if kind == AND:
                        self.misused |= wires[c]
                    wires[c] ^= wires[a] & wires[b]
                    if kind == UNAND:
                        self.misused |= wires[c]
                    continue
            if kind == MEASURE:
                latest, outcome = bit, self._outcomes[bit]
                self._measure_out(a, outcome)
            elif kind == CZ and bit == latest >= 0:
                self.sign ^= self._in_lanes(outcome) & wires[a] & wires[b]
            elif kind == CONTROL:
                controls.append(a)
            else:
                active = wires[-1] if bit < 0 else self._in_lanes(self._outcomes[bit])
                while controls:
                    active &= wires[controls.pop()]
                if angles and kind in ANGLED:
                    self._turn(active & wires[a], angles[bit].radians * 4 / np.pi)
                else:
                    self._apply(kind, a, b, c, active)

    def _apply(self, kind: int, a: int, b: int, c: int, active: int) -> None:
        wires = self.wires
        if Z <= kind <= CCZ:
            self.sign ^= active & wires[a] & wires[b] & wires[c]
        elif kind <= UNAND:
            *controls, target = (wire for wire in (a, b, c) if wire >= 0)
            for control in controls:
                active &= wires[control]
            wires[target] ^= active
        elif kind in (Gate.SWAP, Gate.CSWAP):
            control, x, y = (a, b, c) if kind == Gate.CSWAP else (-1, a, b)
            differing = active & wires[control] & (wires[x] ^ wires[y])
            wires[x] ^= differing
            wires[y] ^= differing
        elif kind == Gate.H:
            self._hadamard(a, active)
        else:
            self._turn(active & wires[a], EIGHTHS[Gate(kind)])

    def _turn(self, where: int, eighths: float) -> None:
        self.lanes.turn(eighths * to_flags(where, self.count))

    def _in_lanes(self, by_input: int) -> int:
        if not self._has_split:
            return by_input
        return to_mask(to_flags(by_input, self.inputs)[self.lanes.origin])

    def _measure_out(self, wire: int, outcome: int) -> None:
        """Both outcomes are as likely, if the wire follows from the others as it should."""
        self.sign ^= self._in_lanes(outcome) & self.wires[wire]
        self.wires[wire] = 0

    def _hadamard(self, wire: int, active: int) -> None:
        if not active:
            return
        require_room(self.count + active.bit_count())
        self._settle_sign()
        columns = [to_flags(mask, self.count) for mask in (*self.wires[:-1], self.misused)]
        rows, bit = self.lanes.split(to_flags(active, self.count), columns[wire])
        columns = [column[rows] for column in columns]
        columns[wire] = bit
        rows = self.lanes.merge(grouped(column.view(np.uint8) for column in columns))
        *masks, self.misused = [to_mask(column[rows]) for column in columns]
        self.count, self._has_split = len(rows), True
        self.wires[:] = [*masks, (1 << self.count) - 1]

    def _settle_sign(self) -> None:
        self.lanes.turn(4 * to_flags(self.sign, self.count))
        self.sign = 0

    def read(self, groups: Iterable[range]) -> list[Any]:
        """The number on each group of wires, in every lane. The amplitudes are final after this."""
        self._settle_sign()
        return [to_numbers(self.wires[group.start : group.stop], self.count) for group in groups]

    def dirty(self, first_ancilla: int) -> Any:
        """The lanes in which an ancilla is not zero, or was not when it had to be."""
        left = self.misused
        for wire in self.wires[first_ancilla:-1]:
            left |= wire
        return to_flags(left, self.count)
