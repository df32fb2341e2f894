"""Sums of many narrow terms: three bits of a column become two, for one AND, until one adder is left.

That counts n bits with n - popcount(n) ANDs (Boyar and Peralta, 2008), and measuring undoes them.
"""

from __future__ import annotations

from collections import deque

from revc.circuit.gates import Gate
from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.mdd.columns import columns_of
from revc.mdd.operations import Sum, Term
from revc.synthesis.adding.adders import add
from revc.synthesis.adding.ripple import out_of_place, unshared, xor_majority
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.logic.controls import simplified, toggle, xor_parity


def add_in_columns(b: Builder, operation: Sum, target: Bits, is_zero: bool) -> None:
    """Where the carries do not all fit, each half of the terms goes in by itself."""
    terms = operation.terms
    if all(term.negate for term in terms) and not is_zero:
        b.call(add_in_columns, operation.inverse(), target, False, inverse=True)
    elif not b.attempt(_all_at_once, operation, target, is_zero):
        if len(terms) == 1:
            raise NoRoom
        half = len(terms) // 2
        b.call(add_in_columns, Sum(terms[:half]), target, is_zero)
        b.call(add_in_columns, Sum(terms[half:]), target, False)


def _all_at_once(b: Builder, operation: Sum, target: Bits, is_zero: bool) -> None:
    first, *others = operation.terms
    shared = tuple([x for x in first.controls if all(x in term.controls for term in others)])
    terms = [
        Term(factors, negate, tuple([x for x in controls if x not in shared]))
        for factors, negate, controls in operation.terms
    ]
    rows = 2 if is_zero and not shared else 1
    columns = _Columns(b, len(target))
    gates = b.record(columns.fill, terms, shared) + b.record(columns.compress, rows)
    carry = (columns.pop(0) if len(columns.bits[0]) > rows else FALSE,)
    words = [tuple(map(columns.pop, range(len(target)))) for _ in range(rows)]
    if rows == 2:
        b.call(out_of_place, target, *words, (FALSE,), carry)
    else:
        b.call(add, target, *words, carry, shared)
    b.undo(gates)
    b.give_many(tuple(columns.taken))


class _Columns:
    def __init__(self, b: Builder, width: int) -> None:
        self.b = b
        self.bits: list[deque[Literal]] = [deque() for _ in range(width)]
        """Oldest first, which keeps the tree of adders shallow."""
        self.taken: list[Literal] = []
        self.own: set[Literal] = set()
        """The bits whose wires nothing else reads."""

    def pop(self, place: int) -> Literal:
        return self.bits[place].popleft() if self.bits[place] else FALSE

    def fill(self, terms: list[Term], busy: Bits) -> None:
        for bits, column in zip(self.bits, columns_of(terms, len(self.bits)), strict=True):
            bits += [self._all_of(factors) ^ negated for negated, *factors in column]
        self.own = unshared(*map(tuple, self.bits), busy)

    def compress(self, rows: int) -> None:
        """Leaves so many bits in each column, and one more in the lowest for a carry."""
        for place, column in enumerate(self.bits):
            while len(column) > rows + (place == 0):
                three = sorted([self.pop(place) for _ in range(3)], reverse=True)
                if place + 1 < len(self.bits):
                    x, y, z = three
                    xor_majority(self.b, x, y, z, carry := self._take(), Gate.AND)
                    self.bits[place + 1].append(carry)
                column.append(self._parity(three))

    def _take(self) -> Literal:
        self.taken.append(wire := self.b.take())
        self.own.add(wire)
        return wire

    def _all_of(self, factors: list[Literal]) -> Literal:
        distinct = simplified(factors)
        if distinct is None:
            return FALSE
        result = TRUE
        for literal in distinct:
            if result != TRUE:
                toggle(self.b, (result, literal), literal := self._take(), Gate.AND)
            result = literal
        return result

    def _parity(self, bits: list[Literal]) -> Literal:
        host = next((x for x in bits if x in self.own), None) or self._take()
        xor_parity(self.b, [x for x in bits if x != host], host)
        return host
