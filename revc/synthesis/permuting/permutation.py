"""Linear maps and small permutations, in place."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from revc.bijections.equivalence import inverse_by_itself
from revc.bijections.moves import moves_and_shear_for
from revc.mdd.bits import Bits, constant_bits
from revc.mdd.diagram import Operation
from revc.mdd.operations import Call, Exchange, Linear, Lookup, Permute
from revc.synthesis.builder import Builder, Construction, NoRoom
from revc.synthesis.logic.controls import simplified, toggle
from revc.synthesis.logic.fan_out import control_for_each
from revc.synthesis.permuting.own_wires import apply_affine, by_moves, by_moves_and_shear, by_shears

SMALL_TABLE = 64
"""Past this many entries, shears are only tried where a second register does not fit."""
Synthesis = Callable[[Builder, Operation, Bits, int], None]


def linear(b: Builder, operation: Linear, target: Bits) -> None:
    if (controls := simplified(operation.controls)) is not None:
        with control_for_each(b, controls, len(target)) as each:
            for control, wire in operation.steps:
                toggle(b, (*each[wire], target[control]), target[wire])


def permute(b: Builder, operation: Permute, target: Bits, run: Synthesis, undo: Synthesis) -> None:
    if (controls := simplified(operation.controls)) is not None:
        starts = range(0, len(target), operation.width)
        with control_for_each(b, controls, len(starts)) as each:
            for start, controls in zip(starts, each, strict=True):
                one = replace(operation, controls=controls)
                b.call(_permute_one, one, target[start : start + operation.width], run, undo)


def _permute_one(
    b: Builder, operation: Permute, target: Bits, run: Synthesis, undo: Synthesis
) -> None:
    ways = [_by_lookups]
    if operation.routine:
        ways += [_by_routine, _by_routine_twice]
    calls: list[tuple[object, ...]] = [(way, operation, target, run, undo) for way in ways]
    if len(operation.table) <= SMALL_TABLE:
        calls.append((by_moves, operation, target))
        for side, is_inverse in ((operation, False), (operation.inverse(), True)):
            endings = 0 if side.operands else len(moves_and_shear_for(side.table))
            for way, count in ((by_shears, len(target)), (by_moves_and_shear, endings)):
                calls += [(_either_way, side, target, way, i, is_inverse) for i in range(count)]
    try:
        b.cheapest_of(calls)
    except NoRoom:
        b.call(by_shears, operation, target, 0)


def _either_way(
    b: Builder, operation: Permute, target: Bits, way: Construction, choice: int, inverse: bool
) -> None:
    b.call(way, operation, target, choice, inverse=inverse)


def _lookup(table: tuple[int, ...], target: Bits, operands: Bits, controls: Bits = ()) -> Lookup:
    entries = tuple([constant_bits(x, len(target)) for x in table])
    return Lookup(target + operands, entries, controls)


def _by_lookups(
    b: Builder, operation: Permute, target: Bits, run: Synthesis, undo: Synthesis
) -> None:
    """Compute the new value on other wires, and erase the old one as a function of it."""
    zeros, rest = (1 << len(target)) - 1, (target, operation.operands, operation.controls)
    with b.ancillas(len(target)) as other:
        b.call(run, _lookup(operation.table, *rest), other, zeros)
        b.call(run, Exchange(operation.controls), target + other, 0)
        b.call(undo, _lookup(operation.inverse().table, *rest), other, zeros)


def _by_routine(
    b: Builder, operation: Permute, target: Bits, run: Synthesis, undo: Synthesis
) -> None:
    """The routine runs whatever the control, so where that is off, the new value is erased."""
    if len(operation.controls) > 1:
        raise NoRoom
    left_over = operation.table * len(operation.controls) + operation.inverse().table
    eraser = _lookup(left_over, target, operation.operands + operation.controls)
    with b.ancillas(len(target)) as other:
        _xor_new_value(b, operation, target, other, run)
        b.call(run, Exchange(operation.controls), target + other, 0)
        b.call(undo, eraser, other, (1 << len(target)) - 1)


def _by_routine_twice(
    b: Builder, operation: Permute, target: Bits, run: Synthesis, undo: Synthesis
) -> None:
    """The routine also erases the old value, which pays where nothing may be measured."""
    if operation.controls:
        raise NoRoom
    with b.ancillas(len(target)) as other:
        _xor_new_value(b, operation, target, other, run)
        b.call(run, Exchange(()), target + other, 0)
        _xor_new_value(b, operation.inverse(), target, other, undo, erasing=True)


def _xor_new_value(
    b: Builder, operation: Permute, target: Bits, other: Bits, act: Synthesis, erasing: bool = False
) -> None:
    """Onto zeros, or back to them. A backward routine needs an affine map on each side."""
    assert operation.routine
    call, zeros = Call(operation.routine, target + operation.operands), (1 << len(target)) - 1
    if not operation.backward:
        b.call(act, call, other, zeros)
        return
    if operation.operands or not (maps := inverse_by_itself(operation.inverse().table)):
        raise NoRoom
    gates = b.record(apply_affine, b, maps[0], (), target)
    if erasing:
        b.call(apply_affine, maps[1], (), other, inverse=True)
    b.call(act, call, other, zeros)
    if not erasing:
        apply_affine(b, maps[1], (), other)
    b.undo(gates)
