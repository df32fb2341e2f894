"""Finding where three or more levels of ANDs depend on just four parities."""

from __future__ import annotations

from collections import defaultdict
from functools import reduce
from itertools import islice
from operator import xor
from typing import NamedTuple

from revc.clock import stop_if_late
from revc.mdd.algebra import Basis, subset_sums, variables
from revc.mdd.gate_graph import Graph
from revc.mdd.rewrites.depth.two_levels import INPUTS, ONES

LEVELS = range(6, 2, -1)
MOST_ANDS = 16
MOST_BITS = 2_000_000_000
"""Of the masks, which grow as the square of the graph."""


class Window(NamedTuple):
    floor: int
    """The last level below it."""
    inputs: list[int]
    """Literals. What counts of each is the part that comes from the floor or below."""
    tables: dict[int, int]
    """The truth table of each of its ANDs."""


def windows_in(graph: Graph) -> list[Window]:
    atoms = [n for n, gate in enumerate(graph.gates) if gate.origin or n in graph.leaves]
    if max(graph.levels) < min(LEVELS) or len(atoms) * len(graph.gates) > MOST_BITS:
        return []
    return _Search(graph, [0, *sorted(atoms, key=graph.levels.__getitem__)]).run()


class _Search:
    """A value is a mask of the atoms that it is the XOR of: the constant, the leaves, and ANDs by level."""

    def __init__(self, graph: Graph, atoms: list[int]) -> None:
        self.graph, self.atoms = graph, atoms
        self.up_to = {graph.levels[atom]: count for count, atom in enumerate(atoms, 1)}
        self.masks = [0] * len(graph.gates)
        for position, atom in enumerate(atoms[1:], 1):
            self.masks[atom] = 1 << position
        for number, gate in enumerate(graph.gates):
            for operand in () if gate.origin else gate.operands:
                self.masks[number] ^= self.masks[operand >> 1] ^ operand & 1

    def run(self) -> list[Window]:
        """ANDs that depend on the same parities share a window."""
        groups: dict[tuple[int, frozenset[int]], set[int]] = defaultdict(set)
        for top in self.atoms:
            stop_if_late()
            for floor in [self.graph.levels[top] - levels for levels in LEVELS]:
                if floor >= 0 and (found := self._below(top, floor)):
                    groups[floor, frozenset(subset_sums(found[1].vectors))] |= found[0]
                    break
        return [self._window(floor, sorted(ands)) for (floor, _), ands in groups.items()]

    def _split(self, literal: int, floor: int) -> tuple[int, list[int]]:
        """Into the mask of what is from the floor or below, and the ANDs above it."""
        mask, low = self.masks[literal >> 1] ^ literal & 1, self.up_to[floor]
        high = islice(variables(mask >> low), MOST_ANDS + 1)
        return mask & (1 << low) - 1, [self.atoms[low + i] for i in high]

    def _below(self, top: int, floor: int) -> tuple[set[int], Basis] | None:
        """The ANDs down to the floor and the parities that they read, if both are few."""
        ands, parities = [top], Basis([1])
        for number in ands:
            for operand in self.graph.gates[number].operands:
                low, high = self._split(operand, floor)
                parities.add(low)
                ands += [other for other in high if other not in ands]
            if len(ands) > MOST_ANDS or len(parities.vectors) > 1 + len(INPUTS):
                return None
        return set(ands), parities

    def _window(self, floor: int, ands: list[int]) -> Window:
        window, parities = Window(floor, [], {}), Basis([1])

        def table_of(literal: int) -> int:
            low, high = self._split(literal, floor)
            if parities.add(low):
                window.inputs.append(literal)
            lows = [(ONES, *INPUTS)[i] for i in variables(parities.divide(low)[1])]
            return reduce(xor, [*lows, *(window.tables[number] for number in high)], 0)

        for number in ands:
            left, right = map(table_of, self.graph.gates[number].operands)
            window.tables[number] = left & right
        return window
