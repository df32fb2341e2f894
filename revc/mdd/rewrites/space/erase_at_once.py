"""Calling functions in the form that holds nothing but their results."""

from dataclasses import replace

from revc.mdd.bits import numbers
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Call


def erase_at_once(diagram: Diagram, share: float = 1) -> Diagram:
    """Such a call has to make its temporaries again when its result is erased.

    The earliest calls hold theirs for longest, so a `share` below one takes just those.
    """
    calls, nodes = calls_with_unread_scratch(diagram), list(diagram.nodes)
    for position, node, call in calls[: round(share * len(calls))]:
        end, lean = -call.routine.scratch, replace(call, routine=call.routine.without_scratch)
        nodes[position] = replace(
            node, operation=lean, source=node.source[:end], result=node.result[:end]
        )
    return diagram.having(nodes)


def calls_with_unread_scratch(diagram: Diagram) -> list[tuple[int, Node, Call]]:
    """Of functions that keep temporaries beside their results, where nothing else names those."""
    calls = [
        (position, node, call)
        for position, node in enumerate(diagram.nodes)
        if isinstance(call := node.operation, Call) and node.is_fresh and call.routine.scratch
    ]
    if not calls:
        return []
    used = numbers([diagram.outputs]).union(*(n.reads | n.consumes for n in diagram.nodes))
    return [
        (position, node, call)
        for position, node, call in calls
        if used.isdisjoint(numbers([node.result[-call.routine.scratch :]]))
    ]
