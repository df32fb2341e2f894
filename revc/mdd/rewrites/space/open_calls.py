"""Inlining the functions that do little but call others."""

from dataclasses import replace

from revc.mdd.bits import TRUE, numbers
from revc.mdd.diagram import Diagram, Node, rename
from revc.mdd.operations import Call
from revc.mdd.rewrites.space.erase_at_once import calls_with_unread_scratch

MOST_NODES = 3000


def open_calls(diagram: Diagram) -> Diagram:
    """A planner then sees the inner calls, and may hold their results in place of the outer's."""
    calls = calls_with_unread_scratch(diagram)
    bodies = {position: call for position, _, call in calls if _can_be_opened(call)}
    size = sum(len(call.routine.diagram.nodes) for call in bodies.values())
    if not bodies or len(diagram.nodes) + size > MOST_NODES:
        return diagram
    return diagram.spliced(
        {i: _body(diagram, diagram.nodes[i], call) for i, call in bodies.items()}
    )


def _can_be_opened(call: Call) -> bool:
    return (
        not (call.backward or call.routine.data)
        and min(call.operands, default=2) > TRUE
        and len(numbers([call.operands])) == len(call.operands)
        and any(isinstance(inner.operation, Call) for inner in call.routine.diagram.nodes)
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
            operation=part.operation.renamed(names),
            source=rename(part.source, names),
            result=rename(part.result, names),
            origin=part.origin._replace(calls=node.origin.calls + part.origin.calls[1:]),
        )
        for part in inner.nodes
    ]
