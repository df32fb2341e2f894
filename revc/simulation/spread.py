"""Telling from the gates that a state will be too wide, without making it."""

from __future__ import annotations

from collections.abc import Sequence

from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.lanes import MOST_LANES, require_room

VARIES = 2
"""Beside 0 and 1, for a wire that may differ between the basis states of a superposition."""


def refuse_if_too_wide(layout: Layout, inputs: Sequence[int]) -> None:
    """For one input, as a number for each register. What this lets pass may still be too wide.

    An H on a wire that is the same throughout doubles the amplitudes, and no H more than halves them.
    """
    if min(layout.top.block.counts[Gate.H], layout.qubits + 1) < MOST_LANES.bit_length():
        return
    pairs = zip(layout.registers, inputs, strict=True)
    wires = [number >> i & 1 for register, number in pairs for i in range(register.size)]
    wires += [0] * (layout.qubits - len(wires)) + [1]  # an operand of -1 always holds
    fewest, active = 1, 1
    for kind, a, b, c, bit in layout.rows():
        if kind == Gate.CONTROL:
            active = _both(active, wires[a])
            continue
        active = _both(active, VARIES if bit >= 0 else 1)
        if kind == Gate.MEASURE:
            wires[a] = 0
        elif kind == Gate.UNAND and active == 1:
            wires[c] = 0
        elif kind <= Gate.UNAND:
            *controls, target = (wire for wire in (a, b, c) if wire >= 0)
            for control in controls:
                active = _both(active, wires[control])
            wires[target] = min(VARIES, wires[target] ^ active) if active < VARIES else VARIES
        elif kind in (Gate.SWAP, Gate.CSWAP):
            control, x, y = (a, b, c) if kind == Gate.CSWAP else (-1, a, b)
            if swaps := _both(active, wires[control]):
                wires[x], wires[y] = (wires[y], wires[x]) if swaps == 1 else (VARIES, VARIES)
        elif kind == Gate.H and active:
            if wires[a] == VARIES:
                fewest = max(1, fewest // 2)
            elif active == 1:
                require_room(fewest := 2 * fewest)
            wires[a] = VARIES
        active = 1


def _both(first: int, second: int) -> int:
    return first and second and max(first, second)
