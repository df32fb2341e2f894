"""Lookups whose Toffolis, measurements and qubits are the same for any table.

Only Clifford gates hang on the entries. Without data, all of those are written, which bounds them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import compress

from revc.circuit.gates import Gate
from revc.mdd import algebra
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, constant_bits
from revc.mdd.operations import LazyLookup, Lookup
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.controls import flip_sign
from revc.synthesis.lookup import best_split, monomials_of, walk_rows

Terms = list[tuple[Literal, Bits]]
"""Each monomial of the index's low bits, with a flag for each output whose parity has it."""


def xor_entry(b: Builder, lookup: LazyLookup, target: Bits) -> None:
    shape = _shape(lookup)
    low = best_split(b, shape, row_cost=len(target))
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
        _each_row(b, lookup, len(target), best_split(b, _shape(lookup), row_cost=0), fix)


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
