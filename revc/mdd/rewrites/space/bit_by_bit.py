"""Splitting bitwise temporaries, so that a planner need not hold a whole word of them."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from revc.clock import stop_if_late
from revc.mdd.bits import FALSE
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Logic
from revc.mdd.paths import kept_nodes

MOST_BITS = 3000
"""More nodes than this would take the planners' effort from the other variants."""


def bit_by_bit(diagram: Diagram) -> Diagram:
    """A long `&&` is a tree with a word for each level. This goes through it branch by branch."""
    kept = kept_nodes(diagram)
    temporaries = [node for position, node in enumerate(diagram.nodes) if not kept[position]]
    splittable = {
        node
        for node in temporaries
        if isinstance(node.operation, Logic)
        and node.is_fresh
        and diagram.consumer.keys().isdisjoint(node.produces)
    }
    bits = sum(len(node.result) for node in splittable)
    is_most = 2 * bits > sum(node.growth for node in temporaries)
    if not (is_most and bits <= MOST_BITS and _narrows(diagram, splittable)):
        return diagram
    parts = {node: list(_bits(node)) for node in splittable}
    nodes = [part for node in diagram.nodes for part in parts.get(node, [node])]
    return diagram.having(depth_first(nodes, set().union(*parts.values())))


def depth_first(nodes: list[Node], movable: set[Node]) -> list[Node]:
    """Each run of movable nodes, which make one new bit each, with operands just before their use."""
    order: list[Node] = []
    for moves, run in groupby(nodes, key=movable.__contains__):
        order += (_operands_first if moves else list)(list(run))
    return order


def _narrows(diagram: Diagram, nodes: set[Node]) -> bool:
    """Whether one of the nodes reads a wider one."""
    return any(
        {node, operand} <= nodes and len(operand.result) > len(node.result)
        for node, operands in zip(diagram.nodes, diagram.dependencies, strict=True)
        for operand in map(diagram.nodes.__getitem__, operands)
    )


def _bits(node: Node) -> Iterator[Node]:
    stop_if_late()
    for i, result in enumerate(node.result):
        operation = node.operation.map(itemgetter(slice(i, i + 1)))
        yield Node(operation, (FALSE,), (result,), node.origin)


def _operands_first(nodes: list[Node]) -> list[Node]:
    waiting = {node.result[0] >> 1: node for node in nodes}
    read = set().union(*(node.reads for node in nodes))
    order, stack = [], [bit for bit in reversed(waiting) if bit not in read]
    while stack:
        if stack[-1] not in waiting:
            stack.pop()
        elif operands := waiting[stack[-1]].reads & waiting.keys():
            stack += sorted(operands)
        else:
            order.append(waiting.pop(stack.pop()))
    return order
