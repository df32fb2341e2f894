"""Inlining the functions that do little but call others."""

from dataclasses import replace
from functools import partial

from revc.mdd.bits import TRUE, numbers
from revc.mdd.diagram import Diagram, Node, rename
from revc.mdd.operations import Call

MOST_NODES = 3000


def open_calls(diagram: Diagram) -> Diagram:
    """A planner then sees the inner calls, and may hold their results in place of the outer's."""
    used = numbers([diagram.outputs]).union(*(n.reads | n.consumes for n in diagram.nodes))
    bodies = {
        node: call
        for node in diagram.nodes
        if isinstance(call := node.operation, Call) and _can_be_opened(node, call, used)
    }
    size = sum(len(call.routine.diagram.nodes) for call in bodies.values())
    if not bodies or len(diagram.nodes) + size > MOST_NODES:
        return diagram
    nodes = []
    for node in diagram.nodes:
        nodes += _body(diagram, node, bodies[node]) if node in bodies else [node]
    return diagram.having(nodes)


def _can_be_opened(node: Node, call: Call, used: set[int]) -> bool:
    routine = call.routine
    return (
        node.is_fresh
        and not (call.backward or routine.data)
        and routine.scratch > 0
        and used.isdisjoint(numbers([node.result[-routine.scratch :]]))
        and min(call.operands, default=2) > TRUE
        and len(numbers([call.operands])) == len(call.operands)
        and any(isinstance(inner.operation, Call) for inner in routine.diagram.nodes)
    )


def _body(diagram: Diagram, node: Node, call: Call) -> list[Node]:
    inner = call.routine.diagram
    pairs = zip(inner.outputs, (*call.operands, *node.result), strict=True)
    names = {x >> 1: new ^ (x & 1) for x, new in pairs if x > TRUE}
    others = sorted(inner.producer.keys() - names.keys())
    names.update(zip(others, diagram.new_bits(len(others)), strict=True))
    return [
        replace(
            part,
            operation=part.operation.map(partial(rename, names=names)),
            source=rename(part.source, names),
            result=rename(part.result, names),
            origin=part.origin._replace(calls=node.origin.calls + part.origin.calls[1:]),
        )
        for part in inner.nodes
    ]
