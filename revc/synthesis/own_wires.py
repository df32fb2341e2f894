"""A permutation on its own wires, with no second register."""

from __future__ import annotations

from revc.bijections.equivalence import Affine
from revc.bijections.linear import cnots_for
from revc.bijections.moves import Move, moves_for
from revc.bijections.shears import shears_for
from revc.circuit.gates import Gate
from revc.mdd import algebra
from revc.mdd.algebra import Polynomial
from revc.mdd.bits import TRUE, Bits
from revc.mdd.operations import Lookup, Permute
from revc.synthesis import lookup
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.controls import alone, toggle, xor_product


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


def by_shears(b: Builder, operation: Permute, target: Bits, first: int) -> None:
    wires, controls = target + operation.operands, operation.controls
    for shear in shears_for(operation.table, len(target), first):
        polynomial, wire = shear.polynomial, target[shear.wire]
        read = [i for i in range(len(wires)) if any(m >> i & 1 for m in polynomial)]
        spread = [0]
        for i in read:
            spread += [x | 1 << i for x in spread]
        entries = tuple([(shear.flips[x],) for x in spread])
        table = Lookup(tuple([wires[i] for i in read]), entries, controls)
        if algebra.degree(polynomial) <= 2:
            _xor_quadratic(b, polynomial, wires, controls, wire)
            continue
        ways = (_xor_nested, _xor_held) if algebra.degree(polynomial) == 3 else ()
        b.cheapest_of(
            [(lookup.xor_entry, table, (wire,))]
            + [(way, polynomial, wires, controls, (wire,)) for way in ways]
        )


def _parity(form: Polynomial, wires: Bits) -> Bits:
    return tuple([wires[m.bit_length() - 1] if m else TRUE for m in sorted(form)])


def _xor_quadratic(b: Builder, form: Polynomial, wires: Bits, controls: Bits, wire: int) -> None:
    products, rest = algebra.fewest_products(form)
    for product in [*products, (rest,)] if rest else products:
        xor_product(b, [*alone(controls), *[_parity(x, wires) for x in product]], wire)


def _factored(cubic: Polynomial, wires: Bits) -> tuple[int, Bits, Bits, Polynomial]:
    """A literal, and what it multiplies: the product of two parities, and an affine rest."""
    for i, wire in enumerate(wires):
        quotient = frozenset(m ^ 1 << i for m in cubic if m >> i & 1)
        for negated, factor in enumerate([{1 << i}, {1 << i, 0}]):
            if algebra.times(frozenset(factor), quotient) == cubic:
                products, rest = algebra.fewest_products(quotient)
                if len(products) == 1:
                    left, right = [_parity(x, wires) for x in products[0]]
                    return wire ^ negated, left, right, rest
    raise NoRoom


def _xor_nested(b: Builder, cubic: Polynomial, wires: Bits, controls: Bits, target: Bits) -> None:
    """The inner product rides on a wire of the rest: three Toffolis."""
    literal, left, right, rest = _factored(cubic, wires)
    parity = _parity(rest, wires)
    hosts = [x for x in parity if x != TRUE and x not in left + right]
    if not hosts:
        raise NoRoom
    gates = b.record(xor_product, b, [left, right], hosts[0])
    xor_product(b, [*alone(controls), (literal,), parity], target[0])
    b.undo(gates)


def _xor_held(b: Builder, cubic: Polynomial, wires: Bits, controls: Bits, target: Bits) -> None:
    """The inner product waits on an ancilla: two Toffolis with measurement."""
    literal, left, right, rest = _factored(cubic, wires)
    with b.ancillas(1) as held:
        gates = b.record(xor_product, b, [left, right], held[0], Gate.AND)
        xor_product(b, [*alone(controls), (literal,), held + _parity(rest, wires)], target[0])
        b.undo(gates)
