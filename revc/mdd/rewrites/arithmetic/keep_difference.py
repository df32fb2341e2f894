"""A temporary comparison beside a subtraction of the same two numbers."""

from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word
from revc.mdd.diagram import Diagram, Node, Origin
from revc.mdd.operations import Less, Sum, Term
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.arithmetic.borrows import as_comparison, as_subtractions, pairs, polarity
from revc.mdd.rewrites.arithmetic.lifetimes import is_unchanged


def keep_difference(diagram: Diagram) -> Diagram:
    """Work the difference out on new wires, with the comparison as its top bit. Once that has been
    used, it and the old number are a sum of what is left, which measurement erases for nothing.
    """
    kept, nodes = kept_nodes(diagram), diagram.nodes
    candidates = [
        (summing, other)
        for summing, other in pairs(diagram)
        if kept[summing] and not kept[other] and isinstance(nodes[other].operation, Less)
    ]
    if not candidates:
        return diagram
    last_uses = _last_uses(diagram, kept)
    replaced: dict[int, list[Node]] = {}
    erasures: dict[int, list[Node]] = {}
    for summing, other in candidates:
        if summing in replaced or other in replaced or diagram.changers[other]:
            continue
        if both := _making_and_erasing(diagram, summing, other):
            making, erasing = both
            start, end = min(summing, other), max(summing, last_uses[other])
            is_ready = all(diagram.producer.get(bit, -1) < start for bit in making.reads)
            if is_ready and is_unchanged(diagram, erasing.reads, end):
                replaced |= {summing: [], other: []} | {start: [making]}
                erasures.setdefault(end, []).append(erasing)
    return diagram.having(
        new
        for i, node in enumerate(nodes)
        for new in [*replaced.get(i, [node]), *erasures.get(i, [])]
    )


def _last_uses(diagram: Diagram, kept: list[bool]) -> list[int]:
    """For each temporary, the last node that rests on it."""
    last = list(range(len(kept)))
    for node in reversed(range(len(kept))):
        for operand in diagram.dependencies[node] | diagram.mutations[node]:
            if not kept[operand]:
                last[operand] = max(last[operand], last[node])
    return last


def _making_and_erasing(diagram: Diagram, summing: int, other: int) -> tuple[Node, Node] | None:
    node, less, backward = diagram.nodes[summing], diagram.nodes[other], summing < other
    test = as_comparison(diagram, less)
    if not test or test.controls or not less.is_fresh or min(node.source + node.result) <= TRUE:
        return None
    for step in as_subtractions(node, backward):
        if not step.controls and (negated := polarity(test, step)) is not None:
            borrow = test.after ^ negated
            difference = step.before, step.amount, TRUE, (*step.after, borrow)
            total = step.after, step.amount, FALSE, (*step.before, borrow)
            made, erased = (total, difference) if backward else (difference, total)
            return _sum(*made, node.origin, False), _sum(*erased, node.origin, True)
    return None


def _sum(
    left: Bits, right: Bits, minus: Literal, result: Bits, origin: Origin, erases: bool
) -> Node:
    operation = Sum((Term((Word(left),)), Term((Word(right).trimmed(),), minus)))
    return Node(operation, (FALSE,) * len(result), result, origin, backward=erases)
