"""Dropping copies that are only read."""

from revc.mdd.diagram import Diagram, nodes_of
from revc.mdd.operations import Logic
from revc.mdd.paths import kept_nodes


def skip_copies(diagram: Diagram) -> Diagram:
    """Read the original in place of a copy, where the original is there for as long."""
    kept, users = kept_nodes(diagram), diagram.users()
    names: dict[int, int] = {}
    nodes = []
    for position, node in enumerate(diagram.nodes):
        node = node.renamed(names)
        copied = node.operation.copied if isinstance(node.operation, Logic) else None
        if copied and node.is_fresh and not kept[position]:
            changed = nodes_of(node.produces, diagram.consumer)
            ends = min(nodes_of(node.reads, diagram.consumer), default=len(kept))
            if not changed and max(users[position], default=0) < ends:
                pairs = zip(node.result, copied, strict=True)
                names.update({new >> 1: old ^ (new & 1) for new, old in pairs})
                continue
        nodes.append(node)
    return diagram.having(nodes)
