"""Replacing gates by others anywhere in the graph: simulation proposes, and SAT proves.

This is Mishchenko et al.'s sweep (FRAIGs, 2005), except that a gate with one reader need only agree
where the ANDs above it let it through.
"""

from __future__ import annotations

from revc.clock import may_polish
from revc.mdd.bits import Bits, Literal
from revc.mdd.xag import Outcome, Xag
from revc.minimising.prover import Prover, Undecided
from revc.minimising.signatures import Signatures

TALLEST_TREE = 200
MOST_GIVEN = 24
TRIES = 8


def merged(xag: Xag, outputs: list[Literal], allowed: float) -> Outcome:
    merging = _Merging(xag, allowed)
    merging.run(outputs)
    return Outcome(merging.new, list(map(merging.moved, outputs)), merging.work)


class _Merging:
    """The graph is copied a tree at a time, and each is then pruned from its root."""

    def __init__(self, old: Xag, allowed: float) -> None:
        self.old, self.new, self.allowed = old, Xag(old.inputs), allowed
        self.prover = Prover(self.new)
        self.signatures = Signatures(self.new, old.inputs + 2 * len(old.gates) + 1)
        self._moved = {node: 2 * node for node in range(old.inputs + 1)}
        self._heights: dict[int, int] = {}
        """Of the gates inside trees, which have one reader."""
        self._progress = 0.0

    @property
    def work(self) -> int:
        return self.prover.work + self.signatures.work

    def run(self, outputs: list[Literal]) -> None:
        references, ends = self.old.references(outputs), {x >> 1 for x in outputs}
        live = [(node, gate) for node, gate in self.old.gates.items() if references[node]]
        for done, (node, gate) in enumerate(live):
            height = 1 + max(self._heights.get(x >> 1, 0) for x in gate[1:])
            if references[node] == 1 and node not in ends and height < TALLEST_TREE:
                self._heights[node] = height
                continue
            self._progress = 0.1 + 0.9 * done / len(live)
            self._copy(node)
            self._moved[node] = self._pruned(2 * node, (), is_root=True)

    def moved(self, literal: Literal) -> Literal:
        return self._moved[literal >> 1] ^ literal & 1

    def _make(self, node: int, left: Literal, right: Literal) -> Literal:
        self.new.note = self.old.notes[node]
        return (self.new.both if self.old.gates[node].is_and else self.new.xor)(left, right)

    def _copy(self, node: int) -> None:
        _, left, right = self.old.gates[node]
        for operand in left >> 1, right >> 1:
            if operand in self._heights:
                self._copy(operand)
        self._moved[node] = self._make(node, self.moved(left), self.moved(right))

    def _pruned(self, literal: Literal, given: Bits, is_root: bool = False) -> Literal:
        """A literal of the new graph that is as good where all of `given` hold."""
        node, copy = literal >> 1, self.moved(literal)
        if not (is_root or node in self._heights):
            # A shared gate is free to use, but goes if all its readers make do with older ones.
            found = self._stand_in(copy, given, copy >> 1) if given else None
            return copy if found is None else found
        if (found := self._stand_in(copy, given, self.new.size)) is not None:
            return found
        is_and, left, right = self.old.gates[node]
        left = self._pruned(left, (*given, self.moved(right))[-MOST_GIVEN:] if is_and else given)
        right = self._pruned(right, (*given, left)[-MOST_GIVEN:] if is_and else given)
        made = self._make(node, left, right)
        self.signatures.is_offered[made >> 1] = True
        return made ^ literal & 1

    def _stand_in(self, literal: Literal, given: Bits, end: int) -> Literal | None:
        """One among the nodes before `end`."""
        # Unconditional equals come first, as each makes those above it easy to prove. The rest are paced.
        allowed = self.allowed * (self._progress if given else 2) * may_polish()
        for _ in range(TRIES):
            if self.work >= allowed:
                break
            other = self.signatures.match(literal, given, end)
            if other is None or other == literal:
                return other
            try:
                example = self.prover.difference(literal, other, given)
            except Undecided:
                break
            if example is None:
                return other
            self.signatures.add_example(example)
        return None
