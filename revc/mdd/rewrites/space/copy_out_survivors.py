"""Copying the long-lived bits of a value."""

from revc.mdd.bits import FALSE
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Logic
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.cleanup.prune import prune

FEW = 3
"""One bit in so many, at most."""
SOON = 1
"""Nodes. A bit that is needed only so much longer is not worth a copy."""


def copy_out_survivors(diagram: Diagram) -> Diagram:
    """Where a few bits of a temporary are needed long after the rest, later readers get a copy of
    those bits, so that the rest can go.
    """
    last_read = {bit: position for position, node in enumerate(diagram.nodes) for bit in node.reads}
    switches: dict[int, dict[int, int]] = {}
    names: dict[int, int] = {}
    nodes = []
    for position, (node, kept) in enumerate(zip(diagram.nodes, kept_nodes(diagram), strict=True)):
        nodes.append(node.renamed(names))
        names.update(switches.pop(position, {}))
        if kept or node.consumes or not diagram.consumer.keys().isdisjoint(node.produces):
            continue
        ends = sorted(last_read.get(bit, position) for bit in node.produces)
        most_end = ends[len(ends) - 1 - len(ends) // FEW]
        late = tuple(
            [2 * bit for bit in sorted(node.produces) if last_read.get(bit, 0) > most_end + SOON]
        )
        if late:
            copy = Node(
                Logic.copy(late), (FALSE,) * len(late), diagram.new_bits(len(late)), node.origin
            )
            nodes.append(copy)
            switch = switches.setdefault(most_end, {}) if most_end > position else names
            switch.update({old >> 1: new for old, new in zip(late, copy.result, strict=True)})
    return diagram if nodes == diagram.nodes else prune(diagram.having(nodes))
