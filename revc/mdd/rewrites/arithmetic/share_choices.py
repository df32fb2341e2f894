"""Choosing once between two words, where both the chosen one and the other are wanted."""

from collections import defaultdict
from dataclasses import replace

from revc.mdd.bits import FALSE, TRUE, Bits, Literal, complement
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Formula, Less, Logic, Product
from revc.mdd.rewrites.arithmetic.lifetimes import is_unchanged
from revc.mdd.rewrites.cleanup.prune import prune

Choice = tuple[Literal, Bits, Bits]
"""A condition, times the XOR of two words."""


def share_choices(diagram: Diagram) -> Diagram:
    """`min` and `max` of one pair are `a ^ t` and `b ^ t` for one masked difference `t`."""
    uses: dict[tuple[int, Bits, Bits], list[tuple[int, Product, Literal]]] = defaultdict(list)
    comparisons: dict[Less, Literal] = {}
    for position, node in enumerate(diagram.nodes):
        operation = node.operation
        if isinstance(operation, Less) and node.is_fresh and not operation.controls:
            if diagram.consumer.keys().isdisjoint(node.produces):
                comparisons.setdefault(operation, node.result[0])
        elif isinstance(operation, Logic):
            for product in operation.formula:
                if choice := _as_choice(product):
                    condition = _either_way(diagram, choice, comparisons)
                    uses[condition >> 1, *choice[1:]].append((position, product, condition))
    nodes = list(diagram.nodes)
    before: dict[int, list[Node]] = defaultdict(list)
    for (_, a, b), [(first, product, condition), *later] in uses.items():
        later = [use for use in later if use[0] != first]
        if not later:
            continue
        host = nodes[first]
        rest = _without(host, product)
        is_fresh_cube = host.is_fresh and all(len(other) == 1 for other in rest)
        if is_fresh_cube and is_unchanged(diagram, host.reads | host.produces, later[-1][0]):
            masked: Formula = (((host.result,),), *rest)
        else:
            bits = diagram.new_bits(len(a))
            mask = Logic(((((condition,) * len(a),), (a, b)),))
            before[first].append(Node(mask, (FALSE,) * len(a), bits, host.origin))
            masked = (((bits,),),)
            later.insert(0, (first, product, condition))
        for position, own, holds in later:
            opposite: Formula = (((a, b),),) * (holds != condition)
            formula = (*_without(nodes[position], own), *masked, *opposite)
            nodes[position] = replace(nodes[position], operation=Logic(formula))
    if nodes == diagram.nodes:
        return diagram
    return prune(diagram.having(n for i, node in enumerate(nodes) for n in [*before[i], node]))


def _as_choice(product: Product) -> Choice | None:
    match sorted(product, key=len):
        case [(mask,), (a, b)] if len(set(mask)) == 1 and mask[0] > TRUE:
            return mask[0], *min((a, b), (b, a), (complement(a), complement(b)))
    return None


def _either_way(diagram: Diagram, choice: Choice, comparisons: dict[Less, Literal]) -> Literal:
    """Between equal words the choice does not matter, so `b < a` can be `!(a < b)`."""
    condition, a, b = choice
    made = diagram.producer.get(condition >> 1)
    less = None if made is None else diagram.nodes[made].operation
    if not isinstance(less, Less) or comparisons.get(less, FALSE) >> 1 != condition >> 1:
        return condition
    opposite = comparisons.get(Less(less.right, less.left), condition)
    compared = {(min(x, y) >> 1, x ^ y) for x, y in zip(less.left, less.right, strict=True)}
    chosen = {(min(x, y) >> 1, x ^ y) for x, y in zip(a, b, strict=True) if x != y}
    if opposite >> 1 < condition >> 1 and chosen <= compared:
        return opposite ^ TRUE ^ condition ^ comparisons[less]
    return condition


def _without(node: Node, product: Product) -> Formula:
    assert isinstance(node.operation, Logic)
    products = list(node.operation.formula)
    products.remove(product)
    return tuple(products)
