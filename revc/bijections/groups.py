"""Groups of new bits that are made from as many earlier ones: linear maps, and small tables."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from revc.bijections.affine import Affine, NotAffine, affine_rows
from revc.bijections.cone import Cone
from revc.bijections.linear import cnots_for
from revc.bijections.steps import InPlaceStep, LinearStep, TableStep
from revc.lanes import to_numbers, to_wires
from revc.mdd.algebra import variables
from revc.mdd.bits import TRUE, Bits
from revc.mdd.diagram import Node
from revc.mdd.operations import LazyLookup, Logic, Lookup, Permute
from revc.mdd.rewrites.cleanup.prune import narrowed

LARGEST_TABLE = 16
"""Bits of an index, parameters included."""


class Wires:
    """What the target's wires hold, part of the way through an assignment."""

    def __init__(self, cone: Cone, literals: Bits) -> None:
        self.cone, self.literals = cone, list(literals)
        self.position = {x >> 1: i for i, x in enumerate(literals)}

    def are_distinct(self) -> bool:
        return len(self.position.keys() & self.cone.varying) == len(self.literals)

    def holding(self, word: Bits) -> tuple[int, ...]:
        return tuple([self.position[x >> 1] for x in word])

    def rewind(self, step: InPlaceStep) -> None:
        for wire, literal in zip(step.wires, step.before, strict=True):
            del self.position[self.literals[wire] >> 1]
            self.literals[wire] = literal
        self.position.update({x >> 1: i for i, x in zip(step.wires, step.before, strict=True)})

    def knowledge(self, without: set[int] | None = None) -> Callable[[int], bool]:
        """A test for whether a bit can be worked out from the wires as they are now."""
        cone, known = self.cone, dict.fromkeys(without or (), False)

        def is_known(bit: int) -> bool:
            if bit not in known:
                if bit in self.position or bit not in cone.varying:
                    return True
                known[bit] = bit in cone.made and all(map(is_known, cone.support[bit]))
            return known[bit]

        return is_known


@dataclass(eq=False)
class Group:
    outputs: set[int]
    inputs: set[int]
    inner: set[int] = field(default_factory=set)
    """The bits between them, and the outputs."""


def closed_groups(wires: Wires, outputs: set[int]) -> Iterator[Group]:
    """Go back from the wires a node at a time, joining outputs that share a bit, and yield each
    group as soon as it depends on no more bits than it has.
    """
    cone = wires.cone
    owner = {bit: Group({bit}, {bit}) for bit in outputs}
    pending = [-bit for bit in owner]
    heapq.heapify(pending)

    def join(first: Group, second: Group) -> Group:
        small, large = sorted(
            (first, second), key=lambda group: len(group.inner) + len(group.inputs)
        )
        large.outputs |= small.outputs
        large.inputs |= small.inputs
        large.inner |= small.inner
        owner.update(dict.fromkeys(small.inputs | small.inner, large))
        return large

    while pending:
        node, touched = cone.made[-pending[0]][0], []
        while pending and cone.made[-pending[0]][0] is node:
            if (group := owner.get(bit := -heapq.heappop(pending))) is None or bit in group.inner:
                continue
            group.inputs.remove(bit)
            group.inner.add(bit)
            touched.append(bit)
            for operand in cone.support[bit]:
                if operand in wires.position or operand not in cone.varying:
                    continue
                if operand not in owner:
                    owner[operand] = group
                    group.inputs.add(operand)
                    if operand in cone.made:
                        heapq.heappush(pending, -operand)
                elif owner[operand] is not group:
                    group = join(group, owner[operand])
        for group in dict.fromkeys([owner[bit] for bit in touched]):
            if len(group.inputs) <= len(group.outputs):
                for bit in group.inputs | group.inner:
                    del owner[bit]
                yield group


def parameters_of(cone: Cone, group: Group) -> list[int]:
    read = set().union(*(cone.support[bit] for bit in group.inner))
    return sorted(read - group.inner - group.inputs)


def group_step(wires: Wires, group: Group) -> InPlaceStep | None:
    """None if the group is no bijection, or is neither linear nor small."""
    cone, parameters = wires.cone, parameters_of(wires.cone, group)
    is_known = wires.knowledge(without=group.outputs)
    is_free = group.inputs.isdisjoint(wires.position) and all(map(is_known, parameters))
    if len(group.inputs) != len(group.outputs) or not is_free:
        return None
    positions = tuple(sorted(wires.position[bit] for bit in group.outputs))
    after = tuple([wires.literals[i] for i in positions])
    before = _in_order(cone, group, positions, after)
    if rows := linear_rows(cone, group, before, parameters, after):
        return _linear_step(positions, before, after, rows, parameters)
    if len(before) + len(parameters) > LARGEST_TABLE:
        return None
    given, size = (*before, *[2 * bit for bit in parameters]), 1 << len(before)
    table = truth_table(cone, given, after)
    if any(len(set(table[i : i + size])) < size for i in range(0, len(table), size)):
        return None
    if rows := affine_rows(table, len(after)):
        return _linear_step(positions, before, after, rows, parameters)
    return TableStep(positions, before, after, table, given[len(before) :], _nodes(cone, group))


def _in_order(cone: Cone, group: Group, positions: tuple[int, ...], after: Bits) -> Bits:
    """Bits stay on their wires if they can, and groups that are alike get the same order."""
    same_wires = tuple([cone.old[i] for i in positions])
    if {x >> 1 for x in same_wires} == group.inputs:
        return same_wires
    found, pending = {}, [x >> 1 for x in reversed(after)]
    while pending:
        if (bit := pending.pop()) not in found:
            found[bit] = bit in group.inputs
            if bit in group.inner:
                node, position = cone.made[bit]
                part = narrowed(node, [position]) if isinstance(node.operation, Logic) else node
                operands = [
                    x >> 1
                    for word in (*part.operation.words(), part.before, part.source)
                    for x in word
                ]
                pending += [x for x in reversed(operands) if x in cone.support[bit]]
    return tuple([2 * bit for bit, is_input in found.items() if is_input])


def linear_rows(
    cone: Cone, group: Group, before: Bits, parameters: list[int], after: Bits
) -> list[int] | None:
    """Masks over the inputs, then the parameters, and then the constant one."""
    one = 1 << len(before) + len(parameters)
    given = {x >> 1: 1 << i ^ one * (x & 1) for i, x in enumerate(before)}
    given |= {bit: 1 << i for i, bit in enumerate(parameters, len(before))}
    nodes = {cone.made[bit][0] for bit in group.inner}
    if all(n.is_fresh and isinstance(n.operation, Logic) and n.operation.is_linear for n in nodes):
        return cone.evaluate(after, given, one)
    if any(isinstance(node.operation, Lookup | LazyLookup | Permute) for node in nodes):
        return None
    try:
        parities = {bit: Affine(mask, one) for bit, mask in given.items()}
        return [parity.mask for parity in cone.evaluate(after, parities, Affine(one, one))]
    except NotAffine:
        return None


def truth_table(cone: Cone, given: Bits, after: Bits) -> tuple[int, ...]:
    ones, columns = (1 << (1 << len(given))) - 1, to_wires(np.arange(1 << len(given)), len(given))
    values = {x >> 1: column ^ ones * (x & 1) for x, column in zip(given, columns, strict=True)}
    return tuple(to_numbers(cone.evaluate(after, values, ones), 1 << len(given)).tolist())


def _linear_step(
    positions: tuple[int, ...], before: Bits, after: Bits, rows: list[int], parameters: list[int]
) -> LinearStep | None:
    width, others = len(before), [*[2 * bit for bit in parameters], TRUE]
    cnots = cnots_for(tuple([row & (1 << width) - 1 for row in rows]))
    if cnots is None:
        return None
    row_on = {wire: row for row, wire in enumerate(cnots.order)}
    return LinearStep(
        positions,
        tuple([before[wire] for wire in cnots.order]),
        after,
        tuple([(row_on[control], row_on[target]) for control, target in cnots.steps]),
        tuple([tuple([others[i] for i in variables(row >> width)]) for row in rows]),
    )


def _nodes(cone: Cone, group: Group) -> tuple[Node, ...]:
    """None for a mere lookup, which the table says all about."""
    positions: dict[Node, list[int]] = {}
    for node, position in map(cone.made.__getitem__, sorted(group.inner)):
        positions.setdefault(node, []).append(position)
    if any(isinstance(node.operation, Lookup) or not node.is_fresh for node in positions):
        return ()
    return tuple([narrowed(node, used) for node, used in positions.items()])
