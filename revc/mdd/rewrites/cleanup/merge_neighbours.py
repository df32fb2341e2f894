"""Joining updates that follow each other on one value."""

from dataclasses import replace

from revc.mdd.bits import TRUE, Bits
from revc.mdd.diagram import Diagram, Node, nodes_of, rename
from revc.mdd.operations import Sum, Term


def merge_neighbours(diagram: Diagram) -> Diagram:
    """Cancel an update against its inverse, and join an add and a subtract of opposite branches."""
    users = diagram.users()
    nodes: dict[int, Node] = {}
    producer = diagram.producer
    names: dict[int, int] = {}
    for position, node in enumerate(diagram.nodes):
        node = node.renamed(names)
        previous = producer.get(node.source[0] >> 1) if _is_forward_update(node) else None
        earlier = nodes.get(previous) if previous is not None else None
        if earlier and previous is not None and earlier.result == node.source:
            only_changed = users[previous] == {position} and _is_forward_update(earlier)
            if only_changed and earlier.operation.inverse() == node.operation:
                del nodes[previous]
                pairs = zip(node.result, earlier.source, strict=True)
                names.update({new >> 1: old ^ (new & 1) for new, old in pairs})
                for used in nodes_of(node.reads | earlier.consumes, producer):
                    users[used] -= {previous, position}
                for restored in nodes_of(earlier.consumes, producer):
                    users[restored] |= users[position]
                continue
            if only_changed and (term := _add_or_subtract(earlier, node)):
                del nodes[previous]
                node = replace(node, operation=Sum((term,)), source=earlier.source)
        nodes[position] = node
    return diagram.having(nodes.values(), rename(diagram.outputs, names))


def _is_forward_update(node: Node) -> bool:
    return not node.copies and not node.backward and min(node.source, default=0) > TRUE


def _add_or_subtract(first: Node, second: Node) -> Term | None:
    match first.operation, second.operation:
        case Sum((a,)), Sum((b,)) if a.factors == b.factors and {a.negate, b.negate} == {0, 1}:
            adding, subtracting = (b, a) if a.negate else (a, b)
            only: Bits = tuple(set(subtracting.controls) - set(adding.controls))
            if len(only) == 1 and set(adding.controls) - set(subtracting.controls) == {only[0] ^ 1}:
                shared = tuple(c for c in subtracting.controls if c != only[0])
                return Term(a.factors, only[0], shared)
    return None
