"""Putting a graph on wires, one level of ANDs at a time.

A value is a set of terms to XOR: the literals of wires, `TRUE`, and negative numbers for ANDs that
are on no wire. A level takes wires for a basis of what it hands to later ANDs. Each holds one of
the source's own values, and not a bare AND, which keeps the sets of later levels small.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from revc.clock import stop_if_late
from revc.mdd.algebra import variables
from revc.mdd.bits import FALSE, TRUE
from revc.mdd.diagram import Allocator, Node, Origin
from revc.mdd.gate_graph import Gate, Graph
from revc.mdd.operations import Quadratic, SharedAnd

Terms = frozenset[int]
NOTHING: Terms = frozenset()
ONE: Terms = frozenset({TRUE})
MOST_WORK = 100
"""Terms handled, for each operand of the graph's gates."""
MOST_GROWTH = 6
"""Terms written out, likewise. CNOTs grow as these do."""


class TooDense(Exception):
    """The parities would take too many CNOTs, or too long to find."""


class Layers:
    def __init__(
        self, graph: Graph, roots: list[int], new_bits: Allocator, holds_all: bool
    ) -> None:
        """With `holds_all`, even the ANDs that only reach the roots get wires."""
        self.graph, self.roots, self.new_bits = graph, roots, new_bits
        self.nodes: list[Node] = []
        """What goes on wires before the roots can."""
        self._values = {0: NOTHING} | {gate: frozenset({x}) for gate, x in graph.leaves.items()}
        self._ands: list[tuple[Terms, Terms, Origin]] = []
        self._known: dict[frozenset[Terms], int] = {}
        """The ANDs of this level, by their operands."""
        self._handed_on = {root >> 1 for root in roots}
        self._feeds_an_and = set(self._handed_on) if holds_all else set()
        self._by_level = self._needed_gates()
        size = len(roots) + sum(len(gate.operands) for gate in graph.gates)
        self._work_left, self._terms_left = MOST_WORK * size, MOST_GROWTH * size

    def _needed_gates(self) -> dict[int, list[int]]:
        """From the last. Also notes which of them later levels read, and which lead to ANDs."""
        levels, needed, by_level = self.graph.levels, set(self._handed_on), defaultdict(list)
        for number in reversed(range(len(levels))):
            gate = self.graph.gates[number]
            if number in needed and gate.operands:
                by_level[levels[number]].append(number)
                operands = [literal >> 1 for literal in gate.operands]
                needed.update(operands)
                self._handed_on.update([x for x in operands if levels[x] < levels[number]])
                if gate.origin or number in self._feeds_an_and:
                    self._feeds_an_and.update(operands)
        return by_level

    def run(self) -> Quadratic:
        """What XORs the roots into a target, once `nodes` have run."""
        for _, numbers in sorted(self._by_level.items()):
            stop_if_late()
            self._known.clear()
            inner: set[int] = set()
            for number in reversed(numbers):
                gate = self.graph.gates[number]
                self._values[number] = value = self._value_of(gate)
                if gate.origin and number in self._feeds_an_and:
                    inner.update([term for term in value if term < 0])
            if inner:
                self._hold([n for n in reversed(numbers) if n in self._handed_on], inner)
        return self._written_out([self._read(root) for root in self.roots])

    def _read(self, literal: int) -> Terms:
        return self._values[literal >> 1] ^ ONE if literal & 1 else self._values[literal >> 1]

    def _sum(self, parts: Sequence[Terms]) -> Terms:
        total: set[int] = set()
        for part in parts:
            total ^= part
            self._work_left -= len(part)
        if self._work_left < 0:
            raise TooDense
        return frozenset(total)

    def _value_of(self, gate: Gate) -> Terms:
        operands = [self._read(literal) for literal in gate.operands]
        if not gate.origin:
            return self._sum(operands)
        left, right = sorted(operands, key=lambda terms: len(terms - ONE))
        if left <= ONE:
            return right if left else NOTHING
        if left ^ right <= ONE:
            return left if left == right else NOTHING
        key = frozenset(operands)
        if key not in self._known:
            self._known[key] = ~len(self._ands)
            self._ands.append((left, right, gate.origin))
        return frozenset({self._known[key]})

    def _hold(self, gates: list[int], inner: set[int]) -> None:
        """Give wires to enough of these values that none needs to mention the `inner` ANDs."""
        column = {term: 1 << i for i, term in enumerate(sorted(inner))}
        rows: dict[int, tuple[int, int]] = {}
        """By the highest of some ANDs: those ANDs, and the wires that they are the sum of."""
        held: list[Terms] = []
        wires: list[int] = []
        for gate in sorted(gates, key=lambda gate: len(self._values[gate] & inner)):
            value = self._values[gate]
            ands, basis = sum(column[term] for term in value & inner), 0
            while row := rows.get(ands.bit_length()):
                ands, basis = ands ^ row[0], basis ^ row[1]
                self._work_left -= 1
            if ands:
                rows[ands.bit_length()], basis = (ands, basis | 1 << len(held)), 1 << len(held)
                held.append(frozenset([term for term in value if term > 0 or term in inner]))
                wires += self.new_bits(1)
            self._values[gate] = self._sum(
                [value, *[held[i] | {wires[i]} for i in variables(basis)]]
            )
        if held:
            operation, origin = self._written_out(held), self._ands[~max(inner)][2]
            self.nodes.append(Node(operation, (FALSE,) * len(held), tuple(wires), origin))

    def _written_out(self, values: list[Terms]) -> Quadratic:
        positions = defaultdict(list)
        for position, value in enumerate(values):
            for term in value:
                if term < 0:
                    positions[~term].append(position)
        ands = []
        for number, reached in sorted(positions.items()):
            left, right, _ = self._ands[number]
            ands.append(SharedAnd(tuple(sorted(left)), tuple(sorted(right)), tuple(reached)))
            self._terms_left -= len(left) + len(right)
        self._terms_left -= sum(map(len, values))
        if self._terms_left < 0:
            raise TooDense
        parities = [tuple(sorted([term for term in value if term > 0])) for value in values]
        return Quadratic(tuple(ands), tuple(parities))
