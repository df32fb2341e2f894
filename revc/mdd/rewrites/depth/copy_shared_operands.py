"""A copy of an operand for each of the slow nodes that could read it at the same time."""

from dataclasses import replace

from revc.mdd.bits import FALSE
from revc.mdd.diagram import Diagram, Node, Operation
from revc.mdd.operations import Logic, Quadratic

WORTHWHILE_SHARE = 0.2
"""Of the slow nodes. If fewer would gain, the form is not worth planning."""


def copy_shared_operands(diagram: Diagram) -> Diagram:
    levels: list[int] = []
    read: set[tuple[int, int]] = set()
    """Levels and bits."""
    nodes, slow = [], 0
    for position, node in enumerate(diagram.nodes):
        earlier = diagram.dependencies[position] | diagram.mutations[position]
        level, is_slow = max([levels[i] for i in earlier], default=0), _is_slow(node)
        levels.append(level + is_slow)
        slow += is_slow
        shared = sorted(bit for bit in node.reads if (level, bit) in read) if is_slow else []
        read.update([(level, bit) for bit in node.reads] if is_slow else ())
        if shared:
            copies = diagram.new_bits(len(shared))
            original = Logic.copy(tuple([2 * bit for bit in shared]))
            nodes.append(Node(original, (FALSE,) * len(shared), copies, node.origin))
            operation: Operation = node.operation.renamed(dict(zip(shared, copies, strict=True)))
            node = replace(node, operation=operation)
        nodes.append(node)
    gaining = len(nodes) - len(diagram.nodes)
    return diagram.having(nodes) if gaining >= WORTHWHILE_SHARE * slow else diagram


def _is_slow(node: Node) -> bool:
    is_linear = isinstance(node.operation, Logic | Quadratic) and node.operation.is_linear
    return bool(node.result) and not (is_linear or node.copies)
