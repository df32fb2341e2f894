"""From an XOR-AND graph to a diagram's nodes."""

from __future__ import annotations

from revc.mdd.bits import FALSE, TRUE, Literal
from revc.mdd.diagram import Node, Origin
from revc.mdd.operations import Formula, Logic, Parity
from revc.mdd.xag import Xag

LONGEST_PARITY = 32


def as_nodes(xag: Xag, outputs: list[Literal]) -> list[Node]:
    """A node for each gate, except that one used just once is written into an XOR that uses it,
    and an XOR also into an AND. Bits are numbered as in the graph.
    """
    references = xag.references(outputs)
    pending: dict[int, tuple[Parity, Formula]] = {}
    nodes: list[Node] = []

    def store(node: int) -> None:
        if node in pending:
            parity, products = pending.pop(node)
            formula = (*products, (parity,)) if parity else products
            origin = xag.notes[node]
            assert isinstance(origin, Origin)
            nodes.append(Node(Logic(formula), (FALSE,), (node << 1,), origin))

    def operand(literal: Literal, takes_products: bool) -> tuple[Parity, Formula]:
        parity, products = pending.get(literal >> 1, ((), ()))
        if (products and not takes_products) or len(parity) + len(products) > LONGEST_PARITY:
            store(literal >> 1)
        if literal >> 1 not in pending:
            return ((literal,),), ()
        del pending[literal >> 1]
        return parity + ((TRUE,),) * (literal & 1), products

    ends = {literal >> 1 for literal in outputs}
    for node, (is_and, left, right) in xag.gates.items():
        if references[node]:
            (a, a_products), (b, b_products) = operand(left, not is_and), operand(right, not is_and)
            pending[node] = ((), ((a, b),)) if is_and else (a + b, a_products + b_products)
            if references[node] > 1 or node in ends:
                store(node)
    return nodes
