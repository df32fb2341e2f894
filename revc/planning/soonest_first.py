"""Putting a plan's moves in the order in which they could start."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from revc.mdd.diagram import Diagram, Node
from revc.planning.game.rules import Plan, Step


def soonest_first(diagram: Diagram, plan: Plan, duration: Callable[[Node, Step], int]) -> Plan:
    """Moves that only read the same bits do not wait for each other here, though their gates will.

    So a short one no longer queues behind a long one that happened to be planned before it.
    """
    if any(step is Step.GHOST for step, _ in plan):
        return plan
    changed: dict[int, int] = defaultdict(int)
    """When each bit was last made or consumed. A node stands in it as a negative number."""
    read: dict[int, int] = defaultdict(int)
    times = []
    for step, position in plan:
        node = diagram.nodes[position]
        changing = node.consumes | node.produces | {~position}
        start = max([changed[bit] for bit in changing | node.reads] + [read[x] for x in changing])
        end = start + duration(node, step)
        changed.update(dict.fromkeys(changing, end))
        read.update({bit: max(read[bit], end) for bit in node.reads})
        times.append((start, end))
    return [plan[i] for i in sorted(range(len(plan)), key=times.__getitem__)]
