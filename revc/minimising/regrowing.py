"""Growing part of a graph anew from its decision diagram, which forgets how it was drawn.

That finds the plain multiplexers in a shifter, and the ripple in a comparator's tree.
"""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

from revc.clock import may_polish
from revc.mdd.bdd import MOST_LEVELS, Bdd, TooLarge
from revc.mdd.bits import FALSE, TRUE, Literal
from revc.mdd.xag import Xag, translated
from revc.minimising.majorities import with_majorities

FEWEST_GATES = 32
STEPS_PER_GATE = 100
MOST_STEPS = 1_000_000
BRIEF_STEPS = 20_000


class _Regrown(NamedTuple):
    xag: Xag
    outputs: list[Literal]
    leaves: list[int]
    """The old nodes that are its inputs."""

    @property
    def ands(self) -> int:
        return self.xag.ands(self.outputs)


def regrown(
    xag: Xag, outputs: list[Literal], is_brief: bool = False
) -> tuple[Xag, list[Literal]] | None:
    """The whole graph, unless its diagram is too large."""
    steps = BRIEF_STEPS if is_brief else MOST_STEPS
    found = _Part(xag, set(xag.gates), outputs).smallest(_depths(xag), steps)
    if found is None:
        return None
    new = Xag(xag.inputs)
    return new, _grafted(new, found, [2 * leaf for leaf in found.leaves])


def with_cones_regrown(xag: Xag, outputs: list[Literal]) -> tuple[Xag, list[Literal]]:
    """Each large cone that only its root reads, if that saves ANDs."""
    better, depths, steps = {}, _depths(xag), MOST_STEPS
    for root, gates in _private_cones(xag, outputs).items():
        if len(gates) >= FEWEST_GATES and steps > 0 and may_polish():
            part = _Part(xag, gates, [2 * root])
            found, steps = part.smallest(depths, steps), steps - part.steps
            if found and found.ands < sum(xag.gates[n].is_and for n in gates):
                better[root] = found
    if not better:
        return xag, outputs
    new, moved = Xag(xag.inputs), list(range(0, 2 * xag.inputs + 2, 2))
    for node, gate in xag.gates.items():
        new.note = xag.notes[node]
        if found := better.get(node):
            moved += _grafted(new, found, [moved[leaf] for leaf in found.leaves])
        else:
            moved.append(new.like(gate, moved))
    return new, translated(outputs, moved)


def _grafted(xag: Xag, part: _Regrown, leaves: list[Literal]) -> list[Literal]:
    moved = [FALSE, *leaves]
    for node, gate in part.xag.gates.items():
        xag.note = part.xag.notes[node]
        moved.append(xag.like(gate, moved))
    return translated(part.outputs, moved)


def _depths(xag: Xag) -> list[int]:
    depths = [0] * (1 + xag.inputs)
    for _, left, right in xag.gates.values():
        depths.append(1 + max(depths[left >> 1], depths[right >> 1]))
    return depths


def _private_cones(xag: Xag, outputs: list[Literal]) -> dict[int, set[int]]:
    """By their roots: the gates from which all paths to the outputs go through that root."""
    root_of, cones = {x >> 1: x >> 1 for x in outputs}, defaultdict(set)
    for node, gate in reversed(xag.gates.items()):
        if root := root_of.get(node):
            cones[root].add(node)
            for operand in gate.left >> 1, gate.right >> 1:
                root_of[operand] = root if root_of.get(operand, root) == root else operand
    return cones


class _Part:
    def __init__(self, xag: Xag, gates: set[int], roots: list[Literal]) -> None:
        self.xag, self.gates, self.roots, self.steps = xag, gates, roots, 0

    def smallest(self, depths: list[int], most_steps: int) -> _Regrown | None:
        """A diagram's size depends on the order of its inputs, so a few walks are tried for one."""
        found = []
        for sign in 1, -1:
            leaves, gates = self._walk(depths, sign)
            for order in (leaves, leaves[::-1]) if len(leaves) <= MOST_LEVELS else ():
                bdd = Bdd(min(most_steps // 4, STEPS_PER_GATE * len(gates)))
                with suppress(TooLarge, RecursionError):
                    found.append(self._grown(bdd, order, gates))
                self.steps += bdd.steps
        fewest = min((part.ands for part in found), default=0)
        near = [part for part in found if part.ands <= 2 * fewest]
        tidied = [_Regrown(*with_majorities(xag, outputs), leaves) for xag, outputs, leaves in near]
        return min(tidied, key=lambda part: part.ands, default=None)

    def _walk(self, depths: list[int], sign: int) -> tuple[list[int], list[int]]:
        """The leaves as they are met, deepest operand first or last, and the gates in order."""
        seen, pending = dict[int, None](), [x >> 1 for x in self.roots]
        while pending:
            if (node := pending.pop()) and node not in seen:
                seen[node] = None
                operands = [x >> 1 for x in self.xag.gates[node][1:]] if node in self.gates else []
                pending += sorted(operands, key=lambda operand: sign * depths[operand])
        return [n for n in seen if n not in self.gates], sorted(self.gates.intersection(seen))

    def _grown(self, bdd: Bdd, leaves: list[int], gates: list[int]) -> _Regrown:
        functions = {0: 0} | {leaf: bdd.input(level) for level, leaf in enumerate(leaves)}

        def function_of(literal: Literal) -> int:
            return bdd.apply(False, functions[literal >> 1], literal & 1)

        for node in gates:
            is_and, left, right = self.xag.gates[node]
            functions[node] = bdd.apply(is_and, function_of(left), function_of(right))
        xag, made = Xag(len(leaves)), {0: FALSE, 1: TRUE}

        def multiplexer(function: int) -> Literal:
            if function not in made:
                level, low, high = bdd.nodes[function]
                a, b = multiplexer(low), multiplexer(high)
                made[function] = xag.choice(2 * level + 2, b, a)
                made[bdd.apply(False, function, 1)] = made[function] ^ 1
            return made[function]

        outputs = []
        for root in self.roots:
            xag.note = self.xag.notes.get(root >> 1)
            outputs.append(multiplexer(function_of(root)))
        return _Regrown(xag, outputs, leaves)
