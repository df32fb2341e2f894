"""Controlled swaps, and the gates that are not permutations."""

from collections.abc import Iterator
from contextlib import contextmanager

from revc.angles import Angle
from revc.circuit.gates import EIGHTHS, Gate
from revc.mdd.bits import FALSE, Bits, Literal
from revc.mdd.operations import Exchange, Hadamard, ParityTurn, Turn
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.logic.controls import as_one_control, flip_sign, on_wires, simplified, toggle
from revc.synthesis.logic.fan_out import control_for_each

HALF_TURN = 4
QUARTER_TURNS = {2: Angle.of_eighths(1), 6: Angle.of_eighths(-1)}
"""By their eighths, each with its half."""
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
    controls, angle = simplified(operation.controls), operation.angle
    if controls is None or not angle:
        return
    if angle.eighths == HALF_TURN:
        flip_sign(b, controls)
    elif len(controls) > 1 and angle.eighths in QUARTER_TURNS:
        with as_one_control(b, controls[:-1]) as others:
            if len(others) > 1:
                _turn_wire(b, angle, others, controls[-1])
            else:
                _turn_pair(b, QUARTER_TURNS[angle.eighths], others[0], controls[-1])
    elif controls:
        with as_one_control(b, controls) as controls:
            _turn_wire(b, angle, controls[:-1], controls[-1])
    elif angle.eighths is None or angle.eighths % 2:
        b.rotate(Gate.GLOBAL_PHASE, FALSE, angle)
    else:
        with b.borrowing(1, ()) as [wire]:
            _turn_wire(b, angle, (), wire)
            _turn_wire(b, angle, (), wire ^ 1)


def _turn_pair(b: Builder, half: Angle, first: Literal, second: Literal) -> None:
    """Twice the AND of two bits is their sum, less their XOR."""
    for literal in (first, second):
        _turn_wire(b, half, (), literal)
    turn_parity(b, ParityTurn((first, second), -half))


def turn_parity(b: Builder, operation: ParityTurn) -> None:
    steps, controls = on_wires([operation.parity])
    b.cnots(steps)
    turn(b, Turn(controls, operation.angle))
    b.cnots(steps[::-1])


def _turn_wire(b: Builder, angle: Angle, controls: Bits, target: Literal) -> None:
    if angle.eighths is None:
        with _controlling(b, Gate.P, controls, target):
            b.rotate(Gate.P, target & ~1, angle)
        return
    if angle.eighths not in TURNS:
        flip_sign(b, (*controls, target))
    _controlled(b, TURNS.get(angle.eighths) or TURNS[angle.eighths ^ HALF_TURN], controls, target)


def _controlled(b: Builder, gate: Gate, controls: Bits, target: Literal) -> None:
    with _controlling(b, gate, controls, target):
        b.gate(gate, target & ~1)


@contextmanager
def _controlling(b: Builder, gate: Gate, controls: Bits, target: Literal) -> Iterator[None]:
    """Around one gate on the target's wire."""
    if b.library.is_clifford_t and len(controls) > (gate is Gate.H):
        raise NoRoom
    negated = [x for x in (*controls, target) if x & 1]
    b.fan_out(1, negated)
    for control in controls:
        b.gate(Gate.CONTROL, control & ~1)
    yield
    b.fan_out(1, negated)
