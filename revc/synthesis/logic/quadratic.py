"""One Toffoli for each AND of two parities, however many bits it goes to, and no ancilla."""

from __future__ import annotations

from collections.abc import Sequence

from revc.circuit.gates import Gate
from revc.mdd.bits import FALSE, Bits, Literal
from revc.mdd.operations import Quadratic
from revc.synthesis.builder import Builder
from revc.synthesis.logic.controls import flip_sign, on_wires, toggle, xor_parity

Cnots = Sequence[tuple[Literal, Literal]]


class _Basis:
    """CNOTs that are yet to be undone. Those that the next AND needs too are left in place."""

    def __init__(self, b: Builder) -> None:
        self.b = b
        self.steps: Cnots = ()

    def change_to(self, steps: Cnots) -> None:
        both = [*self.steps, *steps]
        if {control for control, _ in both}.isdisjoint(wire for _, wire in both):
            self.b.cnots(sorted(set(self.steps) ^ set(steps)))  # they all commute
        else:
            self.b.cnots([*self.steps[::-1], *steps])
        self.steps = steps


def xor_ands(b: Builder, operation: Quadratic, target: Bits, zeros: int) -> None:
    """Between two fan-outs from one wire, what is XORed into that wire reaches all the others."""
    operands, spread = _Basis(b), _Basis(b)
    still_zero = {wire for position, wire in enumerate(target) if zeros >> position & 1}
    landing = FALSE
    for left, right, positions in operation.ands:
        wires = [target[position] for position in positions]
        zero = next((wire for wire in wires if wire in still_zero), None)
        landing = zero or (landing if landing in wires else wires[0])
        fan_out = [(landing, wire) for wire in wires if wire != landing]
        spread.change_to(() if zero else fan_out)  # from a zero, the first would do nothing
        spread.steps = fan_out
        still_zero.difference_update(wires)
        steps, controls = on_wires((left, right))
        operands.change_to(steps)
        toggle(b, controls, landing, Gate.AND if zero else Gate.CCX)
    operands.change_to(())
    spread.change_to(())
    _xor_parities(b, operation, target)


def erase_by_measuring(b: Builder, operation: Quadratic, target: Bits) -> None:
    """Each AND owes a CZ for each bit that it went to."""
    _xor_parities(b, operation, target)
    reached = sorted({position for shared in operation.ands for position in shared.positions})
    outcomes = {position: b.measure_out(target[position]) for position in reached}
    operands = _Basis(b)
    for left, right, positions in operation.ands:
        steps, controls = on_wires((left, right))
        operands.change_to(steps)
        for position in positions:
            flip_sign(b, controls, outcomes[position])
    operands.change_to(())


def _xor_parities(b: Builder, operation: Quadratic, target: Bits) -> None:
    for parity, wire in zip(operation.parities, target, strict=True):
        xor_parity(b, parity, wire)
