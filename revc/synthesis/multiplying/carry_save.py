"""Sums and products at logarithmic depth: full adders side by side, until two rows are left.

The number of rows falls by a third in each layer, on Dadda's schedule (1965).
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from typing import Any

from revc.circuit.gates import Gate
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, complement
from revc.mdd.columns import columns_of, halves, in_rows
from revc.mdd.operations import Sum, Term
from revc.synthesis.adding.adders import add, add_onto_zeros
from revc.synthesis.adding.lookahead import pay_for_sum
from revc.synthesis.adding.ripple import xor_majority
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.logic.controls import alone, simplified, xor_parity, xor_product
from revc.synthesis.logic.fan_out import apart, distinct

Rows = tuple[Bits, Bits, Bits]
"""Two words and a carry."""


def trees_for(b: Builder, operation: Sum, target: Bits, is_zero: bool) -> list[tuple[Any, ...]]:
    """Rows that add or subtract halve a long product's Toffolis, but may take a layer more."""
    plain, rows = (add_in_tree, operation, target, is_zero), in_rows(operation.terms, True)
    work, plain_work = (_work(each, len(target)) for each in (rows, in_rows(operation.terms)))
    subtracting = _in_one_tree, Sum(tuple(rows)), target, is_zero
    if work >= plain_work or not b.fits(*subtracting):
        return [plain]
    is_clear = 3 * work < 2 * plain_work and b.has_time_for(1)
    return [subtracting] if is_clear else [plain, subtracting]


def _work(rows: list[Term], width: int) -> int:
    """Roughly the Toffolis: those that make each bit, and a full adder to take it in."""
    return sum(len(bit) - 1 for column in columns_of(rows, width) for bit in column)


def add_in_tree(b: Builder, operation: Sum, target: Bits, is_zero: bool) -> None:
    """Where the whole tree does not fit, each half of the rows goes in by itself."""
    if not b.attempt(_in_one_tree, operation, target, is_zero):
        if not (parts := halves(operation.terms)):
            raise NoRoom
        b.call(add_in_tree, Sum(parts[0]), target, is_zero)
        b.call(add_in_tree, Sum(parts[1]), target, False)


def _in_one_tree(b: Builder, operation: Sum, target: Bits, is_zero: bool) -> None:
    columns = columns_of(in_rows(operation.terms), len(target))
    if sum(len(bit) > 2 for column in columns for bit in column) > b.spare:
        raise NoRoom
    with _bits_of(b, columns) as bits, _two_rows(b, bits) as (first, second, carry):
        if is_zero:
            b.call(add_onto_zeros, target, first, second, carry)
        elif not any(second):
            b.call(add, target, first, carry, ())
        else:
            ways = [_through_their_sum, *[_by_replacing] * b.measuring]
            b.cheapest(ways, target, first, second, carry)


def _through_their_sum(b: Builder, target: Bits, first: Bits, second: Bits, carry: Bits) -> None:
    with b.ancillas(len(target)) as total:
        gates = b.record(b.call, add_onto_zeros, total, first, second, carry)
        b.call(add, target, total, (FALSE,), ())
        b.undo(gates)


def _by_replacing(b: Builder, target: Bits, first: Bits, second: Bits, carry: Bits) -> None:
    """The new value takes the old one's place. That is measured out: it is `~(~new + rows)`."""

    def beside(word: Bits) -> list[list[Literal]]:
        columns = [list(filter(None, bits)) for bits in zip(word, first, second, strict=True)]
        columns[0] += filter(None, carry)
        return columns

    with b.ancillas(len(target)) as other:
        with _two_rows(b, beside(target)) as rows:
            b.call(add_onto_zeros, other, *rows)
        for pair in zip(target, other, strict=True):
            b.gate(Gate.SWAP, *pair)
        outcomes = [b.measure_out(wire) for wire in other]
    with _two_rows(b, beside(complement(target))) as rows:
        pay_for_sum(b, outcomes, *rows)
    b.undone_by_complementing = target


@contextmanager
def _bits_of(b: Builder, columns: list[list[Bits]]) -> Iterator[list[list[Literal]]]:
    """Each AND of `columns_of` on a wire, all at once."""
    bits: list[list[Literal]] = [[] for _ in columns]
    made = []
    for column, found in zip(columns, bits, strict=True):
        for negated, *literals in column:
            factors = simplified(literals)
            if factors is None or (len(factors) < 2 and negated <= TRUE):
                found.append(negated ^ (FALSE if factors is None else (*factors, TRUE)[0]))
            else:
                made.append((found, negated, factors))

    def compute(wires: Bits) -> None:
        with apart(b, [alone(factors) for *_, factors in made]) as products:
            for factors, wire in zip(products, wires, strict=True):
                xor_product(b, factors, wire, Gate.AND)
        for (found, negated, _), wire in zip(made, wires, strict=True):
            b.cx(negated & ~1, wire)
            found.append(wire ^ negated & 1)

    with b.ancillas(len(made)) as wires:
        gates = b.record(compute, wires)
        yield [sorted(filter(None, column), key=TRUE.__lt__) for column in bits]
        b.undo(gates)


@contextmanager
def _two_rows(b: Builder, columns: list[list[Literal]]) -> Iterator[Rows]:
    """The bits' own wires are worked on meanwhile."""
    with distinct(b, tuple([bit for column in columns for bit in column])) as bits:
        unread, taken = iter(bits), list[Literal]()
        columns = [[next(unread) for _ in column] for column in columns]
        carry = (columns[0].pop(0) if len(columns[0]) > 1 else FALSE,)
        heights = [2]
        while heights[-1] * 3 // 2 < max(map(len, columns)):
            heights.append(heights[-1] * 3 // 2)
        gates = [
            gate for height in heights[::-1] for gate in b.record(_lower, b, columns, height, taken)
        ]
        # Without negations, sums that differ in a constant share their adder.
        negated = [bit for column in columns for bit in column if bit > TRUE and bit & 1]
        gates += b.record(b.fan_out, TRUE, negated)
        columns = [[bit if bit <= TRUE else bit & ~1 for bit in column] for column in columns]
        first, second = zip(*[(*column, FALSE, FALSE)[:2] for column in columns], strict=True)
        yield first, second, carry
        b.undo(gates)
        b.give_many(tuple(taken))


def _lower(b: Builder, columns: list[list[Literal]], height: int, taken: list[Literal]) -> None:
    """One layer of adders, after which no column is higher than `height`."""
    b.expect(*map(tuple, columns))
    adders = accumulate(columns[:-1], lambda n, c: max(0, len(c) + n - height + 1) // 2, initial=0)
    taken += (wires := b.take_many(sum(adders)))
    unused = iter(wires)
    carries: list[Literal] = []
    for place, column in enumerate(columns):
        made, carries = carries, []
        while (excess := len(column) + len(made) - height) > 0:
            count = 2 if excess == 1 else 3
            three = [(column or made).pop(0) for _ in range(count)] + [FALSE] * (3 - count)
            x, y, z = sorted(three, reverse=True)
            if place + 1 < len(columns):
                carries.append(next(unused))
                xor_majority(b, x, y, z, carries[-1], Gate.AND)
            if x > TRUE:
                xor_parity(b, (y, z), x)
            made.append(x if x > TRUE else x ^ y ^ z)
        column += made
