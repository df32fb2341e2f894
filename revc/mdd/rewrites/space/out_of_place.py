"""Turning updates of temporaries into new values."""

from dataclasses import replace

from revc.mdd.diagram import Diagram
from revc.mdd.paths import kept_nodes


def out_of_place(diagram: Diagram) -> Diagram:
    """Let each update of a temporary work on a copy, so that any of its values can be a
    checkpoint or a ghost. This is the thesis's first rule, applied to a mutation edge.
    """
    nodes = list(diagram.nodes)
    for position, (node, kept) in enumerate(zip(diagram.nodes, kept_nodes(diagram), strict=True)):
        if node.consumes and not (kept or node.backward or node.releases):
            nodes[position] = replace(node, copies=True)
    return diagram if nodes == diagram.nodes else diagram.having(nodes)
