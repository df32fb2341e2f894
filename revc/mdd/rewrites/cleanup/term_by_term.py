"""Splitting a sum into one update for each term."""

from dataclasses import replace

from revc.mdd.bits import is_constant
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Sum, with_carries
from revc.mdd.paths import kept_nodes


def term_by_term(diagram: Diagram) -> Diagram:
    """`x += a + b` as `x += a; x += b`, so that `a` can be erased before `b` is computed."""
    nodes = []
    for node, kept in zip(diagram.nodes, kept_nodes(diagram), strict=True):
        operation = node.operation
        stays_whole = (
            node.copies
            or node.backward
            or (node.is_fresh and not (kept and _is_long_and_level(node)))
        )
        if not isinstance(operation, Sum) or stays_whole:
            nodes.append(node)
            continue
        if len(operation.terms) == 1 and operation.bounds is None:
            nodes.append(node)
            continue
        source = node.source
        *first, last = [tuple(filter(None, pair)) for pair in with_carries(operation.terms)] or [()]
        if node.is_fresh and len(first) > 1:
            first[:2] = [first[0] + first[1]]  # onto zeros, two terms take one cheaper adder
        for terms in first:
            between = diagram.new_bits(len(source))
            nodes.append(Node(Sum(terms), source, between, node.origin))
            source = between
        nodes.append(replace(node, operation=Sum(last), source=source))
    return diagram.having(nodes)


def _is_long_and_level(node: Node) -> bool:
    """A sum of several terms that fill its width, so that it gains nothing by growing into it."""
    terms = node.operation.terms if isinstance(node.operation, Sum) else ()
    widths = [
        len(t.factors[0].bits) * (len(t.factors) == 1)
        for t in terms
        if not is_constant(t.factors[0].bits)
    ]
    return len(widths) > 2 and min(widths) >= len(node.result)
