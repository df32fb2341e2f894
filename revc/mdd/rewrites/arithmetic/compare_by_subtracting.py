"""Keeping a comparison's carries until it is erased."""

from revc.mdd.bits import FALSE, TRUE, Word
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Less, Sum, Term
from revc.mdd.paths import kept_nodes


def compare_by_subtracting(diagram: Diagram) -> Diagram:
    """Hold a temporary comparison's whole difference. That takes more qubits, but half the
    Toffolis, as its carries are not undone until the comparison is.
    """
    nodes = list(diagram.nodes)
    for position, (node, kept) in enumerate(zip(diagram.nodes, kept_nodes(diagram), strict=True)):
        less = node.operation
        is_changed = not diagram.consumer.keys().isdisjoint(node.produces)
        if isinstance(less, Less) and node.is_fresh and not (kept or less.controls or is_changed):
            difference = Sum((Term((Word(less.left),)), Term((Word(less.right),), TRUE)))
            result = diagram.new_bits(len(less.left)) + node.result
            nodes[position] = Node(difference, (FALSE,) * len(result), result, node.origin)
    return diagram if nodes == diagram.nodes else diagram.having(nodes)
