"""A cone of bitwise nodes, cut into pieces that can be minimised apart. Many are often equal."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from revc.mdd.bits import Bits, numbers
from revc.mdd.diagram import rename
from revc.mdd.gate_graph import Graph
from revc.mdd.partition import Partition
from revc.mdd.xag import Pair, Xag
from revc.minimising.regrowing import regrown

MOST_ANDS = 3000
FEW_INPUTS = 16
FEWEST_ANDS_REGROWN, MOST_GATES_REGROWN = 6, 300


class Slice(NamedTuple):
    """Gates that share nothing with the rest of their cone, such as one position of a word."""

    inputs: int
    gates: tuple[Pair, ...]
    outputs: Bits

    @property
    def ands(self) -> int:
        return sum(gate.is_and for gate in self.gates)

    @property
    def is_promising(self) -> bool:
        return self._is_sum_of_products or self._has_small_diagram

    @property
    def _has_small_diagram(self) -> bool:
        """As a comparison or a choice has, if it is spelled out in bits."""
        if (
            self.ands <= max(FEWEST_ANDS_REGROWN, self.inputs)
            or len(self.gates) > MOST_GATES_REGROWN
        ):
            return False
        other = regrown(self.as_xag(), list(self.outputs), is_brief=True)
        return other is not None and Xag.ands(*other) <= self.ands

    @property
    def _is_sum_of_products(self) -> bool:
        """Sums of products have ANDs of ANDs. Code that was written with XORs in mind has few.

        A few wide conjunctions have them too, but hardly more than they have inputs.
        """
        ands = {n for n, gate in enumerate(self.gates, self.inputs + 1) if gate.is_and}
        stacked = sum(g.is_and and not ands.isdisjoint(numbers([g[1:]])) for g in self.gates)
        fewest = max(3, self.inputs, 2 * self.inputs - FEW_INPUTS)
        return fewest <= len(ands) <= MOST_ANDS and 3 * stacked > len(ands)

    def as_xag(self, note: object = None) -> Xag:
        xag = Xag(self.inputs)
        xag.note = note
        for is_and, left, right in self.gates:
            (xag.both if is_and else xag.xor)(left, right)
        return xag


def slices_of(graph: Graph, roots: list[int]) -> list[tuple[Slice, Bits, list[int]]]:
    """Each with the bits that it reads, and the positions of its outputs among the roots."""
    joined = Partition(len(graph.gates))
    # Slices may share their inputs, as the bits of a word share a condition.
    inner = [number for number, gate in enumerate(graph.gates) if gate.operands]
    for number in inner:
        for operand in graph.gates[number].operands:
            if graph.gates[operand >> 1].operands:
                joined.join(operand >> 1, number)
    members, outputs = defaultdict(list), defaultdict(list)
    for number in inner:
        members[joined.leader(number)].append(number)
    for position, root in enumerate(roots):
        outputs[joined.leader(root >> 1)].append(position)
    return [
        (*_slice(graph, members[group], [roots[i] for i in positions]), positions)
        for group, positions in outputs.items()
    ]


def _slice(graph: Graph, members: list[int], roots: list[int]) -> tuple[Slice, Bits]:
    read = [x >> 1 for number in members for x in graph.gates[number].operands]
    leaves = [n for n in dict.fromkeys(read + [x >> 1 for x in roots]) if n in graph.leaves]
    xag, names = Xag(len(leaves)), {leaf: 2 * i + 2 for i, leaf in enumerate(leaves)}
    for number in members:
        operands, is_and = graph.gates[number]
        literals = rename(tuple(operands), names)
        names[number] = xag.both(*literals) if is_and else xag.parity(literals)
    part = Slice(len(leaves), tuple(xag.gates.values()), rename(tuple(roots), names))
    return part, tuple([graph.leaves[leaf] for leaf in leaves])
