"""Bitwise formulas with the fewest ANDs."""

from __future__ import annotations

from revc.circuit.gates import Gate
from revc.mdd.bits import Bits
from revc.mdd.formulas import at_position
from revc.mdd.operations import Formula, Logic
from revc.synthesis.builder import Builder
from revc.synthesis.logic.controls import flip_sign, sign_product, xor_parity, xor_product


def xor_formula(b: Builder, logic: Logic, target: Bits, zeros: int) -> None:
    """`zeros` has a bit for each wire of the target that is known to be zero."""
    for position, wire in enumerate(target):
        products, linear = at_position(logic.formula, position)
        for number, factors in enumerate(products):
            is_zero = number == 0 and zeros >> position & 1
            xor_product(b, factors, wire, Gate.AND if is_zero else Gate.CCX)
        xor_parity(b, linear, wire)


def erase_by_measuring(b: Builder, logic: Logic, target: Bits) -> None:
    """Zero a formula's value with no Toffoli for any product of two."""
    for position, wire in enumerate(target):
        products, linear = at_position(logic.formula, position)
        xor_parity(b, linear, wire)
        if products:
            outcome = b.measure_out(wire)
            with b.lending((wire,) if max(map(len, products)) > 3 else ()):
                for factors in products:
                    sign_product(b, factors, outcome)


def sign_formula(b: Builder, formula: Formula, position: int = 0, when: int | None = None) -> None:
    products, linear = at_position(formula, position)
    for factors in products:
        sign_product(b, factors, when)
    for literal in linear:
        flip_sign(b, (literal,), when)
