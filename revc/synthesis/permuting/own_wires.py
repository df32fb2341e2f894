"""A permutation on its own wires, with no second register."""

from __future__ import annotations

from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

from revc.bijections.equivalence import Affine
from revc.bijections.linear import cnots_for
from revc.bijections.moves import Move, moves_and_shear_for, moves_for
from revc.bijections.shears import Shear, shears_for
from revc.circuit.gates import Gate
from revc.mdd import algebra
from revc.mdd.algebra import Polynomial
from revc.mdd.bits import TRUE, Bits
from revc.mdd.operations import Lookup, Permute
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.logic.controls import alone, simplified, toggle, xor_product
from revc.synthesis.looking_up import lookup

MOST_FACTORED = 6
"""A cubic in more variables goes by a lookup."""


def by_moves(b: Builder, operation: Permute, target: Bits) -> None:
    if operation.operands or (moves := moves_for(operation.table)) is None:
        raise NoRoom
    for move in moves.before:
        _move(b, move, operation.controls, target)
    apply_affine(b, Affine(moves.rows, 0), operation.controls, target)
    for move in moves.after:
        _move(b, move, operation.controls, target)
    for wire in _picked(target, moves.offset):
        toggle(b, operation.controls, wire)


def apply_affine(b: Builder, affine: Affine, controls: Bits, target: Bits) -> None:
    cnots = cnots_for(affine.rows)
    assert cnots is not None
    for control, wire in cnots.steps:
        toggle(b, (*controls, target[control]), target[wire])
    order = list(cnots.order)
    for row in range(len(order)):
        if (wire := order[row]) != row:
            b.cx(target[row], target[wire])
            toggle(b, (*controls, target[wire]), target[row])
            b.cx(target[row], target[wire])
            order[order.index(row)], order[row] = wire, row
    for wire in _picked(target, affine.offset):
        toggle(b, controls, wire)


def _picked(wires: Bits, mask: int) -> Bits:
    return tuple([wires[i] for i in algebra.variables(mask)])


def _move(b: Builder, move: Move, controls: Bits, target: Bits) -> None:
    pivot, *others = _picked(target, move.direction)
    factors = [[x for x in _picked(target, mask) if x != pivot] for mask in (move.left, move.right)]
    b.fan_out(pivot, others)
    xor_product(b, [*alone(controls), *factors], pivot)
    b.fan_out(pivot, others)


def by_moves_and_shear(b: Builder, operation: Permute, target: Bits, choice: int) -> None:
    way = moves_and_shear_for(operation.table)[choice]
    for move in way.moves:
        _move(b, move, operation.controls, target)
    pivot, *others = _picked(target, way.direction)
    for wire in others:
        toggle(b, (*operation.controls, pivot), wire)
    _shear(b, way.shear, target, operation.controls)
    apply_affine(b, Affine(way.rows, way.offset), operation.controls, target)


def by_shears(b: Builder, operation: Permute, target: Bits, first: int) -> None:
    for shear in shears_for(operation.table, len(target), first):
        _shear(b, shear, target + operation.operands, operation.controls)


def _shear(b: Builder, shear: Shear, wires: Bits, controls: Bits) -> None:
    polynomial, wire = shear.polynomial, wires[shear.wire]
    if algebra.degree(polynomial) <= 2:
        _xor_quadratic(b, polynomial, wires, controls, wire)
        return
    read = [i for i in range(len(wires)) if any(m >> i & 1 for m in polynomial)]
    spread = [0]
    for i in read:
        spread += [x | 1 << i for x in spread]
    entries = tuple([(shear.flips[x],) for x in spread])
    table = Lookup(tuple([wires[i] for i in read]), entries, controls)
    calls: list[tuple[object, ...]] = [(lookup.xor_entry, table, (wire,))]
    is_distinct = simplified(wires + controls) == wires + controls
    if is_distinct and len(read) <= MOST_FACTORED and (cubic := _factored(polynomial)):
        calls += [(way, cubic, wires, controls, (wire,)) for way in (_xor_nested, _xor_held)]
    b.cheapest_of(calls)


def _parity(form: Polynomial, wires: Bits) -> Bits:
    return tuple([wires[m.bit_length() - 1] if m else TRUE for m in sorted(form)])


def _xor_quadratic(b: Builder, form: Polynomial, wires: Bits, controls: Bits, wire: int) -> None:
    products, rest = algebra.fewest_products(form)
    for product in [*products, (rest,)] if rest else products:
        xor_product(b, [*alone(controls), *[_parity(x, wires) for x in product]], wire)


class Cubic(NamedTuple):
    """`outer * (left * right + inner) + rest`. The rest is quadratic, and the others are affine."""

    outer: Polynomial
    left: Polynomial
    right: Polynomial
    inner: Polynomial
    rest: Polynomial


@lru_cache(maxsize=1024)
def _factored(polynomial: Polynomial) -> Cubic | None:
    read, found = reduce(or_, polynomial), []
    for mask in [m for m in range(1, read + 1) if m & read == m]:
        pivot = mask & -mask
        quotient = frozenset(m ^ pivot for m in polynomial if m & pivot)
        if algebra.degree(quotient) != 2:
            continue
        products, inner = algebra.fewest_products(quotient)
        linear = frozenset(1 << i for i in algebra.variables(mask))
        for outer in (linear, linear | algebra.ONE):
            rest = polynomial ^ algebra.times(outer, quotient)
            if len(products) == 1 and algebra.degree(rest) <= 2:
                found.append(Cubic(outer, *products[0], inner, rest))
    return min(found, key=lambda c: len(algebra.fewest_products(c.rest)[0]), default=None)


def _xor_nested(b: Builder, cubic: Cubic, wires: Bits, controls: Bits, target: Bits) -> None:
    """A move adds the product to the inner parity, and to no other: three Toffolis."""
    masks = [sum(form) for form in cubic[:4]]
    for direction in range(1, 1 << max(masks).bit_length()):
        if [(mask & direction).bit_count() % 2 for mask in masks] == [0, 0, 0, 1]:
            break
    else:
        raise NoRoom
    move = Move(sum(cubic.left), sum(cubic.right), direction)
    # A move multiplies parities with no constants, and the inner one makes up for that.
    homogeneous = algebra.times(cubic.left - algebra.ONE, cubic.right - algebra.ONE)
    inner = cubic.inner ^ homogeneous ^ algebra.times(cubic.left, cubic.right)
    gates = b.record(_move, b, move, (), wires)
    factors = [_parity(cubic.outer, wires), _parity(inner, wires)]
    xor_product(b, [*alone(controls), *factors], target[0])
    b.undo(gates)
    _xor_quadratic(b, cubic.rest, wires, controls, target[0])


def _xor_held(b: Builder, cubic: Cubic, wires: Bits, controls: Bits, target: Bits) -> None:
    """The product waits on an ancilla: two Toffolis with measurement."""
    outer, left, right, inner = [_parity(form, wires) for form in cubic[:4]]
    with b.ancillas(1) as held:
        gates = b.record(xor_product, b, [left, right], held[0], Gate.AND)
        xor_product(b, [*alone(controls), outer, held + inner], target[0])
        b.undo(gates)
    _xor_quadratic(b, cubic.rest, wires, controls, target[0])
