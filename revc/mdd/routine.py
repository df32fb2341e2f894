"""A diagram that stands behind a `Call` node."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

from revc.mdd.bits import FALSE, TRUE, Bits, Literal, numbers
from revc.mdd.diagram import Data, Diagram, Node


@dataclass(frozen=True, eq=False)
class Routine:
    name: str
    diagram: Diagram
    """Its inputs are a call's operands and then its target. Each output is on its input's wire."""
    data: tuple[Data, ...] = ()
    """What fills its tables. A call may bring other data, in the same order."""
    source: object = None
    """What it was made from, for checks."""
    scratch: int = 0
    """How many of a function's last outputs are temporaries, kept until its result is erased."""

    @cached_property
    def size(self) -> int:
        return unrolled_size(self.diagram.nodes)

    @cached_property
    def without_scratch(self) -> Routine:
        """The function's other form, which erases its temporaries before it returns."""
        old, end = self.diagram, len(self.diagram.inputs) - self.scratch
        diagram = Diagram(old.inputs[:end], old.outputs[:end], old.nodes, old.new_bits)
        return replace(self, diagram=diagram, scratch=0)

    @cached_property
    def splits(self) -> bool:
        return any(node.operation.splits for node in self.diagram.nodes)

    @cached_property
    def is_classical(self) -> bool:
        return all(node.operation.is_classical for node in self.diagram.nodes)


def unrolled_size(nodes: Iterable[Node]) -> int:
    return sum(node.operation.unrolled_size for node in nodes)


def on_own_wires(diagram: Diagram, starts: Bits, ends: Bits) -> Diagram:
    """The diagram with just the inputs that it reads, and then a target."""
    read = set().union(*(node.reads for node in diagram.nodes)) - numbers([starts])
    operands = tuple([x for x in diagram.inputs if x >> 1 in read])
    return Diagram(operands + starts, operands + ends, diagram.nodes, diagram.new_bits)


def changed_wires(diagram: Diagram) -> tuple[Bits, Bits]:
    """What each wire that changes holds first and last. Bits that only move are left out.

    A wire that is given back is paired with one that is taken, so that neither is held for longer.
    """
    successor: dict[int, Literal] = {}
    for node in diagram.nodes:
        successor.update(
            {x >> 1: y for x, y in zip(node.before, node.after, strict=True) if x > TRUE}
        )
    wires, given_back = [], []
    for start in diagram.inputs:
        end = start
        while end >> 1 in successor:
            end = successor[end >> 1]
        if end != start and end > TRUE:
            wires.append((start, end & ~1))
        elif end != start:
            given_back.append(start)
    known = numbers([diagram.inputs, tuple([end for _, end in wires])])
    taken = [x & ~1 for x in diagram.outputs if x > TRUE and x >> 1 not in known]
    wires += zip_longest(given_back, taken, fillvalue=FALSE)
    return tuple([start for start, _ in wires]), tuple([end for _, end in wires])
