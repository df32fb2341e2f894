"""Bitwise nodes as a graph of single XORs and ANDs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, MutableMapping, Sequence
from functools import partial, reduce
from itertools import groupby
from typing import NamedTuple
from weakref import WeakKeyDictionary

from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.mdd.diagram import Diagram, Node, Origin
from revc.mdd.formulas import at_position
from revc.mdd.operations import Call, Logic
from revc.mdd.routine import Routine

Reader = Callable[[Literal], int]
_PATTERNS: MutableMapping[Routine, tuple[Graph, list[int]]] = WeakKeyDictionary()
"""A routine's gates on operands of its own, and its results."""


class Gate(NamedTuple):
    """An AND of two operands if it has an origin, and otherwise an XOR of any number."""

    operands: Sequence[int]
    origin: Origin | None = None


class Graph:
    """Its literals are formed as a diagram's are, from the numbers of its gates."""

    def __init__(self) -> None:
        self.gates = [Gate(())]
        self.levels = [0]
        """For each gate, the most ANDs on a path to it."""
        self.leaves: dict[int, Literal] = {}
        """For each gate that stands for a wire, that wire's bit in the diagram."""
        self._values: dict[int, int] = {0: FALSE}

    def add(self, node: Node) -> list[int]:
        """Returns what it XORs into its target. Later nodes see through its result."""
        return self._run(node, self._values, self.read)

    def read(self, literal: Literal) -> int:
        if literal >> 1 not in self._values:
            self.leaves[len(self.gates)] = literal & ~1
            self._values[literal >> 1] = self._new(Gate(()), 0)
        return self._values[literal >> 1] ^ literal & 1

    def _run(self, node: Node, values: dict[int, int], read: Reader) -> list[int]:
        start, changes = node.result if node.backward else node.source, self._made_by(node, read)
        for old, change, new in zip(start, changes, node.after, strict=True):
            if new > TRUE:
                values[new >> 1] = (self.xor([read(old), change]) if old else change) ^ new & 1
        return changes

    def _made_by(self, node: Node, read: Reader) -> list[int]:
        operation = node.operation
        if isinstance(operation, Call):
            return self._called(operation, list(map(read, operation.operands)))
        assert isinstance(operation, Logic)

        made, both = [], partial(self.both, origin=node.origin)
        for position in range(len(node.result)):
            products, linear = at_position(operation.formula, position)
            ands = [reduce(both, [self.xor(map(read, f)) for f in fs]) for fs in products]
            made.append(self.xor([*ands, *map(read, linear)]))
        return made

    def _called(self, call: Call, operands: list[int]) -> list[int]:
        """On plain values with no AND behind them, every call of a routine has the same gates."""
        routine = call.routine
        if any(x <= TRUE or x & 1 or self.levels[x >> 1] for x in operands):
            return self._opened(routine.diagram, operands)
        if routine not in _PATTERNS:
            graph = Graph()
            leaves = [graph._new(Gate(()), 0) for _ in operands]
            _PATTERNS[routine] = graph, graph._opened(routine.diagram, leaves)
        (graph, results), first = _PATTERNS[routine], 1 + len(operands)
        moved = [x ^ sign for x in (FALSE, *operands) for sign in (0, 1)]
        moved += range(2 * len(self.gates), 2 * (len(self.gates) + len(graph.gates) - first))
        self.gates += [Gate([moved[x] for x in xs], origin) for xs, origin in graph.gates[first:]]
        self.levels += graph.levels[first:]
        return [moved[x] for x in results]

    def _opened(self, diagram: Diagram, operands: list[int]) -> list[int]:
        given: Bits = diagram.inputs[: len(operands)]
        values = {0: FALSE} | {x >> 1: v ^ x & 1 for x, v in zip(given, operands, strict=True)}

        def read(literal: Literal) -> int:
            return values[literal >> 1] ^ literal & 1

        for node in diagram.nodes:
            self._run(node, values, read)
        return list(map(read, diagram.outputs[len(operands) :]))

    def both(self, left: int, right: int, origin: Origin) -> int:
        level = max(self.levels[left >> 1], self.levels[right >> 1]) + 1
        return self._new(Gate((left, right), origin), level)

    def xor(self, literals: Iterable[int]) -> int:
        """Operands of one level are summed first, so that they pass to later levels as one value."""
        total, negated, operands = FALSE, 0, []
        for literal in literals:
            negated ^= literal & 1
            if literal > TRUE:
                operands.append(literal & ~1)
        if len(operands) == 1:
            return operands[0] ^ negated

        def level_of(literal: int) -> int:
            return self.levels[literal >> 1]

        for level, group in groupby(sorted(operands, key=level_of), level_of):
            terms = [x for x in (total, *group) if x]
            total = terms[0] if len(terms) == 1 else self._new(Gate(terms), level)
        return total ^ negated

    def _new(self, gate: Gate, level: int) -> int:
        self.gates.append(gate)
        self.levels.append(level)
        return 2 * len(self.gates) - 2
