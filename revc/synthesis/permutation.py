"""Linear maps and small permutations, in place."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from revc.mdd.bits import Bits, constant_bits
from revc.mdd.operations import Call, Exchange, Linear, Lookup, Operation, Permute
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.controls import as_one_control, simplified, toggle
from revc.synthesis.own_wires import by_moves, by_shears

SMALL_TABLE = 64
"""Past this many entries, shears are only tried where a second register does not fit."""
Synthesis = Callable[[Builder, Operation, Bits, int], None]


def linear(b: Builder, operation: Linear, target: Bits) -> None:
    if (controls := simplified(operation.controls)) is not None:
        with as_one_control(b, controls) as controls:
            for control, wire in operation.steps:
                toggle(b, (*controls, target[control]), target[wire])


def permute(b: Builder, operation: Permute, target: Bits, run: Synthesis, undo: Synthesis) -> None:
    if (controls := simplified(operation.controls)) is not None:
        with as_one_control(b, controls) as controls:
            one = replace(operation, controls=controls)
            for start in range(0, len(target), operation.width):
                b.call(_permute_one, one, target[start : start + operation.width], run, undo)


def _permute_one(
    b: Builder, operation: Permute, target: Bits, run: Synthesis, undo: Synthesis
) -> None:
    calls: list[tuple[object, ...]] = [
        (_on_other_wires, replace(operation, routine=None), target, run, undo)
    ]
    if operation.routine and not operation.backward and not operation.controls:
        calls.append((_on_other_wires, operation, target, run, undo))
    if len(operation.table) <= SMALL_TABLE:
        calls.append((by_moves, operation, target))
        for first in range(len(target)):
            calls += [(way, operation, target, first) for way in (by_shears, _by_inverse_shears)]
    try:
        b.cheapest_of(calls)
    except NoRoom:
        b.call(by_shears, operation, target, 0)


def _by_inverse_shears(b: Builder, operation: Permute, target: Bits, first: int) -> None:
    b.call(by_shears, operation.inverse(), target, first, inverse=True)


def _on_other_wires(
    b: Builder, operation: Permute, target: Bits, run: Synthesis, undo: Synthesis
) -> None:
    """Compute the new value, and erase the old one as a function of it."""
    width, zeros = len(target), (1 << len(target)) - 1

    def lookup(permutation: Permute) -> Lookup:
        entries = tuple([constant_bits(x, width) for x in permutation.table])
        return Lookup(target + operation.operands, entries, operation.controls)

    with b.ancillas(width) as other:
        maker = Call(operation.routine, target + operation.operands) if operation.routine else None
        b.call(run, maker or lookup(operation), other, zeros)
        b.call(run, Exchange(operation.controls), target + other, 0)
        b.call(undo, lookup(operation.inverse()), other, zeros)
