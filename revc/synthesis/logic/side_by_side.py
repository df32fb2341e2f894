"""Bitwise operations in one layer of Toffolis, on copies of the operands that they share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from revc.circuit.gates import Gate
from revc.mdd.bits import Bits, Literal
from revc.mdd.formulas import Factors, at_position
from revc.mdd.operations import Logic, Quadratic
from revc.synthesis.builder import Builder
from revc.synthesis.logic.controls import xor_parity, xor_product
from revc.synthesis.logic.fan_out import apart


class Product(NamedTuple):
    factors: Factors
    targets: Bits


def xor_formula(b: Builder, logic: Logic, target: Bits, zeros: int) -> None:
    parts = [at_position(logic.formula, position) for position in range(len(target))]
    products = [
        Product(f, (wire,)) for (found, _), wire in zip(parts, target, strict=True) for f in found
    ]
    xor_products(b, products, _zeros_among(target, zeros))
    for (_, linear), wire in zip(parts, target, strict=True):
        xor_parity(b, linear, wire)


def xor_ands(b: Builder, operation: Quadratic, target: Bits, zeros: int) -> None:
    products = [
        Product((left, right), tuple([target[i] for i in to])) for left, right, to in operation.ands
    ]
    xor_products(b, products, _zeros_among(target, zeros))
    for parity, wire in zip(operation.parities, target, strict=True):
        xor_parity(b, parity, wire)


def xor_products(b: Builder, products: Sequence[Product], zeros: set[Literal]) -> None:
    """Each lands on a wire of its own: a target that no earlier one reaches, or else an ancilla."""
    reached: set[Literal] = set()
    landings: list[Literal] = []
    for _, targets in products:
        free = [x for x in targets if x not in reached and (x in zeros or len(targets) == 1)]
        landings += free[:1] or [0]
        reached.update(targets)
    b.expect(*[tuple(parity) for factors, _ in products for parity in factors])
    with (
        b.ancillas(landings.count(0)) as ancillas,
        apart(b, [p.factors for p in products]) as factors,
    ):
        unused, held = iter(ancillas), []
        wires = [wire or next(unused) for wire in landings]
        for own, wire, landing in zip(factors, wires, landings, strict=True):
            gates = b.record(
                xor_product, b, own, wire, Gate.CCX if landing and wire not in zeros else Gate.AND
            )
            held += [] if landing else gates
        for (_, targets), wire in zip(products, wires, strict=True):
            b.fan_out(wire, [x for x in targets if x != wire])
        b.undo(held)


def _zeros_among(target: Bits, zeros: int) -> set[Literal]:
    return {wire for position, wire in enumerate(target) if zeros >> position & 1}
