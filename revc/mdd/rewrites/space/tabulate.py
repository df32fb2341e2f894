"""A small function is its table, which needs no wires for the temporaries that it had."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from revc.clock import stop_if_late
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, is_constant
from revc.mdd.diagram import Diagram, Node, Operation, nodes_of
from revc.mdd.esop import Expander, TooIrregular, variable_tables
from revc.mdd.evaluation import evaluated
from revc.mdd.operations import XOR_OPERATIONS, Call, Formula, Logic, Lookup, Sign
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.arithmetic.lifetimes import is_unchanged
from revc.mdd.rewrites.cleanup.prune import prune

MOST_INPUTS = 16
FEW_INPUTS = 8
"""The most for a lookup, which is slow to price, and for a table that spares no temporary."""
MOST_PRODUCTS = 1000
"""Of one table."""
MOST_COFACTORS = 20_000
MOST_EVALUATED = 5000
"""Nodes. This and the cofactors bound the time that one diagram takes."""
LEAST_SAVING = 1 / 4
"""Of the temporary bits. Less does not pay for planning the others again."""


def tabulate(diagram: Diagram, lookups: bool = False) -> Diagram:
    """Tables become XORs of products, which one ancilla serves, or lookups, which gain by more."""
    tables, kept = _Tables(diagram, lookups), kept_nodes(diagram)
    before = _temporary_bits(diagram)
    small = sum(diagram.nodes[i].growth for i in tables.inputs if not kept[i])
    if not tables.inputs or small < LEAST_SAVING * before:
        return diagram
    nodes, needed = list(diagram.nodes), set[int]()
    for position, node in reversed(list(enumerate(nodes))):
        if kept[position] or not needed.isdisjoint(node.produces):
            with suppress(TooIrregular, NotImplementedError):
                nodes[position] = node = tables.instead_of(position, needed)
            needed |= node.reads | node.consumes
    if nodes == diagram.nodes:
        return diagram
    tabulated = prune(diagram.having(nodes))
    return tabulated if _temporary_bits(tabulated) <= (1 - LEAST_SAVING) * before else diagram


def _temporary_bits(diagram: Diagram) -> int:
    pairs = zip(diagram.nodes, kept_nodes(diagram), strict=True)
    return sum(max(node.growth, 0) for node, kept in pairs if not kept)


class _Tables:
    def __init__(self, diagram: Diagram, lookups: bool) -> None:
        self.diagram, self.kept, self.lookups = diagram, kept_nodes(diagram), lookups
        self.expander, self.work_left = Expander(MOST_COFACTORS), MOST_EVALUATED
        self.inputs: dict[int, set[int]] = {}
        """For each node that is a small function, the registers' bits that it is one of."""
        for position in range(len(diagram.nodes)):
            if self._is_function(position) and (inputs := self._inputs_of(position)):
                self.inputs[position] = inputs

    def instead_of(self, position: int, needed: set[int]) -> Node:
        """The node itself, unless a table may be leaner."""
        node, inputs = self.diagram.nodes[position], self.inputs.get(position)
        if not inputs or self.work_left < 0 or not is_unchanged(self.diagram, inputs, position):
            return node
        cone = [self.diagram.nodes[other] for other in self._cone(position)]
        self.work_left -= sum(_size(part.operation) for part in (*cone, node))
        if self.work_left < 0 or not self._gains(position, sum(part.growth for part in cone)):
            return node
        stop_if_late()
        index = tuple([2 * bit for bit in sorted(inputs)])
        lanes = _Lanes(index)
        for part in cone:
            lanes.run(part)
        if isinstance(node.operation, Sign):
            signs = lanes.onto(Logic(node.operation.formula), (FALSE,))
            return replace(node, operation=Sign(self._formula(signs, index)))
        zeros = (FALSE,) * len(node.result)
        if not self.kept[position]:
            lanes.run(node)
            result = tuple([x for x in node.after if x >> 1 in needed])
            table = self._xor_of(list(map(lanes.read, result)), index)
            return Node(table, zeros[: len(result)], result, node.origin)
        if is_constant(node.start):
            table = self._xor_of(lanes.onto(node.operation, node.source), index)
            return Node(table, zeros, node.result, node.origin, backward=node.backward)
        return replace(node, operation=self._xor_of(lanes.onto(node.operation, zeros), index))

    def _is_function(self, position: int) -> bool:
        """A node that stays must only XOR a value into its target, or give a sign."""
        node = self.diagram.nodes[position]
        if isinstance(node.operation, Sign):
            return True
        if node.operation.data or not node.operation.is_classical:
            return False
        if not self.kept[position]:
            return True
        if is_constant(node.start):
            return min(node.result, default=FALSE) > TRUE
        return isinstance(node.operation, XOR_OPERATIONS)

    def _operands(self, position: int) -> set[int]:
        node = self.diagram.nodes[position]
        return node.reads if self.kept[position] else node.reads | node.consumes

    def _inputs_of(self, position: int) -> set[int] | None:
        inputs, made = set(), set()
        for bit in self._operands(position):
            maker = self.diagram.producer.get(bit)
            if maker is None or self.kept[maker]:
                inputs.add(bit)
            elif maker not in self.inputs:
                return None
            elif maker not in made:
                made.add(maker)
                inputs |= self.inputs[maker]
            if len(inputs) > (FEW_INPUTS if self.lookups else MOST_INPUTS):
                return None
        return inputs

    def _cone(self, position: int) -> list[int]:
        """The temporaries that a node rests on, in order."""
        found, pending = set[int](), [position]
        while pending:
            makers = nodes_of(self._operands(pending.pop()), self.diagram.producer) - found
            temporaries = [maker for maker in makers if not self.kept[maker]]
            found.update(temporaries)
            pending += temporaries
        return sorted(found)

    def _gains(self, position: int, spared: int) -> bool:
        """A temporary's table still takes wires, so it must spare more than a tree of ANDs has."""
        inputs, operation = len(self.inputs[position]), self.diagram.nodes[position].operation
        if not self.kept[position]:
            return spared >= inputs
        is_arithmetic = not isinstance(operation, Logic | Sign | Lookup)
        return spared > 0 or (is_arithmetic and inputs <= FEW_INPUTS)

    def _xor_of(self, tables: list[int], index: Bits) -> Operation:
        if not self.lookups:
            return Logic(self._formula(tables, index))
        entries = [tuple([table >> i & 1 for table in tables]) for i in range(1 << len(index))]
        return Lookup(index, tuple(entries))

    def _formula(self, tables: list[int], index: Bits) -> Formula:
        if sum(self.expander.count(table, len(index)) for table in tables) > MOST_PRODUCTS:
            raise TooIrregular
        places: dict[tuple[Bits, ...], list[int]] = {}
        for place, table in enumerate(tables):
            for product in self.expander.products(table, index):
                places.setdefault(product, [0] * len(tables))[place] ^= 1
        return tuple(
            tuple(tuple(tuple([x * bit for bit in mask]) for x in parity) for parity in product)
            for product, mask in places.items()
        )


def _size(operation: Operation) -> int:
    return operation.routine.size * operation.times if isinstance(operation, Call) else 1


class _Lanes:
    """The truth table of each bit."""

    def __init__(self, index: Bits) -> None:
        self.ones = (1 << (1 << len(index))) - 1
        self.tables = {0: 0}
        self._hold(index, list(variable_tables(len(index))))

    def read(self, literal: Literal) -> int:
        return self.tables[literal >> 1] ^ self.ones * (literal & 1)

    def onto(self, operation: Operation, target: Bits, backward: bool = False) -> list[int]:
        return evaluated(operation, list(map(self.read, target)), self.read, self.ones, backward)

    def run(self, node: Node) -> None:
        start = node.result if node.backward else node.source
        self._hold(node.after, self.onto(node.operation, start, node.backward))

    def _hold(self, word: Bits, tables: list[int]) -> None:
        for literal, table in zip(word, tables, strict=True):
            if literal > TRUE:
                self.tables[literal >> 1] = table ^ self.ones * (literal & 1)
