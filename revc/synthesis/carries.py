"""The carries of a sum at logarithmic depth (Draper et al., quant-ph/0406142).

The columns are cut into spans. Each finds by a ripple whether it makes a carry, and by a tree
whether it would pass one. A prefix network then joins them.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from typing import NamedTuple

from revc.circuit.gates import Gate
from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.synthesis.builder import Builder
from revc.synthesis.controls import xor_product
from revc.synthesis.fan_out import apart, distinct
from revc.synthesis.prefix_networks import Join, joins


class Lookahead(NamedTuple):
    span: int
    """Columns."""
    is_dense: bool = False
    """It takes Sklansky's network, and copies operands so that no gate waits for a wire."""


class Carry(NamedTuple):
    """It is `made ^ passing & below`."""

    made: Literal
    passing: Literal
    below: Literal


class _And(NamedTuple):
    left: Bits
    right: Bits
    target: Literal
    kind: Gate = Gate.AND


def xor_carries(
    b: Builder, zeros: Bits, left: Bits, right: Bits, carry: Bits, way: Lookahead
) -> None:
    """Each of the zeros gets the carry out of its span."""
    with _columns(b, left, right, carry[0]) as (differ, same, carry_in):
        network = _Network(b, way, len(zeros), range(len(zeros)))
        network.find_passing(differ)
        network.ripple(differ, same, carry_in, zeros)
        for level in network.levels:
            network.join(level, in_place=True)
        network.erase_passing()


@contextmanager
def held_carries(
    b: Builder, left: Bits, right: Bits, carry: Bits, way: Lookahead, wanted: Collection[int]
) -> Iterator[tuple[Bits, list[Carry]]]:
    """Each column's XOR, and the carries out of the `wanted` spans.

    Every AND has a wire of its own, so measuring erases them with no Toffoli. One that no other
    reads is left to the caller.
    """
    with _columns(b, left, right, carry[0]) as (differ, same, carry_in):
        network = _Network(b, way, max(wanted, default=-1) + 1, wanted)

        def compute() -> None:
            network.find_passing(differ)
            network.ripple(differ, same, carry_in, ())
            for level in network.levels:
                pending.update(
                    {
                        j.upper: (network.passing[j.upper], network.making[j.lower])
                        for j in level
                        if j.is_last
                    }
                )
                network.join([join for join in level if not join.is_last], in_place=False)

        pending: dict[int, tuple[Literal, Literal]] = {}
        gates = b.record(compute)
        yield differ, [Carry(network.making[i], *pending.get(i, (FALSE, FALSE))) for i in wanted]
        b.undo(gates)
        b.give_many(tuple(network.taken))


@contextmanager
def _columns(
    b: Builder, left: Bits, right: Bits, carry: Literal
) -> Iterator[tuple[Bits, Bits, Literal]]:
    """Whether each column's bits differ, and what they are if they do not."""
    with distinct(b, (*left, *right, carry)) as bits:
        pairs = [sorted(pair) for pair in zip(bits, bits[len(left) : -1], strict=False)]
        wired = [(same, other) for same, other in pairs if same > TRUE]
        gates = b.record(b.copy, [same for same, _ in wired], [other for _, other in wired])
        differ = tuple([other if same > TRUE else other ^ same for same, other in pairs])
        yield differ, tuple([same for same, _ in pairs]), bits[-1]
        b.undo(gates)


class _Network:
    def __init__(self, b: Builder, way: Lookahead, count: int, wanted: Collection[int]) -> None:
        self.b, self.way, self.count = b, way, count
        self.levels = joins(count, wanted, way.is_dense)
        self.making: list[Literal] = []
        """Whether each span makes a carry."""
        self.passing: list[Literal] = []
        self.taken: list[Literal] = []
        self._passing_ands: list[list[_And]] = []

    def ripple(self, differ: Bits, same: Bits, carry: Literal, onto: Bits) -> None:
        """With wires to put the results `onto`, the carries inside the spans are erased at once."""
        b, span = self.b, self.way.span
        for number in range(self.count):
            *inner, last = range(number * span, min(len(differ), (number + 1) * span))
            gates, held = [], len(self.taken)
            for i in inner:
                gates += b.record(_carry_out, b, differ[i], same[i], carry, carry := self._take())
            self.making.append(onto[number] if onto else self._take())
            _carry_out(b, differ[last], same[last], carry, self.making[-1])
            if onto:
                b.undo(gates)
                b.give_many(tuple(self.taken[held:]))
                del self.taken[held:]
            carry = FALSE

    def find_passing(self, differ: Bits) -> None:
        span = self.way.span
        spans = [list(differ[i * span : (i + 1) * span]) for i in range(self.count)]
        while any(len(bits) > 1 for bits in spans[1:]):
            ands: list[_And] = []
            for bits in spans[1:]:
                pairs = list(zip(bits[::2], bits[1::2], strict=False))
                bits[: 2 * len(pairs)] = [self._both(x, y, ands) for x, y in pairs]
            self._passing_ands.append(ands)
            self._run(ands)
        self.passing = [bits[0] for bits in spans]

    def join(self, level: list[Join], in_place: bool) -> None:
        b, making, passing = self.b, self.making, list(self.passing)
        for_passing: list[_And] = []
        for_making = []
        b.expect(tuple([passing[join.lower] for join in level if join.passes_on]))
        for upper, lower, passes_on, _ in level:
            if passes_on:
                self.passing[upper] = self._both(passing[upper], passing[lower], for_passing)
            target, kind = (making[upper], Gate.CCX) if in_place else (self._take(), Gate.AND)
            for_making.append(_And((passing[upper],), (making[lower],), target, kind))
        self._passing_ands.append(for_passing)
        self._run(for_passing + for_making)
        for join, gate in () if in_place else zip(level, for_making, strict=True):
            b.cx(making[join.upper], gate.target)
            making[join.upper] = gate.target

    def erase_passing(self) -> None:
        for ands in reversed(self._passing_ands):
            self._run([gate._replace(kind=self.b.unand) for gate in ands])
        self.b.give_many(tuple(self.taken))

    def _take(self) -> Literal:
        self.taken.append(self.b.take())
        return self.taken[-1]

    def _both(self, x: Literal, y: Literal, ands: list[_And]) -> Literal:
        if min(x, y) <= TRUE:
            return min(x, y) and max(x, y)
        ands.append(_And((x,), (y,), self._take()))
        return ands[-1].target

    def _run(self, ands: list[_And]) -> None:
        products = [[gate.left, gate.right] for gate in ands]
        with apart(self.b, products) if self.way.is_dense else nullcontext(products) as factors:
            for gate, pair in zip(ands, factors, strict=True):
                xor_product(self.b, pair, gate.target, gate.kind)


def _carry_out(b: Builder, differ: Literal, same: Literal, carry: Literal, zero: Literal) -> None:
    if carry == FALSE:
        xor_product(b, [(differ ^ 1,), (same,)], zero, Gate.AND)
    else:
        xor_product(b, [(differ,), (carry, same)], zero, Gate.AND)
        b.cx(same, zero)
