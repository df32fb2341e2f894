"""A diagram under construction."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from revc.limits import Limits
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, is_constant, numbers
from revc.mdd.diagram import Allocator, Diagram, Node, Origin, rename
from revc.mdd.operations import Logic, Operation

BITS_PER_STEP = 32


@dataclass
class Effort:
    """How much of the size limit is used up."""

    limits: Limits
    steps: int = 0

    def spend(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps > self.limits.size:
            raise self.limits.exceeded("size", "the program is too large once unrolled")


class Network:
    def __init__(self, new_bits: Allocator, effort: Effort, origin: Origin) -> None:
        self.new_bits = new_bits
        self.effort = effort
        self.limits = effort.limits
        self.origin = origin
        self._nodes: list[Node] = []
        self._producer: dict[int, Node] = {}
        self._consumer: dict[int, int] = {}
        self._shared: dict[tuple[Operation, Bits], Bits] = {}
        self._saved: dict[int, Literal] = {}
        self._savers: dict[int, list[Node]] = defaultdict(list)

    def diagram(self, inputs: Bits, outputs: Bits) -> Diagram:
        nodes = []
        for position, node in enumerate(self._nodes):
            nodes += [*self._savers.get(position, ()), node]
        return Diagram(inputs, outputs, nodes, self.new_bits)

    def producer(self, literal: Literal) -> Node | None:
        return self._producer.get(literal >> 1)

    def name(self, bits: Bits, name: str) -> None:
        """Note the variable that holds a new value, so that messages can speak of it."""
        node = self.producer(bits[0]) if bits else None
        if node and not node.origin.name:
            object.__setattr__(node, "origin", self.origin._replace(name=name))

    def compute(self, operation: Operation, width: int, copy_of: Bits | None = None) -> Bits:
        """A value that is never changed, so that equal ones can be shared."""
        key = (operation, copy_of or (FALSE,) * width)
        if key not in self._shared:
            self.limits.check("width", width, f"a value of {width:,} bits is too wide")
            self._shared[key] = self.run(operation, (FALSE,) * width, copy_of=copy_of)
        return self._shared[key]

    def run(
        self,
        operation: Operation,
        target: Bits,
        *,
        ending: Bits | None = None,
        backward: bool = False,
        copy_of: Bits | None = None,
    ) -> Bits:
        """Change `target` in place. Where `ending` has a constant, the wire is given back."""
        self.effort.spend(1 + len(target) // BITS_PER_STEP)
        if ending and (erased := self._undoes_computation(operation, target, backward, copy_of)):
            return erased
        after = self.new_bits(len(target))
        if ending:
            after = tuple(
                [new if end > TRUE else end for new, end in zip(after, ending, strict=True)]
            )
        if (
            backward
            and not copy_of
            and min(after, default=2) > TRUE
            and (inverse := operation.inverse())
        ):
            operation, backward = inverse, False
        source, result = (after, target) if backward else (target, after)
        node = Node(operation, copy_of or source, result, self.origin, bool(copy_of), backward)

        position = len(self._nodes)
        self._consumer.update(dict.fromkeys(node.consumes, position))
        if stale := node.reads & self._consumer.keys():
            saved = self._save(stale)
            operation = operation.map(lambda word: rename(word, saved))
            source = rename(copy_of, saved) if copy_of else source
            node = Node(operation, source, result, self.origin, bool(copy_of), backward)
        self._nodes.append(node)
        self._producer.update(dict.fromkeys(node.produces, node))
        return after

    def _undoes_computation(
        self, operation: Operation, target: Bits, backward: bool, copy_of: Bits | None
    ) -> Bits | None:
        """Erasing an unchanged value the way it was made is best left to the planner."""
        made = self.producer(target[0])
        if not (backward and made and not made.backward and is_constant(made.start)):
            return None
        same = made.result == target and made.operation == operation
        same = same and (made.source if made.copies else None) == copy_of
        return made.start if same and self._consumer.keys().isdisjoint(made.reads) else None

    def _save(self, stale: set[int]) -> dict[int, Literal]:
        """Copy bits that are read after being changed, just before they change."""
        by_consumer = defaultdict(list)
        for bit in sorted(stale - self._saved.keys()):
            by_consumer[self._consumer[bit]].append(2 * bit)
        for position, literals in by_consumer.items():
            copies = self.new_bits(len(literals))
            zeros = (FALSE,) * len(literals)
            self._savers[position].append(
                Node(Logic.copy(tuple(literals)), zeros, copies, self.origin)
            )
            self._saved.update(zip(sorted(numbers([tuple(literals)])), copies, strict=True))
        return self._saved
