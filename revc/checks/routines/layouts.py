"""A routine's block as a circuit of its own, on the registers of its source."""

from __future__ import annotations

from revc.checks.routines.calls import Callee
from revc.checks.routines.sources import RoutineSource
from revc.circuit.block import Block, Row, Use
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate


def _use(callee: Callee, wires: list[int], first_ancilla: int) -> Use:
    ancillas = range(first_ancilla, first_ancilla + len(callee.places))
    at = [0, *wires, *ancillas]
    return Use(callee.block, [at[place] for place in callee.places])


def _layout(source: RoutineSource, items: list[Row | Use], measuring: bool) -> Layout:
    uses = [item for item in items if isinstance(item, Use)]
    qubits = max(len(source.start), *(max(use.wires) for use in uses))
    return Layout(source.registers, qubits, Use(Block(items, measuring), range(qubits + 1)))


def alone(source: RoutineSource, callee: Callee) -> Layout:
    wires = [position + 1 for position in source.wires if position is not None]
    return _layout(source, [_use(callee, wires, len(source.start) + 1)], callee.block.measuring)


def computed_and_erased(source: RoutineSource, forward: Callee, backward: Callee) -> Layout:
    """A function's result is copied out and erased, which must clear its temporaries too."""
    wires, free = [], len(source.start) + 1
    copies: list[Row] = []
    for position in source.wires:
        if position is not None and source.start[position]:
            wires.append(position + 1)
            continue
        wires.append(free)
        copies += [] if position is None else [(Gate.CX, free, position + 1, 0, 0)]
        free += 1
    items: list[Row | Use] = [_use(forward, wires, free), *copies, _use(backward, wires, free)]
    return _layout(source, items, forward.block.measuring)
