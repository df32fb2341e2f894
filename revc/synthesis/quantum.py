"""Controlled swaps, and the gates that are not permutations."""

from revc.circuit.gates import EIGHTHS, Gate
from revc.mdd.bits import Bits, Literal
from revc.mdd.operations import Exchange, Hadamard, Turn
from revc.synthesis.builder import Builder
from revc.synthesis.controls import as_one_control, flip_sign, simplified, toggle
from revc.synthesis.fan_out import control_for_each

TURNS = {eighths: gate for gate, eighths in EIGHTHS.items()}


def exchange(b: Builder, operation: Exchange, target: Bits) -> None:
    controls = simplified(operation.controls)
    if controls is None:
        return
    half = len(target) // 2
    with control_for_each(b, controls, half) as each:
        for x, y, controls in zip(target[:half], target[half:], each, strict=True):
            if len(controls) < 2:
                b.gate(Gate.CSWAP if controls else Gate.SWAP, *controls, x, y)
            else:
                b.cx(y, x)
                toggle(b, (*controls, x), y)
                b.cx(y, x)


def hadamard(b: Builder, operation: Hadamard, target: Bits) -> None:
    if (controls := simplified(operation.controls)) is not None:
        with as_one_control(b, controls) as controls:
            for wire in target:
                _controlled(b, Gate.H, controls, wire)


def turn(b: Builder, operation: Turn) -> None:
    controls = simplified(operation.controls)
    if controls is None or not operation.eighths:
        return
    gate = TURNS[operation.eighths]
    if gate is Gate.Z:
        flip_sign(b, controls)
    elif controls:
        with as_one_control(b, controls) as controls:
            _controlled(b, gate, controls[:-1], controls[-1])
    else:
        with b.borrowing(1, ()) as [wire]:
            b.gate(gate, wire)
            b.gate(gate, wire ^ 1)


def _controlled(b: Builder, gate: Gate, controls: Bits, target: Literal) -> None:
    negated = [x for x in (*controls, target) if x & 1]
    b.fan_out(1, negated)
    for control in controls:
        b.gate(Gate.CONTROL, control & ~1)
    b.gate(gate, target & ~1)
    b.fan_out(1, negated)
