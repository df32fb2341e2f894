"""Lookups whose Toffolis, measurements and qubits are the same for any table.

Only Clifford gates depend on the entries. Without data, all of those are written, which bounds them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import Any

from revc.circuit.gates import Gate
from revc.mdd import algebra
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, constant_bits
from revc.mdd.operations import LazyLookup, Lookup
from revc.synthesis.builder import Builder, Construction, NoRoom
from revc.synthesis.logic.controls import flip_sign, toggle
from revc.synthesis.looking_up.lookup import best_split, monomials_of, walk_rows

Terms = list[tuple[Literal, Bits]]
"""Each monomial of the index's low bits, with a flag for each output whose parity has it."""
LONG_TABLE = 1024
"""Entries. Without data, a longer table is made of blocks that are each built once."""


def xor_entry(b: Builder, lookup: LazyLookup, target: Bits) -> None:
    shape = _shape(lookup)
    low = best_split(b, shape, row_cost=len(target))
    if _is_long_and_blank(lookup) and low < len(lookup.index):
        with b.ancillas(low > 0) as parity:
            low = best_split(b, shape, row_cost=len(target))
            _each_blank_row(b, lookup, low, _write_ones, parity, target)
        return
    if low in (0, len(lookup.index)):

        def write(control: Literal, terms: Terms) -> None:
            for monomial, flags in terms:
                _fan_out(b, monomial if low else control, compress(target, flags))

        _each_row(b, lookup, len(target), low, write)
        return

    def write_by_parity(control: Literal, terms: Terms) -> None:
        for position, wire in enumerate(target):
            parity = [monomial for monomial, flags in terms if flags[position]]
            gates = b.record(b.copy, parity, [held] * len(parity))
            b.gate(
                Gate.CCX if control > TRUE else Gate.CX, *[control] * (control > TRUE), held, wire
            )
            b.undo(gates)

    with b.ancillas(1) as [held]:
        _each_row(b, lookup, len(target), best_split(b, shape, len(target)), write_by_parity)


def erase_by_measuring(b: Builder, lookup: LazyLookup, target: Bits) -> None:
    outcomes = [b.measure_out(wire) for wire in target]

    def fix(control: Literal, terms: Terms) -> None:
        for monomial, flags in terms:
            on = [x for x in (control, monomial) if x > TRUE]
            if not on or FALSE in (control, monomial) or control >> 1 == monomial >> 1:
                for outcome in compress(outcomes, flags):
                    flip_sign(b, (control, monomial), outcome)
                continue
            kind, first, second = (Gate.Z, Gate.CZ)[len(on) - 1], on[0] >> 1, sum(on[1:]) >> 1
            negations = b.record(b.fan_out, TRUE, [x for x in on if x & 1])
            now = b.measurements
            b.items += [(kind, first, second, 0, now - m) for m in compress(outcomes, flags)]
            b.undo(negations)

    with b.lending(target):
        low = best_split(b, _shape(lookup), row_cost=0)
        if _is_long_and_blank(lookup):
            _each_blank_row(b, lookup, low, _flip_signs, len(target))
        else:
            _each_row(b, lookup, len(target), low, fix)


def _fan_out(b: Builder, control: Literal, targets: Iterable[Literal]) -> None:
    if control <= TRUE:
        b.fan_out(control, targets)
        return
    negation = b.record(b.fan_out, control & 1, [control])
    b.items += [(Gate.CX, control >> 1, wire >> 1, 0, 0) for wire in targets]
    b.undo(negation)


def _shape(lookup: LazyLookup) -> Lookup:
    """A table with no entry that could be skipped."""
    return Lookup(lookup.index, ((TRUE,),) * lookup.length)


def _each_row(
    b: Builder, lookup: LazyLookup, width: int, low: int, act: Callable[[Literal, Terms], None]
) -> None:
    entries: Sequence[int] | None = lookup.data() if lookup.data else None
    every = (TRUE,) * width

    def visit(controls: Bits, start: int) -> None:
        if len(controls) > 1:
            raise NoRoom
        flags = [every] * len(monomials)
        if entries is not None:
            row = [
                *entries[start : min(start + len(monomials), lookup.length)],
                *[0] * len(monomials),
            ]
            flags = [
                constant_bits(x, width) for x in algebra.from_truth_table(row[: len(monomials)])
            ]
        act(controls[0] if controls else TRUE, list(zip(monomials, flags, strict=True)))

    with monomials_of(b, lookup.index[:low]) as monomials:
        walk_rows(b, _shape(lookup), low, visit)


def _is_long_and_blank(lookup: LazyLookup) -> bool:
    return lookup.data is None and lookup.length > LONG_TABLE


def _each_blank_row(
    b: Builder, lookup: LazyLookup, low: int, act: Construction, *more: Any
) -> None:
    """Like `_each_row`, in a time that goes with the width of the index and of one row."""
    width, rows = (lookup.length - 1).bit_length(), -(-lookup.length >> low)

    def visit(controls: Bits, _: int) -> None:
        _blank_rows(b, controls, lookup.index[low:width], rows, act, tuple(monomials), *more)

    with monomials_of(b, lookup.index[:low]) as monomials:
        walk_rows(b, _shape(lookup), width, visit)


def _blank_rows(
    b: Builder, controls: Bits, index: Bits, rows: int, act: Construction, *more: Any
) -> None:
    if len(controls) > 1:
        raise NoRoom
    if not index:
        act(b, controls[0] if controls else TRUE, *more)
        return
    half = 1 << len(index) - 1
    halves = [rows] if rows <= half else [half, rows - half]

    def visit(inner: Bits, which: int) -> None:
        b.call(_blank_rows, inner, index[:-1], halves[which], act, *more)

    walk_rows(b, Lookup(index[-1:], ((TRUE,),) * len(halves), controls), 0, visit)


def _write_ones(b: Builder, control: Literal, monomials: Bits, held: Bits, target: Bits) -> None:
    """The gates are only counted, so those that make and clear the parities can all come first."""
    if not held:
        _fan_out(b, control, target)
        return
    _repeat(b, 2 * len(target), Builder.copy, monomials, held * len(monomials))
    for wire in target:
        toggle(b, (control, *held), wire)


def _flip_signs(b: Builder, control: Literal, monomials: Bits, outcomes: int) -> None:
    """The gates are only counted, so they need not name their outcomes."""
    _repeat(b, outcomes, _flip_each, (control,), monomials)


def _flip_each(b: Builder, controls: Bits, monomials: Bits) -> None:
    for monomial in monomials:
        flip_sign(b, (*controls, monomial))


def _repeat(b: Builder, times: int, act: Construction, *arguments: Any) -> None:
    if times == 1:
        act(b, *arguments)
        return
    for part in (times // 2, times - times // 2):
        b.call(_repeat, part, act, *arguments)
