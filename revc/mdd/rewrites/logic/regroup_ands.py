"""Turning a deep tree of one-bit ANDs into two levels of wide ones, which can borrow their wires."""

from dataclasses import replace
from math import isqrt

from revc.mdd.bits import FALSE, Literal
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Logic, Parity, Product, Sign
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.cleanup.prune import prune
from revc.mdd.rewrites.space.bit_by_bit import depth_first

WIDEST = 8
"""An AND of more factors is split into about as many groups as each has factors."""


def regroup_ands(diagram: Diagram) -> Diagram:
    users, kept = diagram.users(), kept_nodes(diagram)
    private: dict[Literal, Product] = {}
    """The factors of the ANDs that are small or have one reader, and whose operands never change."""
    nodes: list[Node] = []
    movable: set[Node] = set()
    for position, node in enumerate(diagram.nodes):
        match node.operation:
            case Logic((product,)) if len(node.result) == 1 and node.is_fresh:
                factors = tuple([f for parity in product for f in _expanded(parity, private)])
                is_steady = diagram.consumer.keys().isdisjoint(node.reads | node.produces)
                if (
                    is_steady
                    and not kept[position]
                    and (len(users[position]) == 1 or len(factors) == 2)
                ):
                    private[node.result[0]] = factors
                *groups, top = _in_groups(diagram, node, factors)
                nodes += [*groups, top]
                movable.update(groups, [top] * (is_steady and not kept[position]))
            case Sign((product,)):
                factors = tuple([f for parity in product for f in _expanded(parity, private)])
                *groups, top = _in_groups(diagram, node, factors)
                nodes += [*groups, top]
                movable.update(groups)
            case _:
                nodes.append(node)
    pruned = prune(diagram.having(nodes))
    return diagram.having(depth_first(pruned.nodes, movable))


def _expanded(parity: Parity, private: dict[Literal, Product]) -> Product:
    return private.get(parity[0][0], (parity,)) if len(parity) == 1 else (parity,)


def _in_groups(diagram: Diagram, node: Node, factors: Product) -> list[Node]:
    kind = Sign if isinstance(node.operation, Sign) else Logic
    if len(factors) <= WIDEST:
        return [replace(node, operation=kind((factors,)))]
    size = isqrt(len(factors) - 1) + 1
    groups = [
        Node(Logic((factors[i : i + size],)), (FALSE,), diagram.new_bits(1), node.origin)
        for i in range(0, len(factors), size)
    ]
    product = tuple([(group.result,) for group in groups])
    return [*groups, replace(node, operation=kind((product,)))]
