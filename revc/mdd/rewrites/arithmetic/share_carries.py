"""A comparison and a subtraction of the same two numbers as one node, with one chain of carries."""

from __future__ import annotations

from dataclasses import replace

from revc.mdd.bits import (
    TRUE,
    Literal,
    Word,
    complement,
    is_constant,
)
from revc.mdd.diagram import Diagram, Node, Operation
from revc.mdd.operations import Reduce, Sum, Term
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.arithmetic.borrows import (
    Comparison,
    Subtraction,
    as_comparison,
    as_subtractions,
    only_term,
    pairs,
    polarity,
)


def share_carries(diagram: Diagram, measures: bool) -> Diagram:
    kept = kept_nodes(diagram)
    replaced: dict[int, list[Node]] = {}
    for summing, other in pairs(diagram):
        if summing in replaced or other in replaced or kept[summing] != kept[other]:
            continue
        first, second = sorted((summing, other))
        joint = _joined(diagram, summing, other)
        if joint and _pays(joint.operation, measures):
            place = _place_for(diagram, replaced, joint, first, second)
            if place is not None:
                replaced |= {first: [], second: []} | {place: [joint]}
    return diagram.spliced(replaced)


def _joined(diagram: Diagram, summing: int, other: int) -> Node | None:
    """One node for a sum and another node, if they make a pair."""
    node, partner, backward = diagram.nodes[summing], diagram.nodes[other], summing < other
    if backward and (restored := _restoring(node, partner)):
        return restored
    if not (comparison := as_comparison(diagram, partner)):
        return None
    if backward:
        comparison = comparison._replace(before=comparison.after, after=comparison.before)
    for subtraction in as_subtractions(node, backward):
        if (negated := polarity(comparison, subtraction)) is None:
            continue
        if joint := _one_node(comparison, subtraction, negated, node):
            return _reversed(joint) if backward else joint
    return None


def _pays(operation: Operation, measures: bool) -> bool:
    """With measurement, a constant's condition costs nothing as it is."""
    return not (measures and isinstance(operation, Reduce) and is_constant(operation.modulus))


def _one_node(test: Comparison, step: Subtraction, negated: Literal, node: Node) -> Node | None:
    """The flag is toggled by the subtraction's borrow, or with `negated` by its opposite."""
    operation: Operation
    if set(step.controls) == set(test.controls):
        operation = Sum((Term((Word((*step.amount, negated)).trimmed(),), TRUE, step.controls),))
        before, after = test.before, test.after
    elif step.controls in ((test.after,), (test.after ^ 1,)) and (negated or not test.controls):
        operation, [after] = Reduce(step.amount, test.controls), step.controls
        before = test.before ^ test.after ^ after ^ negated ^ 1
    else:
        return None
    joint = Node(operation, (*step.before, before), (*step.after, after), node.origin)
    is_apart = joint.consumes.isdisjoint(joint.produces)
    return joint if is_apart and joint.reads.isdisjoint(joint.consumes | joint.produces) else None


def _reversed(node: Node) -> Node:
    if (inverse := node.operation.inverse()) and min(node.source) > TRUE:
        return Node(inverse, node.result, node.source, node.origin)
    return replace(node, backward=True)


def _restoring(first: Node, second: Node) -> Node | None:
    """A subtraction that is taken back where it borrowed, or that pair backwards."""
    if only_term(second) is None or abs(len(first.source) - len(second.source)) != 1:
        return None
    backward = len(first.source) < len(second.source)
    wide, narrow = (second, first) if backward else (first, second)
    for step in as_subtractions(wide, backward):
        for back in as_subtractions(narrow, backward):
            *low, flag = step.after
            if (
                step.controls
                or step.amount[-1]
                or back.amount != step.amount[:-1]
                or back.before != complement(tuple(low))
                or back.controls not in ((flag,), (flag ^ 1,))
            ):
                continue
            [borrowed] = back.controls
            source = (*step.before[:-1], step.before[-1] ^ flag ^ borrowed)
            result = (*complement(back.after), borrowed ^ 1)
            return Node(Reduce(back.amount), source, result, wide.origin, backward=backward)
    return None


def _place_for(
    diagram: Diagram, replaced: dict[int, list[Node]], joint: Node, first: int, second: int
) -> int | None:
    """The position of one of a pair at which both can run, as the nodes between allow."""
    nodes = diagram.nodes
    between = [new for i in range(first + 1, second) for new in replaced.get(i, [nodes[i]])]
    vanishing = nodes[first].produces & nodes[second].consumes
    if any(not vanishing.isdisjoint(node.reads) for node in between):
        return None
    needed = joint.reads | joint.consumes
    if all(needed.isdisjoint(n.produces) and joint.consumes.isdisjoint(n.reads) for n in between):
        return first
    if all(
        joint.produces.isdisjoint(n.reads | n.consumes) and joint.reads.isdisjoint(n.consumes)
        for n in between
    ):
        return second
    return None
