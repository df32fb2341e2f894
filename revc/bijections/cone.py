"""The nodes that make new bits from old ones, seen bit by bit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from revc.bijections.affine import as_xors
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, numbers
from revc.mdd.diagram import Node
from revc.mdd.evaluation import evaluated
from revc.mdd.operations import Logic, Lookup, Sum, Term
from revc.mdd.rewrites.cleanup.prune import narrowed


class Cone:
    """Bits go by their numbers here, which rise from operands to results."""

    def __init__(self, old: Bits, new: Bits, maker: Callable[[int], Node | None]) -> None:
        """`maker` gives the node behind a bit, or None for one that is to be taken as it is."""
        self.old, self.new = old, new
        self.old_bits = numbers([old])
        found: dict[Node, None] = {}
        pending, seen = list(numbers([new]) - self.old_bits), set(self.old_bits)
        for bit in pending:
            if (node := maker(bit)) and node not in found:
                found[node] = None
                pending += (more := (node.reads | node.consumes) - seen)
                seen |= more
        self.made: dict[int, tuple[Node, int]] = {}
        """Each bit's node, and its position there."""
        needed = numbers([new])
        for node in sorted(found, key=lambda node: max(node.produces), reverse=True):
            if not needed.isdisjoint(node.produces - self.old_bits):
                node = _as_value(node, needed)
                needed |= node.reads | node.consumes
                self.made.update({x >> 1: (node, i) for i, x in enumerate(node.after) if x > TRUE})
        for bit in self.old_bits:
            self.made.pop(bit, None)
        self.entangled = set(self.old_bits)
        """The bits whose nodes read old ones, though some of them may not depend on those."""
        for node in sorted(found, key=lambda node: max(node.produces)):
            if not self.entangled.isdisjoint(node.reads | node.consumes):
                self.entangled |= node.produces
        self.support = {bit: _support(*self.made[bit]) for bit in sorted(self.made)}
        self.varying = set(self.old_bits)
        """The bits that depend on old ones."""
        for bit, operands in self.support.items():
            if not self.varying.isdisjoint(operands):
                self.varying.add(bit)

    def free_bits(self) -> set[int]:
        """Those that it takes as they are, besides the old ones."""
        return numbers([self.new]).union(*self.support.values()) - self.made.keys() - self.old_bits

    def between(self, ends: Iterable[int], is_given: Callable[[int], bool]) -> list[int]:
        """The bits to work out, in order, to get from given ones to these."""
        found = {bit for bit in ends if bit in self.made and not is_given(bit)}
        pending = list(found)
        for bit in pending:
            more = {x for x in self.support[bit] - found if x in self.made and not is_given(x)}
            found |= more
            pending += more
        return sorted(found)

    def evaluate(self, word: Bits, given: Mapping[int, Any], one: Any) -> list[Any]:
        """On values with `^` and `&`. A bit that is neither given nor made is zero."""
        values, zero = dict(given), one ^ one

        def read(literal: Literal) -> Any:
            value = values.get(literal >> 1, zero)
            return value ^ one if literal & 1 else value

        for bit in self.between(numbers([word]), given.__contains__):
            if bit in values:
                continue
            node, position = self.made[bit]
            if isinstance(node.operation, Logic) and node.is_fresh:
                node = narrowed(node, [position])
            start = list(map(read, node.result if node.backward else node.source))
            results = evaluated(node.operation, start, read, one, node.backward)
            for literal, value in zip(node.after, results, strict=True):
                if literal > TRUE and literal >> 1 not in given:
                    values[literal >> 1] = value ^ one if literal & 1 else value
        return list(map(read, word))


def _as_value(node: Node, needed: set[int]) -> Node:
    """An update of a `var` reads its old value like any operand. Unneeded bits are cut off."""
    operation, zeros = node.operation, (FALSE,) * len(node.result)
    if isinstance(operation, Lookup) and (xors := as_xors(operation)):
        node = replace(node, operation=(operation := xors))
    if any(node.source) and not node.backward:
        if isinstance(operation, Logic):
            operation = Logic((*operation.formula, ((node.source,),)))
        elif isinstance(operation, Sum):
            operation = Sum((Term((Word(node.source),)), *operation.terms))
        if operation is not node.operation:
            node = replace(node, operation=operation, source=zeros, copies=False)
    if not node.is_fresh:
        return node
    return narrowed(node, [i for i, x in enumerate(node.result) if x >> 1 in needed])


def _support(node: Node, position: int) -> set[int]:
    if isinstance(node.operation, Logic) and node.is_fresh:
        formula = node.operation.formula
        return {w[position] >> 1 for product in formula for parity in product for w in parity} - {0}
    return node.reads | node.consumes if node.consumes else node.reads
