"""Telling that a comparison is the borrow of a subtraction.

Adding is subtracting from the complement. And a sum that comes before its comparison is the same
pair with time reversed.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from revc.mdd.bits import (
    FALSE,
    TRUE,
    Bits,
    Literal,
    Word,
    complement,
    constant_bits,
    is_constant,
    weigh,
)
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Less, Logic, Sum, Term

FARTHEST = 64
"""Nodes from one of a pair to the other."""


class Comparison(NamedTuple):
    """`after = before ^ (all(controls) & ((left < right) ^ negated))`."""

    left: Bits
    right: Bits
    negated: Literal
    controls: Bits
    before: Literal
    after: Literal


class Subtraction(NamedTuple):
    """`after = before - amount`, where all controls are set."""

    before: Bits
    after: Bits
    amount: Bits
    controls: Bits


def only_term(node: Node) -> Term | None:
    match node.operation:
        case Sum((Term((_,), negate) as term,)) if negate <= TRUE:
            return None if node.copies or len(node.result) < 2 or not node.consumes else term
    return None


def as_subtractions(node: Node, backward: bool) -> Iterator[Subtraction]:
    """The ways to read a sum as a subtraction. `backward` reads it from its end."""
    term = only_term(node)
    assert term
    before, after = (node.after, node.before) if backward else (node.before, node.after)
    amount = term.factors[0].resized(len(before))
    if term.negate ^ node.backward == backward:
        before, after = complement(before), complement(after)
    yield Subtraction(before, after, amount, term.controls)
    if is_constant(amount):
        opposite = constant_bits(-weigh(amount), len(amount))
        yield Subtraction(complement(before), complement(after), opposite, term.controls)


def as_comparison(diagram: Diagram, node: Node) -> Comparison | None:
    """A comparison into one bit. Under a condition, that is an AND with a temporary."""
    if len(node.result) != 1 or node.copies:
        return None
    ends = *node.before, *node.after
    match node.operation:
        case Less(left, right, controls):
            return Comparison(left, right, FALSE, controls, *ends)
        case Logic(((((a,),), ((b,),)),)):
            for outcome, guard in ((a, b), (b, a)):
                position = diagram.producer.get(outcome >> 1)
                made = None if position is None else diagram.nodes[position]
                if (
                    made
                    and made.is_fresh
                    and isinstance(less := made.operation, Less)
                    and not less.controls
                ):
                    return Comparison(
                        less.left, less.right, outcome ^ made.result[0], (guard,), *ends
                    )
    return None


def polarity(test: Comparison, step: Subtraction) -> Literal | None:
    """Whether a comparison is the opposite of a subtraction's borrow, if it is either."""
    wanted = _telling_columns(step.before, step.amount)
    for left, right in ((test.left, test.right), (complement(test.right), complement(test.left))):
        if _telling_columns(left, right) == wanted:
            return test.negated
        if is_constant(left) and FALSE in left:  # k < x is the opposite of x < k + 1
            successor = constant_bits(weigh(left) + 1, len(left))
            if _telling_columns(right, successor) == wanted:
                return test.negated ^ 1
    return None


def _telling_columns(left: Bits, right: Bits) -> list[tuple[Literal, Literal]]:
    """Those that decide `left < right`."""
    start = Word(right).low_zeros()
    return [(a, b) for a, b in zip(left[start:], right[start:], strict=True) if a != b]


def pairs(diagram: Diagram) -> list[tuple[int, int]]:
    """Each sum of one term, with the comparisons of its target and the next sum, nearest first."""
    nodes, found = diagram.nodes, set()
    for position, node in enumerate(nodes):
        if only_term(node):
            found |= {(earlier, position) for earlier in diagram.mutations[position]}
        elif len(node.result) == 1 and isinstance(node.operation, Less | Logic):
            for test in (position, *diagram.dependencies[position]):
                if isinstance(nodes[test].operation, Less):
                    changes = diagram.dependencies[test] | diagram.overwriters[test]
                    found |= {(change, position) for change in changes}
    near = [(abs(a - b), a, b) for a, b in found if abs(a - b) <= FARTHEST and only_term(nodes[a])]
    return [(summing, other) for _, summing, other in sorted(near)]
