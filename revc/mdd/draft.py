"""A diagram under construction."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import repeat
from typing import NamedTuple

from revc.mdd.bits import FALSE, TRUE, Bits, Literal, is_constant, numbers
from revc.mdd.diagram import Allocator, Diagram, Node, Operation, Origin, rename
from revc.mdd.operations import Logic


class Change(NamedTuple):
    """A node that is asked for."""

    operation: Operation
    target: Bits
    ending: Bits | None = None
    """Where this has a constant, the target's wire is given back."""
    backward: bool = False
    copy_of: Bits | None = None


class Draft:
    def __init__(self, new_bits: Allocator) -> None:
        self.new_bits = new_bits
        self.producer: dict[int, Node] = {}
        self.values: dict[tuple[Operation, Bits], Bits] = {}
        self.originals: dict[int, Literal] = {}
        """For each copy that stands in for a changed bit, that bit."""
        self._nodes: list[Node] = []
        self._consumer: dict[int, int] = {}
        self._saved: dict[int, Literal] = {}
        self._savers: dict[int, list[Node]] = defaultdict(list)

    def diagram(self, inputs: Bits, outputs: Bits) -> Diagram:
        nodes = []
        for position, node in enumerate(self._nodes):
            nodes += [*self._savers.get(position, ()), node]
        return Diagram(inputs, outputs, nodes, self.new_bits)

    def add(self, change: Change, origin: Origin) -> Bits:
        operation, target, ending, backward, copy_of = change
        if ending and (erased := self._undoes_computation(change)):
            return erased
        after = self.new_bits(len(target))
        if ending and min(ending) <= TRUE:
            after = tuple(
                [new if end > TRUE else end for new, end in zip(after, ending, strict=True)]
            )
        keeps_its_wires = not copy_of and min(after, default=2) > TRUE
        if backward and keeps_its_wires and (inverse := operation.inverse()):
            operation, backward = inverse, False
        source, result = (after, target) if backward else (target, after)
        node = Node(operation, copy_of or source, result, origin, bool(copy_of), backward)

        self._consumer.update(zip(node.consumes, repeat(len(self._nodes))))
        if stale := node.reads & self._consumer.keys():
            saved = self._save(stale, origin)
            operation = operation.renamed(saved)
            source = rename(copy_of, saved) if copy_of else source
            node = Node(operation, source, result, origin, bool(copy_of), backward)
        self._nodes.append(node)
        self.producer.update(zip(node.produces, repeat(node)))
        return after

    def _undoes_computation(self, change: Change) -> Bits | None:
        """Erasing an unchanged value the way it was made is best left to the planner."""
        operation, target, _, backward, copy_of = change
        made = self.producer.get(target[0] >> 1)
        if not (backward and made and not made.backward and is_constant(made.start)):
            return None
        if not operation.is_classical:  # it is no temporary, and a phase since may have changed it
            return None
        same = made.result == target and made.operation == operation
        same = same and (made.source if made.copies else None) == copy_of
        return made.start if same and self.has_operands_of(made) else None

    def has_operands_of(self, node: Node) -> bool:
        return self.is_current(node.reads)

    def is_current(self, bits: Iterable[int]) -> bool:
        """None of them has changed since it was made."""
        return self._consumer.keys().isdisjoint(bits)

    def _save(self, stale: set[int], origin: Origin) -> dict[int, Literal]:
        """Copy bits that are read after being changed, just before they change."""
        by_consumer = defaultdict(list)
        for bit in sorted(stale):
            if bit not in self._saved:
                by_consumer[self._consumer[bit]].append(2 * bit)
        for position, literals in by_consumer.items():
            copies = self.new_bits(len(literals))
            zeros = (FALSE,) * len(literals)
            self._savers[position].append(Node(Logic.copy(tuple(literals)), zeros, copies, origin))
            self._saved.update(zip(sorted(numbers([tuple(literals)])), copies, strict=True))
            self.originals.update(zip([x >> 1 for x in copies], literals, strict=True))
        return self._saved
