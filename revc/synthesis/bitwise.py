"""Bitwise formulas with the fewest ANDs."""

from __future__ import annotations

from revc.circuit.gates import Gate
from revc.mdd import algebra
from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.mdd.operations import Formula, Logic
from revc.synthesis.builder import Builder
from revc.synthesis.controls import Factors, flip_sign, sign_product, xor_parity, xor_product

MOST_MONOMIALS = 4096


def at_position(formula: Formula, position: int) -> tuple[list[Factors], list[Literal]]:
    """One bit of a formula, as products of two or more parities, and literals XORed with them."""
    products: list[Factors] = []
    linear: list[Literal] = []
    for product in formula:
        factors = [[word[position] for word in parity] for parity in product]
        constant = [sum(factor) & 1 for factor in factors if max(factor, default=0) <= TRUE]
        factors = [factor for factor in factors if max(factor, default=0) > TRUE]
        if FALSE in constant:
            continue
        if len(factors) > 1:
            products.append(factors)
        else:
            linear += factors[0] if factors else [TRUE]
    pairs = [factors for factors in products if len(factors) == 2]
    if len(pairs) > 1 and sum(len(a) * len(b) for a, b in pairs) <= MOST_MONOMIALS:
        fewer, rest = _minimised(pairs)
        if len(fewer) < len(pairs):
            return fewer + [factors for factors in products if len(factors) > 2], linear + rest
    return products, linear


def _minimised(pairs: list[Factors]) -> tuple[list[Factors], list[Literal]]:
    wires = sorted({x >> 1 for factors in pairs for factor in factors for x in factor} - {0})

    def polynomial(parity: list[Literal]) -> algebra.Polynomial:
        total = algebra.ZERO
        for x in parity:
            total ^= {1 << wires.index(x >> 1)} if x > TRUE else algebra.ZERO
            total ^= algebra.ONE if x & 1 else algebra.ZERO
        return total

    def parity(affine: algebra.Polynomial) -> list[Literal]:
        return [wires[m.bit_length() - 1] << 1 if m else TRUE for m in sorted(affine)]

    total = algebra.ZERO
    for left, right in pairs:
        total ^= algebra.times(polynomial(list(left)), polynomial(list(right)))
    products, rest = algebra.fewest_products(total)
    return [[parity(left), parity(right)] for left, right in products], parity(rest)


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
            for factors in products:
                sign_product(b, factors, outcome)


def sign_formula(b: Builder, formula: Formula, position: int = 0, when: int | None = None) -> None:
    products, linear = at_position(formula, position)
    for factors in products:
        sign_product(b, factors, when)
    for literal in linear:
        flip_sign(b, (literal,), when)
