"""Dropping the nodes and the bits that nothing needs."""

from dataclasses import replace

from revc.mdd.bits import Bits, numbers
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Logic, Lookup, Sum, Term
from revc.mdd.paths import kept_nodes


def prune(diagram: Diagram) -> Diagram:
    kept = kept_nodes(diagram)
    needed = numbers([diagram.outputs])
    remaining = []
    for node, stays in zip(reversed(diagram.nodes), reversed(kept), strict=True):
        if not stays and needed.isdisjoint(node.produces):
            continue
        if node.is_fresh and not node.produces <= needed:
            node = narrowed(node, [i for i, x in enumerate(node.result) if x >> 1 in needed])
        needed -= node.produces
        needed |= node.reads
        needed |= node.consumes
        remaining.append(node)
    return diagram.having(reversed(remaining))


def narrowed(node: Node, positions: list[int]) -> Node:
    def pick(word: Bits) -> Bits:
        return tuple([word[i] for i in positions])

    operation = node.operation
    if isinstance(operation, Logic):
        operation = operation.map(pick)
    elif isinstance(operation, Lookup):
        operation = replace(operation, entries=tuple(map(pick, operation.entries)))
    elif isinstance(operation, Sum):
        positions = list(range(positions[-1] + 1))  # carries come from below
        operation = Sum(cut_terms(operation.terms, len(positions)))
    else:
        return node
    return replace(node, operation=operation, source=pick(node.source), result=pick(node.result))


def cut_terms(terms: tuple[Term, ...], width: int) -> tuple[Term, ...]:
    """Terms with the same sum modulo 2 ** width."""
    cut = [Term(tuple([f.cut(width) for f in t.factors]), t.negate, t.controls) for t in terms]
    return tuple([term for term in cut if all(any(factor.bits) for factor in term.factors)])
