"""Table lookups.

The index is split. Its high bits are walked by unary iteration (Babbush et al., arXiv 1805.03662),
and each output is then a parity of products of the low bits, so one Toffoli serves a whole row.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from revc.circuit.gates import Gate
from revc.mdd import algebra
from revc.mdd.bits import TRUE, Bits, complement, is_constant, weigh
from revc.mdd.operations import Lookup
from revc.synthesis.builder import Builder
from revc.synthesis.logic.controls import alone, as_one_control, flip_sign, toggle, xor_product

RowAction = Callable[[Bits, list[Bits]], None]
"""Acts under controls on the parity that each output has in one row."""


def xor_entry(b: Builder, lookup: Lookup, target: Bits) -> None:
    def write(controls: Bits, parities: list[Bits]) -> None:
        ones = [wire for wire, parity in zip(target, parities, strict=True) if parity == (TRUE,)]
        if len(controls) < 2:
            b.fan_out(controls[0] if controls else TRUE, ones)
        elif ones:
            b.fan_out(ones[0], ones[1:])
            toggle(b, controls, ones[0])
            b.fan_out(ones[0], ones[1:])
        for wire, parity in zip(target, parities, strict=True):
            if parity and parity != (TRUE,):
                xor_product(b, [*alone(controls), parity], wire)

    _each_row(b, lookup, best_split(b, lookup, row_cost=len(target)), write)


def erase_by_measuring(b: Builder, lookup: Lookup, target: Bits) -> None:
    """Berry et al., arXiv 1902.02134: the fix-up costs about twice the root of the table's size."""
    outcomes = [b.measure_out(wire) for wire in target]

    def fix(controls: Bits, parities: list[Bits]) -> None:
        for outcome, parity in zip(outcomes, parities, strict=True):
            for literal in parity:
                flip_sign(b, (*controls, literal), outcome)

    with b.lending(target):
        _each_row(b, lookup, best_split(b, lookup, row_cost=0), fix)


def _address_width(lookup: Lookup) -> int:
    return min(len(lookup.index), (len(lookup.entries) - 1).bit_length())


def best_split(b: Builder, lookup: Lookup, row_cost: int) -> int:
    """How many low bits to multiply out, given the Toffolis that each row would then cost."""
    width = _address_width(lookup)
    if not all(map(is_constant, lookup.entries)):
        return 0
    and_cost = 1 if b.measuring else 2
    is_controlled = bool(lookup.controls) or width < len(lookup.index)

    def ands(low: int) -> int:
        return (1 << low) - low - 1

    def cost(low: int) -> int:
        rows = -(-len(lookup.entries) >> low)
        steps = max(0, rows - 2 + is_controlled)
        return and_cost * (ands(low) + steps) + row_cost * rows * (
            low > 0 and rows + is_controlled > 1
        )

    fitting = [
        low for low in range(1, width + 1) if ands(low) + width - low + is_controlled <= b.spare
    ]
    return min([0, *fitting], key=cost)


def _each_row(b: Builder, lookup: Lookup, low: int, act: RowAction) -> None:
    def visit(controls: Bits, start: int) -> None:
        row = lookup.entries[start : start + len(monomials)]
        if not low:
            act(controls, [(literal,) if literal else () for literal in row[0]])
            return
        table = [weigh(entry) for entry in row] + [0] * (len(monomials) - len(row))
        terms = list(zip(monomials, algebra.from_truth_table(table), strict=True))
        outputs = range(len(row[0]))
        act(controls, [tuple([m for m, users in terms if users >> j & 1]) for j in outputs])

    with monomials_of(b, lookup.index[:low]) as monomials:
        walk_rows(b, lookup, low, visit)


def walk_rows(b: Builder, lookup: Lookup, low: int, act: Callable[[Bits, int], None]) -> None:
    """Acts on each row that is not all zero, given controls that pick it, and its first entry."""

    def is_zero(start: int, bits: int) -> bool:
        return not any(map(any, lookup.entries[start : start + (1 << bits)]))

    def visit(controls: Bits, start: int, bits: int) -> None:
        if is_zero(start, bits):
            return
        with as_one_control(b, controls) as few:
            if bits == low:
                act(few, start)
                return
            bits -= 1
            bit, middle = lookup.index[bits], start + (1 << bits)
            if len(few) != 1 or not b.spare or is_zero(start, bits) or is_zero(middle, bits):
                visit((*few, bit ^ 1), start, bits)
                visit((*few, bit), middle, bits)
                return
            with b.ancillas(1) as flag:
                toggle(b, (*few, bit ^ 1), flag[0], Gate.AND)
                visit(flag, start, bits)
                b.cx(few[0], flag[0])
                visit(flag, middle, bits)
                toggle(b, (*few, bit), flag[0], b.unand)

    width = _address_width(lookup)
    visit(lookup.controls + complement(lookup.index[width:]), 0, width)


@contextmanager
def monomials_of(b: Builder, bits: Bits) -> Iterator[list[int]]:
    """The AND of each subset of some bits, in the order of the subsets as binary numbers."""
    with b.ancillas(2 ** len(bits) - len(bits) - 1) as wires:
        unused = iter(wires)
        monomials, gates = [TRUE], []
        for bit in bits:
            earlier = monomials[1:]
            monomials.append(bit)
            for monomial in earlier:
                monomials.append(next(unused))
                gates += b.record(toggle, b, (monomial, bit), monomials[-1], Gate.AND)
        yield monomials
        b.undo(gates)
