"""The carries of a sum at logarithmic depth (after Draper et al., quant-ph/0406142).

A column passes its carry on if its bits differ, and else replaces it by the bit that they share. So
with each carry XORed by the next column's shared bit, `carry' = made ^ differ & carry`, where `made`
is the XOR of two neighbours' shared bits. That saves the AND a column that generating takes.

The columns are cut into spans, which find their `made` by a ripple and their `passing` by a tree.
A prefix network joins them. The carry in is a span of its own, number 0.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from operator import attrgetter
from typing import NamedTuple

from revc.circuit.gates import Gate
from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.synthesis.adding.prefix_networks import Join, joins
from revc.synthesis.builder import Builder
from revc.synthesis.logic.controls import xor_parity, xor_product
from revc.synthesis.logic.fan_out import apart, distinct


class Lookahead(NamedTuple):
    span: int
    """Columns."""
    is_dense: bool = False
    """It takes Sklansky's network, and copies operands so that no gate waits for a wire."""


class Carry(NamedTuple):
    """It is the parity of `made`, XOR `passing` times the parity of `below`."""

    made: Bits
    passing: Literal = FALSE
    below: Bits = ()

    @property
    def products(self) -> list[list[Bits]]:
        return [[(self.passing,), self.below], [self.made]]


class _And(NamedTuple):
    passing: Literal
    parity: Bits
    target: Literal
    kind: Gate = Gate.AND


def xor_carries(
    b: Builder, zeros: Bits, left: Bits, right: Bits, carry: Bits, way: Lookahead
) -> None:
    """Each of the zeros gets the carry out of its span."""
    with _columns(b, left, right, carry[0]) as columns:
        network = _Network(b, way, columns, range(len(zeros)))
        network.find_passing()
        network.find_making(zeros)
        for level in network.levels:
            network.join(level, in_place=True)
        b.copy(network.offsets, zeros)
        network.erase_passing()


@contextmanager
def held_carries(
    b: Builder, left: Bits, right: Bits, carry: Bits, way: Lookahead, wanted: Collection[int]
) -> Iterator[tuple[Bits, list[Carry]]]:
    """Each column's XOR, and the carries out of the `wanted` spans.

    Every AND has a wire of its own, so measuring erases them with no Toffoli. One that no other
    reads is left to the caller.
    """
    with _columns(b, left, right, carry[0]) as columns:
        network = _Network(b, way, columns, wanted)
        left_over: dict[int, tuple[Literal, Bits]] = {}

        def compute() -> None:
            network.find_passing()
            network.find_making(())
            for level in network.levels:
                for upper, lower, *_ in filter(attrgetter("is_last"), level):
                    left_over[upper] = network.passing[upper], network.making[lower]
                network.join([join for join in level if not join.is_last], in_place=False)

        gates = b.record(compute)
        made = [(*network.making[span + 1], network.offsets[span]) for span in wanted]
        yield (
            columns.differ,
            [Carry(x, *left_over.get(i + 1, ())) for x, i in zip(made, wanted, strict=True)],
        )
        b.undo(gates)
        b.give_many(tuple(network.taken))


class _Columns(NamedTuple):
    differ: Bits
    shared: Bits
    """What a column's bits are if they do not differ."""
    carry: Literal


@contextmanager
def _columns(b: Builder, left: Bits, right: Bits, carry: Literal) -> Iterator[_Columns]:
    with distinct(b, (*left, *right, carry)) as bits:
        pairs = [sorted(pair) for pair in zip(bits, bits[len(left) : -1], strict=False)]
        wired = [(same, other) for same, other in pairs if same > TRUE]
        gates = b.record(b.copy, [same for same, _ in wired], [other for _, other in wired])
        differ = tuple([other if same > TRUE else other ^ same for same, other in pairs])
        yield _Columns(differ, tuple([same for same, _ in pairs]), bits[-1])
        b.undo(gates)


class _Network:
    def __init__(
        self, b: Builder, way: Lookahead, columns: _Columns, wanted: Collection[int]
    ) -> None:
        self.b, self.way, self.columns = b, way, columns
        count, width = max(wanted, default=-1) + 1, len(columns.differ)
        self.spans = [range(i * way.span, min(width, (i + 1) * way.span)) for i in range(count)]
        self.offsets = tuple([(*columns.shared, FALSE)[span.stop] for span in self.spans])
        """What each span's carry out is XORed by."""
        self.levels = joins(count + 1, {span + 1 for span in wanted}, way.is_dense)
        self.making: list[Bits] = [(columns.carry, *columns.shared[:1])]
        shared = (*columns.shared, FALSE)
        self.barren = {
            i for i, s in enumerate(self.spans, 1) if not any(shared[s.start : s.stop + 1])
        }
        """The spans that make no carry, as where an addend is short."""
        self.passing: list[Literal] = []
        self.taken: list[Literal] = []
        self._passing_ands: list[list[_And]] = []

    def find_passing(self) -> None:
        spans = [[self.columns.differ[i] for i in span] for span in self.spans]
        while any(len(bits) > 1 for bits in spans):
            ands: list[_And] = []
            for bits in spans:
                pairs = list(zip(bits[::2], bits[1::2], strict=False))
                bits[: 2 * len(pairs)] = [self._both(x, y, ands) for x, y in pairs]
            self._passing_ands.append(ands)
            self._run(ands)
        self.passing = [FALSE, *[bits[0] for bits in spans]]

    def find_making(self, onto: Bits) -> None:
        """The offsets go in last, as each is a wire of the next span."""
        wires = [
            self._ripple(span, onto[i] if onto else FALSE) for i, span in enumerate(self.spans)
        ]
        for span, wire, offset in zip(self.spans, wires, self.offsets, strict=True):
            self.b.fan_out(offset, [wire] if wire else [])
            self.making.append((wire,) if wire else (self.columns.shared[span.start], offset))

    def _ripple(self, span: range, onto: Literal) -> Literal:
        """The wire with the carry out, were the carry in the lowest shared bit. One column needs none.

        With a wire to put it `onto`, the carries inside are erased at once.
        """
        b, (differ, shared, _) = self.b, self.columns
        carry, gates, held = shared[span.start], [], len(self.taken)
        if len(span) == 1 or not any(shared[span.start : span.stop]):
            b.fan_out(carry, [onto] if onto else [])
            return onto
        for i in span[1:]:
            is_own = carry in self.taken[held:]  # so the XOR may stay on its wire
            gates += b.record(b.cx, shared[i], carry) if is_own else []
            factors = [(differ[i],), (carry,) if is_own else (carry, shared[i])]
            carry = (i == span[-1] and onto) or self._take()
            step = b.record(_carry_out, b, factors, shared[i], carry)
            gates += step if i < span[-1] else []
        if onto:
            b.undo(gates)
            b.give_many(tuple(self.taken[held:]))
            del self.taken[held:]
        return carry

    def join(self, level: list[Join], in_place: bool) -> None:
        b, making, passing = self.b, self.making, list(self.passing)
        for_passing: list[_And] = []
        for_making, joined = [], []
        b.expect(tuple([passing[join.lower] for join in level if join.passes_on]))
        for upper, lower, passes_on, _ in level:
            if passes_on:
                self.passing[upper] = self._both(passing[upper], passing[lower], for_passing)
            if lower in self.barren:
                continue
            self.barren.discard(upper)
            joined.append(upper)
            target, kind = (making[upper][0], Gate.CCX) if in_place else (self._take(), Gate.AND)
            for_making.append(_And(passing[upper], making[lower], target, kind))
        self._passing_ands.append(for_passing)
        self._run(for_passing + for_making)
        for upper, gate in () if in_place else zip(joined, for_making, strict=True):
            xor_parity(b, making[upper], gate.target)
            making[upper] = (gate.target,)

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
        ands.append(_And(x, (y,), self._take()))
        return ands[-1].target

    def _run(self, ands: list[_And]) -> None:
        products = [[(gate.passing,), gate.parity] for gate in ands]
        with apart(self.b, products) if self.way.is_dense else nullcontext(products) as factors:
            for gate, pair in zip(ands, factors, strict=True):
                xor_product(self.b, pair, gate.target, gate.kind)


def _carry_out(b: Builder, factors: list[Bits], shared: Literal, zero: Literal) -> None:
    xor_product(b, factors, zero, Gate.AND)
    b.cx(shared, zero)
